//! What is sure to be true of a column's values, or of a variable's.

use crate::plan::variables::{Variables, covered, of_terms};
use crate::term::{Store, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::plan) enum Kind {
    /// It holds no variable and no record.
    Ground,
    /// An atom, or a number that fits in a handle.
    Atomic,
    /// A number, or a formula that has a value.
    Number,
    /// An integer so far from the limits of 64 bits that a sum of two cannot overflow: one that
    /// fits in a handle, or such a number moved by small steps.
    Small,
}

const KINDS: [Kind; 4] = [Kind::Ground, Kind::Atomic, Kind::Number, Kind::Small];

/// For each kind, a bit for each column that is of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::plan) struct Columns([u64; 4]);

impl Columns {
    pub(in crate::plan) fn all(arity: usize) -> Self {
        Self([(1 << arity) - 1; 4])
    }

    pub(in crate::plan) fn ground(arity: usize) -> Self {
        Self::default().with(&[Kind::Ground], (1 << arity) - 1)
    }

    /// What holds of every one of these rows.
    pub(in crate::plan) fn of_rows(store: &Store, arity: usize, rows: &[Vec<Term>]) -> Self {
        let nothing = Known::default();
        rows.iter().fold(Self::all(arity), |columns, row| columns.meet(nothing.columns(store, row)))
    }

    pub(in crate::plan) fn with(mut self, kinds: &[Kind], columns: u64) -> Self {
        kinds.iter().for_each(|&kind| self.0[kind as usize] |= columns);
        self
    }

    pub(in crate::plan) fn without(mut self, kind: Kind) -> Self {
        self.0[kind as usize] = 0;
        self
    }

    pub(in crate::plan) fn except(self, columns: u64) -> Self {
        Self(self.0.map(|bits| bits & !columns))
    }

    pub(in crate::plan) fn of(self, kind: Kind) -> u64 {
        self.0[kind as usize]
    }

    pub(in crate::plan) fn has(self, kind: Kind, column: usize) -> bool {
        self.of(kind) >> column & 1 == 1
    }

    pub(in crate::plan) fn meet(self, other: Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind] & other.0[kind]))
    }

    /// The kinds of one column, for these others.
    pub(super) fn spread(self, from: usize, to: u64) -> Self {
        Self(self.0.map(|bits| if bits >> from & 1 == 1 { to } else { 0 }))
    }
}

/// For each kind, the variables that are of it at one point of a body.
#[derive(Clone, Debug, Default)]
pub(in crate::plan) struct Known([Variables; 4]);

impl Known {
    pub(in crate::plan) fn of(&self, kind: Kind) -> &Variables {
        &self.0[kind as usize]
    }

    pub(in crate::plan) fn has(&self, store: &Store, kind: Kind, term: Term) -> bool {
        match (kind, term.as_var()) {
            (_, Some(variable)) => self.of(kind).contains(variable),
            (Kind::Ground, _) => covered(store, term, self.of(kind)),
            (Kind::Atomic, _) => term.is_atomic(),
            (Kind::Number, _) => store.as_int(term).is_some(),
            (Kind::Small, _) => term.as_small_int().is_some(),
        }
    }

    pub(in crate::plan) fn columns(&self, store: &Store, terms: &[Term]) -> Columns {
        let bits = |kind| {
            terms.iter().zip(0..).map(|(&term, at)| u64::from(self.has(store, kind, term)) << at).sum()
        };
        Columns(KINDS.map(bits))
    }

    /// Takes in that the terms match a row with these columns.
    pub(in crate::plan) fn learn(&mut self, store: &Store, terms: &[Term], columns: Columns) {
        for (column, &term) in terms.iter().enumerate() {
            if let Some(variable) = term.as_var() {
                for kind in KINDS.into_iter().filter(|&kind| columns.has(kind, column)) {
                    self.0[kind as usize].insert(variable);
                }
            } else if !term.is_ground() && columns.has(Kind::Ground, column) {
                self.0[Kind::Ground as usize].extend(of_terms(store, &[term]));
            }
        }
    }

    pub(super) fn meet(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|kind| &self.0[kind] & &other.0[kind]))
    }
}
