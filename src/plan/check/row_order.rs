//! Finds the relations whose order of rows a rule file can see, so that no plan changes it.

use super::dependencies::{Dependencies, queries, reads};
use crate::lang::{Aggregate, Goal, GoalKind, Origin, Program, RelationId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::plan) enum RowOrder {
    /// Nothing depends on it.
    Free,
    /// That of the clauses and their solutions.
    Written,
    /// The same, if a search chooses among the inferences of a transition system that reads it.
    Chosen,
    /// Rules take the rows in the standard order of terms, since the order of derivation is the plan's.
    Sorted,
}

/// The relations that are read inside a `first` or a `list`.
fn observed(body: &[Goal]) -> Vec<RelationId> {
    let all = body.iter().flat_map(Goal::descendants);
    let inner = all.filter_map(|(goal, _)| match &goal.kind {
        GoalKind::Aggregate(Aggregate::First | Aggregate::List, inner) => Some(inner),
        _ => None,
    });
    inner.flat_map(|inner| reads(inner).map(|(relation, ..)| relation)).collect()
}

/// `choices` are the relations whose order of rows decides what a search tries first.
pub(super) fn row_orders(
    program: &Program,
    dependencies: &Dependencies,
    stored: &[bool],
    choices: impl IntoIterator<Item = RelationId>,
) -> Vec<RowOrder> {
    let is_item = |id: RelationId| program.relations[id].origin == Origin::Item;
    let is_unordered = |id: RelationId| is_item(id) || stored[id] && dependencies.is_recursive(id);
    let feeds_items = dependencies.reached((0..stored.len()).filter(|&id| is_item(id)), |_| true);
    let by_rules = program.clauses().filter(|(id, _)| feeds_items[*id]).flat_map(|(_, c)| observed(&c.body));
    let by_rules = dependencies.reached(by_rules, |id| !is_unordered(id));
    let bodies = program.clauses().map(|(_, clause)| &clause.body[..]).chain(queries(program));
    let by_any = dependencies.reached(bodies.flat_map(observed), |id| !is_unordered(id));
    let by_choices = dependencies.reached(choices, |id| !is_unordered(id));
    let order = |id: RelationId| match (is_unordered(id), by_rules[id], by_any[id]) {
        (true, true, _) => RowOrder::Sorted,
        (false, _, true) => RowOrder::Written,
        (false, ..) if by_choices[id] => RowOrder::Chosen,
        _ => RowOrder::Free,
    };
    (0..stored.len()).map(order).collect()
}
