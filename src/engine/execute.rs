//! Runs the ops of ground rules on batches of rows: the inner loop.

use super::batch::{Across, BATCH, Column, Expansion, Lane, Selection, across};
use super::chart::Chart;
use super::limits::{Flow, Halt};
use super::machine::Machine;
use super::rows::NONE;
use crate::plan::{Horizon, Op, OpKind};
use crate::term::{Term, deep};

/// Fewer ops than this cannot nest deeply enough to matter to the stack.
const SHALLOW: usize = 50;

impl<'a> Machine<'a> {
    #[inline(always)]
    fn chart_of(&self, shared: bool) -> &Chart {
        match self.shared {
            Some(compiled) if shared => &compiled.chart,
            _ => &self.chart,
        }
    }

    pub(super) fn execute(&mut self, mut ops: &'a [Op], registers: &mut [Column], lanes: &[Lane]) -> Flow {
        while let [op, rest @ ..] = ops {
            let under;
            (under, ops) = rest.split_at(op.under as usize);
            match op.kind {
                OpKind::Lookup { .. } => self.lookup(op, under, registers, lanes)?,
                OpKind::Call { call } => self.call_remembered(call as usize, op, under, registers, lanes)?,
                OpKind::Insert { index } => {
                    self.chart.indexes[index as usize].insert(&op.inputs, registers, lanes)
                }
                OpKind::Emit { variant } => self.emit(variant as usize, &op.inputs, registers, lanes)?,
                OpKind::General { routine, trigger } => {
                    let rows = &registers[op.inputs[0] as usize];
                    self.fire(
                        routine as usize,
                        trigger,
                        lanes.iter().map(|&lane| rows[usize::from(lane)].bits()),
                    )?;
                }
                _ => {
                    let mut selection = Selection::new();
                    let passed = self
                        .test(op, registers, lanes, &mut selection)
                        .map_err(|halt| self.blame(under, halt))?;
                    self.descend(under, registers, passed)?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn descend(&mut self, under: &'a [Op], registers: &mut [Column], lanes: &[Lane]) -> Flow {
        match under.len() {
            _ if lanes.is_empty() => Ok(()),
            ..SHALLOW => self.execute(under, registers, lanes),
            _ => deep(|| self.execute(under, registers, lanes)),
        }
    }

    /// An op that has at most one result for each lane. Returns the lanes that have one.
    #[inline(never)]
    fn test<'l>(
        &mut self,
        op: &Op,
        registers: &mut [Column],
        lanes: &'l [Lane],
        selection: &'l mut Selection,
    ) -> Flow<&'l [Lane]> {
        let (above, outputs) = registers.split_at_mut(op.to as usize);
        let (above, outputs) = (&*above, &mut outputs[..op.outputs as usize]);
        let (input, each) =
            (|at: usize| &above[op.inputs[at] as usize], || lanes.iter().map(|&lane| usize::from(lane)));
        Ok(match op.kind {
            OpKind::Unpack { functor } => match (input(0), outputs) {
                (terms, [first]) => selection.fill(lanes, |lane| {
                    self.store.unpack(terms[lane], functor, 1).map(|args| first[lane] = args[0]).is_some()
                }),
                (terms, [first, second]) => selection.fill(lanes, |lane| {
                    self.store
                        .unpack(terms[lane], functor, 2)
                        .map(|args| (first[lane], second[lane]) = (args[0], args[1]))
                        .is_some()
                }),
                (terms, outputs) => selection.fill(lanes, |lane| {
                    let args = self.store.unpack(terms[lane], functor, outputs.len());
                    args.map(|args| {
                        outputs.iter_mut().zip(args).for_each(|(column, &arg)| column[lane] = arg)
                    })
                    .is_some()
                }),
            },
            OpKind::Atomic => {
                let terms = input(0);
                selection.fill(lanes, |lane| terms[lane].is_atomic())
            }
            OpKind::Same | OpKind::Differ => {
                let (a, b, wanted) = (input(0), input(1), op.kind == OpKind::Same);
                selection.fill(lanes, |lane| (a[lane] == b[lane]) == wanted)
            }
            OpKind::Build { functor } => {
                let built = &mut outputs[0];
                across!(above, &op.inputs, [1 2 3], |args| each().for_each(|lane| built[lane] = self.store.compound(functor, args.row(lane))));
                self.check_size(each().map(|lane| self.store.size(built[lane])).max().unwrap_or(0).into())?;
                lanes
            }
            OpKind::Compute(operator, place) => {
                for lane in each() {
                    outputs[0][lane] = self.compute(
                        operator,
                        input(0)[lane],
                        input(1)[lane],
                        &self.plan.places[place as usize],
                    )?;
                }
                lanes
            }
            OpKind::Compare(comparison, place) => {
                let mut holds = [false; BATCH];
                for lane in each() {
                    holds[lane] = self.compare(
                        comparison,
                        input(0)[lane],
                        input(1)[lane],
                        &self.plan.places[place as usize],
                    )?;
                }
                selection.fill(lanes, |lane| holds[lane])
            }
            OpKind::FindKey { keys, shared } => {
                let (keys, found) = (&self.chart_of(shared).keys[keys as usize], &mut outputs[0]);
                across!(above, &op.inputs, [1 2 3], |key| selection.fill(lanes, |lane| {
                    keys.find(key.row(lane)).map(|number| found[lane] = Term::from_bits(number)).is_some()
                }))
            }
            OpKind::AddKey { keys } => {
                let (keys, found) = (&mut self.chart.keys[keys as usize], &mut outputs[0]);
                across!(above, &op.inputs, [1 2 3], |key| {
                    let missed = selection.fill(lanes, |lane| {
                        found[lane] = Term::from_bits(keys.glance(key.row(lane)));
                        found[lane].bits() == NONE
                    });
                    for lane in missed.iter().map(|&lane| usize::from(lane)) {
                        found[lane] = Term::from_bits(keys.insert(key.row(lane)).0);
                    }
                });
                lanes
            }
            OpKind::Once { index } => {
                let (index, keys) = (&mut self.chart.indexes[index as usize], input(0));
                selection.fill(lanes, |lane| index.mark(keys[lane].bits()))
            }
            OpKind::Absent { keys, index, shared } => {
                let (keys, index) = (
                    &self.chart_of(shared).keys[keys as usize],
                    &self.chart_of(shared).indexes[index as usize],
                );
                across!(above, &op.inputs, [1 2], |key| selection.fill(lanes, |lane| keys.find(key.row(lane)).is_none_or(|key| index.first(key) == NONE)))
            }
            OpKind::Attempt { variant } => {
                self.tallies[variant as usize].attempts += lanes.len() as u64;
                lanes
            }
            _ => &[],
        })
    }

    /// Notes the rule that these ops belong to, for the message.
    #[cold]
    pub(super) fn blame(&mut self, under: &[Op], halt: Halt) -> Halt {
        self.budget.variant = under.iter().find_map(|op| match op.kind {
            OpKind::Emit { variant } => Some(variant as usize),
            _ => None,
        });
        halt
    }

    #[inline(never)]
    fn lookup(&mut self, op: &Op, under: &'a [Op], registers: &mut [Column], lanes: &[Lane]) -> Flow {
        let OpKind::Lookup { index, shared, horizon, first_only } = op.kind else { return Ok(()) };
        let (filed, keys) =
            (&self.chart_of(shared).indexes[index as usize], &registers[op.inputs[0] as usize]);
        let mut selection = Selection::new();
        let mut lanes = selection.fill(lanes, |lane| filed.first(keys[lane].bits()) != NONE);
        if lanes.is_empty() {
            return Ok(());
        }
        // Where the first lane goes on, if its chain did not fit in the last batch.
        let (mut expansion, mut resume) = (Expansion::new(), NONE);
        while !lanes.is_empty() {
            let filed = &self.chart_of(shared).indexes[index as usize];
            let (keys, triggers) =
                (&registers[op.inputs[0] as usize], &registers[op.inputs[op.inputs.len() - 1] as usize]);
            while let [lane, rest @ ..] = lanes {
                let end = match horizon {
                    Horizon::All => NONE,
                    Horizon::BeforeTrigger => triggers[usize::from(*lane)].bits(),
                    Horizon::UpToTrigger => triggers[usize::from(*lane)].bits() + 1,
                };
                let mut entry =
                    if resume == NONE { filed.first(keys[usize::from(*lane)].bits()) } else { resume };
                if let Some((stride, count)) =
                    filed.run(keys[usize::from(*lane)].bits(), entry).filter(|_| !first_only)
                {
                    let taken = expansion.push_run(*lane, entry + 1, stride, count);
                    entry = if taken == count { NONE } else { entry + taken * stride };
                }
                while entry != NONE && expansion.len < BATCH {
                    let link = &filed.entries[entry as usize..][..2];
                    if link[1].bits() < end {
                        expansion.push(*lane, entry + 1);
                    }
                    entry = if first_only || link[1].bits() >= end { NONE } else { link[0].bits() };
                }
                resume = entry;
                if resume != NONE {
                    break;
                }
                lanes = rest;
            }
            let found = expansion.unload(op, &filed.entries, registers);
            self.bindings.steps += found.len() as u64;
            self.tick()?;
            self.descend(under, registers, found)?;
        }
        Ok(())
    }
}
