//! How many ways a body can be satisfied, as a power of the sentence length.

use super::variables::{Variables, covered, exposed, of_terms};
use crate::lang::{Builtin, Goal, GoalKind, RelationId, WORD};
use crate::term::Store;

/// What is known about one relation.
pub(super) enum Extent {
    /// For each column, the power of n that bounds its values, if one does.
    Columns(Vec<Option<u32>>),
    /// A helper that does not read the sentence: its inputs fix its answers, up to a constant.
    Function,
    Unknown,
}

/// Once `needs` are fixed, `gives` can take on the order of n to the `weight` values.
pub(super) struct Source {
    pub(super) needs: Variables,
    pub(super) gives: Variables,
    pub(super) weight: u32,
}

pub(super) fn sources<'g>(
    store: &Store,
    body: impl IntoIterator<Item = &'g Goal>,
    extent: &dyn Fn(RelationId) -> Extent,
) -> Vec<Source> {
    let (mut sources, mut earlier) = (vec![], Variables::new());
    for goal in body {
        let (own, of) = (exposed(store, goal), |column: usize| of_terms(store, &goal.args[column..=column]));
        let mut add = |needs, gives, weight| sources.push(Source { needs, gives, weight });
        let reads_only_functions =
            || super::strata::reads(std::slice::from_ref(goal)).all(|(id, ..)| is_constant(&extent(id)));
        match (&goal.kind, goal.relation().map(extent)) {
            (_, Some(Extent::Columns(weights))) => {
                weights.iter().enumerate().for_each(|(column, weight)| {
                    weight.iter().for_each(|&weight| add(Variables::new(), of(column), weight))
                });
                if goal.relation() == Some(WORD) {
                    [0, 2].into_iter().for_each(|end| add(of(end), own.clone(), 0));
                }
            }
            (GoalKind::Builtin(Builtin::Unify), _) => {
                [0, 1].into_iter().for_each(|side| add(of(side), own.clone(), 0))
            }
            (GoalKind::Builtin(Builtin::Compute(_)), _) => add(&of(0) | &of(1), own.clone(), 0),
            (GoalKind::Builtin(Builtin::Differ | Builtin::Compare(_)), _) => {}
            _ if reads_only_functions()
                && goal.args.iter().any(|&arg| covered(store, arg, &earlier)) | goal.relation().is_none() =>
            {
                add(&super::variables::of_goal(store, goal) & &earlier, own.clone(), 0);
            }
            _ => {}
        }
        earlier.extend(own);
    }
    sources
}

fn is_constant(extent: &Extent) -> bool {
    match extent {
        Extent::Columns(weights) => weights.iter().all(|weight| *weight == Some(0)),
        Extent::Function => true,
        Extent::Unknown => false,
    }
}

fn close(mut known: Variables, sources: &[Source]) -> Variables {
    while let Some(free) =
        sources.iter().find(|s| s.weight == 0 && s.needs.is_subset(&known) && !s.gives.is_subset(&known))
    {
        known = &known | &free.gives;
    }
    known
}

/// A power of n that bounds the values that `wanted` take together, found greedily.
pub(super) fn degree(wanted: &Variables, given: &Variables, sources: &[Source]) -> Option<u32> {
    let (mut known, mut degree) = (close(given.clone(), sources), 0);
    while !wanted.is_subset(&known) {
        let usable =
            sources.iter().filter(|source| source.needs.is_subset(&known) && !source.gives.is_subset(&known));
        let options = usable.map(|source| (close(&known | &source.gives, sources), source.weight));
        (known, degree) = options
            .min_by_key(|(after, weight)| {
                (
                    (wanted - after).len() + *weight as usize,
                    *weight,
                    std::cmp::Reverse((wanted & after).len()),
                )
            })
            .map(|(after, weight)| (after, degree + weight))?;
    }
    Some(degree)
}
