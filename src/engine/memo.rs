//! Calls from ground rules to the unifier, each made once for its inputs.

use super::batch::{Across, BATCH, Column, Expansion, Lane, across};
use super::limits::{Flow, Halt};
use super::machine::Machine;
use super::rows::Rows;
use crate::plan::{Call, Op};
use crate::term::{Snapshot, Term, Value};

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

impl<'a> Machine<'a> {
    #[inline(never)]
    pub(super) fn call_remembered(
        &mut self,
        call: usize,
        op: &Op,
        under: &'a [Op],
        registers: &mut [Column],
        lanes: &[Lane],
    ) -> Flow {
        let mut spans = [(0, 0); BATCH];
        across!(registers, &op.inputs, [1 2 3], |inputs| for (span, &lane) in spans.iter_mut().zip(lanes) {
            let inputs = inputs.row(lane.into());
            *span = match self.memos[call].inputs.find(inputs) {
                Some(known) => self.memos[call].spans[known as usize],
                None => self.remember(call, inputs).map_err(|halt| self.blame(under, halt))?,
            };
        });
        let mut expansion = Expansion::new();
        let mut flush = |machine: &mut Self, expansion: &mut Expansion| {
            let answers = expansion.unload(op, &machine.memos[call].answers, registers);
            machine.bindings.steps += answers.len() as u64;
            machine.tick()?;
            machine.descend(under, registers, answers)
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

    /// Solves the call for new inputs, and keeps its distinct answers.
    #[inline(never)]
    fn remember(&mut self, number: usize, inputs: &[Term]) -> Flow<(u32, u32)> {
        let span = self.concatenate(number, inputs)?.map_or_else(|| self.solve_call(number, inputs), Ok)?;
        self.memos[number].inputs.insert(inputs);
        self.memos[number].spans.push(span);
        Ok(span)
    }

    /// `++` on two known lists needs no unifier.
    fn concatenate(&mut self, number: usize, inputs: &[Term]) -> Flow<Option<(u32, u32)>> {
        let call = &self.plan.calls[number];
        let Some(operands) = call.concatenates else { return Ok(None) };
        let (mark, frame) = (self.bindings.mark(), self.bind_inputs(call, inputs));
        let [front, back] = operands.map(|operand| self.snapshot(Value::new(operand, frame)));
        self.bindings.undo(mark);
        let elements: Vec<_> = self.store.elements(front).collect();
        let start = self.memos[number].answers.len() as u32;
        if elements.iter().fold(front, |rest, _| self.store.args(rest)[1]) != Term::NIL {
            return Ok(Some((start, 0)));
        }
        let whole = self.store.list(&elements, back);
        self.bindings.steps += 4 * elements.len() as u64;
        self.check_size(self.store.size(whole).into())?;
        self.tick()?;
        self.memos[number].answers.push(whole);
        Ok(Some((start, 1)))
    }

    fn bind_inputs(&mut self, call: &Call, inputs: &[Term]) -> u32 {
        let frame = self.bindings.frame(call.routine.variables);
        call.inputs
            .iter()
            .zip(inputs)
            .for_each(|(variable, &term)| self.bindings.bind(frame + variable, Value::ground(term)));
        frame
    }

    fn solve_call(&mut self, number: usize, inputs: &[Term]) -> Flow<(u32, u32)> {
        let call = &self.plan.calls[number];
        let (mark, frame) = (self.bindings.mark(), self.bind_inputs(call, inputs));
        let (start, mut count, mut distinct) =
            (self.memos[number].answers.len(), 0, Rows::new(call.outputs.len()));
        let solved = self.solve(&call.routine.steps, frame, &mut |machine| {
            let (answers, mut snapshot) = (
                &mut machine.memos[number].answers,
                Snapshot::new(&mut machine.bindings, &mut machine.store),
            );
            let end = answers.len();
            answers.extend(call.outputs.iter().map(|variable| snapshot.term(Value::cell(frame + variable))));
            let size = answers[end..].iter().map(|&term| machine.store.size(term)).max().unwrap_or(0);
            // Most calls have one answer, and need no set.
            if count == 1 {
                distinct.insert(&answers[start..end]);
            }
            if count == 0 || distinct.insert(&answers[end..]).1 {
                count += 1
            } else {
                answers.truncate(end)
            }
            machine.check_size(size.into())?;
            machine.check_collected(count as usize)?;
            if call.outputs.is_empty() { Err(Halt::Found) } else { Ok(()) }
        });
        Self::found(solved)?;
        self.bindings.undo(mark);
        Ok((start as u32, count))
    }
}
