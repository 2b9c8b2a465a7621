//! The searches that choose among inferences: depth-first, committed, and guided by the user.

use super::chart::{Inference, Item};
use super::limits::Flow;
use super::machine::Machine;
use crate::lang::{GOAL, RelationId, Search};
use crate::plan::{Role, Stage, Stratum};
use crate::term::Term;

#[derive(Clone, Copy)]
pub(crate) enum Strategy<'c> {
    Search(Search),
    /// Takes these choices, each a place in the list on offer, and stops.
    Guided(&'c [usize]),
}

/// An inference that has not been taken yet.
pub(crate) struct Candidate {
    pub(super) variant: usize,
    pub(super) values: Box<[Term]>,
}

impl Candidate {
    pub(super) fn bytes(&self) -> usize {
        64 + 4 * self.values.len()
    }
}

/// What was undone while the search had got just so far into the sentence.
#[derive(Clone, Copy, Default)]
struct Undone {
    steps: u64,
    reached_back: bool,
}

/// What a search leaves besides its chart.
pub(crate) struct Searched {
    undone: Vec<Undone>,
    furthest: usize,
    /// After a guided search: what could be taken next.
    pub(crate) offered: Vec<Candidate>,
}

impl Searched {
    pub(super) fn new(words: usize) -> Self {
        Self { undone: vec![Undone::default(); words + 1], furthest: 0, offered: vec![] }
    }

    /// Charges the undoing of a step, which went from one position to another, to the word that
    /// the search is stuck at. At the end of the input that is the last word.
    fn undo(&mut self, from: usize, to: usize) {
        let at_end = self.furthest + 1 == self.undone.len();
        let undone = &mut self.undone[self.furthest];
        undone.steps += 1;
        undone.reached_back |= if at_end { to < self.furthest } else { from < self.furthest };
    }

    /// Each word (from 1) that made the search go back over an earlier one, with the steps undone.
    pub(crate) fn backtracks(&self) -> Vec<(usize, u64)> {
        let mut backtracks: Vec<(usize, u64)> = vec![];
        for (position, undone) in self.undone.iter().enumerate().filter(|(_, undone)| undone.reached_back) {
            match backtracks.last_mut() {
                Some((word, steps)) if *word + 1 == self.undone.len() => *steps += undone.steps,
                _ => backtracks.push(((position + 1).min(self.undone.len() - 1), undone.steps)),
            }
        }
        backtracks
    }
}

impl<'a> Machine<'a> {
    pub(super) fn search(
        &mut self,
        stratum: &'a Stratum,
        strategy: Strategy<'_>,
        searched: &mut Searched,
    ) -> Flow {
        match strategy {
            Strategy::Search(Search::All) => self.close(stratum),
            Strategy::Search(search) => self.depth_first(stratum, search == Search::Commit, searched),
            Strategy::Guided(choices) if self.is_last_with_items(stratum) => {
                self.guided(stratum, choices).map(|offered| searched.offered = offered)
            }
            Strategy::Guided(_) => self.close(stratum),
        }
    }

    fn is_last_with_items(&self, stratum: &Stratum) -> bool {
        let items = self
            .plan
            .layouts
            .iter()
            .enumerate()
            .filter(|(id, layout)| *id != GOAL && layout.role == Role::Item);
        items.map(|(_, layout)| layout.rank).filter(|rank| rank.0 == Stage::Chart).max() == Some(stratum.rank)
    }

    /// Runs the ops and all that follows for tables. Returns the inferences of items, preferred first.
    fn consequences(&mut self, stratum: &'a Stratum, ops: &'a [crate::plan::Op]) -> Flow<Vec<Candidate>> {
        self.deferred = Some(vec![]);
        let ran = self.start(ops).and_then(|()| self.drain(stratum));
        let candidates = self.deferred.take().unwrap_or_default();
        ran.and_then(|()| self.rank(candidates))
    }

    pub(crate) fn read_candidate<'m>(
        &'m self,
        candidate: &'m Candidate,
    ) -> (RelationId, &'m [Term], Inference<'m>) {
        let target = self.targets[candidate.variant];
        let (row, evidence) = candidate.values.split_at(target.width);
        (target.relation, row, self.read_inference(candidate.variant, evidence))
    }

    fn is_new(&mut self, candidate: &Candidate) -> Flow<bool> {
        let target = self.targets[candidate.variant];
        let row = &candidate.values[..target.width];
        Ok(self.chart.tables[target.relation].rows.find(row).is_none()
            && !self.is_subsumed(target.relation, row)?)
    }

    /// Adds the conclusion unless it is known. So an item's one proof is the path that reached it.
    fn take(&mut self, candidate: &Candidate) -> Flow<Option<Item>> {
        self.tick()?;
        self.waiting_bytes = self.waiting_bytes.saturating_sub(candidate.bytes());
        if !self.is_new(candidate)? {
            return Ok(None);
        }
        let row =
            self.record(self.targets[candidate.variant].searchable(), candidate.variant, &candidate.values)?;
        Ok(Some(Item { relation: self.targets[candidate.variant].relation, row }))
    }

    fn depth_first(&mut self, stratum: &'a Stratum, commits: bool, searched: &mut Searched) -> Flow {
        let mut start = &stratum.seeds;
        loop {
            let rows_left = self.budget.rows_left;
            let first = self.consequences(stratum, start)?;
            if self.explore(stratum, first, commits && self.plan.is_transition_system, searched)? {
                return Ok(());
            }
            if std::ptr::eq(start, &stratum.repeated) && self.budget.rows_left == rows_left {
                return Ok(());
            }
            start = &stratum.repeated;
        }
    }

    /// Returns whether the search is over.
    fn explore(
        &mut self,
        stratum: &'a Stratum,
        first: Vec<Candidate>,
        commits: bool,
        searched: &mut Searched,
    ) -> Flow<bool> {
        // For each item on the path: its position, and the inferences from it that are left.
        let mut path = vec![(0, first.into_iter())];
        while let Some((position, untried)) = path.last_mut() {
            let position = *position;
            let Some(candidate) = untried.next() else {
                if commits {
                    return Ok(true);
                }
                path.pop();
                if let Some((before, _)) = path.last().filter(|_| self.plan.is_transition_system) {
                    searched.undo(*before, position);
                }
                continue;
            };
            match self.take(&candidate)? {
                Some(item) if item.relation == GOAL => return Ok(true),
                Some(item) => {
                    let reached = self.reach(item).unwrap_or(position).min(searched.undone.len() - 1);
                    searched.furthest = searched.furthest.max(reached);
                    path.push((reached, self.consequences(stratum, &[])?.into_iter()));
                }
                None => {}
            }
        }
        Ok(false)
    }

    fn guided(&mut self, stratum: &'a Stratum, choices: &[usize]) -> Flow<Vec<Candidate>> {
        let (mut choices, mut offered) = (choices.iter(), self.consequences(stratum, &stratum.seeds)?);
        loop {
            offered.extend(self.consequences(stratum, &stratum.repeated)?);
            let (mut seen, mut kept) = (rustc_hash::FxHashSet::default(), vec![]);
            for candidate in offered {
                let (relation, row, inference) = self.read_candidate(&candidate);
                let is_first = seen.insert((relation, row.to_vec(), inference.name));
                if relation == GOAL {
                    self.take(&candidate)?;
                } else if is_first && self.is_new(&candidate)? {
                    kept.push(candidate);
                }
            }
            let Some(&choice) = choices.next().filter(|&&choice| choice < kept.len()) else {
                return Ok(kept);
            };
            self.take(&kept.remove(choice))?;
            offered = self.consequences(stratum, &[])?;
            if !self.plan.is_transition_system {
                offered.append(&mut kept);
            }
        }
    }
}
