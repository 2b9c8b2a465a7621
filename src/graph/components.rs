//! The order in which nodes are computed: strongly connected components, premises first (Tarjan 1972).

use crate::request::checkpoint;

const ROOT: u32 = 0;

/// Nodes that are numbered from the root, which is 0 and leads to all.
pub(crate) trait Successors {
    fn nodes(&self) -> usize;
    /// The premises of a node.
    fn below(&self, node: u32) -> &[u32];
}

impl Successors for Vec<Vec<u32>> {
    fn nodes(&self) -> usize {
        self.len()
    }

    fn below(&self, node: u32) -> &[u32] {
        &self[node as usize]
    }
}

/// A cycle's nodes, or a run of nodes that lie on none.
///
/// A node comes after its premises, but for those that are pivots. Every cycle has a pivot, and the
/// pivots come last.
#[derive(Clone, Copy)]
pub(crate) struct Block<'c> {
    pub(crate) nodes: &'c [u32],
    pub(crate) pivots: usize,
}

impl Block<'_> {
    pub(crate) fn is_cyclic(self) -> bool {
        self.pivots > 0
    }
}

#[derive(Default)]
pub(crate) struct Components {
    order: Vec<u32>,
    /// Each block's start and end in `order`, and its number of pivots.
    blocks: Vec<[u32; 3]>,
    /// The nodes as a depth-first search leaves them, if they were found by one.
    pub(crate) post_order: Vec<u32>,
}

const UNSEEN: u32 = 0;
const PLACED: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Closed,
    Open,
    /// The search came back to it while it was open.
    Pivot,
    ClosedPivot,
}

impl Components {
    pub(crate) fn new(graph: &impl Successors) -> Self {
        let mut components = Self::default();
        // For each node, the earliest one that it reaches and that has no block yet.
        let mut earliest = vec![UNSEEN; graph.nodes()];
        let mut visits = vec![Visit::Closed; graph.nodes()];
        let (mut path, mut unplaced, mut seen) = (vec![(ROOT, 1, graph.below(ROOT).iter())], vec![], 1);
        (earliest[ROOT as usize], visits[ROOT as usize]) = (1, Visit::Open);
        while let Some((node, number, premises)) = path.last_mut() {
            let (node, number) = (*node as usize, *number);
            match premises.find(|&&premise| earliest[premise as usize] != PLACED).map(|&next| next as usize) {
                Some(premise) if earliest[premise] == UNSEEN => {
                    checkpoint();
                    seen += 1;
                    (earliest[premise], visits[premise]) = (seen, Visit::Open);
                    path.push((premise as u32, seen, graph.below(premise as u32).iter()));
                }
                Some(premise) => {
                    earliest[node] = earliest[node].min(earliest[premise]);
                    if visits[premise] == Visit::Open {
                        visits[premise] = Visit::Pivot;
                    }
                }
                None => {
                    path.pop();
                    visits[node] =
                        if visits[node] == Visit::Pivot { Visit::ClosedPivot } else { Visit::Closed };
                    components.post_order.push(node as u32);
                    unplaced.push(node as u32);
                    if earliest[node] == number {
                        let outer = unplaced.iter().rposition(|&other| earliest[other as usize] < number);
                        let members = &unplaced[outer.map_or(0, |outer| outer + 1)..];
                        members.iter().for_each(|&member| earliest[member as usize] = PLACED);
                        components.place(members, |member| visits[member as usize] == Visit::ClosedPivot);
                        unplaced.truncate(unplaced.len() - members.len());
                    } else if let Some((parent, ..)) = path.last() {
                        earliest[*parent as usize] = earliest[*parent as usize].min(earliest[node]);
                    }
                }
            }
        }
        components
    }

    fn place(&mut self, members: &[u32], is_pivot: impl Fn(u32) -> bool) {
        let start = self.order.len() as u32;
        self.order.extend(members.iter().filter(|&&member| !is_pivot(member)));
        let others = self.order.len();
        self.order.extend(members.iter().filter(|&&member| is_pivot(member)));
        self.end_block(start, self.order.len() - others);
    }

    fn end_block(&mut self, start: u32, pivots: usize) {
        let end = self.order.len() as u32;
        match self.blocks.last_mut() {
            Some([_, last, 0]) if pivots == 0 => *last = end,
            _ => self.blocks.push([start, end, pivots as u32]),
        }
    }

    /// Adds nodes whose premises are here already, or among them. `part` orders the first of them,
    /// by their places from 1; the others have no premise among them.
    pub(crate) fn append(&mut self, part: &Self, nodes: &[u32]) {
        let start = self.order.len() as u32;
        self.order.extend(&nodes[part.order.len().saturating_sub(1)..]);
        self.end_block(start, 0);
        for block in part.blocks() {
            let start = self.order.len() as u32;
            self.order.extend(
                block.nodes.iter().filter(|&&place| place != ROOT).map(|&place| nodes[place as usize - 1]),
            );
            self.end_block(start, block.pivots);
        }
    }

    /// Premises come first, but for pivots.
    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(crate) fn blocks(&self) -> impl DoubleEndedIterator<Item = Block<'_>> {
        self.blocks.iter().map(|&[start, end, pivots]| Block {
            nodes: &self.order[start as usize..end as usize],
            pivots: pivots as usize,
        })
    }

    /// The components themselves: each node that lies on no cycle is one.
    pub(crate) fn each(&self) -> impl Iterator<Item = &[u32]> {
        self.blocks().flat_map(|block| block.nodes.chunks(if block.is_cyclic() { usize::MAX } else { 1 }))
    }

    pub(crate) fn is_cyclic(&self) -> bool {
        self.blocks().any(Block::is_cyclic)
    }
}
