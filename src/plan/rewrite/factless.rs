//! A program as it is for a sentence that brings no facts. What a system has for `input` then costs
//! nothing, and does not keep it from automata.

use super::prune::Pruner;
use crate::lang::{Clause, GOAL, Goal, GoalKind, Origin, Program, RelationId};
use crate::plan::check::{Analysis, RowOrder};
use crate::term::Term;

impl Analysis {
    /// `None` if too little is left to stand for the whole: no goal, or no weight or tree where it had one.
    pub(crate) fn factless(&self) -> Option<Self> {
        let whole = &self.program;
        let mut pruner = Pruner::new(self, |id| whole.relations[id].supply.is_some());
        // What is empty whatever the facts is the author's slip, and stays for messages to name.
        pruner.spare(&Pruner::new(self, |_| false));
        let mut program = Program { fact_refusals: vec![], ..whole.clone() };
        let mut keeps = |clause: &mut Clause| pruner.simplify(whole, &mut clause.body);
        let mut is_simplified = vec![];
        for (id, relation) in program.relations.iter_mut().enumerate() {
            let goals = |clauses: &[Clause]| clauses.iter().map(|own| own.body.len() + 1).sum::<usize>();
            let before = goals(&relation.clauses);
            relation.clauses.retain_mut(&mut keeps);
            relation.is_on_demand |= !self.is_stored(id);
            is_simplified.push(goals(&relation.clauses) < before && !self.must_be_stored(id));
        }
        program.rules.retain_mut(|rule| keeps(&mut rule.clause));
        program.reports.retain_mut(&mut keeps);
        program.remarks.retain_mut(|(clause, _)| keeps(clause));
        program.shows.retain_mut(|(clause, _)| keeps(clause));
        program.cutoffs.retain_mut(|(clause, _)| keeps(clause));
        for rule in &mut program.rules {
            let bodies = rule.clause.body.iter().map(|goal| match goal.kind {
                GoalKind::Call(id) if is_simplified[id] => passed_on(&program.relations[id].clauses, goal),
                _ => None,
            });
            let bodies = bodies.zip(&rule.clause.body);
            rule.clause.body =
                bodies.flat_map(|(body, goal)| body.unwrap_or_else(|| vec![goal.clone()])).collect();
        }
        (offers(&program) == offers(whole)).then_some(())?;
        let mut factless = Self::new(program).ok()?;
        factless.is_transition_system &= self.is_transition_system;
        // `first` and `list` take a table's rows in another order once it is no longer recursive.
        let keeps_order = |id: RelationId| {
            self.row_orders[id] != RowOrder::Sorted
                || factless.row_orders[id] != RowOrder::Written
                || factless.program.relations[id].clauses.is_empty()
        };
        (0..whole.relations.len()).all(keeps_order).then_some(factless)
    }

    /// Whether the rules alone rule out a goal, with no grammar or with no facts from the sentence.
    pub(crate) fn has_no_goal_without(&self, grammar: bool, facts: bool) -> bool {
        let is_lacking = |id: RelationId| {
            let relation = &self.program.relations[id];
            grammar && matches!(relation.origin, Origin::Grammar { .. }) || facts && relation.supply.is_some()
        };
        Pruner::new(self, is_lacking).has_no_answer(GOAL)
    }
}

fn offers(program: &Program) -> [bool; 4] {
    let rules = || program.rules.iter();
    [
        rules().any(|rule| rule.relation == GOAL),
        rules().any(|rule| rule.tree.is_some()),
        rules().any(|rule| !rule.factors.is_empty()),
        program.has_choices(),
    ]
}

/// The goals that a call comes to, if the helper only passes its arguments on.
fn passed_on(clauses: &[Clause], call: &Goal) -> Option<Vec<Goal>> {
    let [Clause { head, body, .. }] = clauses else { return None };
    let place = |term: &Term| head.iter().position(|own| own == term && own.is_var());
    head.iter().enumerate().all(|(at, term)| place(term) == Some(at)).then_some(())?;
    let passed = |goal: &Goal| {
        let args = goal.args.iter().map(|arg| Some(call.args[place(arg)?])).collect::<Option<_>>()?;
        matches!(goal.kind, GoalKind::Call(_)).then(|| Goal { args, ..goal.clone() })
    };
    body.iter().map(passed).collect()
}
