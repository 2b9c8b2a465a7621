//! How many ways a body can be satisfied, as a power of the sentence length.

use super::variables::{Variables, of_terms};
use crate::lang::{Arithmetic, Builtin, Goal, GoalKind, WORD};
use crate::term::Store;

/// Once `needs` are fixed, `gives` can take on the order of n to the `weight` values.
pub(super) struct Source {
    pub(super) needs: Variables,
    pub(super) gives: Variables,
    pub(super) weight: u32,
}

impl Source {
    pub(super) fn free(gives: Variables, weight: u32) -> Self {
        Self { needs: Variables::new(), gives, weight }
    }

    pub(super) fn function(needs: Variables, gives: Variables) -> Self {
        Self { needs, gives, weight: 0 }
    }

    /// What an equation or a computation fixes.
    pub(super) fn of_builtin(store: &Store, goal: &Goal) -> Vec<Self> {
        let givens: &[&[usize]] = match goal.kind {
            GoalKind::Builtin(Builtin::Unify) => &[&[0], &[1]],
            GoalKind::Builtin(Builtin::Compute(Arithmetic::Add | Arithmetic::Subtract)) => {
                &[&[0, 1], &[0, 2], &[1, 2]]
            }
            GoalKind::Builtin(Builtin::Compute(_)) => &[&[0, 1]],
            _ => &[],
        };
        let needs =
            |given: &[usize]| given.iter().flat_map(|&at| of_terms(store, &goal.args[at..=at])).collect();
        givens.iter().map(|given| Self::function(needs(given), of_terms(store, &goal.args))).collect()
    }
}

/// In a sentence, either end of a `word` fixes the rest.
pub(super) fn word_sources(store: &Store, goal: &Goal) -> impl Iterator<Item = Source> {
    let ends = [0, 2].into_iter().filter(|_| goal.relation() == Some(WORD));
    ends.map(|end| Source::function(of_terms(store, &goal.args[end..=end]), of_terms(store, &goal.args)))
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
