//! Drops the clauses that can never succeed with this grammar, so that what a system has for other
//! grammars costs nothing.

use rustc_hash::FxHashSet;

use crate::graph::Implications;
use crate::lang::{Clause, Goal, GoalKind, Origin, Program, Relation, RelationId};
use crate::plan::check::Analysis;
use crate::plan::meaning::{Columns, Meaning};
use crate::plan::rule_set::{Facts, RuleSet, Variant};

/// Removes such clauses of helpers. Returns whether each rule is still of use.
pub(super) fn prune(analysis: &mut Analysis, facts: &Facts) -> Vec<bool> {
    if facts.iter().all(|(_, rows)| !rows.is_empty()) {
        return vec![true; analysis.program.rules.len()];
    }
    let program = &analysis.program;
    let is_lacking = |id: RelationId| facts.iter().any(|(given, rows)| *given == id && rows.is_empty());
    let mut pruner = Pruner::new(analysis, is_lacking);
    let is_used = program.rules.iter().map(|rule| !pruner.is_dead(program, &rule.clause.body)).collect();
    for id in 0..program.relations.len() {
        let mut clauses = analysis.program.relations[id].clauses.clone();
        clauses.retain_mut(|clause| pruner.simplify(&analysis.program, &mut clause.body));
        analysis.program.relations[id].clauses = clauses;
    }
    is_used
}

/// Drops the variants that unfolding has made for other values of a parameter. A rule keeps at least one.
pub(super) fn prune_variants(program: &Program, rules: &mut RuleSet) {
    let RuleSet { variants, facts, meaning, .. } = rules;
    // The planner has added tables of its own to the facts.
    let is_parameter =
        |id| program.relations.get(id).is_some_and(|own: &Relation| own.origin == Origin::Parameter);
    let is_unset = |goal: &Goal| {
        let mut settings = facts.iter().filter(|(id, _)| is_parameter(*id));
        settings.any(|(id, rows)| {
            goal.relation() == Some(*id) && goal.args[0].is_atom() && !rows.contains(&goal.args)
        })
    };
    let mut is_dead = |variant: &Variant| {
        let body = &variant.clause.body;
        body.iter().position(is_unset).is_some_and(|at| !meaning.read(program, &[], &body[..at]).can_fail())
    };
    let dead: Vec<_> = variants.iter().map(&mut is_dead).collect();
    let alive = variants.iter().zip(&dead).filter(|(_, is_dead)| !**is_dead);
    let alive: FxHashSet<_> = alive.filter_map(|(variant, _)| variant.rule).collect();
    let mut dead = dead.into_iter();
    variants.retain(|variant| {
        dead.next() != Some(true) || variant.rule.is_none_or(|rule| !alive.contains(&rule))
    });
}

/// Whether each relation is without answers, if each clause `needs` answers of these relations.
fn empty(
    program: &Program,
    is_given: impl Fn(RelationId) -> bool,
    mut needs: impl FnMut(&Clause) -> Vec<RelationId>,
) -> Vec<bool> {
    let mut answers = Implications::among(program.relations.len());
    (0..program.relations.len()).filter(|&id| is_given(id)).for_each(|id| answers.add(id, []));
    program.clauses().for_each(|(id, clause)| answers.add(id, needs(clause)));
    answers.solve().into_iter().map(|answers| !answers).collect()
}

pub(super) struct Pruner {
    /// Whether each relation has no answer and raises no error, as far as is known yet.
    is_empty: Vec<bool>,
    meaning: Meaning,
}

impl Pruner {
    /// `is_lacking` says which of the given relations have no facts.
    pub(super) fn new(analysis: &Analysis, is_lacking: impl Fn(RelationId) -> bool) -> Self {
        let program = &analysis.program;
        let is_derived = |origin| matches!(origin, Origin::Item | Origin::Table | Origin::Helper);
        let is_given = |id: RelationId| !is_derived(program.relations[id].origin) && !is_lacking(id);
        let columns =
            (0..program.relations.len()).map(|id| analysis.must_be_stored(id).then(Columns::default));
        // It is slow to find out what can raise an error, so that is asked only where something may be empty.
        let is_empty =
            empty(program, is_given, |clause| clause.body.iter().filter_map(Goal::relation).collect());
        let mut pruner = Self { is_empty, meaning: Meaning::new(columns.collect()) };
        if pruner.is_empty.contains(&true) {
            pruner.is_empty = empty(program, is_given, |clause| pruner.needs(program, clause));
        }
        pruner
    }

    /// Leaves alone what the other finds empty.
    pub(super) fn spare(&mut self, other: &Self) {
        self.is_empty.iter_mut().zip(&other.is_empty).for_each(|(own, other)| *own &= !other);
    }

    pub(super) fn has_no_answer(&self, relation: RelationId) -> bool {
        self.is_empty[relation]
    }

    /// Drops the goals that always hold. False if the body never does.
    pub(super) fn simplify(&mut self, program: &Program, body: &mut Vec<Goal>) -> bool {
        let is_dead = self.is_dead(program, body);
        body.retain(|goal| !self.always_holds(goal));
        !is_dead
    }

    /// The relations without whose answers the clause has none, and raises no error.
    fn needs(&mut self, program: &Program, clause: &Clause) -> Vec<RelationId> {
        let Some(last) = clause.body.iter().rposition(|goal| self.is_empty(goal)) else { return vec![] };
        let effects = self.meaning.read(program, &[], &clause.body[..last]).effects;
        let safe = effects.iter().take_while(|effect| !effect.can_fail).count();
        clause.body.iter().take(safe + 1).filter_map(Goal::relation).collect()
    }

    fn is_empty(&self, goal: &Goal) -> bool {
        goal.relation().is_some_and(|relation| self.is_empty[relation])
    }

    fn is_dead(&mut self, program: &Program, body: &[Goal]) -> bool {
        let empty = body.iter().position(|goal| self.is_empty(goal));
        empty.is_some_and(|at| !self.meaning.read(program, &[], &body[..at]).can_fail())
    }

    fn always_holds(&self, goal: &Goal) -> bool {
        matches!(&goal.kind, GoalKind::Not(body) if self.is_empty(&body[0]))
    }
}
