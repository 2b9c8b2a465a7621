//! Where in a term a position lies.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Store, Term, deep};

/// Once there are this many paths, a position may be anywhere in a term.
const MOST_PATHS: usize = 500;

/// From a term to one of its parts. All the elements of a list are one part, and its tail is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Descent {
    /// A functor or a feature.
    symbol: u32,
    /// From 1; 0 for a feature.
    argument: u32,
}

impl Descent {
    pub(super) fn to_element() -> Self {
        Self { symbol: Term::CONS.bits(), argument: 1 }
    }

    /// A path that makes it more often than this is taken to come from a recursion.
    fn most_repeats(self) -> usize {
        if [Term::CONS, Term::TUPLE].map(Term::bits).contains(&self.symbol) { 2 } else { 1 }
    }

    pub(super) fn to_feature(feature: Term) -> Self {
        Self { symbol: feature.bits(), argument: 0 }
    }
}

/// The parts of a term; a list's tail has no descent.
pub(super) fn parts(store: &Store, term: Term) -> impl Iterator<Item = (Option<Descent>, Term)> {
    let count = match term.is_record() {
        true => store.features(term).len(),
        false if store.is_structure(term) => store.args(term).len(),
        false => 0,
    };
    store.args(term)[..count].iter().enumerate().map(move |(at, &part)| {
        let descent = match store.functor(term) {
            _ if term.is_record() => Some(Descent::to_feature(store.features(term)[at])),
            Term::CONS if at == 1 => None,
            functor => Some(Descent { symbol: functor.bits(), argument: at as u32 + 1 }),
        };
        (descent, part)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Path(u32);

impl Path {
    /// The term is itself a position.
    pub(super) const HERE: Self = Self(u32::MAX);
    /// It, or any part of it, may be one.
    pub(super) const ANYWHERE: Self = Self(u32::MAX - 1);
}

/// A term that grows by recursion has paths without end. So they leave out its descents, as they do a list's tail.
#[derive(Default)]
pub(super) struct Paths {
    left_out: FxHashSet<Descent>,
    /// Whether a descent has been left out that the paths so far have.
    pub(super) are_outdated: bool,
    /// Each path's first descent, and the rest.
    all: Vec<(Descent, Path)>,
    numbers: FxHashMap<(Descent, Path), Path>,
}

impl Paths {
    pub(super) fn start_again(&mut self) {
        *self = Self { left_out: std::mem::take(&mut self.left_out), ..Self::default() };
    }

    /// Whether [`Path::HERE`] may stand for a longer path too.
    pub(super) fn leave_some_out(&self) -> bool {
        !self.left_out.is_empty()
    }

    /// The path from a whole, of a position at `rest` in one of its parts.
    pub(super) fn through(&mut self, descent: Descent, rest: Path) -> Path {
        let steps = std::iter::successors(self.first_step(rest), |&(_, rest)| self.first_step(rest));
        if steps.filter(|step| step.0 == descent).count() == descent.most_repeats() {
            self.are_outdated |= self.left_out.insert(descent);
        }
        if self.left_out.contains(&descent) {
            return rest;
        }
        if self.all.len() == MOST_PATHS {
            return self.numbers.get(&(descent, rest)).copied().unwrap_or(Path::ANYWHERE);
        }
        *self.numbers.entry((descent, rest)).or_insert_with(|| {
            self.all.push((descent, rest));
            Path(self.all.len() as u32 - 1)
        })
    }

    /// The inverse, if the path leads into that part.
    pub(super) fn within(&self, path: Path, descent: Descent) -> Option<Path> {
        let inner = self.first_step(path).filter(|step| step.0 == descent).map(|step| step.1);
        inner.or((path == Path::ANYWHERE || self.left_out.contains(&descent)).then_some(path))
    }

    fn first_step(&self, path: Path) -> Option<(Descent, Path)> {
        self.all.get(path.0 as usize).copied()
    }

    /// Whether the term has such a part at the path's end, or such a variable on the way.
    pub(super) fn finds(&self, store: &Store, term: Term, path: Path, is_it: &dyn Fn(Term) -> bool) -> bool {
        let is_in = |(descent, part): (Option<Descent>, Term)| {
            let rest =
                descent.map_or((path != Path::HERE).then_some(path), |descent| self.within(path, descent));
            rest.is_some_and(|rest| deep(|| self.finds(store, part, rest, is_it)))
        };
        (term.is_var() || matches!(path, Path::HERE | Path::ANYWHERE)) && is_it(term)
            || parts(store, term).any(is_in)
    }
}
