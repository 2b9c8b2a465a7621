//! Finds the parts of a fact that do not fit the shapes declared for it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::program::Shapes;
use super::shapes::{ANYTHING, ATOM, INTEGER, NUMBER, VARIABLE, WEIGHT};
use super::syntax::{Alternative, Expr, Form};
use crate::source::{Error, Source, clipped, closest};
use crate::term::{Datum, Store, deep};

/// How many alternatives a warning lists.
const LISTED: usize = 12;

const MEANINGS: [(&str, &str); 5] = [
    (ATOM, "an atom"),
    (NUMBER, "a number"),
    (INTEGER, "a whole number"),
    (WEIGHT, "a number or a formula such as 1 / 4 that is not negative"),
    (VARIABLE, "a variable"),
];

/// A part of a fact that fits none of the alternatives for its place.
#[derive(Clone, Copy)]
enum Misfit<'a> {
    /// It should have the shape of this name.
    Named(&'a Expr, &'a str),
    /// It should look like this pattern.
    Unlike(&'a Expr, &'a Expr),
    /// The record has this feature, which is none of these.
    Feature(&'a Expr, &'a str, &'a [(String, Expr)]),
}

pub(super) struct Fitter<'a> {
    shapes: &'a Shapes,
    source: &'a Source,
    /// The atoms and numbers that the grammar declares for each shape.
    declared: BTreeMap<&'a str, BTreeSet<String>>,
    /// Alternatives that begin alike would otherwise take exponential time.
    known: FxHashMap<(*const Expr, &'a str), Vec<Misfit<'a>>>,
    /// Whether the facts are a sentence's. What the grammar declares is then not known, and anything may be it.
    is_input: bool,
}

fn spelling(term: &Expr) -> Option<String> {
    match &term.form {
        Form::Atom(name) => Some(name.clone()),
        Form::Int(number) => Some(number.to_string()),
        Form::Decimal(number) => Some(format!("{number:?}")),
        _ => None,
    }
}

/// `None` if the term holds anything but numbers and compounds.
fn formula(term: &Expr) -> Option<Datum> {
    match &term.form {
        Form::Int(number) => Some(Datum::Int(*number)),
        Form::Decimal(number) => Some(Datum::number(*number)),
        Form::Compound(name, parts) => {
            let parts: Option<Vec<_>> = parts.iter().map(|part| deep(|| formula(part))).collect();
            Some(Datum::compound(name, parts?))
        }
        _ => None,
    }
}

fn is_weight(term: &Expr) -> bool {
    match term.form {
        Form::Int(number) => number >= 0,
        Form::Decimal(number) => number >= 0.0,
        _ => formula(term).is_some_and(|formula| {
            let mut store = Store::default();
            let formula = store.intern(&formula);
            store.as_wide_weight(formula).is_ok()
        }),
    }
}

fn fits_built_in(term: &Expr, shape: &str) -> bool {
    match (shape, &term.form) {
        (ANYTHING, _)
        | (ATOM, Form::Atom(_))
        | (NUMBER | INTEGER, Form::Int(_))
        | (NUMBER, Form::Decimal(_))
        | (VARIABLE, Form::Var(_)) => true,
        (INTEGER, Form::Decimal(number)) => matches!(Datum::number(*number), Datum::Int(_)),
        (WEIGHT, _) => is_weight(term),
        _ => false,
    }
}

/// The parts of a term, each with the part of the pattern in its place; `None` if they differ
/// outermost, functors aside. `[P]` is a list of any length.
fn aligned<'a>(term: &'a Expr, pattern: &'a Expr) -> Option<Vec<(&'a Expr, &'a Expr)>> {
    match (&term.form, &pattern.form) {
        (Form::List(elements, None), Form::List(each, None)) if each.len() == 1 => {
            Some(elements.iter().map(|element| (element, &each[0])).collect())
        }
        (Form::Compound(_, parts), Form::Compound(_, patterns))
        | (Form::Tuple(parts), Form::Tuple(patterns))
        | (Form::List(parts, None), Form::List(patterns, None)) => {
            (parts.len() == patterns.len()).then(|| parts.iter().zip(patterns).collect())
        }
        (Form::List(elements, None), Form::List(front, Some(rest))) if elements.len() >= front.len() => {
            let each = match &rest.form {
                Form::List(each, None) if each.len() == 1 => &each[0],
                _ => rest,
            };
            Some(elements.iter().zip(front.iter().chain(std::iter::repeat(each))).collect())
        }
        (Form::Record(features), Form::Record(patterns)) => {
            let pattern = |name| patterns.iter().find(|(other, _)| other == name).map(|(_, pattern)| pattern);
            Some(features.iter().filter_map(|(name, value)| Some((value, pattern(name)?))).collect())
        }
        _ => (spelling(term).is_some() && spelling(term) == spelling(pattern)).then(Vec::new),
    }
}

fn functor(term: &Expr) -> Option<&str> {
    match &term.form {
        Form::Atom(name) | Form::Compound(name, _) => Some(name),
        _ => None,
    }
}

/// What stands in the term where the pattern has a name; `None` if the term does not match.
fn marked(term: &Expr, pattern: &Expr) -> Option<Vec<String>> {
    if let Form::Var(name) = &pattern.form {
        return Some(spelling(term).filter(|_| name != ANYTHING).into_iter().collect());
    }
    let parts = aligned(term, pattern).filter(|_| functor(term) == functor(pattern))?.into_iter();
    let found = parts.map(|(part, pattern)| deep(|| marked(part, pattern)));
    if matches!(&pattern.form, Form::List(each, None) if each.len() == 1) {
        return Some(found.flatten().flatten().collect());
    }
    found.collect::<Option<Vec<_>>>().map(|found| found.concat())
}

impl<'a> Fitter<'a> {
    pub(super) fn new(shapes: &'a Shapes, source: &'a Source, facts: &'a [Expr]) -> Self {
        let values = |alternatives: &[Alternative]| {
            let patterns = alternatives.iter().filter(|alternative| alternative.declares);
            let found = patterns.flat_map(|each| facts.iter().filter_map(|fact| marked(fact, &each.pattern)));
            found.flatten().collect()
        };
        let declared = shapes.named.iter().map(|(name, alternatives)| (name.as_str(), values(alternatives)));
        Self { shapes, source, declared: declared.collect(), known: FxHashMap::default(), is_input: false }
    }

    pub(super) fn for_input(shapes: &'a Shapes, source: &'a Source) -> Self {
        Self { shapes, source, declared: BTreeMap::new(), known: FxHashMap::default(), is_input: true }
    }

    /// Each warning, with the offset of what it is about. A fact without a shape has none.
    pub(super) fn warnings(&mut self, fact: &'a Expr) -> Vec<(usize, Error)> {
        self.misfits(fact).into_iter().map(|misfit| self.describe(misfit)).collect()
    }

    pub(super) fn fits(&mut self, fact: &'a Expr) -> bool {
        self.misfits(fact).is_empty()
    }

    fn misfits(&mut self, fact: &'a Expr) -> Vec<Misfit<'a>> {
        self.known.clear();
        let shaped = if self.is_input { &self.shapes.inputs } else { &self.shapes.facts };
        let patterns = shaped.iter().map(|alternative| &alternative.pattern);
        self.best(fact, patterns.collect()).unwrap_or_default()
    }

    /// The shape and those that it names as whole alternatives, and all their alternatives.
    fn unfolded(&self, name: &'a str) -> (Vec<&'a str>, Vec<&'a Alternative>) {
        let (mut names, mut alternatives, mut done) = (vec![name], vec![], 0);
        while let Some(&name) = names.get(done) {
            done += 1;
            for alternative in self.shapes.named.get(name).into_iter().flatten() {
                match &alternative.pattern.form {
                    Form::Var(other) if names.contains(&other.as_str()) => {}
                    Form::Var(other) => names.push(other),
                    _ => alternatives.push(alternative),
                }
            }
        }
        (names, alternatives)
    }

    /// The atoms and numbers that have this shape.
    fn values(&self, name: &'a str) -> Vec<String> {
        let (names, alternatives) = self.unfolded(name);
        let declared = names.into_iter().filter_map(|name| self.declared.get(name)).flatten().cloned();
        let listed = alternatives.into_iter().filter(|alternative| !alternative.declares);
        listed.filter_map(|alternative| spelling(&alternative.pattern)).chain(declared).collect()
    }

    /// A functor that is the name of a shape stands for each of its atoms.
    fn functors(&self, pattern: &'a Expr) -> Vec<String> {
        match &pattern.form {
            Form::Compound(name, _) if self.shapes.named.contains_key(name) => self.values(name),
            _ => functor(pattern).map(str::to_owned).into_iter().collect(),
        }
    }

    fn named(&mut self, term: &'a Expr, name: &'a str) -> Vec<Misfit<'a>> {
        let key = (std::ptr::from_ref(term), name);
        if let Some(misfits) = self.known.get(&key) {
            return misfits.clone();
        }
        let ((names, alternatives), spelled) = (self.unfolded(name), spelling(term));
        let is_value = |name: &&str| {
            self.shapes.built_in.contains(name) && fits_built_in(term, name)
                || self.declared.get(name).zip(spelled.as_ref()).is_some_and(|(all, one)| all.contains(one))
        };
        let may_be_declared =
            self.is_input && spelled.is_some() && alternatives.iter().any(|own| own.declares);
        if may_be_declared || names.iter().any(is_value) {
            return vec![];
        }
        let listed = alternatives.into_iter().filter(|alternative| !alternative.declares);
        let best = self.best(term, listed.map(|alternative| &alternative.pattern).collect());
        let misfits = best.unwrap_or_else(|| vec![Misfit::Named(term, name)]);
        self.known.insert(key, misfits.clone());
        misfits
    }

    /// The fewest misfits under any pattern that the term is like outermost.
    fn best(&mut self, term: &'a Expr, patterns: Vec<&'a Expr>) -> Option<Vec<Misfit<'a>>> {
        patterns.into_iter().filter_map(|pattern| deep(|| self.inside(term, pattern))).min_by_key(Vec::len)
    }

    fn inside(&mut self, term: &'a Expr, pattern: &'a Expr) -> Option<Vec<Misfit<'a>>> {
        let parts = aligned(term, pattern)?;
        if functor(term).is_some_and(|own| !self.functors(pattern).iter().any(|name| name == own)) {
            return None;
        }
        let mut misfits = vec![];
        if let (Form::Record(features), Form::Record(allowed)) = (&term.form, &pattern.form) {
            let unknown = features.iter().filter(|(name, _)| allowed.iter().all(|(other, _)| other != name));
            misfits.extend(unknown.map(|(name, _)| Misfit::Feature(term, name, allowed)));
        }
        for (part, pattern) in parts {
            misfits.extend(match &pattern.form {
                Form::Var(name) => self.named(part, name),
                _ => self.best(part, vec![pattern]).unwrap_or_else(|| vec![Misfit::Unlike(part, pattern)]),
            });
        }
        Some(misfits)
    }

    fn describe(&self, misfit: Misfit<'a>) -> (usize, Error) {
        let (Misfit::Named(term, _) | Misfit::Unlike(term, _) | Misfit::Feature(term, ..)) = misfit;
        let text = clipped(&self.source.text[term.span.clone()]);
        let warning = |cause: String| self.source.warning(term.span.clone(), cause);
        let warning = match (misfit, &term.form) {
            (Misfit::Feature(_, name, allowed), _) => {
                let allowed: Vec<_> = allowed.iter().map(|(name, _)| name.as_str()).collect();
                warning(format!("this record cannot have the feature `{name}`"))
                    .suggest(name, allowed.iter().copied())
                    .help(format!("it may have: {}", allowed.join(", ")))
            }
            (_, Form::Var(name)) => {
                let warning = warning(format!("`{name}` is a variable, and would match anything here"));
                let values = if let Misfit::Named(_, shape) = misfit { self.values(shape) } else { vec![] };
                match closest(name, values.iter().map(String::as_str)) {
                    Some(meant) if meant != name => warning.help(format!("did you mean `{meant}`?")),
                    _ if name == ANYTHING => warning.help("write the value"),
                    _ => warning.help(format!("write '{name}' for an atom")),
                }
            }
            (Misfit::Named(_, name), _) => {
                self.with_choices(warning(format!("`{text}` does not have the shape `{name}`")), term, name)
            }
            (Misfit::Unlike(_, pattern), _) => {
                let expected = match &pattern.form {
                    Form::List(each, None) if each.len() == 1 => "a list in square brackets".to_owned(),
                    Form::List(..) => "another list".to_owned(),
                    Form::Record(_) => "a record in braces".to_owned(),
                    Form::Compound(name, parts) => format!("`{name}/{}`", parts.len()),
                    _ => spelling(pattern).map_or("a tuple".to_owned(), |spelled| format!("`{spelled}`")),
                };
                warning(format!("expected {expected}, found `{text}`"))
            }
        };
        (term.span.start, warning)
    }

    fn with_choices(&self, mut warning: Error, term: &Expr, name: &'a str) -> Error {
        let (names, alternatives) = self.unfolded(name);
        let (declaring, listed): (Vec<_>, Vec<_>) = alternatives.into_iter().partition(|each| each.declares);
        let declared = names.iter().filter_map(|name| self.declared.get(name)).flatten();
        let mut choices: Vec<_> = declared.cloned().collect();
        let mut spellings = choices.clone();
        for Alternative { pattern, written, .. } in listed {
            let functors = self.functors(pattern);
            match &pattern.form {
                Form::Compound(name, _) if self.shapes.named.contains_key(name) => {
                    choices.extend(functors.iter().map(|functor| format!("{functor}(…)")));
                }
                _ => choices.push(written.clone()),
            }
            spellings.extend(functors);
        }
        if let Some(own) = functor(term) {
            warning =
                warning.suggest(own, spellings.iter().map(String::as_str).filter(|other| *other != own));
        }
        for (name, meaning) in MEANINGS {
            let is_allowed = names.contains(&name) && self.shapes.built_in.contains(&name);
            choices.extend(is_allowed.then(|| meaning.to_owned()));
        }
        if names.contains(&NUMBER) && is_weight(term) {
            warning = warning.help("a formula is no `Number`; the shape `Weight` takes both");
        }
        if choices.len() > LISTED + 1 {
            let more = choices.drain(LISTED..).count();
            choices.push(format!("and {more} more"));
        }
        if !choices.is_empty() {
            warning = warning.help(format!("it may be: {}", choices.join(", ")));
        }
        match declaring.first() {
            Some(place) => warning.help(format!("a new one is declared as in {}", place.written)),
            None => warning,
        }
    }
}
