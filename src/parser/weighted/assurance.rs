//! Makes sure, before an automaton is parsed, that the result will be what its paths give one by one.
//!
//! The planner has checked what the rules alone show. What is left depends on the grammar and the automaton.

use super::generate::Sentences;
use super::inputs::Prefixes;
use crate::engine::{Halt, Input};
use crate::forest::{Count, Forest, Lifts, Ways, doubled};
use crate::grammar::Lattice;
use crate::lang::{Origin, POSITION};
use crate::parser::Session;
use crate::source::Error;

/// A doubt is dispelled by parsing each sentence alone, if there are no more than this.
const MOST_SENTENCES: usize = 5000;

impl Session<'_> {
    pub(super) fn doubt(&self) -> Option<Error> {
        self.parser.labelling.as_ref()?.doubt.clone()
    }

    /// What holds for the automaton of all sentences holds for any other, since it has all their proofs.
    pub(super) fn assure_language(&mut self) -> Result<(), Error> {
        let Some(labelling) =
            self.parser.labelling.as_ref().filter(|labelling| labelling.ways.get().is_none())
        else {
            return Ok(());
        };
        let all = Prefixes::of_nothing().automaton(&self.parser.words()?);
        let ways = if labelling.keeps_order { Ways::Merged } else { self.ways_on(&all)? };
        if let Some(doubt) = self.doubt() {
            let forest = self.forest_with(&all, &ways)?;
            if !self.is_matched_by_sentences(forest)? {
                return Err(doubt);
            }
        }
        _ = labelling.ways.set(ways);
        Ok(())
    }

    pub(super) fn assure_lattice(&mut self, lattice: &Lattice) -> Result<Ways, Error> {
        let automaton = lattice.automaton();
        let has_loop = automaton.arcs.iter().any(|&(from, _, to)| from >= to);
        let has_branches = has_loop || automaton.arcs.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if has_branches && self.parser.wants_proof() {
            self.machine.plan.program.check_templates_on_automata()?;
        }
        let is_sure = self.parser.labelling.as_ref().is_some_and(|labelling| labelling.keeps_order)
            || !has_loop && !self.may_stray(&automaton);
        let ways = if is_sure { Ways::Merged } else { self.ways_on(&automaton)? };
        let Some(doubt) = self.doubt() else { return Ok(ways) };
        match (!has_loop).then(|| paths(&automaton)).flatten() {
            Some(paths) => {
                let forest = self.forest_with(&automaton, &ways)?;
                let together = self.count_of(forest)?;
                let counts = paths.iter().map(|words| self.count_alone(words));
                let alone: Count = counts.sum::<Result<_, _>>()?;
                if paths.len() > 1 && !together.is_finitely(&alone) {
                    return Err(doubt);
                }
            }
            None => self.assure_language().map_err(|_| doubt)?,
        }
        Ok(ways)
    }

    /// Whether a proof may have a position that is not on its path. Without a loop, nothing else can go wrong.
    fn may_stray(&self, automaton: &Input<'_>) -> bool {
        let program = &self.machine.plan.program;
        let last = automaton.states.len() as u32 - 1;
        let passes_all =
            automaton.arcs.iter().all(|&(from, _, to)| to == from + 1) && automaton.finals == [last];
        let is_unread = |id: usize| {
            let relation = &program.relations[id];
            id == POSITION || relation.prunes || relation.origin == Origin::Item
        };
        let strays = program.reaching(is_unread, |_| true);
        let mut goals = program.rules.iter().flat_map(|rule| &rule.clause.body);
        !passes_all && goals.any(|goal| !program.is_item_premise(goal) && goal.callees().any(|id| strays[id]))
    }

    fn ways_on(&mut self, automaton: &Input<'_>) -> Result<Ways, Error> {
        let automaton = doubled(automaton);
        let Some(forest) = self.forest_with(&automaton, &Ways::Apart)? else { return Ok(Ways::Merged) };
        let mut ways = |is_whole| {
            Lifts::new(&mut self.machine, &automaton, &forest, is_whole)
                .and_then(|lifts| lifts.ways(&mut self.machine))
        };
        // The copies that no proof uses show which rule has no use for them.
        let ways = match ways(false) {
            Err(Halt::Fault) => ways(true).and(Err(Halt::Fault)),
            ways => ways,
        };
        self.settle(ways)
    }

    /// The automaton has every proof that a sentence has. So if it has no more, it has no other.
    fn is_matched_by_sentences(&mut self, forest: Option<Forest>) -> Result<bool, Error> {
        let Some(longest) = forest.as_ref().map_or(Some(0), Forest::longest_path) else { return Ok(false) };
        let together = self.count_of(forest)?;
        let mut sentences = Sentences::new(self.parser, self.parser.words()?, longest);
        let counts = std::iter::from_fn(|| sentences.next_counted().transpose()).take(MOST_SENTENCES);
        let alone: Count = counts.map(|found| found.map(|(_, count)| count)).sum::<Result<_, _>>()?;
        Ok(together.is_finitely(&alone))
    }

    /// The number of a sentence's proofs.
    pub(super) fn count_alone(&mut self, words: &[&str]) -> Result<Count, Error> {
        let forest = self.forest_of(&Input::sentence(words))?;
        self.count_of(forest)
    }

    fn count_of(&mut self, forest: Option<Forest>) -> Result<Count, Error> {
        let count = forest.map_or(Ok(Count::Small(0)), |forest| forest.count(&mut self.machine));
        self.settle(count)
    }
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
