//! Runs the ops of ground rules: the inner loop.

use super::chart::Chart;
use super::limits::{Flow, Halt};
use super::machine::Machine;
use super::rows::{NONE, Rows};
use crate::plan::{Call, Op, OpKind, ROW_REGISTER};
use crate::term::{Term, Value};

/// The answers that a call has given, by its inputs.
pub(super) struct Memo {
    inputs: Rows,
    /// For each input: where its answers start, and how many there are.
    spans: Vec<(u32, u32)>,
    answers: Vec<Term>,
}

impl Memo {
    pub(super) fn new(call: &Call) -> Self {
        Self { inputs: Rows::new(call.inputs.len()), spans: vec![], answers: vec![] }
    }

    pub(super) fn clear(&mut self) {
        self.inputs.clear();
        self.spans.clear();
        self.answers.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.inputs.bytes() + 8 * self.spans.capacity() + 4 * self.answers.capacity()
    }
}

/// Binds `$values` to the op's inputs and evaluates `$body`. For the usual few inputs they are an
/// array of known length, so that hashing and comparing them is straight-line code.
macro_rules! with_inputs {
    ($machine:ident, $op:ident, [$($length:literal)*], |$values:ident| $body:expr) => {
        match $op.inputs.len() {
            $($length => {
                let $values: &[Term; $length] = &std::array::from_fn(|at| $machine.registers[$op.inputs[at] as usize]);
                $body
            })*
            _ => {
                let mut scratch = std::mem::take(&mut $machine.scratch);
                scratch.clear();
                scratch.extend($op.inputs.iter().map(|&register| $machine.registers[register as usize]));
                let $values = &scratch[..];
                let result = $body;
                $machine.scratch = scratch;
                result
            }
        }
    };
}

impl<'a> Machine<'a> {
    #[inline(always)]
    fn chart_of(&self, shared: bool) -> &Chart {
        match self.shared {
            Some(compiled) if shared => &compiled.chart,
            _ => &self.chart,
        }
    }

    #[inline(always)]
    fn input(&self, op: &Op, at: usize) -> Term {
        self.registers[op.inputs[at] as usize]
    }

    #[inline(always)]
    fn output(&mut self, op: &Op, term: Term) -> bool {
        self.registers[op.to as usize] = term;
        true
    }

    pub(super) fn execute(&mut self, mut ops: &'a [Op]) -> Flow {
        while let [op, rest @ ..] = ops {
            let under = || &rest[..op.under as usize];
            let enters = match op.kind {
                OpKind::Unpack { functor, arity } => {
                    match self.store.unpack(self.input(op, 0), functor, arity as usize) {
                        Some(args) => {
                            self.registers[op.to as usize..]
                                .iter_mut()
                                .zip(args)
                                .for_each(|(register, &arg)| *register = arg);
                            true
                        }
                        None => false,
                    }
                }
                OpKind::Same => self.input(op, 0) == self.input(op, 1),
                OpKind::Differ => self.input(op, 0) != self.input(op, 1),
                OpKind::Build { functor } => self.build(op, functor, under())?,
                OpKind::Compute(operator, place) => {
                    let result = self.compute(
                        operator,
                        self.input(op, 0),
                        self.input(op, 1),
                        &self.plan.places[place as usize],
                    )?;
                    self.output(op, result)
                }
                OpKind::Compare(comparison, place) => self.compare(
                    comparison,
                    self.input(op, 0),
                    self.input(op, 1),
                    &self.plan.places[place as usize],
                )?,
                OpKind::FindKey { keys, shared } => {
                    self.find_key(op, keys, shared).is_some_and(|key| self.output(op, Term::from_bits(key)))
                }
                OpKind::AddKey { keys } => {
                    let key =
                        with_inputs!(self, op, [1 2 3], |key| self.chart.keys[keys as usize].insert(key).0);
                    self.output(op, Term::from_bits(key))
                }
                OpKind::Insert { index } => {
                    let (key, row) = (self.input(op, 0).bits(), self.registers[ROW_REGISTER as usize]);
                    let payload = op.inputs[1..].iter().map(|&register| self.registers[register as usize]);
                    self.chart.indexes[index as usize].insert(key, row, payload);
                    false
                }
                OpKind::Once { index } => {
                    let key = self.input(op, 0).bits();
                    self.chart.indexes[index as usize].mark(key)
                }
                OpKind::Lookup { index, shared, .. } => {
                    let entry = self.chart_of(shared).indexes[index as usize].first(self.input(op, 0).bits());
                    if entry != NONE {
                        self.lookup(op, entry, under())?;
                    }
                    false
                }
                OpKind::Absent { keys, index, shared } => self
                    .find_key(op, keys, shared)
                    .is_none_or(|key| self.chart_of(shared).indexes[index as usize].first(key) == NONE),
                OpKind::Call { call } => self.call_remembered(op, call as usize, under()).map(|()| false)?,
                OpKind::Emit { variant } => self.emit(op, variant as usize).map(|()| false)?,
                OpKind::General { routine } => self.fire(routine as usize).map(|()| false)?,
                OpKind::Attempt { variant } => {
                    self.tallies[variant as usize].attempts += 1;
                    true
                }
            };
            ops = if enters { rest } else { &rest[op.under as usize..] };
        }
        Ok(())
    }

    #[inline(always)]
    fn find_key(&mut self, op: &Op, keys: u32, shared: bool) -> Option<u32> {
        with_inputs!(self, op, [1 2 3], |key| self.chart_of(shared).keys[keys as usize].find(key))
    }

    #[inline(never)]
    fn emit(&mut self, op: &Op, variant: usize) -> Flow {
        with_inputs!(self, op, [2 3 4 5 6 7 8], |values| self.infer(variant, values))
    }

    #[inline(never)]
    fn build(&mut self, op: &Op, functor: Term, under: &[Op]) -> Flow<bool> {
        let term = with_inputs!(self, op, [1 2 3], |args| self.store.compound(functor, args));
        self.check_size(self.store.size(term).into()).map_err(|halt| self.blame(under, halt))?;
        Ok(self.output(op, term))
    }

    #[cold]
    fn blame(&mut self, under: &[Op], halt: Halt) -> Halt {
        self.budget.variant = under.iter().find_map(|op| match op.kind {
            OpKind::Emit { variant } => Some(variant as usize),
            _ => None,
        });
        halt
    }

    #[inline(never)]
    fn lookup(&mut self, op: &Op, mut entry: u32, under: &'a [Op]) -> Flow {
        let OpKind::Lookup { index, shared, width, skip_trigger, first_only } = op.kind else {
            return Ok(());
        };
        let chart = self.shared.filter(|_| shared).map(|compiled| &compiled.chart);
        let skipped =
            if skip_trigger { self.registers[ROW_REGISTER as usize] } else { Term::from_bits(NONE) };
        while entry != NONE {
            let entries = &chart.unwrap_or(&self.chart).indexes[index as usize].entries;
            let filed = &entries[entry as usize..][..2 + width as usize];
            entry = filed[0].bits();
            if filed[1] == skipped {
                continue;
            }
            self.registers[op.to as usize..]
                .iter_mut()
                .zip(&filed[1..])
                .for_each(|(register, &term)| *register = term);
            self.tick()?;
            self.execute(under)?;
            if first_only {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn call_remembered(&mut self, op: &Op, call: usize, under: &'a [Op]) -> Flow {
        let known = with_inputs!(self, op, [1 2 3], |inputs| self.memos[call].inputs.find(inputs));
        let (start, count) = match known {
            Some(known) => self.memos[call].spans[known as usize],
            None => self.remember(op, call).map_err(|halt| self.blame(under, halt))?,
        };
        let width = self.plan.calls[call].outputs.len();
        for answer in 0..count as usize {
            let outputs = &self.memos[call].answers[start as usize + answer * width..][..width];
            self.registers[op.to as usize..]
                .iter_mut()
                .zip(outputs)
                .for_each(|(register, &term)| *register = term);
            self.tick()?;
            self.execute(under)?;
        }
        Ok(())
    }

    /// Solves the call for new inputs, and keeps its distinct answers.
    #[inline(never)]
    fn remember(&mut self, op: &Op, number: usize) -> Flow<(u32, u32)> {
        let call = &self.plan.calls[number];
        let inputs: Vec<_> = op.inputs.iter().map(|&register| self.registers[register as usize]).collect();
        let (mark, frame) = (self.bindings.mark(), self.bindings.frame(call.routine.variables));
        call.inputs
            .iter()
            .zip(&inputs)
            .for_each(|(variable, &term)| self.bindings.bind(frame + variable, Value::ground(term)));
        let mut answers = Rows::new(call.outputs.len());
        let solved = self.solve(&call.routine.steps, frame, &mut |machine| {
            let outputs = call.outputs.iter().map(|variable| Value::cell(frame + variable));
            let answer = machine.bindings.snapshot_all(&mut machine.store, outputs);
            answer.iter().try_for_each(|&term| machine.check_size(machine.store.size(term).into()))?;
            answers.insert(&answer);
            machine.check_collected(answers.len() as usize)?;
            if answer.is_empty() { Err(Halt::Found) } else { Ok(()) }
        });
        Self::found(solved)?;
        self.bindings.undo(mark);
        let memo = &mut self.memos[number];
        let span = (memo.answers.len() as u32, answers.len());
        memo.answers.extend((0..answers.len()).flat_map(|answer| answers.get(answer)));
        memo.inputs.insert(&inputs);
        memo.spans.push(span);
        Ok(span)
    }
}
