//! What the planner hands to the engine.

use super::ops::Op;
use super::queries::Queries;
use super::steps::{Routine, TrieSpec};
use super::strata::Rank;
use super::variables::Variables;
use crate::lang::{Clause, Place, Program, RelationId};
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Item,
    /// Some premises of a rule, joined ahead of the others. Proofs never show it.
    Partial,
    /// Has rows but no proofs.
    Table,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) role: Role,
    pub(crate) arity: usize,
    pub(crate) stored: bool,
    /// If not, each row has one more column, for its constraints.
    pub(crate) is_ground: bool,
    pub(crate) rank: Rank,
    /// The greatest of these columns says how many words an item has got past.
    pub(crate) reach: u64,
    /// The trie that finds rows which may subsume a new one.
    pub(crate) subsumers: Option<usize>,
    /// What is done with each new row.
    pub(crate) on_row: Vec<Op>,
    pub(super) ground_columns: u64,
    pub(super) atomic_columns: u64,
    pub(super) size: Option<usize>,
}

/// A rule or table clause as it is run: unfolding and factoring make several of one.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub(crate) rule: Option<usize>,
    pub(crate) relation: RelationId,
    pub(crate) name: Term,
    pub(crate) clause: Clause,
    pub(crate) premises: Vec<RelationId>,
    /// Where each premise as written is, once partial joins are opened; empty if nothing moved.
    pub(crate) premise_order: Vec<usize>,
    /// If set, a conclusion is new unless one of these columns has the given constant.
    pub(crate) new_unless: Option<Vec<(usize, Term)>>,
    /// The variables that are atomic in any inference that the rule can make.
    pub(super) atomic: Variables,
    pub(super) is_ground: bool,
    /// For each plan: whether its first goal is a trigger, and the order of the goals.
    pub(super) orders: Vec<(bool, Vec<usize>)>,
}

impl Variant {
    pub(super) fn new(rule: Option<usize>, relation: RelationId, name: Term, clause: Clause) -> Self {
        Self {
            rule,
            relation,
            name,
            clause,
            premises: vec![],
            premise_order: vec![],
            new_unless: None,
            atomic: Variables::new(),
            is_ground: false,
            orders: vec![],
        }
    }
}

/// A goal of a ground rule that the unifier solves, once for each input.
pub(crate) struct Call {
    pub(super) goal: (usize, usize),
    pub(crate) routine: Routine,
    pub(crate) inputs: Vec<u32>,
    pub(crate) outputs: Vec<u32>,
    /// The operands, if this is `++` with both given and a variable for its result.
    pub(crate) concatenates: Option<[Term; 2]>,
    /// Whether the answers hold for every sentence.
    pub(crate) lasts: bool,
}

pub(crate) struct Stratum {
    pub(crate) rank: Rank,
    pub(crate) relations: Vec<RelationId>,
    /// The rules that read nothing of this stratum.
    pub(crate) seeds: Vec<Op>,
    /// The rules that read it through a helper, and so are run whole until nothing is new.
    pub(crate) repeated: Vec<Op>,
}

pub(crate) struct Plan {
    pub(crate) program: Program,
    pub(crate) layouts: Vec<Layout>,
    pub(crate) variants: Vec<Variant>,
    /// The rules and clauses before they were rewritten.
    pub(super) written: Vec<Variant>,
    pub(crate) strata: Vec<Stratum>,
    pub(crate) registers: usize,
    pub(crate) constants: Vec<Term>,
    pub(crate) key_lengths: Vec<usize>,
    pub(crate) index_count: usize,
    pub(crate) tries: Vec<TrieSpec>,
    pub(crate) calls: Vec<Call>,
    /// The plans of the rules that need the unifier, each with its variant.
    pub(crate) routines: Vec<(Routine, usize)>,
    pub(crate) places: Vec<Place>,
    pub(crate) queries: Queries,
    /// Whether each inference is a choice that moves from one item to the next.
    pub(crate) is_transition_system: bool,
}
