//! Decides which helpers are derived bottom-up as tables, and which are run on demand.

use super::groundness::{Groundness, all_columns, ground_columns};
use super::schedule::Scheduler;
use super::strata::{Dependencies, Stage};
use super::variables::{Variables, covered, of_terms};
use crate::lang::{Clause, Origin, Program, RelationId};

/// For each relation, whether its rows are stored. Helpers start as tables and lose that
/// until all that remain are sure to be ground and finite.
pub(super) fn stored_relations(
    program: &Program,
    dependencies: &Dependencies,
    stages: &[Stage],
) -> Vec<bool> {
    let is_helper = |id: RelationId| program.relations[id].origin == Origin::Helper;
    let mut stored: Vec<_> =
        (0..stages.len()).map(|id| !is_helper(id) || stages[id] != Stage::Proof).collect();
    loop {
        let columns = program
            .relations
            .iter()
            .zip(&stored)
            .map(|(relation, stored)| stored.then(|| all_columns(relation.arity)));
        let mut judge = Judge { program, dependencies, groundness: Groundness::new(columns.collect()) };
        let unfit = |&id: &RelationId| {
            stored[id]
                && is_helper(id)
                && !program.relations[id].clauses.iter().all(|clause| judge.fits(id, clause))
        };
        let unfit: Vec<_> = (0..stages.len()).filter(unfit).collect();
        if unfit.is_empty() {
            return stored;
        }
        unfit.into_iter().for_each(|id| stored[id] = false);
    }
}

struct Judge<'a> {
    program: &'a Program,
    dependencies: &'a Dependencies,
    groundness: Groundness,
}

impl Judge<'_> {
    fn fits(&mut self, relation: RelationId, clause: &Clause) -> bool {
        let (store, mut ground) = (&self.program.store, Variables::new());
        let scheduler = Scheduler { program: self.program, names: &clause.names };
        let Ok(body) = scheduler.schedule(&clause.body, &ground, &clause.head) else { return false };
        for (index, goal) in body.iter().enumerate() {
            // With nothing given, a helper might go on for ever.
            let on_demand = goal.relation().is_some_and(|called| self.groundness.columns[called].is_none());
            if on_demand && ground_columns(store, &goal.args, &ground) == 0 {
                return false;
            }
            ground = self.groundness.after(self.program, &body[..=index], &Variables::new());
        }
        clause.head.iter().all(|&arg| covered(store, arg, &ground)) && !self.grows(relation, clause)
    }

    /// Whether the clause is recursive and can conclude a term that no row held before.
    fn grows(&self, relation: RelationId, clause: &Clause) -> bool {
        let store = &self.program.store;
        let is_recursive = |called| self.dependencies.mutual(relation, called);
        if !super::strata::reads(&clause.body).any(|(called, ..)| is_recursive(called)) {
            return false;
        }
        let (mut held, mut settled) = (Variables::new(), Variables::new());
        for (goal, enclosed) in clause.body.iter().flat_map(|goal| goal.descendants()) {
            if let Some(called) =
                goal.relation().filter(|&called| !enclosed && self.groundness.columns[called].is_some())
            {
                held.extend(of_terms(store, &goal.args));
                if !is_recursive(called) {
                    settled.extend(of_terms(store, &goal.args));
                }
            }
        }
        !clause.head.iter().all(|&arg| covered(store, arg, if arg.is_var() { &held } else { &settled }))
    }
}
