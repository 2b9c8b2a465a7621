//! A rule's right side, its term, and what can be told about it without a sentence.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::equations::head_equation;
use crate::grammar::Span;
use crate::term::{Datum, deep};

pub(super) enum Symbol {
    Category(String),
    Word(String),
    Empty,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Moved,
    Root,
    Bounding,
    Nonbounding,
    Trace,
    Overt,
    Empty,
}

pub(super) struct Daughter {
    pub(super) symbol: Symbol,
    pub(super) marks: Vec<Mark>,
    pub(super) equations: Vec<Datum>,
    pub(super) mentions_down: bool,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repetition {
    /// `( )`
    Optional,
    /// `*`
    Any,
    /// `+`
    Some,
}

pub(super) enum Part {
    Daughter(Daughter),
    Either(Vec<Vec<Part>>),
    Repeated(Vec<Part>, Repetition, Span),
}

impl Daughter {
    fn datum(&self) -> Datum {
        let symbol = match &self.symbol {
            Symbol::Category(name) => Datum::atom(name),
            Symbol::Word(word) => Datum::compound("terminal", [Datum::atom(word)]),
            Symbol::Empty => Datum::list([]),
        };
        let marks = self.marks.iter().map(|mark| match mark {
            Mark::Moved => Datum::atom("moved"),
            Mark::Root => Datum::atom("root"),
            Mark::Bounding => Datum::atom("bounding"),
            Mark::Nonbounding => Datum::atom("nonbounding"),
            Mark::Trace => Datum::atom("trace"),
            Mark::Overt => Datum::atom("overt"),
            Mark::Empty => Datum::atom("empty"),
        });
        // A moved constituent needs no function where it stands: its gap gives it one.
        let is_head = !self.mentions_down && !self.marks.contains(&Mark::Moved);
        let equations = is_head.then(head_equation).into_iter().chain(self.equations.iter().cloned());
        Datum::compound("daughter", [symbol, Datum::list(marks), Datum::list(equations)])
    }
}

impl Part {
    pub(super) fn optional(part: Self) -> Self {
        Self::Repeated(vec![part], Repetition::Optional, 0..0)
    }

    fn sequences(&self) -> &[Vec<Self>] {
        match self {
            Self::Daughter(_) => &[],
            Self::Either(alternatives) => alternatives,
            Self::Repeated(parts, ..) => std::slice::from_ref(parts),
        }
    }
}

pub(super) fn data(parts: &[Part]) -> Vec<Datum> {
    let list = |parts: &[Part]| Datum::list(deep(|| data(parts)));
    let each = parts.iter().flat_map(|part| match part {
        Part::Daughter(daughter) => vec![daughter.datum()],
        Part::Either(only) if only.len() == 1 => deep(|| data(&only[0])),
        Part::Either(several) => {
            vec![Datum::compound("either", [Datum::list(several.iter().map(|parts| list(parts)))])]
        }
        Part::Repeated(parts, Repetition::Optional, _) => vec![Datum::compound("optional", [list(parts)])],
        Part::Repeated(parts, Repetition::Any, _) => vec![Datum::compound("star", [list(parts)])],
        Part::Repeated(parts, Repetition::Some, _) => vec![Datum::compound("plus", [list(parts)])],
    });
    each.collect()
}

/// These parts and all that they hold, from left to right.
fn all_parts(parts: &[Part]) -> impl Iterator<Item = &Part> {
    let mut pending: Vec<&Part> = parts.iter().rev().collect();
    std::iter::from_fn(move || {
        let part = pending.pop()?;
        pending.extend(part.sequences().iter().flatten().rev());
        Some(part)
    })
}

pub(super) fn daughters_mut(part: &mut Part) -> Vec<&mut Daughter> {
    let (mut daughters, mut pending) = (Vec::new(), vec![part]);
    while let Some(part) = pending.pop() {
        match part {
            Part::Daughter(daughter) => daughters.push(daughter),
            Part::Either(alternatives) => pending.extend(alternatives.iter_mut().flatten()),
            Part::Repeated(parts, ..) => pending.extend(parts),
        }
    }
    daughters
}

pub(super) fn categories(parts: &[Part]) -> impl Iterator<Item = &str> {
    all_parts(parts).filter_map(|part| match part {
        Part::Daughter(Daughter { symbol: Symbol::Category(name), .. }) => Some(name.as_str()),
        _ => None,
    })
}

/// The categories that every way through the parts has.
pub(super) fn required(parts: &[Part]) -> BTreeSet<&str> {
    let each = parts.iter().flat_map(|part| match part {
        Part::Daughter(_) => categories(std::slice::from_ref(part)).collect(),
        Part::Repeated(_, Repetition::Optional | Repetition::Any, _) => BTreeSet::new(),
        _ => part
            .sequences()
            .iter()
            .map(|parts| deep(|| required(parts)))
            .reduce(|a, b| &a & &b)
            .unwrap_or_default(),
    });
    each.collect()
}

/// A moved daughter that some way through the parts gives no root. `waiting` is one that precedes them.
pub(super) fn rootless<'a>(parts: &'a [Part], waiting: Option<&'a Daughter>) -> Option<&'a Daughter> {
    parts.iter().fold(waiting, |waiting, part| match part {
        Part::Daughter(daughter) if daughter.marks.contains(&Mark::Moved) => Some(daughter),
        Part::Daughter(daughter) => waiting.filter(|_| !daughter.marks.contains(&Mark::Root)),
        Part::Repeated(parts, Repetition::Optional | Repetition::Any, _) => {
            waiting.or_else(|| deep(|| rootless(parts, None)))
        }
        _ => part.sequences().iter().find_map(|parts| deep(|| rootless(parts, waiting))),
    })
}

/// The ways in which parts can cover no word.
#[derive(Clone, Copy)]
pub(super) struct Silence {
    without_daughters: bool,
    pub(super) with_daughters: bool,
}

/// `silent` holds the categories that can cover no word.
pub(super) fn silence(parts: &[Part], silent: &FxHashSet<&str>) -> Silence {
    let of = |part: &Part| {
        let inner: Vec<Silence> =
            part.sequences().iter().map(|parts| deep(|| silence(parts, silent))).collect();
        let is_optional = matches!(part, Part::Repeated(_, Repetition::Optional | Repetition::Any, _));
        let is_silent = match part {
            Part::Daughter(Daughter { symbol: Symbol::Category(name), .. }) => silent.contains(name.as_str()),
            Part::Daughter(Daughter { symbol: Symbol::Empty, .. }) => true,
            _ => inner.iter().any(|way| way.with_daughters),
        };
        Silence {
            without_daughters: is_optional || inner.iter().any(|way| way.without_daughters),
            with_daughters: is_silent,
        }
    };
    let ways: Vec<Silence> = parts.iter().map(of).collect();
    Silence {
        without_daughters: ways.iter().all(|way| way.without_daughters),
        with_daughters: ways.iter().all(|way| way.without_daughters || way.with_daughters)
            && ways.iter().any(|way| way.with_daughters),
    }
}

/// A repetition that could go on for ever without a word.
pub(super) fn endless(parts: &[Part], silent: &FxHashSet<&str>) -> Option<Span> {
    all_parts(parts).find_map(|part| match part {
        Part::Repeated(parts, Repetition::Any | Repetition::Some, span) => {
            silence(parts, silent).with_daughters.then(|| span.clone())
        }
        _ => None,
    })
}
