//! What can be said of whole columns, from the lookups that give them their values.

use crate::graph::{Implications, reached};
use crate::lang::{
    Arithmetic, Builtin, Goal, GoalKind, LENGTH, MAX_ARITY, Origin, POSITION, Program, RelationId, WORD,
};
use crate::plan::check::{Analysis, Stage};
use crate::plan::variables::Variables;
use crate::term::Term;

/// A column, among those of all relations.
fn node(relation: RelationId, column: usize) -> usize {
    relation * MAX_ARITY + column
}

fn by_relation(flags: &[bool]) -> Vec<u64> {
    flags
        .chunks(MAX_ARITY)
        .map(|own| own.iter().zip(0..).map(|(&is, at)| u64::from(is) << at).sum())
        .collect()
}

/// Each variable of a body with each column that it takes its value from, unchanged or moved by a constant.
fn origins<'g>(body: impl IntoIterator<Item = &'g Goal>) -> Vec<(usize, RelationId, usize)> {
    let mut found: Vec<(usize, RelationId, usize)> = vec![];
    for (goal, _) in body.into_iter().flat_map(Goal::descendants).filter(|(_, enclosed)| !enclosed) {
        let variable = |at: usize| goal.args[at].as_var();
        let copies: &[(usize, usize)] = match goal.kind {
            GoalKind::Builtin(Builtin::Unify) => &[(0, 1), (1, 0)],
            GoalKind::Builtin(Builtin::Compute(Arithmetic::Evaluate)) => &[(0, 2), (2, 0)],
            GoalKind::Builtin(Builtin::Compute(Arithmetic::Add | Arithmetic::Subtract))
                if goal.args[1].is_ground() =>
            {
                &[(0, 2)]
            }
            _ => &[],
        };
        for (from, to) in copies.iter().filter_map(|&(from, to)| variable(from).zip(variable(to))) {
            let copied =
                found.iter().filter(|(own, ..)| *own == from).map(|&(_, id, column)| (to, id, column));
            let new: Vec<_> = copied.filter(|origin| !found.contains(origin)).collect();
            found.extend(new);
        }
        if let Some(relation) = goal.relation() {
            found.extend(
                (0..goal.args.len()).filter_map(|column| Some((variable(column)?, relation, column))),
            );
        }
    }
    found
}

/// The variables of a body that take their value from one of the marked columns.
pub(in crate::plan) fn marked_variables<'g>(
    body: impl IntoIterator<Item = &'g Goal>,
    columns: impl Fn(RelationId) -> u64,
) -> Variables {
    let marked =
        origins(body).into_iter().filter(|&(_, relation, column)| columns(relation) >> column & 1 == 1);
    marked.map(|(variable, ..)| variable).collect()
}

/// For each relation, the columns that take their value from a position, as a whole argument.
pub(in crate::plan) struct PositionColumns {
    pub(in crate::plan) all: Vec<u64>,
    /// From an end of a `word`. Without `at`, the greatest of them says how far an item has got.
    pub(in crate::plan) of_words: Vec<u64>,
}

impl PositionColumns {
    pub(in crate::plan) fn new(analysis: &Analysis) -> Self {
        let varies = |relation: RelationId| analysis.ranks[relation].0 != Stage::Grammar;
        let mut edges = vec![];
        for (relation, clause) in analysis.program.clauses().filter(|(relation, _)| varies(*relation)) {
            for (variable, read, at) in origins(&clause.body).into_iter().filter(|(_, read, _)| varies(*read))
            {
                let columns =
                    (0..clause.head.len()).filter(|&column| clause.head[column].as_var() == Some(variable));
                edges.extend(columns.map(|column| (node(read, at), node(relation, column))));
            }
        }
        let mut sources = vec![node(WORD, 0), node(WORD, 2), node(LENGTH, 0), node(POSITION, 0)];
        sources
            .extend(analysis.program.supplied_positions().map(|(relation, column)| node(relation, column)));
        let count = node(analysis.ranks.len(), 0);
        let from =
            |sources: &[usize]| by_relation(&reached(count, sources.iter().copied(), edges.iter().copied()));
        Self { all: from(&sources), of_words: from(&sources[..2]) }
    }
}

/// For each stored relation, the columns that never hold anything but a position.
pub(in crate::plan) fn sure_columns(program: &Program, stored: &[bool]) -> Vec<u64> {
    // A column may hold something else if all the columns that some clause takes its value from may.
    let mut is_mixed = Implications::among(node(stored.len(), 0));
    for (id, relation) in program.relations.iter().enumerate() {
        let is_derived = relation.origin == Origin::Item || stored[id] && !relation.clauses.is_empty();
        let is_sure = |column| match id {
            WORD => matches!(column, 0 | 2),
            _ if relation.supply.as_ref().is_some_and(|supply| supply.is_position(column)) => true,
            _ => column < relation.arity && (is_derived || matches!(id, LENGTH | POSITION)),
        };
        (0..MAX_ARITY)
            .filter(|&column| !is_sure(column))
            .for_each(|column| is_mixed.add(node(id, column), []));
    }
    for (relation, clause) in program.clauses() {
        for (column, &term) in clause.head.iter().enumerate().filter(|(_, term)| **term != Term::ZERO) {
            let lookups = clause.body.iter().filter_map(|goal| Some((goal.relation()?, &goal.args)));
            let sources = lookups.flat_map(|(read, args)| {
                (0..args.len()).filter(move |&at| args[at] == term).map(move |at| node(read, at))
            });
            is_mixed.add(node(relation, column), sources);
        }
    }
    by_relation(&is_mixed.solve().into_iter().map(|is_mixed| !is_mixed).collect::<Vec<_>>())
}
