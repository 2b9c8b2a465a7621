//! What the planner hands to the engine.

use super::check::Rank;
use super::compile::{Call, Firing, Op, Queries, TrieSpec};
use super::ids::TrieId;
use super::meaning::Meaning;
use super::order::Schedule;
use super::rule_set::{Facts, Inputs, Layout, Variant};
use crate::lang::{Place, Program, RelationId};
use crate::term::Term;

pub(crate) struct Stratum {
    pub(crate) rank: Rank,
    pub(crate) relations: Vec<RelationId>,
    /// The rules that read nothing of this stratum.
    pub(crate) seeds: Vec<Op>,
    /// The rules that read it through a helper, and so are run whole until nothing is new.
    pub(crate) repeated: Vec<Op>,
    /// The gates, in the order in which they open for one position or length.
    pub(crate) gates: Vec<RelationId>,
}

pub(crate) struct Plan {
    pub(crate) program: Program,
    /// Whether each inference is a choice that moves from one item to the next.
    pub(crate) is_transition_system: bool,
    pub(crate) facts: Facts,
    pub(crate) strata: Vec<Stratum>,

    pub(crate) layouts: Vec<Layout>,
    /// For each relation, what is done with each new row.
    pub(crate) on_row: Vec<Vec<Op>>,
    /// For each relation, the trie that finds rows which may subsume a new one.
    pub(crate) subsumers: Vec<Option<TrieId>>,

    pub(crate) variants: Vec<Variant>,
    /// For each variant: if set, a conclusion is new unless one of these columns has the given constant.
    pub(crate) new_unless: Vec<Option<Vec<(usize, Term)>>>,

    pub(crate) registers: usize,
    pub(crate) constants: Vec<Term>,
    pub(crate) key_lengths: Vec<usize>,
    pub(crate) index_count: usize,
    pub(crate) places: Vec<Place>,
    pub(crate) calls: Vec<Call>,
    pub(crate) tries: Vec<TrieSpec>,
    pub(crate) firings: Vec<Firing>,
    pub(crate) queries: Queries,
    pub(super) outline: Outline,
}

impl Plan {
    pub(crate) fn takes_automata(&self) -> bool {
        self.outline.inputs.automaton
    }
}

/// What the passes found on the way, kept to explain the plan.
pub(super) struct Outline {
    /// The variants before factoring.
    pub(super) written: Vec<Variant>,
    pub(super) schedules: Vec<Schedule>,
    pub(super) meaning: Meaning,
    pub(super) inputs: Inputs,
}
