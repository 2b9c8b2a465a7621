//! A node's proofs, lazily, the best first (Jiménez and Marzal 2000; Huang and Chiang 2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Components, Edge, Graph, Wide};
use crate::term::deep;

/// −log₂ of a weight, in fixed point, so that equal products tie whatever their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost(i64);

impl Cost {
    /// That of the weight 0, and of a node with no proof known.
    pub(crate) const INFINITE: Self = Self(i64::MAX);
    pub(crate) const FREE: Self = Self(0);
    const BIT: f64 = (1u64 << 40) as f64;

    pub(crate) fn of_bits(bits: f64) -> Self {
        Self(((bits * Self::BIT).round() as i64).min(i64::MAX - 1))
    }

    pub(crate) fn of(weight: Wide) -> Self {
        weight.log2().map_or(Self::INFINITE, |bits| Self::of_bits(-bits))
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        if self.max(other) == Self::INFINITE {
            Self::INFINITE
        } else {
            Self(self.0.saturating_add(other.0).min(i64::MAX - 1))
        }
    }
}

/// Proofs go by cost, and then by their number of steps.
type Key = (Cost, u64);

const UNKNOWN: Key = (Cost::INFINITE, 0);

/// A proof of one node: an edge, and which proof of each premise.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Derivation {
    pub(crate) cost: Cost,
    pub(crate) size: u64,
    pub(crate) edge: usize,
    pub(crate) ranks: Vec<usize>,
}

#[derive(Default)]
struct Ranked {
    found: Vec<Derivation>,
    frontier: BinaryHeap<Reverse<Derivation>>,
    is_exhausted: bool,
}

/// Proofs that weigh 0 are left out. No cycle may weigh more than 1.
pub(crate) struct Ranking<'g, G> {
    graph: &'g G,
    /// Whether each node counts towards the size.
    is_step: &'g [bool],
    /// By label.
    costs: Vec<Cost>,
    /// The key of each node's best proof, and its last edge.
    best: Vec<Key>,
    best_edges: Vec<u32>,
    ranked: FxHashMap<u32, Ranked>,
}

impl<'g, G: Graph> Ranking<'g, G> {
    /// With no weights, the smallest proofs come first.
    pub(crate) fn new(
        graph: &'g G,
        components: &Components,
        is_step: &'g [bool],
        weights: Option<&[Wide]>,
    ) -> Self {
        let costs = weights.unwrap_or_default().iter().map(|&weight| Cost::of(weight)).collect();
        let (best, best_edges) = (vec![UNKNOWN; graph.node_count()], vec![0; graph.node_count()]);
        let mut ranking = Self { graph, is_step, costs, best, best_edges, ranked: FxHashMap::default() };
        if weights.is_some() || components.post_order.is_empty() {
            components.blocks().for_each(|block| ranking.settle(block.nodes, block.is_cyclic()));
        } else {
            // The order decides among proofs of one size, and users have pinned that choice.
            ranking.settle(&components.post_order, components.is_cyclic());
        }
        ranking
    }

    /// A best proof repeats no node on a branch, which bounds the passes.
    fn settle(&mut self, nodes: &[u32], is_cyclic: bool) {
        for _ in 0..if is_cyclic { nodes.len() } else { 1 } {
            let mut has_improved = false;
            for &node in nodes {
                let mut best = (self.best[node as usize], usize::MAX);
                self.graph.visit_edges(
                    node,
                    #[inline(always)]
                    |edge| {
                        if self.least_cost(edge) <= best.0.0
                            && let key = self.best_key(node, edge)
                            && key < best.0
                        {
                            best = (key, edge.number);
                        }
                    },
                );
                if best.1 != usize::MAX {
                    (self.best[node as usize], self.best_edges[node as usize], has_improved) =
                        (best.0, best.1 as u32, true);
                }
            }
            if !has_improved {
                return;
            }
        }
    }

    /// No more than the cost of the edge's best proof, and quick to find: most edges lose by it.
    #[inline(always)]
    fn least_cost(&self, edge: Edge<'_>) -> Cost {
        let mut cost = self.costs.get(edge.label).copied().unwrap_or_default().0;
        for &premise in edge.premises {
            cost = cost.saturating_add(self.best[premise as usize].0.0);
        }
        Cost(cost.min(i64::MAX - 1))
    }

    #[inline(always)]
    fn key(&self, node: u32, label: usize, parts: impl Iterator<Item = Key>) -> Key {
        let own =
            (self.costs.get(label).copied().unwrap_or_default(), u64::from(self.is_step[node as usize]));
        parts.fold(own, |(cost, size), part| (cost.plus(part.0), size.saturating_add(part.1)))
    }

    #[inline(always)]
    fn best_key(&self, node: u32, edge: Edge<'_>) -> Key {
        self.key(node, edge.label, edge.premises.iter().map(|&premise| self.best[premise as usize]))
    }

    fn best_by(&self, node: u32, edge: Edge<'_>) -> Option<Derivation> {
        let ((cost, size), ranks) = (self.best_key(node, edge), vec![0; edge.premises.len()]);
        (cost != Cost::INFINITE).then_some(Derivation { cost, size, edge: edge.number, ranks })
    }

    /// On a cycle this comes back to a node only for a proof that it has already found.
    pub(crate) fn nth(&mut self, node: u32, rank: usize) -> Option<Derivation> {
        if self.best[node as usize] == UNKNOWN {
            return None;
        }
        let number = self.best_edges[node as usize] as usize;
        let first = || {
            let (label, premises) = self.graph.edge(node, number);
            self.best_by(node, Edge { number, label, premises: &premises })
        };
        if rank == 0 {
            return first();
        }
        if !self.ranked.contains_key(&node) {
            let (found, mut others) = (vec![first()?], vec![]);
            self.graph.visit_edges(node, |edge| {
                others.extend(self.best_by(node, edge).filter(|_| edge.number != number).map(Reverse))
            });
            self.ranked.insert(node, Ranked { found, frontier: others.into(), is_exhausted: false });
        }
        loop {
            let ranked = &self.ranked[&node];
            if rank < ranked.found.len() || ranked.is_exhausted {
                return ranked.found.get(rank).cloned();
            }
            let last = ranked.found.last()?.clone();
            let successors = deep(|| self.successors(node, &last));
            let ranked = self.ranked.get_mut(&node)?;
            ranked.frontier.extend(successors.into_iter().map(Reverse));
            match ranked.frontier.pop() {
                Some(Reverse(next)) => ranked.found.push(next),
                None => ranked.is_exhausted = true,
            }
        }
    }

    /// Raising only the last raised rank or a later one reaches each combination once.
    fn successors(&mut self, node: u32, last: &Derivation) -> Vec<Derivation> {
        let (label, premises) = self.graph.edge(node, last.edge);
        let successor = |raised: usize| {
            let mut ranks = last.ranks.clone();
            ranks[raised] += 1;
            let parts = premises.iter().zip(&ranks).map(|(&premise, &rank)| self.nth(premise, rank));
            let parts =
                parts.map(|part| part.map(|part| (part.cost, part.size))).collect::<Option<Vec<_>>>()?;
            let (cost, size) = self.key(node, label, parts.into_iter());
            Some(Derivation { cost, size, edge: last.edge, ranks })
        };
        (last.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..premises.len())
            .filter_map(successor)
            .collect()
    }
}
