//! Evaluates a system's reports on the chart and one proof.

use rustc_hash::FxHashSet;

use super::Reported;
use crate::engine::{Flow, Machine};
use crate::forest::{Printer, Proof, replay};
use crate::lang::{GOAL, PROOF_STEP, PROOF_TREE, PROVED};
use crate::term::{Term, Value, deep};

/// The proof ends in a goal if the sentence was accepted.
pub(super) fn read(machine: &mut Machine<'_>, proof: &Proof) -> Flow<Vec<(String, Reported)>> {
    let plan = machine.plan;
    let mut reports = Vec::<(String, Reported)>::new();
    if plan.program.reports.is_empty() && plan.program.remarks.is_empty() {
        return Ok(reports);
    }
    publish(machine, proof)?;
    let mut names = FxHashSet::default();
    for (clause, routine) in plan.program.reports.iter().zip(&plan.queries.reports) {
        machine.bindings.clear();
        let frame = machine.bindings.frame(routine.variables);
        let solved = machine.solve(&routine.steps, frame, &mut |machine| {
            let name = Printer::text(machine, Value::new(clause.head[0], frame))?;
            if names.insert(name.clone()) {
                machine.hold_text(&name)?;
                reports.push((name, reported(machine, Value::new(clause.head[1], frame))?));
            }
            if clause.head[0].is_ground() { Err(crate::engine::Halt::Found) } else { Ok(()) }
        });
        Machine::found(solved)?;
    }
    machine.bindings.clear();
    Ok(reports)
}

/// Fills the relations through which reports read the proof.
fn publish(machine: &mut Machine<'_>, proof: &Proof) -> Flow {
    let replayed = replay(machine, proof, false, |_, _| Ok(()))?;
    for (number, (step, live)) in proof.iter().zip(&replayed).enumerate() {
        let number = Value::ground(machine.store.int(number as i64 + 1));
        let rows = match step.premises[..] {
            [item] if step.item.relation == GOAL => {
                vec![(PROVED, vec![replayed[item].item]), (PROOF_TREE, vec![live.tree])]
            }
            _ => vec![(PROOF_STEP, vec![number, live.name, live.item])],
        };
        for (relation, values) in rows {
            let row = machine.bindings.snapshot_all(&mut machine.store, values);
            machine.give(relation, &row);
            machine.tick()?;
        }
    }
    machine.reveal();
    Ok(())
}

pub(super) fn reported(machine: &mut Machine<'_>, value: Value) -> Flow<Reported> {
    let term = machine.snapshot(value);
    machine.check_size(machine.store.size(term).into())?;
    machine.hold(64 * machine.store.size(term) as usize)?;
    let mark = machine.bindings.mark();
    let mut reader = Reader { machine, records: vec![], shared: vec![] };
    let value = reader.machine.bindings.fresh(&reader.machine.store, term);
    // The first reading finds the shared records, and the second tags them.
    let mut reported = reader.read(value, 0)?;
    if !reader.shared.is_empty() {
        reader.shared = reader.records.drain(..).filter(|record| reader.shared.contains(record)).collect();
        reported = reader.read(value, 0)?;
    }
    machine.bindings.undo(mark);
    Ok(reported)
}

/// Deeper values become text, so that nothing that handles a report needs a deep stack.
const MAX_DEPTH: usize = 100;

struct Reader<'m, 'a> {
    machine: &'m mut Machine<'a>,
    records: Vec<u32>,
    shared: Vec<u32>,
}

impl Reader<'_, '_> {
    fn read(&mut self, value: Value, depth: usize) -> Flow<Reported> {
        let machine = &mut *self.machine;
        let value = machine.walk(value);
        if let Some(&[frozen]) = machine.store.unpack(value.term, Term::FROZEN, 1) {
            let thawed = machine.bindings.fresh(&machine.store, frozen);
            return deep(|| self.read(thawed, depth));
        }
        if let Some(number) = machine.store.as_int(value.term) {
            return Ok(Reported::Int(number));
        }
        if let Some(numeral) = machine.store.numeral(value.term) {
            return Ok(Reported::Decimal(numeral));
        }
        let slash = machine.store.atom("/");
        if let Some(&[a, b]) = machine.store.unpack(value.term, slash, 2)
            && let (Some(a), Some(b @ 1..)) = (machine.store.as_int(a), machine.store.as_int(b))
        {
            return Ok(Reported::Ratio(a, b));
        }
        let (elements, end) = machine.bindings.elements(&machine.store, value);
        let is_structured = end.term == Term::NIL || value.term.is_record();
        if !is_structured || depth >= MAX_DEPTH || Printer::is_shown(machine, value)? {
            return Printer::text(machine, value).map(Reported::Text);
        }
        if value.term.is_record() {
            return self.record(value, depth);
        }
        elements
            .into_iter()
            .map(|element| self.read(element, depth + 1))
            .collect::<Flow<_>>()
            .map(Reported::List)
    }

    fn record(&mut self, record: Value, depth: usize) -> Flow<Reported> {
        let cell = self.machine.bindings.cell_of(&self.machine.store, record);
        let is_repeat = self.records.contains(&cell);
        if !is_repeat {
            self.records.push(cell);
        } else if !self.shared.contains(&cell) {
            self.shared.push(cell);
        }
        // What lies inside a shared record is not shared for that reason alone.
        let outer = is_repeat.then(|| std::mem::take(&mut self.records));
        let mut features = vec![];
        for (feature, value) in self.machine.bindings.sorted_arcs(&self.machine.store, record) {
            features.push((self.machine.store.name(feature).to_owned(), self.read(value, depth + 1)?));
        }
        if let Some(outer) = outer {
            self.records = outer;
        }
        Ok(Reported::Record {
            tag: self.shared.iter().position(|&shared| shared == cell).map(|at| at + 1),
            features,
        })
    }
}
