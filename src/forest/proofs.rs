//! Takes proofs out of a forest lazily: the likeliest first if it has weights, and else the smallest.

use super::lots::Lots;
use super::packed::Packed;
use super::premises::as_written;
use crate::engine::{Flow, Item, Machine};
use crate::plan::VariantId;
use crate::term::{Term, deep};
use crate::weights::{Cost, Derivation, Graph, ROOT, Ranking, Ties, Wide};

/// The steps of one proof, each after its premises.
pub(crate) type Proof = Vec<ProofStep>;

pub(crate) struct ProofStep {
    pub(crate) item: Item,
    /// The rule's number and name; a fact has none.
    pub(crate) rule: Option<(usize, Term)>,
    pub(crate) premises: Vec<usize>,
    /// Its inference's label in the forest, and what that weighs and costs.
    pub(crate) label: usize,
    pub(crate) weight: Wide,
    pub(crate) cost: Cost,
}

pub(crate) struct Proofs<'f, F: Packed> {
    forest: &'f F,
    /// By label; empty if proofs do not go by weight.
    weights: Vec<Wide>,
    ranking: Ranking<'f, F::Graph>,
    lots: Lots,
    taken: usize,
}

/// The last step of a node's proof.
#[derive(Default)]
struct Opened {
    inference: Option<(VariantId, Term)>,
    label: usize,
    /// The node and the rank of each premise as written.
    parts: Vec<(u32, usize)>,
}

impl<'f, F: Packed> Proofs<'f, F> {
    /// Fails with a node on a cycle that gains weight, on which no proof is the best.
    pub(crate) fn new(forest: &'f F, ties: Ties) -> Result<Self, u32> {
        Self::by(forest, forest.weights(), ties)
    }

    /// Every proof, whatever it weighs.
    pub(crate) fn unweighed(forest: &'f F, ties: Ties) -> Result<Self, u32> {
        Self::by(forest, None, ties)
    }

    fn by(forest: &'f F, weights: Option<Vec<Wide>>, ties: Ties) -> Result<Self, u32> {
        let ranking =
            Ranking::new(forest.graph(), forest.components(), forest.is_step(), weights.as_deref(), ties)?;
        Ok(Self { forest, weights: weights.unwrap_or_default(), ranking, lots: Lots::default(), taken: 0 })
    }

    fn nth(&mut self, machine: &mut Machine<'_>, node: u32, rank: usize) -> Option<Derivation> {
        self.ranking.nth(node, rank, &mut |node, edge| self.lots.of(machine, self.forest, node, edge))
    }

    pub(crate) fn has_more(&mut self, machine: &mut Machine<'_>) -> bool {
        self.nth(machine, ROOT, self.taken).is_some()
    }

    pub(crate) fn next(&mut self, machine: &mut Machine<'_>) -> Flow<Option<Proof>> {
        let Some(derivation) = self.nth(machine, ROOT, self.taken) else { return Ok(None) };
        machine.check_size(derivation.size)?;
        machine.bindings.steps = machine.bindings.steps.saturating_add(derivation.size);
        machine.tick()?;
        let mut proof = vec![];
        self.write(machine, ROOT, self.taken, &mut proof);
        self.taken += 1;
        Ok(Some(proof))
    }

    fn open(&mut self, machine: &mut Machine<'_>, node: u32, rank: usize) -> Opened {
        let Some(Derivation { edge, ranks, .. }) = self.nth(machine, node, rank) else {
            return Opened::default();
        };
        let ((label, premises), mut parts) = (self.forest.graph().edge(node, edge), vec![]);
        for (premise, rank) in premises.into_iter().zip(ranks) {
            match self.forest.is_step()[premise as usize] {
                true => parts.push((premise, rank)),
                false => parts.extend(self.open(machine, premise, rank).parts),
            }
        }
        let inference = self.forest.inference(machine, node, edge);
        if let Some((variant, _)) = inference {
            parts = as_written(machine, variant, parts);
        }
        Opened { inference, label, parts }
    }

    fn write(&mut self, machine: &mut Machine<'_>, node: u32, rank: usize, proof: &mut Proof) -> usize {
        let Opened { inference, label, parts } = self.open(machine, node, rank);
        let premises = deep(|| {
            parts.into_iter().map(|(premise, rank)| self.write(machine, premise, rank, proof)).collect()
        });
        let rule = inference.and_then(|(variant, name)| Some((machine.plan.variants[variant].rule?, name)));
        let weight = self.weights.get(label).copied().unwrap_or(Wide::one());
        let cost = self.ranking.cost_of(label);
        proof.push(ProofStep { item: self.forest.item(machine, node), rule, premises, label, weight, cost });
        proof.len() - 1
    }
}

pub(crate) fn cost(proof: &Proof) -> Cost {
    proof.iter().fold(Cost::FREE, |cost, step| cost.plus(step.cost))
}
