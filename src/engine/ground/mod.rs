//! Runs the ops of ground rules on batches of rows: the inner loop.

mod filters;
mod memo;

pub(super) use memo::Memo;

use super::batch::{Across, BATCH, Column, Expansion, Lane, Selection, across};
use super::chart::NONE;
use super::conclude::Concluder;
use super::limits::Flow;
use super::machine::Machine;
use crate::plan::{CallId, Horizon, Op, OpKind};
use crate::term::deep;

/// Fewer ops than this cannot nest deeply enough to matter to the stack.
const SHALLOW: usize = 50;

/// All that ops work on, but for the registers, which each level of the recursion borrows in turn.
pub(super) struct Executor<'e, 'a> {
    pub(super) machine: &'e mut Machine<'a>,
    pub(super) concluder: &'e mut Concluder<'a>,
    pub(super) memos: &'e mut Vec<Memo>,
}

impl<'a> Executor<'_, 'a> {
    pub(super) fn execute(&mut self, mut ops: &'a [Op], registers: &mut [Column], lanes: &[Lane]) -> Flow {
        while let [op, rest @ ..] = ops {
            let under;
            (under, ops) = rest.split_at(op.under as usize);
            self.machine.charge(Some(op.owner));
            match op.kind {
                OpKind::Lookup { .. } => self.lookup(op, under, registers, lanes)?,
                OpKind::Call { call } => self.call(call, op, under, registers, lanes)?,
                OpKind::Insert { index } => {
                    self.machine.chart.own.indexes[index].insert(&op.inputs, registers, lanes)
                }
                OpKind::Emit => self.concluder.emit(self.machine, op, registers, lanes)?,
                OpKind::General { routine } => {
                    let rows =
                        lanes.iter().map(|&lane| registers[op.inputs[0] as usize][usize::from(lane)].row());
                    self.concluder.fire(self.machine, op.owner, routine, rows)?;
                }
                _ => {
                    let mut selection = Selection::new();
                    let passed = filters::test(self.machine, op, registers, lanes, &mut selection)?;
                    self.descend(under, registers, passed)?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn descend(&mut self, under: &'a [Op], registers: &mut [Column], lanes: &[Lane]) -> Flow {
        match under.len() {
            _ if lanes.is_empty() => Ok(()),
            ..SHALLOW => self.execute(under, registers, lanes),
            _ => deep(|| self.execute(under, registers, lanes)),
        }
    }

    /// Goes on with a batch that a loop has made.
    #[inline(always)]
    fn expand(&mut self, op: &Op, under: &'a [Op], registers: &mut [Column], lanes: &[Lane]) -> Flow {
        self.machine.charge(Some(op.owner));
        self.machine.bindings.steps += lanes.len() as u64;
        self.machine.tick()?;
        self.descend(under, registers, lanes)
    }

    #[inline(never)]
    fn call(
        &mut self,
        call: CallId,
        op: &Op,
        under: &'a [Op],
        registers: &mut [Column],
        lanes: &[Lane],
    ) -> Flow {
        let (mut spans, memo, goal) =
            ([(0, 0); BATCH], &mut self.memos[call], &self.machine.plan.calls[call]);
        across!(registers, &op.inputs, [1 2 3], |inputs| for (span, &lane) in spans.iter_mut().zip(lanes) {
            *span = memo.ask(self.machine, goal, inputs.row(lane.into()))?;
        });
        let mut expansion = Expansion::new();
        let mut flush = |executor: &mut Self, expansion: &mut Expansion| {
            let answers = expansion.unload(op, &executor.memos[call].answers, registers);
            executor.expand(op, under, registers, answers)
        };
        for (&(start, count), &lane) in spans.iter().zip(lanes) {
            for answer in 0..count {
                if expansion.len == BATCH {
                    flush(self, &mut expansion)?;
                }
                expansion.push(lane, start + answer * op.outputs);
            }
        }
        flush(self, &mut expansion)
    }

    #[inline(never)]
    fn lookup(&mut self, op: &Op, under: &'a [Op], registers: &mut [Column], lanes: &[Lane]) -> Flow {
        let OpKind::Lookup { index, shared, horizon, first_only } = op.kind else { return Ok(()) };
        let (filed, keys) =
            (&self.machine.chart.part(shared).indexes[index], &registers[op.inputs[0] as usize]);
        let mut selection = Selection::new();
        let mut lanes = selection.fill(lanes, |lane| filed.first(keys[lane].key()) != NONE);
        if lanes.is_empty() {
            return Ok(());
        }
        // Where the first lane goes on, if its chain did not fit in the last batch.
        let (mut expansion, mut resume) = (Expansion::new(), NONE);
        while !lanes.is_empty() {
            let filed = &self.machine.chart.part(shared).indexes[index];
            let (keys, triggers) =
                (&registers[op.inputs[0] as usize], &registers[op.inputs[op.inputs.len() - 1] as usize]);
            while let [lane, rest @ ..] = lanes {
                let end = match horizon {
                    Horizon::All => NONE,
                    Horizon::BeforeTrigger => triggers[usize::from(*lane)].0,
                    Horizon::UpToTrigger => triggers[usize::from(*lane)].0 + 1,
                };
                let mut entry =
                    if resume == NONE { filed.first(keys[usize::from(*lane)].key()) } else { resume };
                if let Some((stride, count)) =
                    filed.run(keys[usize::from(*lane)].key(), entry).filter(|_| !first_only)
                {
                    let taken = expansion.push_run(*lane, entry + 1, stride, count);
                    entry = if taken == count { NONE } else { entry + taken * stride };
                }
                while entry != NONE && expansion.len < BATCH {
                    let link = &filed.entries[entry as usize..][..2];
                    if link[1].0 < end {
                        expansion.push(*lane, entry + 1);
                    }
                    entry = if first_only || link[1].0 >= end { NONE } else { link[0].0 };
                }
                resume = entry;
                if resume != NONE {
                    break;
                }
                lanes = rest;
            }
            let found = expansion.unload(op, &filed.entries, registers);
            self.expand(op, under, registers, found)?;
        }
        Ok(())
    }
}
