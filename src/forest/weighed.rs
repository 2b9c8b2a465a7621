//! Sums over a forest whose inferences have labels.

use super::{Forest, Packed, Printer, Proofs};
use crate::engine::{Flow, Halt, Limit, Machine};
use crate::graph::Successors;
use crate::weights::{self, Failure, Graph, Mantissa, Meter, NoSum, Summed, Ties, Wide};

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

/// A result, or else a node at which there is no sum, and why.
pub(crate) type IfSummed<R> = Result<R, (u32, NoSum)>;

/// Runs numerical work within the machine's limits.
pub(crate) fn metered<R>(
    machine: &mut Machine<'_>,
    work: impl FnOnce(Meter<'_>) -> Result<R, Failure>,
) -> Flow<IfSummed<R>> {
    let (mut flow, mut held) = (Ok(()), 0);
    let result = work(&mut |steps, bytes| {
        // A step of elimination is much cheaper than one of a join.
        machine.bindings.steps += steps as u64 / 16;
        flow = machine.hold(bytes.saturating_sub(held));
        held = held.max(bytes);
        flow.is_ok()
    });
    match result {
        Ok(result) => Ok(Ok(result)),
        Err(Failure::At(node, fault)) => Ok(Err((node, fault))),
        Err(Failure::Stopped) => flow.and(Err(Halt::Limit(Limit::Steps))),
    }
}

/// For proofs in which nothing weighs 0.
pub(crate) fn sum<M: Mantissa>(
    machine: &mut Machine<'_>,
    forest: &impl Packed,
    is_wanted: &[bool],
) -> Flow<IfSummed<Summed<M>>> {
    machine.hold(forest.graph().node_count() * size_of::<Wide<M>>())?;
    let weights = forest.weights().unwrap_or_default();
    metered(machine, |meter| {
        weights::sum_positive(forest.graph(), forest.components(), &weights, is_wanted, meter)
    })
}

impl Forest {
    /// By label.
    pub(crate) fn label_weights(&self) -> Vec<Wide> {
        self.labels.iter().map(|label| label.weight * label.input_weight).collect()
    }

    pub(crate) fn try_sum<M: Mantissa>(
        &self,
        machine: &mut Machine<'_>,
        is_wanted: &[bool],
    ) -> Flow<IfSummed<Summed<M>>> {
        machine.hold(self.items.len() * size_of::<Wide<M>>())?;
        let weights = self.label_weights();
        metered(machine, |meter| weights::sum(&self.graph, &self.components, &weights, is_wanted, meter))
    }

    pub(crate) fn sum<M: Mantissa>(&self, machine: &mut Machine<'_>, is_wanted: &[bool]) -> Flow<Summed<M>> {
        self.try_sum(machine, is_wanted)?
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
