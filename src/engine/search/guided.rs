//! The search in which the user chooses each inference.

use rustc_hash::FxHashSet;

use super::prefer::rank;
use crate::engine::conclude::Candidate;
use crate::engine::evaluator::{Evaluator, open_gate};
use crate::engine::input::Input;
use crate::engine::limits::Flow;
use crate::engine::machine::Machine;
use crate::lang::GOAL;
use crate::plan::{Op, Role, Stage, Stratum};

/// The choices are among the inferences of the last stratum that has items; earlier ones are closed.
pub(crate) struct Guided<'a> {
    /// That stratum, and those after it.
    strata: &'a [Stratum],
    /// What could be taken next, the preferred first.
    pub(crate) offered: Vec<Candidate>,
    /// How many turns the stratum's gates have had. The next comes when nothing is on offer.
    turns: usize,
}

impl<'a> Guided<'a> {
    pub(crate) fn start(
        machine: &mut Machine<'a>,
        evaluator: &mut Evaluator<'a>,
        input: &Input<'_>,
    ) -> Flow<Self> {
        evaluator.load(machine, input)?;
        let plan = machine.plan;
        let has_items = |stratum: &Stratum| {
            stratum.rank.0 == Stage::Chart
                && stratum.relations.iter().any(|&id| id != GOAL && plan.layouts[id].role == Role::Item)
        };
        let (earlier, strata) =
            plan.strata.split_at(plan.strata.iter().rposition(has_items).unwrap_or(plan.strata.len()));
        for stratum in
            earlier.iter().filter(|stratum| !matches!(stratum.rank.0, Stage::Grammar | Stage::Proof))
        {
            evaluator.close(machine, stratum)?;
        }
        let mut guided = Self { strata, offered: vec![], turns: 0 };
        strata.iter().take(1).try_for_each(|stratum| guided.go_on(machine, evaluator, &stratum.seeds))?;
        Ok(guided)
    }

    /// Takes the inference at this place in the offer.
    pub(crate) fn choose(
        &mut self,
        machine: &mut Machine<'a>,
        evaluator: &mut Evaluator<'a>,
        choice: usize,
    ) -> Flow {
        evaluator.take(machine, self.offered.remove(choice))?;
        if machine.plan.is_transition_system {
            self.offered.clear();
        }
        self.go_on(machine, evaluator, &[])
    }

    /// Whether the goal lies in a later stratum, which can be derived only once the choosing is over.
    pub(crate) fn must_finish(&self) -> bool {
        self.strata.iter().skip(1).any(|stratum| stratum.relations.contains(&GOAL))
    }

    /// No choice may follow.
    pub(crate) fn finish(&self, machine: &mut Machine<'a>, evaluator: &mut Evaluator<'a>) -> Flow {
        let mut later = self.strata.iter().skip(1).filter(|stratum| stratum.rank.0 != Stage::Proof);
        later.try_for_each(|stratum| evaluator.close(machine, stratum))
    }

    fn go_on(&mut self, machine: &mut Machine<'a>, evaluator: &mut Evaluator<'a>, ops: &'a [Op]) -> Flow {
        self.add_offers(machine, evaluator, ops)?;
        while self.offered.is_empty() && open_gate(machine, &self.strata[0], self.turns) {
            self.turns += 1;
            self.add_offers(machine, evaluator, &[])?;
        }
        Ok(())
    }

    fn add_offers(
        &mut self,
        machine: &mut Machine<'a>,
        evaluator: &mut Evaluator<'a>,
        ops: &'a [Op],
    ) -> Flow {
        let stratum = &self.strata[0];
        let mut consequences =
            |ops| evaluator.offer(machine, stratum, ops).and_then(|offered| rank(machine, offered));
        let all = [consequences(ops)?, std::mem::take(&mut self.offered), consequences(&stratum.repeated)?];
        let mut seen = FxHashSet::default();
        for candidate in all.into_iter().flatten() {
            let is_first = seen.insert((
                candidate.relation,
                candidate.row.clone(),
                candidate.inference(machine.plan).name,
            ));
            if candidate.relation == GOAL {
                evaluator.take(machine, candidate)?;
            } else if is_first && candidate.is_new(machine)? {
                self.offered.push(candidate);
            }
        }
        Ok(())
    }
}
