//! Which arguments hold positions in the sentence.

use super::variables::Variables;
use crate::lang::{Arithmetic, Builtin, Goal, GoalKind, Program, RelationId};
use crate::term::Term;

/// The variables of a body that take their value from one of the marked columns.
pub(super) fn marked_variables(body: &[Goal], columns: &[u64]) -> Variables {
    let mut marked = Variables::new();
    for (goal, _) in body.iter().flat_map(Goal::descendants).filter(|(_, enclosed)| !enclosed) {
        let is_marked = |term: &Term| term.as_var().is_some_and(|variable| marked.contains(variable));
        let flows = match goal.kind {
            GoalKind::Builtin(Builtin::Unify) if goal.args.iter().any(is_marked) => 0b11,
            GoalKind::Builtin(Builtin::Compute(Arithmetic::Add | Arithmetic::Subtract))
                if is_marked(&goal.args[0]) && goal.args[1].is_ground() =>
            {
                0b100
            }
            _ => goal.relation().map_or(0, |relation| columns[relation]),
        };
        let args = goal.args.iter().enumerate().filter(|(column, _)| flows >> column & 1 == 1);
        marked.extend(args.filter_map(|(_, arg)| arg.as_var()));
    }
    marked
}

/// For each relation, the columns that values from the `sources` can flow into unchanged.
pub(super) fn flow(program: &Program, sources: &[(RelationId, u64)]) -> Vec<u64> {
    let mut columns = vec![0; program.relations.len()];
    sources.iter().for_each(|&(relation, marked)| columns[relation] = marked);
    loop {
        let before = columns.clone();
        for (relation, clause) in program.clauses() {
            let marked = marked_variables(&clause.body, &columns);
            for (column, arg) in clause.head.iter().enumerate() {
                columns[relation] |=
                    u64::from(arg.as_var().is_some_and(|variable| marked.contains(variable))) << column;
            }
        }
        if columns == before {
            return columns;
        }
    }
}
