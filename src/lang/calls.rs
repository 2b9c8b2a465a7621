//! Which helpers call which.

use super::{Clause, Goal, LENGTH, Origin, Program, RelationId, WORD};
use crate::graph::reached;

impl Clause {
    /// The relations that its body reads, at any depth.
    pub(crate) fn callees(&self) -> impl Iterator<Item = RelationId> {
        self.body.iter().flat_map(Goal::callees)
    }
}

impl Goal {
    pub(crate) fn callees(&self) -> impl Iterator<Item = RelationId> {
        self.descendants().filter_map(|(goal, _)| goal.relation())
    }
}

impl Program {
    /// Each helper or table that `passes`, with each relation that it reads.
    fn calls(&self, passes: impl Fn(RelationId) -> bool) -> impl Iterator<Item = (RelationId, RelationId)> {
        (0..self.relations.len()).filter(move |&id| passes(id)).flat_map(|id| {
            self.relations[id].clauses.iter().flat_map(Clause::callees).map(move |callee| (id, callee))
        })
    }

    /// Whether each relation is a source, or a helper that `passes` and calls one that reaches a source.
    pub(crate) fn reaching(
        &self,
        is_source: impl Fn(RelationId) -> bool,
        passes: impl Fn(RelationId) -> bool,
    ) -> Vec<bool> {
        let calls = self.calls(passes);
        let sources = (0..self.relations.len()).filter(|&id| is_source(id));
        reached(self.relations.len(), sources, calls.map(|(caller, callee)| (callee, caller)))
    }

    /// Whether each relation is a root, or is called by a helper that `passes` and is reached from a root.
    pub(crate) fn called_from(
        &self,
        roots: impl IntoIterator<Item = RelationId>,
        passes: impl Fn(RelationId) -> bool,
    ) -> Vec<bool> {
        reached(self.relations.len(), roots, self.calls(passes))
    }

    /// Whether each relation depends on the input or on an item.
    pub(crate) fn varying(&self) -> Vec<bool> {
        self.reaching(|id| matches!(self.relations[id].origin, Origin::Input | Origin::Item), |_| true)
    }

    /// Whether each relation reads words, or the input's end. What `prunes` only looks at them.
    pub(crate) fn reading_input(&self) -> Vec<bool> {
        self.reaching(|id| matches!(id, WORD | LENGTH), |id| !self.relations[id].prunes)
    }

    /// Whether each relation is an item or depends on one. What `prunes` does not count.
    pub(crate) fn resting_on_items(&self) -> Vec<bool> {
        let counts = |id: RelationId| !self.relations[id].prunes;
        self.reaching(|id| self.relations[id].origin == Origin::Item && counts(id), counts)
    }

    pub(crate) fn is_item_premise(&self, goal: &Goal) -> bool {
        goal.is_premise() && goal.relation().is_some_and(|id| self.relations[id].origin == Origin::Item)
    }

    /// Whether an inference can depend on an item that is no part of its proof.
    pub(crate) fn has_items_as_conditions(&self) -> bool {
        let rests = self.resting_on_items();
        let mut goals = self.rules.iter().flat_map(|rule| &rule.clause.body);
        goals.any(|goal| !self.is_item_premise(goal) && goal.callees().any(|id| rests[id]))
    }
}
