//! Fills display templates with terms as they are written.

use std::rc::Rc;

use super::Run;
use super::shape::{ANONYMOUS, Bindings, Shape};
use crate::lang::syntax::{Condition, Expr, Form, Test};
use crate::lang::template::pieces;
use crate::lang::{Builtin, Piece, operator_strength};
use crate::term::deep;

/// Templates may loop, so an item is cut after this many terms.
const MOST_TERMS: usize = 500;

pub(super) struct Template<'a> {
    pattern: Rc<Shape>,
    /// Each variable that a condition gives, its value, and whether that is reversed.
    definitions: Vec<(&'a str, &'a Expr, bool)>,
    pieces: Vec<Piece<String>>,
    /// The variables that its slots and definitions use.
    used: Vec<String>,
}

impl<'a> Template<'a> {
    /// `None` if a condition does more than name a term or reverse a list, and so needs values.
    pub(super) fn new(pattern: Rc<Shape>, text: &str, conditions: &'a [Condition]) -> Option<Self> {
        let definition = |condition: &'a Condition| match &condition.test {
            Test::Infix(Builtin::Unify, Expr { form: Form::Var(name), .. }, value) => {
                Some((&**name, value, false))
            }
            Test::Holds(call) if call.name == "reverse" => match &call.args[..] {
                [list, Expr { form: Form::Var(name), .. }] => Some((&**name, list, true)),
                _ => None,
            },
            _ => None,
        };
        let definitions = conditions.iter().map(definition).collect::<Option<Vec<_>>>()?;
        let mut used = vec![];
        let pieces = pieces(text, |name| {
            used.push(name.to_owned());
            Some(name.to_owned())
        });
        definitions.iter().for_each(|(_, value, _)| add_variables(&Shape::of(value), &mut used));
        Some(Self { pattern, definitions, pieces: pieces.ok()?, used })
    }
}

fn add_variables(shape: &Shape, names: &mut Vec<String>) {
    let mut add = |part: &Rc<Shape>| deep(|| add_variables(part, names));
    match shape {
        Shape::Variable(name) => names.push(name.clone()),
        Shape::Atom(_) => {}
        Shape::Compound(_, parts) => parts.iter().for_each(add),
        Shape::List(elements, tail) => elements.iter().chain(tail).for_each(add),
        Shape::Record(features) => features.iter().for_each(|(_, value)| add(value)),
    }
}

pub(super) struct Setter<'a> {
    templates: &'a [Template<'a>],
    runs: Vec<Run>,
    budget: usize,
    /// The templates being filled and their subjects, so that none applies to its own again.
    open: Vec<(usize, Rc<Shape>)>,
    /// Set when a slot came out empty, so that the spaces around it close up.
    after_gap: bool,
}

impl<'a> Setter<'a> {
    pub(super) fn new(templates: &'a [Template<'a>]) -> Self {
        Self { templates, runs: vec![], budget: MOST_TERMS, open: vec![], after_gap: false }
    }

    /// `None` if no template applies.
    pub(super) fn by_template(mut self, item: &Rc<Shape>) -> Option<Vec<Run>> {
        self.show(item).then_some(self.runs)
    }

    fn push(&mut self, mut text: &str) {
        if text.is_empty() {
            return;
        }
        if std::mem::take(&mut self.after_gap) {
            match self.runs.last_mut() {
                Some(Run::Text(last)) if last.ends_with(' ') && text.starts_with([' ', ',', ']', ')']) => {
                    _ = last.pop()
                }
                Some(Run::Text(last)) if last.ends_with(['[', '(']) => text = text.trim_start(),
                _ => {}
            }
        }
        self.runs.push(Run::Text(text.replace('\n', "; ")));
    }

    fn show(&mut self, subject: &Rc<Shape>) -> bool {
        for (number, template) in self.templates.iter().enumerate() {
            let is_open = self.open.iter().any(|(open, own)| *open == number && Rc::ptr_eq(own, subject));
            let mut found = vec![];
            if is_open || !template.pattern.matches(subject, &mut found) {
                continue;
            }
            let mut bindings: Bindings = found.iter().cloned().collect();
            // An equation on a variable of the pattern is a test, which needs values.
            if template.definitions.iter().any(|(name, ..)| bindings.contains_key(*name)) {
                continue;
            }
            for &(name, value, is_reversed) in &template.definitions {
                let mut value = Shape::under(value, &bindings);
                if is_reversed {
                    let stretches = value.stretches(&mut self.budget);
                    value = Rc::new(Shape::List(stretches.into_iter().rev().collect(), None));
                }
                bindings.insert(name.to_owned(), value);
            }
            self.open.push((number, subject.clone()));
            self.fill(&template.pieces, &bindings);
            found.retain(|(name, _)| !template.used.contains(name));
            self.hide(found.into_iter().map(|(_, value)| value).collect());
            self.open.pop();
            return true;
        }
        false
    }

    fn fill(&mut self, pieces: &[Piece<String>], bindings: &Bindings) {
        for piece in pieces {
            match piece {
                Piece::Text(text) => self.push(text),
                Piece::Slot { variable, separator, empty } => {
                    let parts = bindings.get(variable).map(|value| value.stretches(&mut self.budget));
                    let length = self.runs.len();
                    match &parts.unwrap_or_default()[..] {
                        [] if self.budget == 0 => self.push("…"),
                        [] => self.push(empty),
                        parts => self.joined(parts, separator),
                    }
                    self.after_gap |= self.runs.len() == length;
                }
            }
        }
    }

    /// A rule may test or change what a template leaves out, so the figure has to keep it.
    fn hide(&mut self, mut arguments: Vec<Rc<Shape>>) {
        arguments.retain(|argument| !matches!(&**argument, Shape::Variable(name) if name == ANONYMOUS));
        if !arguments.is_empty() {
            let start = self.runs.len();
            self.after_gap = false;
            self.joined(&arguments, ", ");
            let hidden = self.runs.split_off(start);
            self.runs.push(Run::Hidden(hidden));
        }
    }

    fn joined(&mut self, parts: &[Rc<Shape>], separator: &str) {
        for (at, part) in parts.iter().enumerate().take(self.budget + 1) {
            self.push(if at > 0 { separator } else { "" });
            self.term(part, 0);
        }
    }

    /// `context` is how tightly the operator around the term binds.
    fn term(&mut self, shape: &Rc<Shape>, context: u8) {
        if self.budget == 0 {
            return self.push("…");
        }
        self.budget -= 1;
        deep(|| match &**shape {
            Shape::Variable(name) => {
                self.after_gap = false;
                self.runs.push(Run::Variable(name.clone()));
            }
            _ if self.show(shape) => {}
            Shape::Atom(name) => self.push(name),
            Shape::Compound(name, args) => self.compound(name, args, context),
            Shape::List(elements, tail) => {
                self.push("[");
                self.joined(elements, ", ");
                if let Some(tail) = tail {
                    self.push(" | ");
                    self.term(tail, 0);
                }
                self.push("]");
            }
            Shape::Record(features) => {
                self.push("[");
                for (at, (name, value)) in features.iter().enumerate() {
                    self.push(&format!("{}{name}=", if at > 0 { ", " } else { "" }));
                    self.term(value, 0);
                }
                self.push("]");
            }
        });
    }

    fn compound(&mut self, name: &str, args: &[Rc<Shape>], context: u8) {
        match (args, operator_strength(name)) {
            ([operand], _) if matches!(name, "=" | "+" | "-") => {
                self.push(name);
                self.term(operand, u8::MAX);
            }
            ([left, right], Some((strength, groups_right))) => {
                let (open, close) = if strength < context { ("(", ")") } else { ("", "") };
                let is_slash = matches!(name, "/" | "\\");
                self.push(open);
                self.term(left, strength + u8::from(groups_right || is_slash));
                self.push(&if is_slash { name.to_owned() } else { format!(" {name} ") });
                self.term(right, strength + u8::from(!groups_right));
                self.push(close);
            }
            _ => {
                self.push(&format!("{name}("));
                self.joined(args, ", ");
                self.push(")");
            }
        }
    }
}
