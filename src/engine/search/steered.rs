//! A search whose order is its caller's: every inference with a proof to keep waits until it is taken.

use crate::engine::chart::Item;
use crate::engine::conclude::Candidate;
use crate::engine::evaluator::Evaluator;
use crate::engine::input::Input;
use crate::engine::limits::Flow;
use crate::engine::machine::Machine;
use crate::plan::{Op, Stage, Stratum};

/// One stratum of items, open for its inferences to be taken.
pub(crate) struct Steered<'s, 'a> {
    pub(crate) machine: &'s mut Machine<'a>,
    evaluator: &'s mut Evaluator<'a>,
    stratum: &'a Stratum,
}

/// Closes the strata of tables, and hands each stratum of items to `steer`.
pub(crate) fn steer<'a>(
    machine: &mut Machine<'a>,
    evaluator: &mut Evaluator<'a>,
    input: &Input<'_>,
    mut steer: impl FnMut(&mut Steered<'_, 'a>) -> Flow,
) -> Flow {
    evaluator.load(machine, input)?;
    for stratum in &machine.plan.strata {
        match stratum.rank.0 {
            Stage::Grammar | Stage::Proof => {}
            Stage::Chart if stratum.gates.is_empty() => steer(&mut Steered { machine, evaluator, stratum })?,
            _ => evaluator.close(machine, stratum)?,
        }
    }
    machine.charge(None);
    Ok(())
}

impl<'a> Steered<'_, 'a> {
    fn offer(&mut self, ops: &'a [Op]) -> Flow<Vec<Candidate>> {
        self.evaluator.offer_with_partials(self.machine, self.stratum, ops)
    }

    /// The inferences that need nothing of this stratum.
    pub(crate) fn seeds(&mut self) -> Flow<Vec<Candidate>> {
        self.offer(&self.stratum.seeds)
    }

    /// The inferences that the last item taken has made possible. A rule that reads items through a
    /// helper offers all of its own again.
    pub(crate) fn consequences(&mut self) -> Flow<Vec<Candidate>> {
        let mut offered = self.offer(&[])?;
        offered.extend(self.offer(&self.stratum.repeated)?);
        Ok(offered)
    }

    /// The candidate's conclusion, if the chart has it.
    pub(crate) fn known(&self, candidate: &Candidate) -> Option<Item> {
        let row = self.machine.chart.own.tables[candidate.relation].rows.find(&candidate.row)?;
        Some(Item { relation: candidate.relation, row })
    }

    /// Makes the inference. Gives its conclusion, if that is new.
    pub(crate) fn take(&mut self, candidate: Candidate) -> Flow<Option<Item>> {
        match self.known(&candidate) {
            Some(_) => self.evaluator.repeat(self.machine, candidate).map(|()| None),
            None => self.evaluator.take(self.machine, candidate),
        }
    }

    pub(crate) fn discard(&mut self, candidate: &Candidate) {
        self.machine.lent_bytes -= candidate.bytes();
    }
}
