//! The semi-naive loop, which closes a stratum.

use super::batch::{ALL_LANES, BATCH, Column, new_registers};
use super::chart::{Chart, Item};
use super::conclude::{Candidate, Concluder, Destination};
use super::ground::{Executor, Memo};
use super::input::Input;
use super::limits::{Flow, Halt, Limit, Limits};
use super::machine::{Compiled, Machine};
use crate::lang::{LENGTH, POSITION, WORD};
use crate::plan::{Op, Plan, Stage, Stratum};
use crate::source::Error;
use crate::term::Term;

/// Above this, what earlier sentences left behind is dropped, so that a batch runs in bounded memory.
const KEPT_BYTES: usize = 48 << 20;
const ARCS_BETWEEN_CHECKS: usize = 1 << 14;

/// What running rules takes besides a machine. It remembers that machine's terms, and so must
/// always be used with the same one.
pub(crate) struct Evaluator<'a> {
    concluder: Concluder<'a>,
    memos: Vec<Memo>,
    registers: Vec<Column>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Self {
        let memos = plan.calls.iter().map(Memo::new).collect();
        Self { concluder: Concluder::new(plan), memos, registers: new_registers(plan) }
    }

    /// Derives the grammar's tables.
    pub(crate) fn compile(mut plan: Plan, limits: &Limits) -> Result<Compiled, Error> {
        let (store, facts) = (std::mem::take(&mut plan.program.store), std::mem::take(&mut plan.facts));
        let mut machine =
            Machine::with(&plan, Chart::new(&plan, None), &plan.program.store, limits.for_grammar());
        // It is large, and the machine gives it back.
        machine.store = store;
        for (relation, rows) in facts {
            rows.iter().for_each(|row| _ = machine.give(relation, row));
        }
        let mut evaluator = Evaluator::new(&plan);
        let mut strata = plan.strata.iter().take_while(|stratum| stratum.rank.0 == Stage::Grammar);
        strata
            .try_for_each(|stratum| evaluator.close(&mut machine, stratum))
            .map_err(|halt| machine.error(halt))?;
        let (shared, store) = (machine.chart.into_shared(), machine.store);
        plan.program.store = store;
        Ok(Compiled { plan, shared })
    }

    /// Starts afresh if earlier sentences have left much behind.
    pub(crate) fn shed(&mut self, machine: &mut Machine<'a>) {
        let plan = machine.plan;
        let limits = machine.limits().clone();
        let kept = KEPT_BYTES.min((limits.memory_mb as usize).saturating_mul(1 << 18));
        if machine.bytes() > machine.base.bytes() + kept {
            let reserved = machine.reserved_bytes;
            *machine = Machine::with(plan, machine.chart.emptied(), machine.base, limits);
            machine.reserve(reserved);
            *self = Self::new(plan);
        }
    }

    /// Forgets the last sentence.
    pub(crate) fn reset(&mut self, machine: &mut Machine<'a>) {
        self.shed(machine);
        machine.clear();
        self.memos
            .iter_mut()
            .zip(&machine.plan.calls)
            .filter(|(_, call)| !call.lasts)
            .for_each(|(memo, _)| memo.clear());
        machine.lent_bytes = self.memos.iter().map(Memo::bytes).sum();
        self.concluder.destination = Destination::Chart;
    }

    /// Starts on a new input.
    pub(super) fn load(&mut self, machine: &mut Machine<'a>, input: &Input<'_>) -> Flow {
        self.reset(machine);
        if input.length() as u64 > machine.limits().words {
            return Err(Halt::Limit(Limit::Words));
        }
        for (number, &(from, word, to)) in (1..).zip(&input.arcs) {
            if number % ARCS_BETWEEN_CHECKS == 0 {
                machine.check_budget()?;
            }
            let row =
                [machine.store.int(from.into()), machine.store.atom(word), machine.store.int(to.into())];
            machine.give(WORD, &row);
        }
        for (number, given) in (1..).zip(&*input.facts) {
            if number % ARCS_BETWEEN_CHECKS == 0 {
                machine.check_budget()?;
            }
            machine.give_data(given.relation, &given.row);
        }
        for (relation, states) in [(POSITION, &input.states), (LENGTH, &input.finals)] {
            for &state in states {
                let state = machine.store.int(state.into());
                debug_assert!(state.is_atomic());
                machine.give(relation, &[state]);
            }
        }
        Ok(())
    }

    /// Starts on a new input, and closes its strata up to this one.
    pub(crate) fn derive_before(
        &mut self,
        machine: &mut Machine<'a>,
        input: &Input<'_>,
        stratum: usize,
    ) -> Flow {
        self.load(machine, input)?;
        let mut earlier =
            machine.plan.strata[..stratum].iter().filter(|stratum| stratum.rank.0 != Stage::Grammar);
        earlier.try_for_each(|stratum| self.close(machine, stratum))?;
        machine.charge(None);
        Ok(())
    }

    pub(super) fn close(&mut self, machine: &mut Machine<'a>, stratum: &'a Stratum) -> Flow {
        self.start(machine, &stratum.seeds)?;
        let mut gates = 0..;
        loop {
            self.drain(machine, stratum)?;
            let rows_left = machine.budget.rows_left;
            self.start(machine, &stratum.repeated)?;
            if machine.budget.rows_left == rows_left
                && !gates.next().is_some_and(|turn| open_gate(machine, stratum, turn))
            {
                return Ok(());
            }
        }
    }

    /// Runs the ops and all that follows for tables. The inferences of items are returned, not made.
    pub(super) fn offer(
        &mut self,
        machine: &mut Machine<'a>,
        stratum: &'a Stratum,
        ops: &'a [Op],
    ) -> Flow<Vec<Candidate>> {
        self.concluder.destination = Destination::Offer(vec![]);
        self.start(machine, ops).and_then(|()| self.drain(machine, stratum))?;
        Ok(match std::mem::replace(&mut self.concluder.destination, Destination::Chart) {
            Destination::Offer(offered) => offered,
            Destination::Chart => vec![],
        })
    }

    /// Makes an inference that was on offer, unless its conclusion is known.
    pub(super) fn take(&self, machine: &mut Machine<'a>, candidate: Candidate) -> Flow<Option<Item>> {
        self.concluder.take(machine, candidate)
    }

    /// As [`offer`](Self::offer), with the inferences of partial joins too: a search by weight must find
    /// the best way to each of those.
    pub(super) fn offer_with_partials(
        &mut self,
        machine: &mut Machine<'a>,
        stratum: &'a Stratum,
        ops: &'a [Op],
    ) -> Flow<Vec<Candidate>> {
        self.concluder.offers_partials = true;
        let offered = self.offer(machine, stratum, ops);
        self.concluder.offers_partials = false;
        offered
    }

    /// Makes an inference that was on offer, whose conclusion is known.
    pub(super) fn repeat(&self, machine: &mut Machine<'a>, candidate: Candidate) -> Flow {
        self.concluder.repeat(machine, candidate)
    }

    /// Runs ops that no row triggers.
    fn start(&mut self, machine: &mut Machine<'a>, ops: &'a [Op]) -> Flow {
        let Self { concluder, memos, registers } = self;
        Executor { machine, concluder, memos }.execute(ops, registers, &[0])
    }

    /// Takes rows off the agenda, oldest first, until there are none.
    fn drain(&mut self, machine: &mut Machine<'a>, stratum: &'a Stratum) -> Flow {
        let (Self { concluder, memos, registers }, plan) = (self, machine.plan);
        let (mut executor, mut is_busy) = (Executor { machine, concluder, memos }, true);
        while std::mem::take(&mut is_busy) {
            for &relation in &stratum.relations {
                // Rows that these derive wait for the next round, so that no relation starves.
                let table = &executor.machine.chart.own.tables[relation];
                let (start, end) = (table.visible, table.rows.len());
                is_busy |= start < end;
                for first in (start..end).step_by(BATCH) {
                    let table = &mut executor.machine.chart.own.tables[relation];
                    debug_assert_eq!(table.visible, first);
                    table.visible = end.min(first + BATCH as u32);
                    table.rows.load(first..table.visible, registers);
                    let lanes = &ALL_LANES[..(table.visible - first) as usize];
                    executor.execute(&plan.on_row[relation], registers, lanes)?;
                }
            }
        }
        Ok(())
    }
}

/// The gates take turns, position by position or length by length. Nothing may be left to derive
/// before a turn. False if all are open.
pub(super) fn open_gate(machine: &mut Machine<'_>, stratum: &Stratum, turn: usize) -> bool {
    let (gates, states) = (&stratum.gates, machine.row_count(POSITION) as usize);
    let Some(level) = turn.checked_div(gates.len()).filter(|&level| level < states) else { return false };
    let gate = gates[turn % gates.len()];
    if machine.plan.layouts[gate].arity == 1 {
        machine.give(gate, &[Term::position(level)]);
    } else {
        (level..states).for_each(|end| _ = machine.give(gate, &[end - level, end].map(Term::position)));
    }
    true
}
