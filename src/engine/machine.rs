//! The evaluator's state, and the semi-naive loop that closes each stratum in turn.

use std::sync::OnceLock;

use super::batch::{ALL_LANES, BATCH, Column, new_registers};
use super::chart::Chart;
use super::conclude::Target;
use super::memo::Memo;

use super::limits::{Budget, Flow, Halt, Limit, Limits};
use super::search::{Candidate, Searched, Strategy};
use super::trie::Trie;
use crate::lang::{LENGTH, POSITION, RelationId, WORD};
use crate::plan::{Op, Plan, Stage, Stratum};
use crate::source::Error;
use crate::term::{Bindings, Store, Term};

/// A plan with all that follows from its grammar alone. Threads share it and only read it.
pub(crate) struct Compiled {
    pub(crate) plan: Plan,
    pub(super) chart: Chart,
    pub(super) tries: Vec<OnceLock<Trie>>,
}

impl Compiled {
    /// The facts' terms must be in the plan's store.
    pub(crate) fn new(
        mut plan: Plan,
        facts: &[(RelationId, Vec<Vec<Term>>)],
        limits: &Limits,
    ) -> Result<Self, Error> {
        let store = std::mem::take(&mut plan.program.store);
        let mut machine = Machine::with(&plan, None, store, limits.at_least_default());
        for (relation, rows) in facts {
            rows.iter().for_each(|row| machine.give(*relation, row));
        }
        machine.is_deriving = true;
        let mut strata = plan.strata.iter().take_while(|stratum| stratum.rank.0 == Stage::Grammar);
        strata.try_for_each(|stratum| machine.close(stratum)).map_err(|halt| machine.error(halt))?;
        let Machine { mut chart, store, .. } = machine;
        chart.indexes.iter_mut().for_each(super::rows::Index::compact);
        plan.program.store = store;
        Ok(Self { tries: plan.tries.iter().map(|_| OnceLock::new()).collect(), plan, chart })
    }
}

/// What one variant has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) attempts: u64,
    pub(crate) inferences: u64,
    pub(crate) new_rows: u64,
}

/// One thread's evaluator. Terms and remembered answers are kept from sentence to sentence.
pub(crate) struct Machine<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) store: Store,
    pub(crate) bindings: Bindings,
    pub(crate) limits: Limits,
    pub(crate) tallies: Vec<Tally>,
    /// `None` while the grammar's own tables are derived.
    pub(super) shared: Option<&'a Compiled>,
    pub(super) chart: Chart,
    pub(super) tries: Vec<Trie>,
    pub(super) memos: Vec<Memo>,
    pub(super) targets: Vec<Target<'a>>,
    registers: Vec<Column>,
    /// The row that the unifier is running a rule on.
    pub(super) trigger: u32,
    /// A stack of the rows that open scans have yet to try.
    pub(super) candidates: Vec<u32>,
    /// The row that each premise of the running rule has matched.
    pub(super) premise_rows: Vec<u32>,
    /// Set while a search chooses among inferences, which then wait here.
    pub(super) deferred: Option<Vec<Candidate>>,
    pub(super) waiting_bytes: usize,
    pub(super) budget: Budget,
    pub(super) depth: u64,
    pub(super) is_deriving: bool,
    pub(super) fault: Option<Error>,
}

/// Above this, what earlier sentences left behind is dropped, so that a batch runs in bounded memory.
const KEPT_BYTES: usize = 48 << 20;

impl<'a> Machine<'a> {
    pub(crate) fn new(compiled: &'a Compiled, limits: Limits) -> Self {
        Self::with(&compiled.plan, Some(compiled), compiled.plan.program.store.clone(), limits)
    }

    fn with(plan: &'a Plan, shared: Option<&'a Compiled>, store: Store, limits: Limits) -> Self {
        Self {
            plan,
            store,
            bindings: Bindings::default(),
            tallies: vec![Tally::default(); plan.variants.len()],
            shared,
            chart: Chart::new(plan),
            tries: plan.tries.iter().map(|_| Trie::default()).collect(),
            memos: plan.calls.iter().map(Memo::new).collect(),
            targets: plan.variants.iter().map(|variant| Target::new(plan, variant)).collect(),
            registers: new_registers(plan),
            trigger: 0,
            candidates: vec![],
            premise_rows: vec![
                0;
                plan.variants.iter().map(|variant| variant.premises.len()).max().unwrap_or(0)
            ],
            deferred: None,
            waiting_bytes: 0,
            budget: Budget::new(&limits),
            limits,
            depth: 0,
            is_deriving: false,
            fault: None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let caches = self.tries.iter().map(Trie::bytes).chain(self.memos.iter().map(Memo::bytes));
        self.chart.bytes()
            + self.store.bytes()
            + self.bindings.bytes()
            + self.waiting_bytes
            + caches.sum::<usize>()
    }

    /// Forgets the last sentence.
    pub(crate) fn reset(&mut self) {
        let kept = KEPT_BYTES.min((self.limits.memory_mb as usize).saturating_mul(1 << 18));
        if let Some(compiled) = self.shared.filter(|_| self.bytes() > self.plan.program.store.bytes() + kept)
        {
            *self = Self::new(compiled, self.limits.clone());
        }
        self.chart.clear();
        self.bindings.clear();
        self.candidates.clear();
        self.tries.iter_mut().for_each(Trie::clear);
        self.memos
            .iter_mut()
            .zip(&self.plan.calls)
            .filter(|(_, call)| !call.lasts)
            .for_each(|(memo, _)| memo.clear());
        self.tallies.fill(Tally::default());
        (self.deferred, self.waiting_bytes, self.is_deriving) = (None, 0, false);
        self.renew_budget();
    }

    /// Derives all that the strategy reaches from these words.
    pub(crate) fn run(&mut self, words: &[String], strategy: Strategy<'_>) -> Flow<Searched> {
        self.reset();
        if words.len() as u64 > self.limits.words {
            return Err(Halt::Limit(Limit::Words));
        }
        let positions: Vec<_> = (0..=words.len()).map(|position| self.store.int(position as i64)).collect();
        for (word, span) in words.iter().zip(positions.windows(2)) {
            let word = self.store.atom(word);
            self.give(WORD, &[span[0], word, span[1]]);
        }
        positions.iter().for_each(|&position| self.give(POSITION, &[position]));
        self.give(LENGTH, &positions[words.len()..]);
        self.is_deriving = true;
        let mut searched = Searched::new(words.len());
        for stratum in &self.plan.strata {
            match stratum.rank.0 {
                Stage::Grammar | Stage::Proof => {}
                Stage::Chart => self.search(stratum, strategy, &mut searched)?,
                Stage::Sentence | Stage::Finished => self.close(stratum)?,
            }
        }
        self.is_deriving = false;
        Ok(searched)
    }

    pub(super) fn close(&mut self, stratum: &'a Stratum) -> Flow {
        self.start(&stratum.seeds)?;
        loop {
            self.drain(stratum)?;
            let rows_left = self.budget.rows_left;
            self.start(&stratum.repeated)?;
            if self.budget.rows_left == rows_left {
                return Ok(());
            }
        }
    }

    /// Runs ops that no row triggers.
    pub(super) fn start(&mut self, ops: &'a [Op]) -> Flow {
        self.with_registers(|machine, registers| machine.execute(ops, registers, &[0]))
    }

    fn with_registers(&mut self, run: impl FnOnce(&mut Self, &mut [Column]) -> Flow) -> Flow {
        let mut registers = std::mem::take(&mut self.registers);
        let ran = run(self, &mut registers);
        self.registers = registers;
        ran
    }

    /// Takes rows off the agenda, oldest first, until there are none.
    pub(super) fn drain(&mut self, stratum: &'a Stratum) -> Flow {
        self.with_registers(|machine, registers| {
            let mut busy = true;
            while std::mem::take(&mut busy) {
                for &relation in &stratum.relations {
                    // Rows that these derive wait for the next round, so that no relation starves.
                    let table = &machine.chart.tables[relation];
                    let (mut next, end) = (table.visible, table.rows.len());
                    busy |= next < end;
                    while next < end {
                        let (table, count) =
                            (&mut machine.chart.tables[relation], BATCH.min((end - next) as usize));
                        table.visible = next + count as u32;
                        table.rows.load(next..table.visible, registers);
                        next = table.visible;
                        machine.execute(
                            &machine.plan.layouts[relation].on_row,
                            registers,
                            &ALL_LANES[..count],
                        )?;
                    }
                }
            }
            Ok(())
        })
    }
}
