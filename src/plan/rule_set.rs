//! The rules as the rewriting passes hand them on.

use super::check::{Rank, reads};
use super::meaning::{Columns, Kind, Meaning, Reading};
use super::variables::{Variables, covered, exposed, has_record, in_order, of_goal, of_goals, of_terms};
use crate::lang::{Clause, Goal, Program, RelationId};
use crate::term::{Store, Term};

/// The rows of the grammar's relations and of the parameters.
pub(crate) type Facts = Vec<(RelationId, Vec<Vec<Term>>)>;

/// What the planner is told about the run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Inputs {
    pub(crate) profile: bool,
    pub(crate) unfactored: bool,
    /// The search takes inferences one at a time, so that their order matters in a transition system.
    pub(crate) chooses: bool,
    /// The input may be any automaton, so that one end of a `word` does not fix the rest.
    pub(crate) automaton: bool,
    /// Deriving the grammar's tables has failed, perhaps in a row that no rule asks for. So a
    /// helper is stored only if it must be, or if that cannot go wrong.
    pub(crate) cautious: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Item,
    /// Some premises of a rule, joined ahead of the others. Proofs never show it.
    Partial,
    /// Has rows but no proofs.
    Table,
}

/// How a relation is kept. The program's own come first, and then those that the planner adds.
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
    /// Whether the unifier takes its rows in the standard order of terms.
    pub(crate) is_sorted: bool,
    /// The columns that positions flow into.
    pub(super) positions: u64,
    /// The last stratum that its answers come from: for a stored relation, its own.
    pub(super) latest: Option<Rank>,
    pub(super) size: Option<usize>,
    /// Whether it has finitely many answers with nothing given.
    pub(super) is_finite: bool,
}

impl Layout {
    /// How many words a row has got past, if it says.
    pub(crate) fn reach_of(&self, row: &[Term]) -> Option<usize> {
        let positions = row.iter().enumerate().filter(|(column, _)| self.reach >> column & 1 == 1);
        positions.filter_map(|(_, term)| usize::try_from(term.as_small_int()?).ok()).max()
    }
}

/// A rule or table clause as it is run: the passes make several of one.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub(crate) rule: Option<usize>,
    pub(crate) relation: RelationId,
    /// The relation of the rule or clause that it is made from: `relation`, unless it is a part.
    pub(crate) owner: RelationId,
    pub(crate) name: Term,
    /// Its body is in reading order, and means what the written one means.
    pub(crate) clause: Clause,
    /// The relations of its premises.
    pub(crate) premises: Vec<RelationId>,
    /// Where each premise as written is, once partial joins are opened; empty if nothing moved.
    pub(crate) premise_order: Vec<usize>,
    /// Whether its conclusions must come in the order of its solutions.
    pub(super) keeps_order: bool,
    /// Variables whose rows can be dropped early unless they are atomic.
    pub(super) atomic: Variables,
}

impl Variant {
    pub(super) fn new(rule: Option<usize>, relation: RelationId, name: Term, clause: Clause) -> Self {
        let premises = premises(&clause.body);
        let atomic = Variables::new();
        Self {
            rule,
            relation,
            owner: relation,
            name,
            clause,
            premises,
            premise_order: vec![],
            keeps_order: false,
            atomic,
        }
    }

    /// The conclusion's arguments, and the name.
    pub(super) fn concluded(&self) -> Vec<Term> {
        [&self.clause.head[..], &[self.name]].concat()
    }

    /// The variables of these goals that the rest of the rule uses, in order of appearance.
    pub(super) fn needed_outside(&self, store: &Store, goals: &[usize]) -> Vec<usize> {
        let body = &self.clause.body;
        let others = body.iter().enumerate().filter(|(at, _)| !goals.contains(at)).map(|(_, goal)| goal);
        let outside = &of_goals(store, others) | &of_terms(store, &self.concluded());
        let args: Vec<_> = goals.iter().flat_map(|&at| body[at].args.iter().copied()).collect();
        in_order(store, &args).into_iter().filter(|variable| outside.contains(*variable)).collect()
    }
}

pub(super) fn premises(body: &[Goal]) -> Vec<RelationId> {
    body.iter().filter(|goal| goal.is_premise()).filter_map(Goal::relation).collect()
}

/// What a goal is given and what it must give, in the reading order. If all of it is ground, the
/// goal is a function of its inputs, and may run on them alone whatever else is bound by then.
#[derive(Clone)]
pub(super) struct Flow {
    pub(super) inputs: Variables,
    pub(super) outputs: Variables,
    /// Outputs that are better given too, where a join has them already.
    pub(super) optional: Variables,
}

/// A table of one position or of a span's two, whose rows say that all earlier rows of a recursion are finished.
#[derive(Clone, Copy)]
pub(crate) struct Gate {
    pub(crate) relation: RelationId,
    /// Of the gates for one position or length, the lower opens first.
    pub(super) step: usize,
    /// One relation of the recursion.
    pub(super) member: RelationId,
}

#[derive(Clone)]
pub(super) struct RuleSet {
    pub(super) layouts: Vec<Layout>,
    pub(super) variants: Vec<Variant>,
    pub(super) facts: Facts,
    /// By step.
    pub(super) gates: Vec<Gate>,
    pub(super) meaning: Meaning,
    pub(super) inputs: Inputs,
}

impl RuleSet {
    pub(super) fn read(&mut self, program: &Program, variant: &Variant) -> Reading {
        self.meaning.read(program, &variant.concluded(), &variant.clause.body)
    }

    /// The relation, if the goal is a lookup.
    pub(super) fn stored_relation(&self, goal: &Goal) -> Option<RelationId> {
        goal.relation().filter(|&relation| self.layouts[relation].stored)
    }

    /// Whether it is a table that factoring has added. Its one variant never repeats a row.
    pub(super) fn is_projection(&self, program: &Program, relation: RelationId) -> bool {
        relation >= program.relations.len() && self.layouts[relation].role == Role::Table
    }

    /// Whether `relation` may still gain answers while the rules for `reader` run.
    pub(super) fn is_growing(&self, relation: RelationId, reader: RelationId) -> bool {
        self.layouts[relation].latest == Some(self.layouts[reader].rank)
    }

    /// The goals that trigger the rule; `None` if it can gain from its own stratum in some other way too.
    pub(super) fn triggers(&self, variant: &Variant) -> Option<Vec<usize>> {
        let (body, is_growing) = (&variant.clause.body, |id| self.is_growing(id, variant.relation));
        let triggers: Vec<_> =
            (0..body.len()).filter(|&at| self.stored_relation(&body[at]).is_some_and(is_growing)).collect();
        (reads(body).filter(|&(id, is_negative, _)| !is_negative && is_growing(id)).count() == triggers.len())
            .then_some(triggers)
    }

    /// The flow through each goal, if the rule needs no unifier between its goals.
    pub(super) fn flows(&self, program: &Program, variant: &Variant, reading: &Reading) -> Option<Vec<Flow>> {
        let (store, body, concluded) = (&program.store, &variant.clause.body, variant.concluded());
        let declared = program.relations.get(variant.relation);
        if declared.is_some_and(|relation| relation.subsume || !relation.restrictions.is_empty()) {
            return None;
        }
        // A remembered answer must not come from before a gate opened.
        if reads(body).any(|(id, is_negative, _)| is_negative && self.is_growing(id, variant.relation)) {
            return None;
        }
        let mut needed = vec![of_terms(store, &concluded); body.len()];
        for at in (1..body.len()).rev() {
            needed[at - 1] = &needed[at] | &of_goal(store, &body[at]);
        }
        let (mut bound, mut flows) = (Variables::new(), vec![]);
        for ((goal, effect), needed) in body.iter().zip(&reading.effects).zip(needed) {
            let needs_unifier = |layout: &Layout| {
                !layout.is_ground
                    || layout.is_sorted && variant.keeps_order
                    || goal.args.iter().any(|&arg| has_record(store, arg))
            };
            let outputs = &(&exposed(store, goal) & &needed) - &bound;
            if self.stored_relation(goal).is_some_and(|id| needs_unifier(&self.layouts[id]))
                || !outputs.is_subset(&effect.ground)
            {
                return None;
            }
            let is_search = goal.relation().is_some_and(|id| self.layouts[id].is_finite);
            let optional = if is_search { &outputs - &effect.watched } else { Variables::new() };
            flows.push(Flow { inputs: &of_goal(store, goal) & &bound, outputs: outputs.clone(), optional });
            bound.extend(outputs);
        }
        concluded.iter().all(|&term| covered(store, term, &bound)).then_some(flows)
    }

    pub(super) fn is_ground(&mut self, program: &Program, variant: &Variant) -> bool {
        let reading = self.read(program, variant);
        self.flows(program, variant, &reading).is_some()
    }

    /// Adds a table of the planner's own, whose rows are ground.
    pub(super) fn add_table(&mut self, role: Role, arity: usize, rank: Rank, columns: Columns) -> RelationId {
        debug_assert_eq!(columns.of(Kind::Ground).count_ones() as usize, arity);
        self.meaning.add_table(columns);
        self.layouts.push(Layout {
            role,
            arity,
            stored: true,
            is_ground: true,
            rank,
            reach: 0,
            is_sorted: false,
            positions: 0,
            latest: Some(rank),
            size: None,
            is_finite: true,
        });
        self.layouts.len() - 1
    }
}
