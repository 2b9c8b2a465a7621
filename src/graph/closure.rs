//! The two fixpoints that most analyses come down to, as datafrog rules.

use crate::request::checkpoint;
use datafrog::{Iteration, Relation};

/// Whether edges lead to each of `count` nodes from one of the roots, which are reached too.
pub(crate) fn reached(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<bool> {
    let edge: Relation<_> = edges.into_iter().map(|(from, to)| (from as u32, to as u32)).collect();
    let mut iteration = Iteration::new();
    let reached = iteration.variable::<(u32, ())>("reached");
    reached.extend(roots.into_iter().map(|root| (root as u32, ())));
    while iteration.changed() {
        checkpoint();
        // reached(To) if reached(From), edge(From, To).
        reached.from_join(&reached, &edge, |_, _, &to| (to, ()));
    }
    flags(count, &reached.complete())
}

/// The same for nodes that have no numbers.
pub(crate) fn reachable<T: Copy + Ord>(
    roots: impl IntoIterator<Item = T>,
    edges: impl IntoIterator<Item = (T, T)>,
) -> impl Iterator<Item = T> {
    let roots: Relation<T> = roots.into_iter().collect();
    let edges: Relation<(T, T)> = edges.into_iter().collect();
    let nodes: Relation<T> =
        edges.iter().flat_map(|&(from, to)| [from, to]).chain(roots.iter().copied()).collect();
    let number = |node: &T| nodes.partition_point(|other| other < node);
    let numbered = edges.iter().map(|(from, to)| (number(from), number(to)));
    let is_reached = reached(nodes.len(), roots.iter().map(number), numbered);
    nodes.elements.into_iter().zip(is_reached).filter_map(|(node, is_reached)| is_reached.then_some(node))
}

fn flags(count: usize, nodes: &[(u32, ())]) -> Vec<bool> {
    let mut flags = vec![false; count];
    nodes
        .iter()
        .map(|&(node, ())| node as usize)
        .take_while(|&node| node < count)
        .for_each(|node| flags[node] = true);
    flags
}

/// Statements that a node holds if some others all do.
pub(crate) struct Implications {
    count: usize,
    /// A statement with more than two needs has a node of its own for each of their beginnings.
    next: u32,
    given: Vec<(u32, ())>,
    /// Two needs, and what follows from them.
    pairs: Vec<(u32, (u32, u32))>,
}

impl Implications {
    pub(crate) fn among(count: usize) -> Self {
        Self { count, next: count as u32, given: vec![], pairs: vec![] }
    }

    pub(crate) fn add(&mut self, node: usize, needs: impl IntoIterator<Item = usize>) {
        let mut needs = needs.into_iter().map(|need| need as u32);
        let Some(mut first) = needs.next() else { return self.given.push((node as u32, ())) };
        let mut second = needs.next().unwrap_or(first);
        for need in needs {
            self.pairs.push((first, (second, self.next)));
            first = self.next;
            second = need;
            self.next += 1;
        }
        self.pairs.push((first, (second, node as u32)));
    }

    /// Whether each node holds.
    pub(crate) fn solve(self) -> Vec<bool> {
        let pair = Relation::from_vec(self.pairs);
        let mut iteration = Iteration::new();
        let holds = iteration.variable::<(u32, ())>("holds");
        let waits = iteration.variable::<(u32, u32)>("waits");
        holds.extend(self.given);
        while iteration.changed() {
            checkpoint();
            // waits(Second, Node) if holds(First), pair(First, Second, Node).
            waits.from_join(&holds, &pair, |_, _, &rest| rest);
            // holds(Node) if holds(Second), waits(Second, Node).
            holds.from_join(&holds, &waits, |_, _, &node| (node, ()));
        }
        flags(self.count, &holds.complete())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_holds_once_all_its_needs_do() {
        let mut implications = Implications::among(7);
        let statements: [(usize, &[usize]); 7] =
            [(0, &[]), (1, &[0]), (2, &[0, 1, 1, 0]), (3, &[0, 1, 4, 2]), (4, &[3]), (5, &[5]), (6, &[2, 1])];
        statements.iter().for_each(|(node, needs)| implications.add(*node, needs.iter().copied()));
        assert_eq!(implications.solve(), [true, true, true, false, false, false, true]);
    }

    #[test]
    fn edges_are_followed_one_way() {
        assert_eq!(reached(5, [1], [(0, 1), (1, 2), (2, 1), (2, 4)]), [false, true, true, false, true]);
    }
}
