//! From rules to an executable plan, by a row of passes:
//!
//! | pass | from | to |
//! | --- | --- | --- |
//! | [`check`] | `Program` | [`Analysis`]: bodies in reading order, tables and strata |
//! | [`rewrite`] | that, and a grammar's facts | `RuleSet`: the rules selected, specialised, unfolded and factored |
//! | [`order`] | `RuleSet` | a `Schedule` for each rule: its joins, one for each trigger |
//! | [`compile`] | those | [`Plan`]: ops for ground rules, and routines for the unifier |
//!
//! The reading order defines what a rule means. A pass that moves a goal asks [`meaning`] whether
//! it may, and nothing else. [`description`] prints the result, with its cost. [`spans`] finds out whether
//! the rules only join adjacent spans, so that they can be swept instead. [`positions`] says where
//! positions are. For weights and automata, [`labelling`] first rewrites the program, and [`automata`] checks it.

mod automata;
mod check;
mod compile;
mod degree;
mod description;
mod executable;
mod ids;
mod labelling;
mod meaning;
mod order;
mod positions;
mod rewrite;
mod rule_set;
mod spans;
mod unpruned;
mod variables;

pub(crate) use check::{Analysis, Stage};
pub(crate) use compile::{
    Aggregation, Call, Horizon, Instruction, MAX_TRIE_DEPTH, Op, OpKind, ROW_REGISTER, Register, Routine,
    Scan, Selector, Taken, TrieSpec,
};
pub(crate) use description::Samples;
pub(crate) use executable::{Plan, Stratum};
pub(crate) use ids::{CallId, PlaceId, RoutineId, TrieId, VariantId, ids};
pub(crate) use rule_set::{Facts, Inputs, Role};
pub(crate) use spans::{Extent, Spans};
pub(crate) use variables::{of_goals, of_terms};

impl Plan {
    /// The facts' terms must be in the analysis's store.
    pub(crate) fn new(mut analysis: Analysis, facts: Facts, inputs: Inputs) -> Self {
        let (written, mut rules) = rewrite::rewrite(&mut analysis, facts, inputs);
        let schedules = order::order(&analysis.program, &mut rules);
        compile::compile(analysis.program, analysis.is_transition_system, written, rules, schedules)
    }
}
