//! Nodes, each with the edges that build it from other nodes.

use std::ops::Range;

use super::{Edge, Graph};
use crate::graph::{Components, Successors};

pub(crate) const ROOT: u32 = 0;

/// It is built in the order of its nodes: a node's edges, then [`end_node`](Self::end_node).
/// Every node has a proof and is part of a proof of the root.
#[derive(Clone, Debug)]
pub(crate) struct Hypergraph {
    /// Where each node's edges start, and where the last one's end.
    first_edges: Vec<u32>,
    /// The same for each edge's premises.
    first_premises: Vec<u32>,
    premises: Vec<u32>,
    /// Edges with one label have one weight. Empty if the edges have no labels.
    labels: Vec<u32>,
}

impl Default for Hypergraph {
    fn default() -> Self {
        Self { first_edges: vec![0], first_premises: vec![0], premises: vec![], labels: vec![] }
    }
}

/// A part of a hypergraph, with the number that each of its edges has in the whole.
pub(crate) struct Part {
    pub(crate) graph: Hypergraph,
    pub(crate) origins: Vec<u32>,
}

impl Graph for Hypergraph {
    fn node_count(&self) -> usize {
        self.first_edges.len() - 1
    }

    #[inline(always)]
    fn visit_edges(&self, node: u32, mut visit: impl FnMut(Edge<'_>)) {
        self.edges(node).for_each(|number| {
            visit(Edge { number, label: self.label(number), premises: self.premises(number) })
        });
    }

    fn edge(&self, _: u32, number: usize) -> (usize, Vec<u32>) {
        (self.label(number), self.premises(number).to_vec())
    }
}

impl Successors for Hypergraph {
    fn nodes(&self) -> usize {
        self.node_count()
    }

    #[inline]
    fn below(&self, node: u32) -> &[u32] {
        let edges = self.edges(node);
        &self.premises[self.first_premises[edges.start] as usize..self.first_premises[edges.end] as usize]
    }
}

impl Hypergraph {
    /// Either all edges have a label, or none has.
    #[inline]
    pub(crate) fn push_edge(&mut self, label: Option<u32>, premises: impl IntoIterator<Item = u32>) {
        self.premises.extend(premises);
        self.first_premises.push(self.premises.len() as u32);
        self.labels.extend(label);
    }

    pub(crate) fn end_node(&mut self) {
        self.first_edges.push(self.edge_count() as u32);
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.first_premises.len() - 1
    }

    pub(crate) fn bytes(&self) -> usize {
        let Self { first_edges, first_premises, premises, labels } = self;
        4 * (first_edges.capacity() + first_premises.capacity() + premises.capacity() + labels.capacity())
    }

    #[inline]
    pub(crate) fn edges(&self, node: u32) -> Range<usize> {
        self.first_edges[node as usize] as usize..self.first_edges[node as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn premises(&self, edge: usize) -> &[u32] {
        &self.premises[self.first_premises[edge] as usize..self.first_premises[edge + 1] as usize]
    }

    /// The node that the edge builds.
    pub(crate) fn head(&self, edge: usize) -> u32 {
        self.first_edges.partition_point(|&first| first as usize <= edge) as u32 - 1
    }

    #[inline]
    pub(crate) fn label(&self, edge: usize) -> usize {
        self.labels.get(edge).map_or(0, |&label| label as usize)
    }

    /// The proofs that use only the labels that are kept; `None` if there is no such proof.
    pub(crate) fn restricted(&self, components: &Components, keeps: impl Fn(usize) -> bool) -> Option<Part> {
        let mut is_proved = vec![false; self.node_count()];
        let is_usable = |is_proved: &[bool], edge: usize| {
            keeps(self.label(edge)) && self.premises(edge).iter().all(|&premise| is_proved[premise as usize])
        };
        for block in components.blocks() {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for &node in block.nodes {
                    if !is_proved[node as usize] && self.edges(node).any(|edge| is_usable(&is_proved, edge)) {
                        (is_proved[node as usize], has_grown) = (true, block.is_cyclic());
                    }
                }
            }
        }
        if !is_proved[ROOT as usize] {
            return None;
        }
        let mut part = Part { graph: Self::default(), origins: vec![] };
        let (mut found, mut numbers) = (vec![ROOT], vec![u32::MAX; self.node_count()]);
        numbers[ROOT as usize] = ROOT;
        while let Some(&node) = found.get(part.graph.node_count()) {
            for edge in self.edges(node).filter(|&edge| is_usable(&is_proved, edge)) {
                let renumbered = self.premises(edge).iter().map(|&premise| {
                    if numbers[premise as usize] == u32::MAX {
                        numbers[premise as usize] = found.len() as u32;
                        found.push(premise);
                    }
                    numbers[premise as usize]
                });
                part.graph.push_edge(self.labels.get(edge).copied(), renumbered);
                part.origins.push(edge as u32);
            }
            part.graph.end_node();
        }
        Some(part)
    }
}
