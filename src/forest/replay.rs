//! Makes the inferences of one proof again, all under one set of bindings, and evaluates their
//! tree templates. So a variable that a late step binds is bound in the early steps too.

use super::proofs::{Proof, ProofStep};
use crate::engine::{Flow, Halt, Machine};
use crate::lang::Rule;
use crate::term::{Term, Value};

/// One step, live in the machine's bindings.
#[derive(Clone, Copy)]
pub(crate) struct Replayed {
    pub(crate) item: Value,
    pub(crate) name: Value,
    pub(crate) tree: Value,
}

/// `after_step` sees each step while later ones have yet to bind anything. Unless `all_trees` is
/// set, only the templates that the last step's value needs are evaluated.
pub(crate) fn replay<'a>(
    machine: &mut Machine<'a>,
    proof: &Proof,
    all_trees: bool,
    mut after_step: impl FnMut(&mut Machine<'a>, Replayed) -> Flow,
) -> Flow<Vec<Replayed>> {
    machine.bindings.clear();
    let mut replayed: Vec<Replayed> = Vec::with_capacity(proof.len());
    let mut is_needed = vec![all_trees; proof.len()];
    for (at, step) in proof.iter().enumerate().rev() {
        is_needed[at] |= at + 1 == proof.len();
        let uses = step.rule.map_or(&[][..], |(number, _)| &machine.plan.queries.replays[number].uses_trees);
        step.premises
            .iter()
            .zip(uses)
            .for_each(|(&premise, &is_used)| is_needed[premise] |= is_used && is_needed[at]);
    }
    for (step, is_needed) in proof.iter().zip(is_needed) {
        let item = machine.instantiate_item(step.item);
        let mut live = Replayed { item, name: Value::ground(machine.store.atom("given")), tree: item };
        if let Some((number, name)) = step.rule {
            let rule = &machine.plan.program.rules[number];
            let frame = machine.bindings.frame(rule.clause.names.len() as u32);
            machine.bindings.forget_constraints();
            for (goal, &premise) in rule.clause.body.iter().zip(&step.premises) {
                let (row, live) = (machine.row(proof[premise].item).to_vec(), replayed[premise].item);
                unify_row(machine, &goal.args, frame, &row, live.frame);
                row.get(goal.args.len())
                    .into_iter()
                    .for_each(|&list| machine.bindings.assume(&machine.store, list, live.frame));
            }
            conclude(machine, number, name, step, frame, item.frame)?;
            let premises: Vec<_> = step.premises.iter().map(|&premise| replayed[premise].tree).collect();
            live.name = Value::new(machine.store.unlabelled(rule.name), frame);
            if is_needed {
                live.tree = tree_value(machine, number, frame, &premises)?;
            }
        }
        after_step(machine, live)?;
        replayed.push(live);
    }
    machine.bindings.forget_constraints();
    Ok(replayed)
}

fn unify_row(machine: &mut Machine<'_>, pattern: &[Term], frame: u32, row: &[Term], own: u32) -> bool {
    pattern
        .iter()
        .zip(row)
        .all(|(&term, &stored)| machine.unify(Value::new(term, frame), Value::new(stored, own)))
}

/// Finds the solution of the rule's conditions that gave this step.
fn conclude(
    machine: &mut Machine<'_>,
    number: usize,
    name: Term,
    step: &ProofStep,
    frame: u32,
    own: u32,
) -> Flow {
    let plan = machine.plan;
    let (Rule { clause, relation, name: written, .. }, replay) =
        (&plan.program.rules[number], &plan.queries.replays[number]);
    let row = machine.row(step.item).to_vec();
    if !replay.is_ground {
        let mark = machine.bindings.mark();
        let solved = machine.solve(&replay.conditions.steps, frame, &mut |machine| {
            let is_it = machine.snapshot(Value::new(*written, frame)) == name
                && machine.conclusion(*relation, &clause.head, frame) == row;
            if is_it { Err(Halt::Found) } else { Ok(()) }
        });
        if !Machine::found(solved)? {
            machine.bindings.undo(mark);
        }
    }
    let stored_name = machine.bindings.fresh(&machine.store, name);
    machine.unify(Value::new(*written, frame), stored_name);
    // Later steps used a restricted item as it was stored, so it must stay that general.
    if plan.program.relations[*relation].restrictions.is_empty() {
        unify_row(machine, &clause.head, frame, &row, own);
    }
    if replay.is_ground && !replay.skips_conditions {
        machine.solve_once(&replay.conditions.steps, frame)?;
    }
    Ok(())
}

fn tree_value(machine: &mut Machine<'_>, number: usize, frame: u32, premises: &[Value]) -> Flow<Value> {
    let plan = machine.plan;
    let rule = &plan.program.rules[number];
    let value = match (&rule.tree, premises) {
        (None, [only]) => return Ok(*only),
        (None, _) => machine.bindings.list(&mut machine.store, premises),
        (Some(template), _) => {
            for (variable, &premise) in
                template.premises.iter().filter_map(|term| term.as_var()).zip(premises)
            {
                machine.bindings.bind(frame + variable as u32, premise);
            }
            if !machine.solve_once(&plan.queries.replays[number].tree.steps, frame)? {
                let cause =
                    format!("the tree template of `{}` has no solution in this proof", rule.figure.name);
                return Err(machine.fail(
                    &rule.clause.place,
                    cause,
                    "its conditions must hold for every inference; `++` takes lists",
                ));
            }
            Value::new(template.value, frame)
        }
    };
    // A finished subtree is stored, so that later steps need not walk it again.
    Ok(if machine.bindings.is_ground(&machine.store, value) {
        Value::ground(machine.snapshot(value))
    } else {
        value
    })
}
