//! The facts of a `.facts` file as they are written, for warnings that point at their lines.

use rustc_hash::FxHashSet;

use super::facts::plain;
use super::fitting::Fitter;
use super::lexer::{Span, Token};
use super::syntax::{Expr, Form};
use super::terms::Cursor;
use super::{Shapes, written};
use crate::source::{Error, ReadLimits, Source};
use crate::term::{Datum, TUPLE, deep};

pub(crate) struct WrittenFacts<'a> {
    source: &'a Source,
    facts: Vec<Expr>,
}

/// A warning, after the offset in the file of what it is about.
pub(crate) type Placed = (usize, Error);

/// The functor or feature that a term stands under, and which argument it is.
type Slot<'a> = (&'a str, usize);

impl<'a> WrittenFacts<'a> {
    /// The file has been read as a grammar, so it has no errors.
    pub(crate) fn new(source: &'a Source, limits: ReadLimits) -> Self {
        let read = || {
            let (mut cursor, mut facts) = (Cursor::new(source, limits)?, vec![]);
            while *cursor.peek(0) != Token::End {
                if !cursor.format_version()? {
                    facts.push(cursor.primary()?);
                }
                cursor.expect(".")?;
            }
            Ok::<_, Error>(facts)
        };
        Self { source, facts: read().unwrap_or_default() }
    }

    /// Each fact of a relation as one term, with its number in the file.
    pub(crate) fn of(&self, relation: &str, arity: usize) -> impl Iterator<Item = (usize, Datum)> {
        let is_it = move |fact: &Expr| match &fact.form {
            Form::Atom(name) | Form::Compound(name, _) => name == relation && fact.parts().len() == arity,
            _ => false,
        };
        let facts = self.facts.iter().enumerate().filter(move |(_, fact)| is_it(fact));
        facts.filter_map(|(number, fact)| Some((number, plain(self.source, fact).ok()?)))
    }

    /// Points at the atom or feature `culprit` in a fact, or else at the whole fact.
    pub(crate) fn error(&self, number: usize, culprit: Option<&str>, message: String) -> Placed {
        let fact = &self.facts[number];
        let span = culprit.and_then(|culprit| place_of(fact, culprit)).unwrap_or_else(|| fact.span.clone());
        (span.start, self.source.error(span, message))
    }

    pub(crate) fn misfits(&self, shapes: &Shapes) -> Vec<Placed> {
        let mut fitter = Fitter::new(shapes, self.source, &self.facts);
        self.facts.iter().flat_map(|fact| fitter.warnings(fact)).collect()
    }

    /// Variables that stand where other facts have an atom of the same spelling, case aside.
    pub(crate) fn stray_capitals(&self) -> Vec<Placed> {
        let leaves: Vec<_> = self.facts.iter().map(leaves).collect();
        let atoms = leaves.iter().flatten().filter_map(|(slot, leaf)| match &leaf.form {
            Form::Atom(name) => Some((*slot, name.as_str())),
            _ => None,
        });
        let (atoms, mut warnings) = (atoms.collect::<FxHashSet<_>>(), vec![]);
        for leaves in &leaves {
            let mut seen = FxHashSet::default();
            for (slot, leaf) in leaves {
                let Form::Var(name) = &leaf.form else { continue };
                let spellings =
                    [(name.clone(), format!("'{name}'")), (name.to_lowercase(), name.to_lowercase())];
                let meant = spellings.into_iter().find(|(atom, _)| atoms.contains(&(*slot, atom.as_str())));
                if let Some((_, meant)) = meant.filter(|_| name != "_" && seen.insert(name)) {
                    let cause = format!("`{name}` is a variable, and would match anything here");
                    let remedy = format!("did you mean `{meant}`, as in other facts? If not, write _{name}");
                    warnings
                        .push((leaf.span.start, self.source.warning(leaf.span.clone(), cause).help(remedy)));
                }
            }
        }
        warnings
    }
}

impl Shapes {
    /// Fails if a sentence's fact, which is ground, does not have its shape.
    pub(crate) fn check_input(&self, relation: &str, row: &[Datum]) -> Result<(), Error> {
        if self.inputs.is_empty() {
            return Ok(());
        }
        let fact = Expr {
            span: 0..0,
            form: Form::Compound(relation.to_owned(), row.iter().map(unplaced).collect()),
        };
        if Fitter::for_input(self, &Source::new("", "")).fits(&fact) {
            return Ok(());
        }
        // A message quotes the text, so only now is there need of one.
        let source =
            Source::new("the fact", &(written(&Datum::compound(relation, row)).unwrap_or_default() + "."));
        let read = WrittenFacts::new(&source, ReadLimits::default());
        let mut fitter = Fitter::for_input(self, &source);
        let first = read.facts.iter().flat_map(|fact| fitter.warnings(fact)).next();
        Err(first.map_or_else(|| Error::new("it does not have its shape"), |(_, error)| error))
    }
}

fn unplaced(datum: &Datum) -> Expr {
    let all = |parts: &[Datum]| parts.iter().map(|part| deep(|| unplaced(part))).collect();
    let form = match datum {
        Datum::Atom(name) => Form::Atom(name.clone()),
        Datum::Int(number) => Form::Int(*number),
        Datum::List(parts, tail) => Form::List(all(parts), tail.as_deref().map(|tail| unplaced(tail).into())),
        Datum::Compound(name, parts) if name == TUPLE => Form::Tuple(all(parts)),
        Datum::Compound(name, parts) => {
            datum.as_decimal().map_or_else(|| Form::Compound(name.clone(), all(parts)), Form::Decimal)
        }
        Datum::Var(_) | Datum::Record { .. } => Form::Var("_".to_owned()),
    };
    Expr { span: 0..0, form }
}

/// From left to right. An operator with one kind of thing on both sides and as its result, as a
/// slash has, passes its slot on; so does a list.
fn leaves(fact: &Expr) -> Vec<(Slot<'_>, &Expr)> {
    let (mut todo, mut leaves) = (vec![(("", 0), fact)], vec![]);
    while let Some((slot, term)) = todo.pop() {
        match &term.form {
            Form::Atom(_) | Form::Var(_) => leaves.push((slot, term)),
            Form::Compound(name, parts) if !matches!(&**name, "/" | "\\") => {
                todo.extend(parts.iter().enumerate().rev().map(|(at, part)| ((name.as_str(), at), part)));
            }
            Form::Record(features) => {
                todo.extend(features.iter().rev().map(|(name, value)| ((name.as_str(), usize::MAX), value)));
            }
            _ => todo.extend(term.parts().into_iter().rev().map(|part| (slot, part))),
        }
    }
    leaves
}

/// The last place, since a lexical entry starts with its word.
fn place_of(fact: &Expr, culprit: &str) -> Option<Span> {
    let mut todo = fact.parts();
    while let Some(term) = todo.pop() {
        let is_it = match &term.form {
            Form::Atom(name) | Form::Compound(name, _) => name == culprit,
            Form::Int(number) => number.to_string() == culprit,
            Form::Record(features) => features.iter().any(|(name, _)| name == culprit),
            _ => false,
        };
        if is_it {
            return Some(term.span.clone());
        }
        todo.extend(term.parts());
    }
    None
}
