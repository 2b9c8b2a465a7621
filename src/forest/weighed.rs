//! Sums over a forest whose inferences have labels.

use super::{Forest, Packed, Printer};
use crate::engine::{Flow, Halt, Limit, Machine};
use crate::weights::{self, Failure, Graph, Mantissa, Meter, Summed, Wide};

const DIVERGES: &str = "the sum of the weights diverges";
const LOWER_THEM: &str =
    "some cycle of inferences keeps or gains weight; make the weights of each context sum to at most 1";

/// Runs numerical work within the machine's limits. `Err(node)` inside says that a sum diverges there.
pub(crate) fn metered<R>(
    machine: &mut Machine<'_>,
    work: impl FnOnce(Meter<'_>) -> Result<R, Failure>,
) -> Flow<Result<R, u32>> {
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
        Err(Failure::Diverges(node)) => Ok(Err(node)),
        Err(Failure::Stopped) => flow.and(Err(Halt::Limit(Limit::Steps))),
    }
}

/// For proofs in which nothing weighs 0. `Err(node)` inside says that a sum diverges there.
pub(crate) fn sum<M: Mantissa>(
    machine: &mut Machine<'_>,
    forest: &impl Packed,
    is_wanted: &[bool],
) -> Flow<Result<Summed<M>, u32>> {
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

    pub(crate) fn sum<M: Mantissa>(&self, machine: &mut Machine<'_>, is_wanted: &[bool]) -> Flow<Summed<M>> {
        machine.hold(self.items.len() * size_of::<Wide<M>>())?;
        let weights = self.label_weights();
        let summed = metered(machine, |meter| {
            weights::sum(&self.graph, &self.components, &weights, is_wanted, meter)
        })?;
        summed.or_else(|node| Err(self.divergence(machine, node)?))
    }

    fn divergence(&self, machine: &mut Machine<'_>, mut node: u32) -> Flow<Halt> {
        while !self.is_step[node as usize] {
            node = self.graph.below(node)[0];
        }
        let item = Printer::item(machine, self.items[node as usize])?;
        let rule = &machine.plan.program.rules[self.rule_of(machine, self.graph.edges(node).start)];
        Ok(machine.fail(&rule.clause.place, format!("{DIVERGES}, at or near {item}"), LOWER_THEM))
    }

    pub(super) fn rule_of(&self, machine: &Machine<'_>, edge: usize) -> usize {
        let logged = Some(self.logged[edge]).filter(|&logged| logged != super::packed::GIVEN);
        logged.and_then(|logged| machine.plan.variants[machine.inference(logged).variant].rule).unwrap_or(0)
    }
}
