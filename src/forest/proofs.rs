//! Takes proofs out of a forest lazily, smallest first (Jiménez and Marzal 2000; Huang and Chiang 2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Forest;
use super::packed::{GIVEN, as_written};
use crate::engine::{Flow, Item, Logged, Machine};
use crate::term::{Term, deep};

/// The steps of one proof, each after its premises.
pub(crate) type Proof = Vec<ProofStep>;

pub(crate) struct ProofStep {
    pub(crate) item: Item,
    /// The rule's number and name; a fact has none.
    pub(crate) rule: Option<(usize, Term)>,
    pub(crate) premises: Vec<usize>,
}

/// A proof of one node: an inference, and which proof of each premise.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Derivation {
    size: u64,
    edge: usize,
    ranks: Vec<usize>,
}

#[derive(Default)]
struct Ranking {
    found: Vec<Derivation>,
    frontier: BinaryHeap<Reverse<Derivation>>,
    is_exhausted: bool,
}

pub(crate) struct Proofs<'f> {
    forest: &'f Forest,
    /// The size and the last inference of each node's smallest proof.
    smallest: Vec<(u64, usize)>,
    rankings: FxHashMap<u32, Ranking>,
    taken: usize,
}

/// Sizes saturate below this, which marks a node with no proof known yet.
const UNKNOWN: u64 = u64::MAX;

impl<'f> Proofs<'f> {
    pub(crate) fn new(forest: &'f Forest) -> Self {
        let smallest = vec![(UNKNOWN, 0); forest.items.len()];
        let mut proofs = Self { forest, smallest, rankings: FxHashMap::default(), taken: 0 };
        // One pass settles a forest without cycles.
        while proofs.relax() && forest.is_cyclic {}
        proofs
    }

    fn relax(&mut self) -> bool {
        let mut improved = false;
        for &node in &self.forest.order {
            for edge in self.forest.edges_of(node) {
                let size = self.size(
                    node,
                    self.forest.premises_of(edge).iter().map(|&premise| self.smallest[premise as usize].0),
                );
                if size < self.smallest[node as usize].0 {
                    (self.smallest[node as usize], improved) = ((size, edge), true);
                }
            }
        }
        improved
    }

    fn size(&self, node: u32, mut parts: impl Iterator<Item = u64>) -> u64 {
        let own = u64::from(self.forest.is_step[node as usize]);
        parts
            .try_fold(own, |sum, part| (part != UNKNOWN).then(|| sum.saturating_add(part).min(UNKNOWN - 1)))
            .unwrap_or(UNKNOWN)
    }

    fn simplest(&self, node: u32, edge: usize) -> Derivation {
        let premises = self.forest.premises_of(edge);
        let size = self.size(node, premises.iter().map(|&premise| self.smallest[premise as usize].0));
        Derivation { size, edge, ranks: vec![0; premises.len()] }
    }

    /// On a cycle this comes back to a node only for a proof that it has already found.
    fn nth(&mut self, node: u32, rank: usize) -> Option<Derivation> {
        let best = self.smallest[node as usize].1;
        if rank == 0 {
            return Some(self.simplest(node, best));
        }
        if !self.rankings.contains_key(&node) {
            let others = self.forest.edges_of(node).filter(|&edge| edge != best);
            let frontier = others.map(|edge| Reverse(self.simplest(node, edge))).collect();
            self.rankings.insert(
                node,
                Ranking { found: vec![self.simplest(node, best)], frontier, is_exhausted: false },
            );
        }
        loop {
            let ranking = &self.rankings[&node];
            if rank < ranking.found.len() || ranking.is_exhausted {
                return ranking.found.get(rank).cloned();
            }
            let last = ranking.found.last()?.clone();
            let successors = deep(|| self.successors(node, &last));
            let ranking = self.rankings.get_mut(&node)?;
            ranking.frontier.extend(successors.into_iter().map(Reverse));
            match ranking.frontier.pop() {
                Some(Reverse(next)) => ranking.found.push(next),
                None => ranking.is_exhausted = true,
            }
        }
    }

    /// Raising only the last raised rank or a later one reaches each combination once.
    fn successors(&mut self, node: u32, last: &Derivation) -> Vec<Derivation> {
        let premises = self.forest.premises_of(last.edge);
        let successor = |raised: usize| {
            let mut ranks = last.ranks.clone();
            ranks[raised] += 1;
            let sizes =
                premises.iter().zip(&ranks).map(|(&premise, &rank)| Some(self.nth(premise, rank)?.size));
            let sizes = sizes.collect::<Option<Vec<_>>>()?;
            Some(Derivation { size: self.size(node, sizes.into_iter()), edge: last.edge, ranks })
        };
        (last.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..premises.len())
            .filter_map(successor)
            .collect()
    }

    pub(crate) fn has_more(&mut self) -> bool {
        self.nth(0, self.taken).is_some()
    }

    pub(crate) fn next(&mut self, machine: &mut Machine<'_>) -> Flow<Option<Proof>> {
        let Some(derivation) = self.nth(0, self.taken) else { return Ok(None) };
        machine.check_size(derivation.size)?;
        machine.bindings.steps += derivation.size;
        machine.tick()?;
        let mut proof = vec![];
        self.write(machine, 0, self.taken, &mut proof);
        self.taken += 1;
        Ok(Some(proof))
    }

    /// The inference of a node's proof, with the node and rank of each premise as written.
    fn open(&mut self, machine: &Machine<'_>, node: u32, rank: usize) -> (Logged, Vec<(u32, usize)>) {
        let Some(Derivation { edge, ranks, .. }) = self.nth(node, rank) else { return (GIVEN, vec![]) };
        let (logged, mut parts) = (self.forest.edges[edge].logged, vec![]);
        for (&premise, rank) in self.forest.premises_of(edge).iter().zip(ranks) {
            match self.forest.is_step[premise as usize] {
                true => parts.push((premise, rank)),
                false => parts.extend(self.open(machine, premise, rank).1),
            }
        }
        (logged, if logged == GIVEN { parts } else { as_written(machine, logged, parts) })
    }

    fn write(&mut self, machine: &Machine<'_>, node: u32, rank: usize, proof: &mut Proof) -> usize {
        let (logged, parts) = self.open(machine, node, rank);
        let premises = deep(|| {
            parts.into_iter().map(|(premise, rank)| self.write(machine, premise, rank, proof)).collect()
        });
        let inference = (logged != GIVEN).then(|| machine.inference(logged));
        let rule = inference
            .and_then(|inference| Some((machine.plan.variants[inference.variant].rule?, inference.name)));
        proof.push(ProofStep { item: self.forest.items[node as usize], rule, premises });
        proof.len() - 1
    }
}
