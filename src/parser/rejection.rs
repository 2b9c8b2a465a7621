//! Why a sentence was rejected, in the words of the system's `explain` statements.

use super::inspect::smallest_proof;
use super::{Outcome, Step};
use crate::engine::{Flow, Halt, Machine};
use crate::forest::{Printer, Proof};
use crate::lang::{Clause, Remark};
use crate::plan::{Plan, Routine};
use crate::term::Value;

/// One line of an explanation, and the step of the attempt (from 0) that it is about.
pub(super) type Reason = (String, Option<usize>);

pub(super) fn remarks(plan: &Plan) -> impl Iterator<Item = (&Remark, &Clause, &Routine)> {
    let remarks = plan.program.remarks.iter().zip(&plan.queries.remarks);
    remarks.map(|((clause, remark), routine)| (remark, clause, routine))
}

/// The smallest proof of the first item that an `attempt` statement names.
pub(super) fn attempt(machine: &mut Machine<'_>) -> Flow<Option<Proof>> {
    for (remark, clause, routine) in remarks(machine.plan) {
        let Remark::Attempt(relation) = *remark else { continue };
        machine.bindings.clear();
        let frame = machine.bindings.frame(routine.variables);
        if !machine.solve_once(&routine.steps, frame)? {
            continue;
        }
        let wanted = machine.snapshot(Value::new(clause.head[0], frame));
        // The conditions may have bound variables of the item, which then only unifies.
        let mut chosen = None;
        for item in machine.items().filter(|item| item.relation == relation).collect::<Vec<_>>() {
            machine.tick()?;
            machine.bindings.clear();
            let stored = machine.instantiate_item(item);
            if machine.snapshot(stored) == wanted {
                chosen = Some(item);
                break;
            }
            let wanted = machine.bindings.fresh(&machine.store, wanted);
            chosen = chosen.or_else(|| machine.unify(wanted, stored).then_some(item));
        }
        machine.bindings.clear();
        return chosen.map(|item| smallest_proof(machine, item)).transpose();
    }
    Ok(None)
}

/// More would explain nothing.
const MOST_REASONS: usize = 20;

/// Every distinct line of the `explain` statements. The proof must be published already.
pub(super) fn reasons(machine: &mut Machine<'_>) -> Flow<Vec<Reason>> {
    let mut reasons: Vec<Reason> = vec![];
    for (remark, clause, routine) in remarks(machine.plan) {
        let Remark::Explain(pieces) = remark else { continue };
        machine.bindings.clear();
        let frame = machine.bindings.frame(routine.variables);
        let solved = machine.solve(&routine.steps, frame, &mut |machine| {
            if reasons.len() == MOST_REASONS {
                return Err(Halt::Found);
            }
            let text = Printer::print(machine, |printer| printer.fill(pieces, frame))?;
            machine.hold_text(&text)?;
            let step = clause.head.first().map(|&step| machine.walk(Value::new(step, frame)).term);
            let step =
                step.and_then(|step| usize::try_from(machine.store.as_int(step)?).ok()?.checked_sub(1));
            if reasons.iter().all(|(known, _)| *known != text) {
                reasons.push((text, step));
            }
            Ok(())
        });
        Machine::found(solved)?;
    }
    machine.bindings.clear();
    Ok(reasons)
}

impl Outcome {
    /// Adds the lines to the explanation and, if `marks`, to the steps that they are about.
    pub(super) fn explain(&mut self, reasons: Vec<Reason>, marks: bool) {
        for (text, step) in reasons {
            if let Some(Step { remarks, .. }) = step.filter(|_| marks).and_then(|at| self.attempt.get_mut(at))
            {
                remarks.push(text.clone());
            }
            self.explanation.push(text);
        }
    }
}
