//! An inference's premises as its rule has them, whatever the plan made of it.

use crate::engine::{Item, Logged, Machine};
use crate::plan::{Role, VariantId};
use crate::term::Term;

/// The item's earliest inference: its name, and its premises as written.
pub(crate) fn first_inference(machine: &Machine<'_>, item: Item) -> Option<(Term, Vec<Item>)> {
    let logged = machine.inferences(item).last()?;
    Some((machine.inference(logged).name, opened_premises(machine, logged)))
}

/// An inference's premises as written, with the earliest of those that a partial join stands for.
pub(super) fn opened_premises(machine: &Machine<'_>, logged: Logged) -> Vec<Item> {
    let inference = machine.inference(logged);
    let opened = inference.premises().flat_map(|premise| match machine.plan.layouts[premise.relation].role {
        Role::Partial => first_inference(machine, premise).map(|(_, premises)| premises).unwrap_or_default(),
        _ => vec![premise],
    });
    as_written(machine, inference.variant, opened.collect())
}

/// Undoes the planner's reordering of an inference's premises.
pub(super) fn as_written<T: Copy>(machine: &Machine<'_>, variant: VariantId, premises: Vec<T>) -> Vec<T> {
    match &machine.plan.variants[variant].premise_order[..] {
        [] => premises,
        order => order.iter().map(|&at| premises[at]).collect(),
    }
}
