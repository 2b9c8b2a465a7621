//! Decides which helpers can be derived bottom-up as tables.

use super::dependencies::{Dependencies, reads};
use super::reading_order::Scheduler;
use super::strata::Stage;
use crate::lang::{Aggregate, Clause, GoalKind, Origin, Program, RelationId};
use crate::plan::meaning::{Columns, Meaning};
use crate::plan::variables::{Variables, covered, of_terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::plan) enum Storage {
    /// Its rows are its meaning.
    Stored,
    /// A helper with finitely many answers. It means what running it on demand means, and is
    /// stored where that comes to the same.
    Finite,
    OnDemand,
}

/// The helpers' clauses must be in their reading order for a run on demand.
pub(super) fn storage(program: &Program, dependencies: &Dependencies, stages: &[Stage]) -> Vec<Storage> {
    let mut is_premise = vec![false; stages.len()];
    let premises = program.rules.iter().flat_map(|rule| &rule.clause.body).filter(|goal| goal.is_premise());
    premises.filter_map(|goal| goal.relation()).for_each(|relation| is_premise[relation] = true);
    let columns = program.relations.iter().map(|relation| Some(Columns::ground(relation.arity)));
    let ends = vec![true; stages.len()];
    let mut judge =
        Judge { program, dependencies, meaning: Meaning::new(columns.collect()), is_premise, ends };
    let mut storage = vec![Storage::Stored; stages.len()];
    for members in &dependencies.components {
        // Helpers start as tables, and lose that until all that remain are ground and finite.
        let is_helper = |&id: &RelationId| program.relations[id].origin == Origin::Helper;
        let mut tables: Vec<_> = members.iter().copied().filter(is_helper).collect();
        while let unfit @ [_, ..] = &tables
            .extract_if(.., |id| {
                stages[*id] == Stage::Proof
                    || program.relations[*id].is_on_demand
                    || !judge.fits(*id, Tests::Refused)
            })
            .collect::<Vec<_>>()[..]
        {
            for &id in unfit {
                storage[id] = Storage::OnDemand;
                judge.ends[id] = judge.fits(id, Tests::Allowed) && !dependencies.is_recursive(id);
                judge.meaning.run_on_demand(id, members);
            }
        }
        for id in tables.into_iter().filter(|&id| !judge.must_be_stored(id)) {
            storage[id] = Storage::Finite;
        }
    }
    storage
}

/// Whether a helper may test an argument that it has not bound.
#[derive(Clone, Copy, PartialEq)]
enum Tests {
    Allowed,
    Refused,
}

struct Judge<'a> {
    program: &'a Program,
    dependencies: &'a Dependencies,
    meaning: Meaning,
    is_premise: Vec<bool>,
    /// Whether each relation is sure to have finitely many answers with nothing given.
    ends: Vec<bool>,
}

impl Judge<'_> {
    /// A premise needs rows, and a recursion may end only as a table.
    fn must_be_stored(&self, helper: RelationId) -> bool {
        self.is_premise[helper] || self.dependencies.is_recursive(helper)
    }

    fn fits(&mut self, helper: RelationId, tests: Tests) -> bool {
        self.program.relations[helper].clauses.iter().all(|clause| self.clause_fits(helper, clause, tests))
    }

    fn clause_fits(&mut self, helper: RelationId, clause: &Clause, tests: Tests) -> bool {
        let (program, store) = (self.program, &self.program.store);
        let scheduler = Scheduler { program, names: &clause.names };
        let Ok(body) = scheduler.schedule(&clause.body, &Variables::new(), &clause.head) else {
            return false;
        };
        let (reading, head) =
            (self.meaning.read(program, &clause.head, &body), of_terms(store, &clause.head));
        let mut ground = &Variables::new();
        for (goal, effect) in body.iter().zip(&reading.effects) {
            // With nothing given, a helper might go on for ever.
            let may_not_end = goal.relation().is_some_and(|called| !self.ends[called])
                && !goal.args.iter().any(|&arg| covered(store, arg, ground));
            let is_excused = tests == Tests::Allowed
                || self.is_premise[helper]
                || self.must_be_stored(helper)
                    && matches!(goal.kind, GoalKind::Aggregate(Aggregate::First, _));
            if may_not_end || !is_excused && !effect.watched.is_disjoint(&head) {
                return false;
            }
            ground = &effect.ground;
        }
        head.is_subset(ground) && !self.grows(helper, clause)
    }

    /// Whether the clause is recursive and can conclude a term that no row held before.
    fn grows(&self, relation: RelationId, clause: &Clause) -> bool {
        let store = &self.program.store;
        let is_recursive = |called| self.dependencies.mutual(relation, called);
        if !reads(&clause.body).any(|(called, ..)| is_recursive(called)) {
            return false;
        }
        // A premise cannot be run on demand, so it is enough that what it calls is finite by itself.
        let has_rows =
            |called| self.meaning.is_stored(called) || self.is_premise[relation] && self.ends[called];
        let (mut held, mut settled) = (Variables::new(), Variables::new());
        for (goal, enclosed) in clause.body.iter().flat_map(|goal| goal.descendants()) {
            if let Some(called) = goal.relation().filter(|&called| !enclosed && has_rows(called)) {
                held.extend(of_terms(store, &goal.args));
                if !is_recursive(called) {
                    settled.extend(of_terms(store, &goal.args));
                }
            }
        }
        !clause.head.iter().all(|&arg| covered(store, arg, if arg.is_var() { &held } else { &settled }))
    }
}
