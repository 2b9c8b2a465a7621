//! What a fold needs of a hypergraph, whether its edges are stored or found again.

/// One way to build a node.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'p> {
    /// It tells the edge from the node's others, and grows in the order in which they are visited.
    pub(crate) number: usize,
    /// Edges with one label have one weight.
    pub(crate) label: usize,
    pub(crate) premises: &'p [u32],
}

pub(crate) trait Graph {
    fn node_count(&self) -> usize;

    fn visit_edges(&self, node: u32, visit: impl FnMut(Edge<'_>));

    /// The label and the premises of one of the node's edges.
    fn edge(&self, node: u32, number: usize) -> (usize, Vec<u32>) {
        let mut found = (0, vec![]);
        self.visit_edges(node, |edge| {
            if edge.number == number {
                found = (edge.label, edge.premises.to_vec());
            }
        });
        found
    }
}
