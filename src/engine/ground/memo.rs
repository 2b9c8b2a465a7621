//! Calls from ground rules to the unifier, each made once for its inputs.

use crate::engine::batch::Cell;
use crate::engine::chart::Rows;
use crate::engine::limits::{Flow, Halt};
use crate::engine::machine::Machine;
use crate::plan::Call;
use crate::term::{Snapshot, Term, Value};

/// Where some answers start, and how many there are.
type Span = (u32, u32);

/// The answers that a call has given, by its inputs.
pub(in crate::engine) struct Memo {
    inputs: Rows,
    /// One for each row of `inputs`.
    spans: Vec<Span>,
    pub(super) answers: Vec<Cell>,
}

impl Memo {
    pub(in crate::engine) fn new(call: &Call) -> Self {
        Self { inputs: Rows::new(call.inputs.len()), spans: vec![], answers: vec![] }
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.inputs.clear();
        self.spans.clear();
        self.answers.clear();
    }

    pub(in crate::engine) fn bytes(&self) -> usize {
        self.inputs.bytes() + 8 * self.spans.capacity() + 4 * self.answers.capacity()
    }

    #[inline(always)]
    pub(super) fn ask<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        call: &'a Call,
        inputs: &[Term],
    ) -> Flow<Span> {
        match self.inputs.find(inputs) {
            Some(known) => Ok(self.spans[known]),
            None => self.remember(machine, call, inputs),
        }
    }

    #[inline(never)]
    fn remember<'a>(&mut self, machine: &mut Machine<'a>, call: &'a Call, inputs: &[Term]) -> Flow<Span> {
        let (start, bytes) = (self.answers.len() as u32, self.bytes());
        let (mark, frame) = (machine.bindings.mark(), machine.bindings.frame(call.routine.variables));
        for (variable, &term) in call.inputs.iter().zip(inputs) {
            machine.bindings.bind(frame + variable, Value::ground(term));
        }
        let count = match call.concatenates {
            Some(operands) => self.concatenate(machine, operands, frame)?,
            None => self.solve(machine, call, frame)?,
        };
        machine.bindings.undo(mark);
        self.inputs.insert(inputs);
        self.spans.push((start, count));
        machine.lent_bytes += self.bytes() - bytes;
        Ok((start, count))
    }

    /// `++` on two known lists needs no unifier.
    fn concatenate(&mut self, machine: &mut Machine<'_>, operands: [Term; 2], frame: u32) -> Flow<u32> {
        let [front, back] = operands.map(|operand| machine.snapshot(Value::new(operand, frame)));
        let elements: Vec<_> = machine.store.elements(front).collect();
        if elements.iter().fold(front, |rest, _| machine.store.args(rest)[1]) != Term::NIL {
            return Ok(0);
        }
        let whole = machine.store.list(&elements, back);
        machine.bindings.steps += 4 * elements.len() as u64;
        machine.check_size(machine.store.size(whole).into())?;
        machine.tick()?;
        self.answers.push(whole.into());
        Ok(1)
    }

    /// Keeps the distinct answers, and returns how many there are.
    fn solve<'a>(&mut self, machine: &mut Machine<'a>, call: &'a Call, frame: u32) -> Flow<u32> {
        let (mut count, mut answer, mut distinct) = (0, vec![], Rows::new(call.outputs.len()));
        let solved = machine.solve(&call.routine.steps, frame, &mut |machine| {
            // Most calls have one answer, and need no set.
            if count == 1 {
                distinct.insert(&answer);
            }
            let mut snapshot = Snapshot::new(&mut machine.bindings, &mut machine.store);
            answer.clear();
            answer.extend(call.outputs.iter().map(|variable| snapshot.term(Value::cell(frame + variable))));
            debug_assert!(answer.iter().all(|term| term.is_ground()));
            if count == 0 || distinct.insert(&answer).1 {
                self.answers.extend(answer.iter().map(|&term| Cell::from(term)));
                count += 1;
            }
            machine
                .check_size(answer.iter().map(|&term| machine.store.size(term)).max().unwrap_or(0).into())?;
            machine.check_collected(count as usize)?;
            if call.outputs.is_empty() { Err(Halt::Found) } else { Ok(()) }
        });
        Machine::found(solved).map(|_| count)
    }
}
