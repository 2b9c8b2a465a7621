//! Drops the clauses that can never succeed with this grammar, so that what a system has for other
//! grammars costs nothing.

use crate::graph::Implications;
use crate::lang::{Clause, Goal, GoalKind, Origin, Program, RelationId};
use crate::plan::check::Analysis;
use crate::plan::meaning::{Columns, Meaning};
use crate::plan::rule_set::Facts;

/// Removes such clauses of helpers. Returns whether each rule is still of use.
pub(super) fn prune(analysis: &mut Analysis, facts: &Facts) -> Vec<bool> {
    if facts.iter().all(|(_, rows)| !rows.is_empty()) {
        return vec![true; analysis.program.rules.len()];
    }
    let program = &analysis.program;
    let is_derived = |origin| matches!(origin, Origin::Item | Origin::Table | Origin::Helper);
    let columns = (0..program.relations.len()).map(|id| analysis.must_be_stored(id).then(Columns::default));
    let mut pruner = Pruner { is_empty: vec![], meaning: Meaning::new(columns.collect()) };
    let mut answers = Implications::among(program.relations.len());
    let is_lacking = |id: RelationId| facts.iter().any(|(given, rows)| *given == id && rows.is_empty());
    for id in (0..program.relations.len())
        .filter(|&id| !is_derived(program.relations[id].origin) && !is_lacking(id))
    {
        answers.add(id, []);
    }
    for (id, clause) in program.clauses() {
        answers.add(id, pruner.needs(program, clause));
    }
    pruner.is_empty = answers.solve().into_iter().map(|answers| !answers).collect();
    let is_used = program.rules.iter().map(|rule| !pruner.is_dead(program, &rule.clause)).collect();
    for id in 0..program.relations.len() {
        let clauses = analysis.program.relations[id].clauses.iter();
        let kept = clauses.filter(|clause| !pruner.is_dead(&analysis.program, clause)).cloned().collect();
        analysis.program.relations[id].clauses = kept;
        analysis.program.relations[id]
            .clauses
            .iter_mut()
            .for_each(|clause| clause.body.retain(|goal| !pruner.always_holds(goal)));
    }
    is_used
}

struct Pruner {
    /// Whether each relation has no answer and raises no error, as far as is known yet.
    is_empty: Vec<bool>,
    meaning: Meaning,
}

impl Pruner {
    /// The relations without whose answers the clause has none, and raises no error.
    fn needs(&mut self, program: &Program, clause: &Clause) -> Vec<RelationId> {
        let effects = self.meaning.read(program, &[], &clause.body).effects;
        let safe = effects.iter().take_while(|effect| !effect.can_fail).count();
        clause.body.iter().take(safe + 1).filter_map(Goal::relation).collect()
    }

    fn is_empty(&self, goal: &Goal) -> bool {
        goal.relation().is_some_and(|relation| self.is_empty[relation])
    }

    fn is_dead(&mut self, program: &Program, clause: &Clause) -> bool {
        let empty = clause.body.iter().position(|goal| self.is_empty(goal));
        empty.is_some_and(|at| !self.meaning.read(program, &[], &clause.body[..at]).can_fail())
    }

    fn always_holds(&self, goal: &Goal) -> bool {
        matches!(&goal.kind, GoalKind::Not(body) if self.is_empty(&body[0]))
    }
}
