//! Which arguments hold positions in the sentence.

use super::check::reads;
use super::variables::Variables;
use crate::lang::{Arithmetic, Builtin, Goal, GoalKind, Program, RelationId};
use crate::term::Term;

/// The variables of a body that take their value from one of the marked columns.
pub(super) fn marked_variables<'g>(
    body: impl IntoIterator<Item = &'g Goal>,
    columns: impl Fn(RelationId) -> u64,
) -> Variables {
    let mut marked = Variables::new();
    for (goal, _) in body.into_iter().flat_map(Goal::descendants).filter(|(_, enclosed)| !enclosed) {
        let is_marked = |term: &Term| term.as_var().is_some_and(|variable| marked.contains(variable));
        let flows = match goal.kind {
            GoalKind::Builtin(Builtin::Unify) if goal.args.iter().any(is_marked) => 0b11,
            GoalKind::Builtin(Builtin::Compute(Arithmetic::Add | Arithmetic::Subtract))
                if is_marked(&goal.args[0]) && goal.args[1].is_ground() =>
            {
                0b100
            }
            _ => goal.relation().map_or(0, &columns),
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
    let mut readers = vec![vec![]; columns.len()];
    for (relation, clause) in program.clauses() {
        reads(&clause.body).for_each(|(read, ..)| readers[read].push((relation, clause)));
    }
    let mut changed: Vec<_> = sources.iter().map(|(relation, _)| *relation).collect();
    while let Some(read) = changed.pop() {
        for &(relation, clause) in &readers[read] {
            let (marked, before) = (marked_variables(&clause.body, |id| columns[id]), columns[relation]);
            for (column, arg) in clause.head.iter().enumerate() {
                columns[relation] |=
                    u64::from(arg.as_var().is_some_and(|variable| marked.contains(variable))) << column;
            }
            changed.extend((columns[relation] != before).then_some(relation));
        }
    }
    columns
}
