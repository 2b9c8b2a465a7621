//! A system's rules as a paper would set them: each item by its display template, with the rule's own
//! variables in the slots. Nothing is evaluated, so this works on the syntax.

mod setter;
mod shape;

use rustc_hash::FxHashMap;

use super::lexer::Span;
use super::syntax::{Condition, Declaration, Literal, RuleSyntax, Statement, Test};
use super::terms::Cursor;
use super::{Origin, Place, Program};
use crate::source::{Error, ReadLimits};
use setter::{Setter, Template};
use shape::Shape;

/// A stretch of a figure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Run {
    Text(String),
    Variable(String),
    /// Text in the rule language.
    Written(String),
    /// The arguments that a template leaves out.
    Hidden(Vec<Run>),
}

pub(crate) struct Figure {
    pub(crate) name: Vec<Run>,
    pub(crate) premises: Vec<Vec<Run>>,
    pub(crate) conditions: Vec<Vec<Run>>,
    /// A goal has none.
    pub(crate) conclusion: Option<Vec<Run>>,
}

impl Program {
    /// Reads the files again, since a program does not keep its syntax.
    pub(crate) fn figures(&self) -> Result<Vec<Figure>, Error> {
        let files =
            self.sources.iter().map(|source| Cursor::new(source, ReadLimits::default())?.statements());
        let files = files.collect::<Result<Vec<_>, _>>()?;
        let (mut rules, mut templates) = (FxHashMap::default(), vec![]);
        for (file, statements) in files.iter().enumerate().rev() {
            for statement in statements {
                match statement {
                    Statement::Rule(rule) => _ = rules.insert((file, rule.name.span.clone()), rule),
                    Statement::Show(pattern, text, conditions) => {
                        templates.extend(Template::new(Shape::of(pattern), &text.text, conditions));
                    }
                    Statement::Declare(Declaration { head, shown: Some(text), .. }) => {
                        templates.extend(Template::new(Shape::of_literal(head), &text.text, &[]));
                    }
                    _ => {}
                }
            }
        }
        let figures = self.rules.iter().filter_map(|rule| {
            let Place { file, span } = rule.clause.place.clone();
            Some(self.figure(rules.get(&(file, span))?, file, &templates))
        });
        Ok(figures.collect())
    }

    fn figure(&self, rule: &RuleSyntax, file: usize, templates: &[Template]) -> Figure {
        let written = |span: &Span| vec![Run::Written(self.written(&Place { file, span: span.clone() }))];
        let is_item = |Literal { name, args, .. }: &Literal| {
            let mut items = self.relations.iter().filter(|relation| relation.origin == Origin::Item);
            items.any(|item| item.name == *name && item.arity == args.len())
        };
        let item = |literal: &Literal| {
            let set =
                is_item(literal).then(|| Setter::new(templates).by_template(&Shape::of_literal(literal)));
            set.flatten()
        };
        let literal = |literal: &Literal| item(literal).unwrap_or_else(|| written(&literal.span));
        let condition = |Condition { span, test }: &Condition| match test {
            Test::Holds(literal) => item(literal).unwrap_or_else(|| written(span)),
            _ => written(&bracketed(&self.sources[file].text, span)),
        };
        Figure {
            name: match &*Shape::of(&rule.name) {
                Shape::Atom(name) => vec![Run::Text(name.clone())],
                _ => written(&rule.name.span),
            },
            premises: rule.premises.iter().map(literal).collect(),
            conditions: rule.conditions.iter().map(condition).collect(),
            conclusion: rule.conclusion.as_ref().map(literal),
        }
    }
}

/// With the brackets around it, if it has any: those of an `or` are no part of its span.
fn bracketed(text: &str, span: &Span) -> Span {
    let before = text[..span.start].trim_end().strip_suffix('(');
    let after = text[span.end..].trim_start().strip_prefix(')');
    before.zip(after).map_or(span.clone(), |(before, after)| before.len()..text.len() - after.len())
}
