//! Takes proofs out of a forest lazily: the likeliest first if it has weights, and else the smallest.

use super::Forest;
use super::packed::{GIVEN, as_written};
use crate::engine::{Flow, Item, Logged, Machine};
use crate::term::{Term, deep};
use crate::weights::{Cost, Derivation, ROOT, Ranking, Wide};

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

pub(crate) struct Proofs<'f> {
    forest: &'f Forest,
    /// By label; empty if proofs do not go by weight.
    weights: Vec<Wide>,
    ranking: Ranking<'f>,
    taken: usize,
}

impl<'f> Proofs<'f> {
    /// The weights, if there are any, must have a finite sum.
    pub(crate) fn new(forest: &'f Forest) -> Self {
        let weights = forest.is_weighed.then(|| forest.weights());
        let ranking = Ranking::new(&forest.graph, &forest.components, &forest.is_step, weights.as_deref());
        Self { forest, weights: weights.unwrap_or_default(), ranking, taken: 0 }
    }

    pub(crate) fn has_more(&mut self) -> bool {
        self.ranking.nth(ROOT, self.taken).is_some()
    }

    pub(crate) fn next(&mut self, machine: &mut Machine<'_>) -> Flow<Option<Proof>> {
        let Some(derivation) = self.ranking.nth(ROOT, self.taken) else { return Ok(None) };
        machine.check_size(derivation.size)?;
        machine.bindings.steps = machine.bindings.steps.saturating_add(derivation.size);
        machine.tick()?;
        let mut proof = vec![];
        self.write(machine, ROOT, self.taken, &mut proof);
        self.taken += 1;
        Ok(Some(proof))
    }

    /// The inference and the label of a node's proof, with the node and rank of each premise as written.
    fn open(&mut self, machine: &Machine<'_>, node: u32, rank: usize) -> (Logged, usize, Vec<(u32, usize)>) {
        let Some(Derivation { edge, ranks, .. }) = self.ranking.nth(node, rank) else {
            return (GIVEN, 0, vec![]);
        };
        let (logged, mut parts) = (self.forest.logged[edge], vec![]);
        for (&premise, rank) in self.forest.graph.premises(edge).iter().zip(ranks) {
            match self.forest.is_step[premise as usize] {
                true => parts.push((premise, rank)),
                false => parts.extend(self.open(machine, premise, rank).2),
            }
        }
        (
            logged,
            self.forest.graph.label(edge),
            if logged == GIVEN { parts } else { as_written(machine, logged, parts) },
        )
    }

    fn write(&mut self, machine: &Machine<'_>, node: u32, rank: usize, proof: &mut Proof) -> usize {
        let (logged, label, parts) = self.open(machine, node, rank);
        let premises = deep(|| {
            parts.into_iter().map(|(premise, rank)| self.write(machine, premise, rank, proof)).collect()
        });
        let inference = (logged != GIVEN).then(|| machine.inference(logged));
        let rule = inference
            .and_then(|inference| Some((machine.plan.variants[inference.variant].rule?, inference.name)));
        let (weight, cost) =
            self.weights.get(label).map_or((Wide::one(), Cost::FREE), |&weight| (weight, Cost::of(weight)));
        proof.push(ProofStep { item: self.forest.items[node as usize], rule, premises, label, weight, cost });
        proof.len() - 1
    }
}

pub(crate) fn cost(proof: &Proof) -> Cost {
    proof.iter().fold(Cost::FREE, |cost, step| cost.plus(step.cost))
}
