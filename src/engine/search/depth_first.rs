//! The search that takes the preferred inference first, and stops at the first proof.

use super::backtracks::Searched;
use super::prefer::rank;
use crate::engine::conclude::Candidate;
use crate::engine::evaluator::Evaluator;
use crate::engine::limits::Flow;
use crate::engine::machine::Machine;
use crate::lang::GOAL;
use crate::plan::{Op, Stratum};

pub(super) struct DepthFirst<'s, 'a> {
    pub(super) machine: &'s mut Machine<'a>,
    pub(super) evaluator: &'s mut Evaluator<'a>,
    pub(super) stratum: &'a Stratum,
    /// Whether a dead end ends the search.
    pub(super) commits: bool,
    pub(super) searched: &'s mut Searched,
}

impl<'a> DepthFirst<'_, 'a> {
    pub(super) fn run(&mut self) -> Flow {
        let mut is_over = self.explore(&self.stratum.seeds)?;
        while !is_over {
            let rows_left = self.machine.budget.rows_left;
            is_over = self.explore(&self.stratum.repeated)? || self.machine.budget.rows_left == rows_left;
        }
        Ok(())
    }

    fn consequences(&mut self, ops: &'a [Op]) -> Flow<std::vec::IntoIter<Candidate>> {
        let offered = self.evaluator.offer(self.machine, self.stratum, ops)?;
        Ok(rank(self.machine, offered)?.into_iter())
    }

    /// Follows all that the ops lead to. Returns whether the search is over.
    fn explore(&mut self, ops: &'a [Op]) -> Flow<bool> {
        // For each item on the path: its position, and the inferences from it that are left.
        let mut path = vec![(0, self.consequences(ops)?)];
        while let Some((position, untried)) = path.last_mut() {
            let position = *position;
            let Some(candidate) = untried.next() else {
                if self.commits {
                    return Ok(true);
                }
                path.pop();
                if let Some((before, _)) = path.last().filter(|_| self.machine.plan.is_transition_system) {
                    self.searched.undo(*before, position);
                }
                continue;
            };
            match self.evaluator.take(self.machine, candidate)? {
                Some(item) if item.relation == GOAL => return Ok(true),
                Some(item) => {
                    let reached = self.searched.reach(self.machine.reach(item).unwrap_or(position));
                    path.push((reached, self.consequences(&[])?));
                }
                None => {}
            }
        }
        Ok(false)
    }
}
