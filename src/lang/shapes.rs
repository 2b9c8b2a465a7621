//! `shape`: what the facts of a grammar should look like.

use super::syntax::{Alternative, Expr, Form, ShapeSyntax, Statement};
use super::terms::Cursor;
use super::{Origin, Program, Relation, Shapes};
use crate::source::{Error, Source};

pub(super) const ATOM: &str = "Atom";
pub(super) const NUMBER: &str = "Number";
pub(super) const VARIABLE: &str = "Variable";
pub(super) const ANYTHING: &str = "_";
pub(super) const INTEGER: &str = "Integer";
pub(super) const WEIGHT: &str = "Weight";
const RESERVED: [&str; 4] = [ATOM, NUMBER, VARIABLE, ANYTHING];
/// These are built in, unless the first file to name one defines it.
const DEFAULTS: [&str; 2] = [INTEGER, WEIGHT];

impl Cursor<'_> {
    pub(super) fn shape(&mut self) -> Result<Statement, Error> {
        let first = self.primary()?;
        let alternative = |source: &Source, pattern: Expr, declares| {
            let written = source.text[pattern.span.clone()].split_whitespace().collect::<Vec<_>>().join(" ");
            Alternative { pattern, written, declares }
        };
        let Form::Var(name) = &first.form else {
            if matches!(self.word(0), "=" | "in") {
                let error = self.source.error(first.span, "a shape's name starts with a capital");
                return Err(error.help("write `shape Name = a | b.`, or `shape fact(Name, …).`"));
            }
            let alternatives = vec![alternative(self.source, first, false)];
            return Ok(Statement::Shape(ShapeSyntax { name: None, alternatives }));
        };
        if RESERVED.contains(&name.as_str()) {
            let error = self.source.error(first.span, format!("`{name}` is a built-in shape"));
            return Err(error.help("give this one another name"));
        }
        let declares = self.eat("in");
        if !declares && !self.eat("=") {
            return Err(self.expected("`=` or `in`"));
        }
        let patterns = self.separated("|", Self::term)?.into_iter();
        let alternatives = patterns.map(|pattern| alternative(self.source, pattern, declares)).collect();
        Ok(Statement::Shape(ShapeSyntax { name: Some(name.clone()), alternatives }))
    }
}

impl ShapeSyntax {
    fn defines(&self, name: &str) -> bool {
        self.name.as_deref() == Some(name)
    }

    fn uses(&self, name: &str) -> bool {
        let mut todo: Vec<_> = self.alternatives.iter().map(|alternative| &alternative.pattern).collect();
        let mut parts = std::iter::from_fn(|| todo.pop().inspect(|part| todo.extend(part.parts())));
        parts.any(|part| matches!(&part.form, Form::Var(used) if used == name))
    }
}

impl Shapes {
    pub(super) fn new(program: &Program, files: &[Vec<Statement>]) -> Result<Self, Error> {
        let mut statements = vec![];
        for (source, file) in program.sources.iter().zip(files) {
            statements.extend(file.iter().filter_map(|statement| match statement {
                Statement::Shape(shape) => Some((source, shape)),
                _ => None,
            }));
        }
        let mut shapes = Self { built_in: RESERVED.to_vec(), ..Self::default() };
        for name in DEFAULTS {
            let first = statements.iter().find(|(_, shape)| shape.defines(name) || shape.uses(name));
            let is_own = first.is_some_and(|(file, _)| {
                statements.iter().any(|(source, shape)| std::ptr::eq(*source, *file) && shape.defines(name))
            });
            shapes.built_in.extend((!is_own).then_some(name));
        }
        for (source, ShapeSyntax { name, alternatives }) in &statements {
            match name {
                Some(name) => shapes.named.entry(name.clone()).or_default().extend(alternatives.clone()),
                None if is_input(program, source, &alternatives[0].pattern) => {
                    shapes.inputs.extend(alternatives.clone())
                }
                None => shapes.facts.extend(alternatives.clone()),
            }
        }
        for (source, ShapeSyntax { name, alternatives }) in statements {
            for Alternative { pattern, declares, .. } in alternatives {
                if *declares || name.is_none() && !is_input(program, source, pattern) {
                    check_is_read(program, source, pattern)?;
                }
                shapes.check_names(source, pattern, name.as_deref().filter(|_| *declares))?;
            }
        }
        Ok(shapes)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.facts.is_empty()
    }

    /// A pattern that declares a shape's values has that name in it, and no other.
    fn check_names(&self, source: &Source, pattern: &Expr, declared: Option<&str>) -> Result<(), Error> {
        let (mut todo, mut is_marked) = (vec![pattern], false);
        while let Some(part) = todo.pop() {
            let fault = |cause: String| source.error(part.span.clone(), cause);
            match (&part.form, declared) {
                (Form::Computed(..), _) => return Err(fault("nothing is computed in a shape".into())),
                (Form::Var(name), Some(declared)) if name == declared => is_marked = true,
                (Form::Var(name), Some(declared)) if name != ANYTHING => {
                    return Err(fault(format!("expected `{declared}` or `_`, found `{name}`")));
                }
                (Form::Var(name), None)
                    if !self.built_in.contains(&&**name) && !self.named.contains_key(name) =>
                {
                    let known = self.named.keys().map(String::as_str).chain(self.built_in.iter().copied());
                    return Err(fault(format!("there is no shape `{name}`"))
                        .suggest(name, known)
                        .help(format!("define it with `shape {name} = …`, or write '{name}' for an atom")));
                }
                _ => todo.extend(part.parts()),
            }
        }
        match declared {
            Some(name) if !is_marked => Err(source
                .error(pattern.span.clone(), format!("this does not say where a `{name}` is declared"))
                .help(format!("write {name} in that place"))),
            _ => Ok(()),
        }
    }
}

/// Where the grammar and the sentence have relations of one name, a file means the one that it declares.
fn is_input(program: &Program, source: &Source, pattern: &Expr) -> bool {
    let (Form::Atom(name) | Form::Compound(name, _)) = &pattern.form else { return false };
    let has_facts = |own: &&Relation| own.supply.is_some() || matches!(own.origin, Origin::Grammar { .. });
    let named =
        program.relations.iter().filter(|own| own.name == *name && own.arity == pattern.parts().len());
    let meant = named
        .filter(has_facts)
        .max_by_key(|own| (std::ptr::eq(&program.sources[own.place.file], source), own.supply.is_none()));
    meant.is_some_and(|own| own.supply.is_some())
}

fn check_is_read(program: &Program, source: &Source, pattern: &Expr) -> Result<(), Error> {
    let read =
        || program.relations.iter().filter(|relation| matches!(relation.origin, Origin::Grammar { .. }));
    let (Form::Atom(name) | Form::Compound(name, _)) = &pattern.form else {
        return Err(source.error(pattern.span.clone(), "expected a fact here").help("write `name(…)`"));
    };
    let arity = pattern.parts().len();
    if read().any(|relation| relation.name == *name && relation.arity == arity) {
        return Ok(());
    }
    let error = source.error(pattern.span.clone(), format!("`{name}/{arity}` is not read from the grammar"));
    let others = read().map(|relation| relation.name.as_str()).filter(|other| other != name);
    Err(error.suggest(name, others).help("a shape is about a fact that `reads` or `input` names"))
}

impl Expr {
    /// The terms just inside this one.
    pub(super) fn parts(&self) -> Vec<&Self> {
        match &self.form {
            Form::Atom(_) | Form::Int(_) | Form::Decimal(_) | Form::Var(_) => vec![],
            Form::Compound(_, parts) | Form::Tuple(parts) => parts.iter().collect(),
            Form::List(elements, tail) => elements.iter().chain(tail.as_deref()).collect(),
            Form::Record(features) => features.iter().map(|(_, value)| value).collect(),
            Form::Computed(_, operands) => operands.iter().collect(),
        }
    }
}
