//! Sums over a forest whose inferences have labels.

use super::{Forest, Packed, Printer, Proofs, metered};
use crate::engine::{Flow, Halt, Machine};
use crate::graph::Successors;
use crate::weights::{Mantissa, NoSum, Summed, Ties, Wide, uses};

/// A cause and a remedy.
pub(crate) fn no_sum(fault: NoSum) -> (&'static str, &'static str) {
    match fault {
        NoSum::Diverges => (
            "the sum of the weights diverges",
            "some cycle of inferences keeps or gains weight; make the weights of each context sum to at most 1",
        ),
        NoSum::Imprecise => (
            "the sum of the weights is so near the critical point that the arithmetic cannot tell its value",
            "write the weights exactly, as ratios or with at most 15 digits, or make the cycle lose more weight; `--no-entropy` needs fewer digits",
        ),
    }
}

impl Forest {
    /// By label.
    pub(crate) fn label_weights(&self) -> Vec<Wide> {
        self.labels.iter().map(|label| label.weight * label.input_weight).collect()
    }

    pub(crate) fn sum<M: Mantissa>(&self, machine: &mut Machine<'_>, is_wanted: &[bool]) -> Flow<Summed<M>> {
        self.try_sum(machine, is_wanted)?
            .or_else(|(node, fault)| Err(self.fail(machine, node, no_sum(fault))?))
    }

    /// By node: how often a proof uses it, on average by weight.
    pub(crate) fn uses(&self, machine: &mut Machine<'_>) -> Flow<Vec<f64>> {
        machine.afford(2 * self.graph.bytes() + 64 * self.items.len())?;
        let weights = self.label_weights();
        metered(machine, |meter| uses(&self.graph, &self.components, &weights, meter))?
            .or_else(|(node, fault)| Err(self.fail(machine, node, no_sum(fault))?))
    }

    pub(crate) fn proofs(&self, machine: &mut Machine<'_>, ties: Ties) -> Flow<Proofs<'_, Self>> {
        let fault = (
            "a cycle of inferences gains weight, so no proof is the best and the sum diverges",
            "make the weights on the cycle multiply to at most 1",
        );
        Proofs::new(self, ties).or_else(|node| Err(self.fail(machine, node, fault)?))
    }

    fn fail(&self, machine: &mut Machine<'_>, mut node: u32, (cause, remedy): (&str, &str)) -> Flow<Halt> {
        while !self.is_step[node as usize] {
            node = self.graph.below(node)[0];
        }
        let item = Printer::item(machine, self.items[node as usize])?;
        let rule = &machine.plan.program.rules[self.rule_of(machine, self.graph.edges(node).start)];
        Ok(machine.fail(&rule.clause.place, format!("{cause}, at or near {item}"), remedy))
    }

    pub(super) fn rule_of(&self, machine: &Machine<'_>, edge: usize) -> usize {
        let logged = Some(self.logged[edge]).filter(|&logged| logged != super::packed::GIVEN);
        logged.and_then(|logged| machine.plan.variants[machine.inference(logged).variant].rule).unwrap_or(0)
    }
}
