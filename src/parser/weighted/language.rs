//! The forest and the sums of all sentences, or of some.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assurance::assure_language;
use super::prefixes::Prefixes;
use crate::engine::Input;
use crate::forest::{Forest, Read};
use crate::parser::Workspace;
use crate::parser::sweeping::sum_by_sweeping;
use crate::source::Error;
use crate::term::Datum;
use crate::weights::{Mantissa, Summed, Wide};

/// The forest of all sentences.
pub(super) fn forest_of_language(work: &mut Workspace<'_>) -> Result<Option<Forest>, Error> {
    assure_language(work)?;
    work.forest_of(&Prefixes::of_nothing().automaton(&work.parser.words()?))
}

/// What each label of the automaton's forest reads, and the sums of those that are wanted. No
/// arc may lead to a lower state.
pub(crate) fn sum_over<M: Mantissa>(
    work: &mut Workspace<'_>,
    automaton: &Input<'_>,
    is_wanted: impl Fn(&Read) -> bool,
) -> Result<(Vec<Read>, Summed<M>), Error> {
    let swept = sum_by_sweeping(work, automaton, &is_wanted);
    if let Some(swept) = work.settle(swept)? {
        return Ok(swept);
    }
    let Some(forest) = work.forest_of(automaton)? else { return Ok((vec![], Summed::nothing(0))) };
    let wanted: Vec<_> = forest.labels.iter().map(|label| is_wanted(&label.read)).collect();
    let summed = forest.sum(&mut work.machine, &wanted);
    Ok((forest.labels.into_iter().map(|label| label.read).collect(), work.settle(summed)?))
}

/// The weight of all the proofs of all sentences.
pub(crate) fn whole_language<M: Mantissa>(work: &mut Workspace<'_>) -> Result<Wide<M>, Error> {
    assure_language(work)?;
    Ok(sum_over(work, &Prefixes::of_nothing().automaton(&work.parser.words()?), |_| false)?.1.total)
}
pub(super) fn all_choices(work: &mut Workspace<'_>) -> Result<Vec<(Datum, Vec<Datum>)>, Error> {
    let forest = forest_of_language(work)?;
    let (store, mut contexts) = (&work.machine.store, FxHashMap::<_, FxHashSet<_>>::default());
    for (context, choice) in forest.iter().flat_map(|forest| &forest.labels).flat_map(|label| &label.choices)
    {
        contexts.entry(*context).or_default().insert(*choice);
    }
    let data = |choices: FxHashSet<_>| choices.into_iter().map(|choice| store.datum(choice)).collect();
    Ok(contexts.into_iter().map(|(context, choices)| (store.datum(context), data(choices))).collect())
}
