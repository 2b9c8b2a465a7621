//! Makes sure, before an automaton is parsed, that the result will be what its paths give one by one.
//!
//! The planner has checked what the rules alone show. What is left depends on the grammar and the automaton.

use super::listing::Listing;
use super::prefixes::Prefixes;
use crate::engine::{Halt, Input};
use crate::forest::{Count, Forest, Lifts, Ways, doubled};
use crate::grammar::Lattice;
use crate::lang::{Origin, POSITION};
use crate::parser::Workspace;
use crate::source::Error;

/// A doubt is dispelled by parsing each sentence alone, if there are no more than this.
const MOST_SENTENCES: usize = 5000;

/// What holds for the automaton of all sentences holds for any other, since it has all their proofs.
pub(super) fn assure_language(work: &mut Workspace<'_>) -> Result<(), Error> {
    let Some(labelling) = work.parser.labelling.as_ref().filter(|labelling| labelling.ways.get().is_none())
    else {
        return Ok(());
    };
    let all = Prefixes::of_nothing().automaton(&work.parser.words()?);
    let ways = if labelling.keeps_order { Ways::Merged } else { ways_on(work, &all)? };
    if let Some(doubt) = work.doubt() {
        let forest = work.forest_with(&all, &ways)?;
        if !is_matched_by_sentences(work, forest)? {
            return Err(doubt);
        }
    }
    _ = labelling.ways.set(ways);
    Ok(())
}

pub(in crate::parser) fn assure_lattice(work: &mut Workspace<'_>, lattice: &Lattice) -> Result<Ways, Error> {
    let automaton = lattice.automaton();
    let has_loop = automaton.arcs.iter().any(|&(from, _, to)| from >= to);
    let has_branches = has_loop || automaton.arcs.windows(2).any(|pair| pair[0].0 == pair[1].0);
    if has_branches && work.parser.wants_proof() {
        work.machine.plan.program.check_templates_on_automata()?;
    }
    let is_sure = work.parser.labelling.as_ref().is_some_and(|labelling| labelling.keeps_order)
        || !has_loop && !may_stray(work, &automaton);
    let ways = if is_sure { Ways::Merged } else { ways_on(work, &automaton)? };
    let Some(doubt) = work.doubt() else { return Ok(ways) };
    match (!has_loop).then(|| paths(&automaton)).flatten() {
        Some(paths) if paths.len() <= 1 => {}
        Some(paths) => {
            let forest = work.forest_with(&automaton, &ways)?;
            let together = work.count_of(forest)?;
            let counts = paths.iter().map(|words| work.count_alone(words));
            let alone: Count = counts.sum::<Result<_, _>>()?;
            if !together.is_finitely(&alone) {
                return Err(doubt);
            }
        }
        None => assure_language(work).map_err(|_| doubt)?,
    }
    Ok(ways)
}

/// Whether a proof may have a position that is not on its path. Without a loop, nothing else can go wrong.
fn may_stray(work: &Workspace<'_>, automaton: &Input<'_>) -> bool {
    let program = &work.machine.plan.program;
    let last = automaton.states.len() as u32 - 1;
    let passes_all = automaton.arcs.iter().all(|&(from, _, to)| to == from + 1) && automaton.finals == [last];
    let is_unread = |id: usize| {
        let relation = &program.relations[id];
        id == POSITION || relation.prunes || relation.origin == Origin::Item
    };
    let strays = program.reaching(is_unread, |_| true);
    let mut goals = program.rules.iter().flat_map(|rule| &rule.clause.body);
    !passes_all && goals.any(|goal| !program.is_item_premise(goal) && goal.callees().any(|id| strays[id]))
}

fn ways_on(work: &mut Workspace<'_>, automaton: &Input<'_>) -> Result<Ways, Error> {
    let automaton = doubled(automaton);
    let Some(forest) = work.forest_with(&automaton, &Ways::Apart)? else { return Ok(Ways::Merged) };
    let mut ways = |is_whole| {
        Lifts::new(&mut work.machine, &automaton, &forest, is_whole)
            .and_then(|lifts| lifts.ways(&mut work.machine))
    };
    // The copies that no proof uses show which rule has no use for them.
    let ways = match ways(false) {
        Err(Halt::Fault) => ways(true).and(Err(Halt::Fault)),
        ways => ways,
    };
    work.settle(ways)
}

/// The automaton has every proof that a sentence has. So if it has no more, it has no other.
fn is_matched_by_sentences(work: &mut Workspace<'_>, forest: Option<Forest>) -> Result<bool, Error> {
    let Some(longest) = forest.as_ref().map_or(Some(0), Forest::longest_path) else { return Ok(false) };
    let together = work.count_of(forest)?;
    let mut sentences = Listing::new(work.parser, work.parser.words()?, longest);
    let counts = std::iter::from_fn(|| sentences.next_counted().transpose()).take(MOST_SENTENCES);
    let alone: Count = counts.map(|found| found.map(|(_, count)| count)).sum::<Result<_, _>>()?;
    Ok(together.is_finitely(&alone))
}

/// The words of each path of an automaton without loops, unless they are too many.
fn paths<'w>(automaton: &Input<'w>) -> Option<Vec<Vec<&'w str>>> {
    let mut from = vec![vec![]; automaton.states.len()];
    automaton.finals.iter().for_each(|&state| from[state as usize].push(vec![]));
    for &(state, word, next) in automaton.arcs.iter().rev() {
        let longer: Vec<_> = from[next as usize].iter().map(|rest| [&[word], &rest[..]].concat()).collect();
        from[state as usize].extend(longer);
        (from[state as usize].len() <= MOST_SENTENCES).then_some(())?;
    }
    Some(from.swap_remove(0))
}
