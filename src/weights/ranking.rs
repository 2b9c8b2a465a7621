//! A node's proofs, lazily, the best first (Jiménez and Marzal 2000; Huang and Chiang 2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Cost, Edge, Graph, ROOT, Wide};
use crate::graph::Components;
use crate::term::deep;

/// Proofs go by cost, and then by their number of steps.
type Key = (Cost, u64);

/// Gives a node's edge a number that depends only on what it infers, and how. Tied proofs go by their sums.
pub(crate) type Lots<'l> = &'l mut dyn FnMut(u32, usize) -> u32;

/// A proof of one node: an edge, and which proof of each premise.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Derivation {
    pub(crate) cost: Cost,
    pub(crate) size: u64,
    /// The sum of its lots, once that is needed.
    lot: Option<u64>,
    pub(crate) edge: usize,
    pub(crate) ranks: Vec<usize>,
}

/// Which of several proofs with one cost and size comes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ties {
    /// That of the earlier edge, which depends on the evaluator and the plan.
    AsFound,
    ByLot,
    /// The same, and proofs that do not tie with the best are left out.
    BestByLot,
}

#[derive(Default)]
struct Ranked {
    found: Vec<Derivation>,
    frontier: BinaryHeap<Reverse<Derivation>>,
    is_exhausted: bool,
}

/// Proofs that weigh 0 are left out.
pub(crate) struct Ranking<'g, G> {
    graph: &'g G,
    /// Whether each node counts towards the size.
    is_step: &'g [bool],
    ties: Ties,
    /// By label.
    costs: Vec<Cost>,
    /// The cost and the size of each node's best proof, and its last edge.
    best_costs: Vec<Cost>,
    best_sizes: Vec<u64>,
    best_edges: Vec<u32>,
    /// For the nodes whose ties have been broken: the best proof's sum of lots.
    best_lots: FxHashMap<u32, u64>,
    ranked: FxHashMap<u32, Ranked>,
}

impl<'g, G: Graph> Ranking<'g, G> {
    /// With no weights, the smallest proofs come first. Fails with a node on a cycle that gains weight.
    pub(crate) fn new(
        graph: &'g G,
        components: &Components,
        is_step: &'g [bool],
        weights: Option<&[Wide]>,
        ties: Ties,
    ) -> Result<Self, u32> {
        let unsettled = |cost: fn(Wide) -> Cost| Self {
            graph,
            is_step,
            ties,
            costs: weights.unwrap_or_default().iter().map(|&weight| cost(weight)).collect(),
            best_costs: vec![Cost::INFINITE; graph.node_count()],
            best_sizes: vec![0; graph.node_count()],
            best_edges: vec![0; graph.node_count()],
            best_lots: FxHashMap::default(),
            ranked: FxHashMap::default(),
        };
        if weights.is_none() && !components.post_order.is_empty() {
            // The order decides among proofs of one size, and users have pinned that choice.
            let mut ranking = unsettled(Cost::of);
            return ranking.settle(&components.post_order, components.is_cyclic(), false).map(|()| ranking);
        }
        let may_gain =
            components.is_cyclic() && weights.iter().copied().flatten().any(|own| own.value() > 1.0);
        // A cycle that only a weight of 0 leads to is in no proof that counts.
        let mut is_useful = None;
        if may_gain && weights.iter().copied().flatten().any(|weight| weight.is_zero()) {
            let mut proved = unsettled(|weight| if weight.is_zero() { Cost::INFINITE } else { Cost::FREE });
            components.blocks().try_for_each(|block| proved.settle(block.nodes, block.is_cyclic(), false))?;
            is_useful = Some(proved.in_some_proof());
        }
        let settled = |cost| {
            let mut ranking = unsettled(cost);
            for block in components.blocks() {
                let useful = is_useful.as_ref().map(|is_useful| {
                    block.nodes.iter().copied().filter(|&node| is_useful[node as usize]).collect::<Vec<_>>()
                });
                ranking.settle(useful.as_deref().unwrap_or(block.nodes), block.is_cyclic(), may_gain)?;
            }
            Ok(ranking)
        };
        // Rounded costs can hide a cycle's gain, and can make one up.
        let strict = may_gain.then(|| settled(Cost::at_least)).transpose()?;
        settled(Cost::of).or_else(|node| strict.ok_or(node))
    }

    pub(crate) fn cost_of(&self, label: usize) -> Cost {
        self.costs.get(label).copied().unwrap_or_default()
    }

    fn best(&self, node: u32) -> Key {
        (self.best_costs[node as usize], self.best_sizes[node as usize])
    }

    /// By node: whether a proof of the root that weighs more than 0 has it.
    fn in_some_proof(&self) -> Vec<bool> {
        let mut is_reached = vec![false; self.graph.node_count()];
        let mut todo = vec![ROOT];
        while let Some(node) = todo.pop() {
            if !std::mem::replace(&mut is_reached[node as usize], true) {
                self.graph.visit_edges(node, |edge| {
                    if self.best_key(node, edge).0 != Cost::INFINITE {
                        todo.extend(edge.premises);
                    }
                });
            }
        }
        is_reached
    }

    /// A best proof repeats no node on a branch, which bounds the passes.
    fn settle(&mut self, nodes: &[u32], is_cyclic: bool, may_gain: bool) -> Result<(), u32> {
        let passes = if is_cyclic { nodes.len() + 1 } else { 1 };
        for pass in 1..=passes {
            let mut has_improved = false;
            for &node in nodes {
                let mut best = (self.best(node), usize::MAX);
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
                    (self.best_costs[node as usize], self.best_sizes[node as usize]) = best.0;
                    self.best_edges[node as usize] = best.1 as u32;
                    has_improved = true;
                }
            }
            if may_gain && is_cyclic && (pass.is_power_of_two() || pass == passes || !has_improved) {
                let mut is_open = nodes.iter().map(|&node| (node, None)).collect();
                nodes.iter().try_for_each(|&node| self.check_descent(node, &mut is_open))?;
            }
            if !has_improved {
                break;
            }
        }
        Ok(())
    }

    /// The best edges so far lead back to a node only round a cycle that gains weight. `is_open` has the
    /// block's nodes, with `None` for those that have not been met.
    fn check_descent(&self, node: u32, is_open: &mut FxHashMap<u32, Option<bool>>) -> Result<(), u32> {
        match is_open.get(&node) {
            Some(Some(true)) => return Err(node),
            Some(None) if self.best(node).0 != Cost::INFINITE => {}
            _ => return Ok(()),
        }
        is_open.insert(node, Some(true));
        let (_, premises) = self.graph.edge(node, self.best_edges[node as usize] as usize);
        premises.into_iter().try_for_each(|premise| deep(|| self.check_descent(premise, is_open)))?;
        is_open.insert(node, Some(false));
        Ok(())
    }

    /// No more than the cost of the edge's best proof, and quick to find: most edges lose by it.
    #[inline(always)]
    fn least_cost(&self, edge: Edge<'_>) -> Cost {
        Cost::quick_sum(
            self.cost_of(edge.label),
            edge.premises.iter().map(|&premise| self.best_costs[premise as usize]),
        )
    }

    #[inline(always)]
    fn key(&self, node: u32, label: usize, parts: impl Iterator<Item = Key>) -> Key {
        let own = (self.cost_of(label), u64::from(self.is_step[node as usize]));
        parts.fold(own, |(cost, size), part| (cost.plus(part.0), size.saturating_add(part.1)))
    }

    #[inline(always)]
    fn best_key(&self, node: u32, edge: Edge<'_>) -> Key {
        self.key(node, edge.label, edge.premises.iter().map(|&premise| self.best(premise)))
    }

    /// The best proof by each of the node's edges, or by those that tie with its best.
    fn best_by_edges(&self, node: u32, only_tied: bool) -> Vec<Derivation> {
        let best = self.best(node);
        let mut found = vec![];
        self.graph.visit_edges(node, |edge| {
            if (!only_tied || self.least_cost(edge) <= best.0)
                && let (cost, size) = self.best_key(node, edge)
                && cost != Cost::INFINITE
                && (!only_tied || (cost, size) == best)
            {
                let ranks = vec![0; edge.premises.len()];
                found.push(Derivation { cost, size, lot: None, edge: edge.number, ranks });
            }
        });
        found
    }

    /// Fills in the sum of lots. The premises' proofs must be smaller, or be known.
    fn drawn(&mut self, node: u32, derivation: Derivation, lots: Lots<'_>) -> Derivation {
        let mut lot = u64::from(lots(node, derivation.edge));
        for (premise, &rank) in self.graph.edge(node, derivation.edge).1.into_iter().zip(&derivation.ranks) {
            let part = match self.best_lots.get(&premise) {
                Some(&best) if rank == 0 => Some(best),
                _ => deep(|| self.nth(premise, rank, lots)).and_then(|part| part.lot),
            };
            lot = lot.saturating_add(part.unwrap_or(0));
        }
        Derivation { lot: Some(lot), ..derivation }
    }

    fn first(&mut self, node: u32, lots: Lots<'_>) -> Option<Derivation> {
        let (cost, size) = Some(self.best(node)).filter(|best| best.0 != Cost::INFINITE)?;
        // A size that has been cut off does not fall on the way down. Such a proof is never written out.
        if self.ties != Ties::AsFound && size < u64::MAX && !self.best_lots.contains_key(&node) {
            let tied = self.best_by_edges(node, true).into_iter();
            let best = tied.map(|tied| self.drawn(node, tied, lots)).min()?;
            self.best_edges[node as usize] = best.edge as u32;
            self.best_lots.insert(node, best.lot?);
            return Some(best);
        }
        let edge = self.best_edges[node as usize] as usize;
        let ranks = vec![0; self.graph.edge(node, edge).1.len()];
        Some(Derivation { cost, size, lot: self.best_lots.get(&node).copied(), edge, ranks })
    }

    /// On a cycle this comes back to a node only for a proof that it has already found.
    pub(crate) fn nth(&mut self, node: u32, rank: usize, lots: Lots<'_>) -> Option<Derivation> {
        if !self.ranked.contains_key(&node) {
            let first = self.first(node, lots)?;
            if rank == 0 {
                return Some(first);
            }
            let others = self.best_by_edges(node, self.ties == Ties::BestByLot).into_iter();
            let frontier = others.filter(|other| other.edge != first.edge).map(Reverse).collect();
            self.ranked.insert(node, Ranked { found: vec![first], frontier, is_exhausted: false });
        }
        loop {
            let ranked = &self.ranked[&node];
            if rank < ranked.found.len() || ranked.is_exhausted {
                return ranked.found.get(rank).cloned();
            }
            let last = ranked.found.last()?.clone();
            let successors = deep(|| self.successors(node, &last, lots));
            self.ranked.get_mut(&node)?.frontier.extend(successors.into_iter().map(Reverse));
            let next = self.pop(node, lots);
            let ranked = self.ranked.get_mut(&node)?;
            ranked.is_exhausted = next.is_none();
            ranked.found.extend(next);
        }
    }

    /// Among tied proofs those without a lot come out first, so all have one before any is taken.
    fn pop(&mut self, node: u32, lots: Lots<'_>) -> Option<Derivation> {
        loop {
            let Reverse(next) = self.ranked.get_mut(&node)?.frontier.pop()?;
            if self.ties == Ties::AsFound || next.lot.is_some() {
                return Some(next);
            }
            let next = self.drawn(node, next, lots);
            self.ranked.get_mut(&node)?.frontier.push(Reverse(next));
        }
    }

    /// Raising only the last raised rank or a later one reaches each combination once.
    fn successors(&mut self, node: u32, last: &Derivation, lots: Lots<'_>) -> Vec<Derivation> {
        let (label, premises) = self.graph.edge(node, last.edge);
        let successor = |raised: usize| {
            let mut ranks = last.ranks.clone();
            ranks[raised] += 1;
            let parts = premises.iter().zip(&ranks).map(|(&premise, &rank)| self.nth(premise, rank, lots));
            let parts =
                parts.map(|part| part.map(|part| (part.cost, part.size))).collect::<Option<Vec<_>>>()?;
            let (cost, size) = self.key(node, label, parts.into_iter());
            Some(Derivation { cost, size, lot: None, edge: last.edge, ranks })
        };
        (last.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..premises.len())
            .filter_map(successor)
            .collect()
    }
}
