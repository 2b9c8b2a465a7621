//! What a verification finds, as plain data.

use std::collections::{BTreeMap, BTreeSet};

use super::Cause;
use crate::forest::Tree;

pub(crate) struct Verdict {
    pub(crate) system: String,
    pub(crate) against: Option<String>,
    pub(crate) seed: u64,
    /// Where the grammars came from.
    pub(crate) source: String,
    pub(crate) census: Census,
    /// The system's rules that made no inference.
    pub(crate) unfired: Vec<String>,
    pub(crate) counterexample: Option<Counterexample>,
}

/// What was tried.
#[derive(Default)]
pub(crate) struct Census {
    pub(crate) grammars: usize,
    /// Sentences on which every system ended.
    pub(crate) cases: usize,
    pub(crate) accepted: usize,
    /// Sentences on which one hit a limit.
    pub(crate) skipped: usize,
    /// Grammars that one refused.
    pub(crate) refused: usize,
    /// The first reason for either.
    pub(crate) obstacle: Option<String>,
    /// For each further check: on how many sentences it was made.
    pub(crate) checked: BTreeMap<&'static str, usize>,
    /// For each of those: the first reason why it could not be.
    pub(crate) unchecked: BTreeMap<&'static str, String>,
    /// Whether a transition system's further proofs of one tree were let pass.
    pub(crate) has_excused_counts: bool,
    pub(super) fired: BTreeSet<usize>,
}

impl Census {
    pub(super) fn add(&mut self, other: Self) {
        self.grammars += other.grammars;
        self.cases += other.cases;
        self.accepted += other.accepted;
        self.skipped += other.skipped;
        self.refused += other.refused;
        self.obstacle = self.obstacle.take().or(other.obstacle);
        other.checked.into_iter().for_each(|(check, count)| *self.checked.entry(check).or_default() += count);
        other
            .unchecked
            .into_iter()
            .for_each(|(check, reason)| _ = self.unchecked.entry(check).or_insert(reason));
        self.has_excused_counts |= other.has_excused_counts;
        self.fired.extend(other.fired);
    }
}

/// How two results on a sentence differ. The plainest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Verdict,
    Trees,
    Count,
    Weight,
    Meaning,
    NormalForm,
    Generation,
    Lattice,
    Surprisal,
    Error,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Verdict => "verdict",
            Self::Trees => "trees",
            Self::Count => "count",
            Self::Weight => "weight",
            Self::Meaning => "meaning",
            Self::NormalForm => "normal_form",
            Self::Generation => "generation",
            Self::Lattice => "lattice",
            Self::Surprisal => "surprisal",
            Self::Error => "error",
        }
    }
}

pub(crate) struct Discrepancy {
    pub(crate) kind: Kind,
    pub(crate) words: Vec<String>,
    /// One sentence, for a person.
    pub(crate) summary: String,
    /// Of the two sides, the one that has more.
    pub(super) finder: usize,
    /// One that the other lacks.
    pub(crate) tree: Option<Tree>,
}

pub(crate) struct Counterexample {
    pub(crate) discrepancy: Discrepancy,
    /// A whole file, and its ending.
    pub(crate) grammar: String,
    pub(crate) format: String,
    /// The labels of the side that has more, and of the other if there is one.
    pub(crate) found_by: String,
    pub(crate) lacking: Option<String>,
    pub(crate) cause: Cause,
}
