//! Whether a helper's recursion is sure to end.

use super::kinds::{Columns, Kind};
use crate::lang::{Program, RelationId};
use crate::plan::variables::contains;

/// Whether, in some column that is given ground, every call of itself has a proper part of what it was given.
pub(super) fn descends(program: &Program, helper: RelationId, given: Columns) -> bool {
    let mut columns = given.of(Kind::Ground);
    let mut is_recursive = false;
    for clause in &program.relations[helper].clauses {
        let goals = clause.body.iter().flat_map(|goal| goal.descendants());
        for (call, _) in goals.filter(|(goal, _)| goal.relation() == Some(helper)) {
            is_recursive = true;
            for (column, (&whole, &part)) in clause.head.iter().zip(&call.args).enumerate() {
                let is_smaller = whole != part && contains(&program.store, whole, part);
                columns &= !(u64::from(!is_smaller) << column);
            }
        }
    }
    !is_recursive || columns != 0
}
