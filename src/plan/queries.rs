//! Compiles what is run on demand: helpers, tree templates, displays, preferences and reports.

use super::planner::Planner;
use super::steps::Routine;
use super::variables::{Variables, of_goals, of_terms};
use crate::lang::{Clause, Goal, GoalKind, Preference, Rule};
use crate::term::Term;

/// How one inference of a rule is made again, to get at its variables.
pub(crate) struct Replay {
    /// The conditions, with the premises matched already.
    pub(crate) conditions: Routine,
    /// Whether the conclusion may be matched before the conditions run.
    pub(crate) is_ground: bool,
    /// Whether the premises, name and conclusion give all that the template needs.
    pub(crate) skips_conditions: bool,
    pub(crate) tree: Routine,
    /// For each premise, whether the rule's tree value needs that premise's.
    pub(crate) uses_trees: Vec<bool>,
    /// The whole body, for when the conclusion is given. Its `++` goals may be run first.
    pub(crate) goals: Routine,
}

/// Each list runs parallel to the program's.
pub(crate) struct Queries {
    pub(crate) helpers: Vec<Vec<Routine>>,
    pub(crate) replays: Vec<Replay>,
    pub(crate) shows: Vec<Routine>,
    pub(crate) preferences: Vec<Routine>,
    pub(crate) reports: Vec<Routine>,
    pub(crate) vocabulary: Vec<Routine>,
    pub(crate) refusals: Vec<Routine>,
    pub(crate) cutoffs: Vec<Routine>,
}

impl Planner<'_> {
    fn query(&mut self, clause: &Clause, given: &[Term]) -> Routine {
        self.routine(&clause.body, clause.names.len(), &of_terms(self.store(), given))
    }

    pub(super) fn queries(&mut self) -> Queries {
        // The store is large and is not needed in this copy.
        let store = std::mem::take(&mut self.analysis.program.store);
        let program = self.analysis.program.clone();
        self.analysis.program.store = store;
        let mut helpers = vec![];
        for (id, relation) in program.relations.iter().enumerate() {
            let clauses = if self.layouts[id].stored { &[][..] } else { &relation.clauses };
            helpers.push(clauses.iter().map(|clause| self.query(clause, &clause.head)).collect());
            if relation.subsume {
                let columns = super::variables::as_terms(0..relation.arity);
                self.layouts[id].subsumers = Some(self.trie(id, &columns, &(0..relation.arity).collect()).0);
            }
        }
        let given = |clause: &Clause, preference| {
            if preference == Preference::Chain { vec![] } else { clause.head[..1].to_vec() }
        };
        Queries {
            helpers,
            replays: program
                .rules
                .iter()
                .enumerate()
                .map(|(number, rule)| self.replay(number, rule))
                .collect(),
            shows: program.shows.iter().map(|(clause, _)| self.query(clause, &clause.head)).collect(),
            preferences: program
                .preferences
                .iter()
                .map(|(clause, kind)| self.query(clause, &given(clause, *kind)))
                .collect(),
            reports: program.reports.iter().map(|clause| self.query(clause, &[])).collect(),
            vocabulary: program.vocabulary.iter().map(|clause| self.query(clause, &[])).collect(),
            cutoffs: program.cutoffs.iter().map(|(clause, _)| self.query(clause, &[])).collect(),
            refusals: program.refusals.iter().map(|(clause, _)| self.query(clause, &[])).collect(),
        }
    }

    fn replay(&mut self, number: usize, rule: &Rule) -> Replay {
        let (clause, size) = (&rule.clause, rule.clause.names.len());
        let (premises, conditions): (Vec<Goal>, Vec<Goal>) =
            clause.body.iter().cloned().partition(Goal::is_premise);
        let is_ground = self
            .variants
            .iter()
            .filter(|variant| variant.rule == Some(number))
            .all(|variant| variant.is_ground);
        let concluded = of_terms(self.store(), &[&clause.head[..], &[rule.name]].concat());
        let matched = of_goals(self.store(), &premises);
        let given = if is_ground { &matched | &concluded } else { matched };
        let all = &of_goals(self.store(), &clause.body) | &concluded;
        let (tree, used) = rule.tree.as_ref().map_or_else(Default::default, |tree| {
            let used: Variables =
                &of_goals(self.store(), &tree.body) | &of_terms(self.store(), &[tree.value]);
            let seen = &all | &of_terms(self.store(), &tree.premises);
            (self.routine(&tree.body, size, &seen), used)
        });
        let split = of_goals(
            self.store(),
            clause.body.iter().filter(|goal| matches!(goal.kind, GoalKind::Append(_))),
        );
        let is_used = |at: usize| {
            rule.tree.as_ref().is_none_or(|tree| tree.premises[at].as_var().is_some_and(|v| used.contains(v)))
        };
        Replay {
            uses_trees: (0..premises.len()).map(is_used).collect(),
            conditions: self.routine(&conditions, size, &given),
            is_ground,
            skips_conditions: is_ground && (&used & &all).is_subset(&given),
            tree,
            goals: self.routine(&clause.body, size, &(&concluded | &split)),
        }
    }
}
