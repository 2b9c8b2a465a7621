//! The part of the chart that an item rests on, with each distinct inference once.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use crate::engine::{Flow, Inference, Item, Logged, Machine};
use crate::plan::Role;
use crate::term::Term;

const UNSEEN: u32 = u32::MAX;

/// Stands for the inference of a fact that is used as a premise.
pub(super) const GIVEN: Logged = Logged(u32::MAX);

pub(super) struct Edge {
    /// The inference's place in the chart's log.
    pub(super) logged: Logged,
    /// Where its premises end in `premises`; they start where the previous edge's end.
    end: u32,
}

/// Nodes are numbered as they are found; the root is 0.
#[derive(Default)]
pub(crate) struct Forest {
    pub(crate) items: Vec<Item>,
    /// Whether each node is a step of a proof, and not a partial join.
    pub(super) is_step: Vec<bool>,
    edge_ends: Vec<u32>,
    pub(super) edges: Vec<Edge>,
    premises: Vec<u32>,
    /// Premises before conclusions, except around a cycle.
    pub(super) order: Vec<u32>,
    pub(super) is_cyclic: bool,
}

/// However it was reached, an item without premises has one proof.
fn identity(inference: &Inference<'_>) -> Term {
    if inference.premises().len() == 0 { Term::NIL } else { inference.name }
}

fn hash(inference: &Inference<'_>) -> u64 {
    let mut hasher = FxHasher::default();
    identity(inference).hash(&mut hasher);
    inference.premises().for_each(|premise| premise.row.hash(&mut hasher));
    hasher.finish()
}

/// The item's earliest inference: its name, and its premises as written.
pub(crate) fn first_inference(machine: &Machine<'_>, item: Item) -> Option<(Term, Vec<Item>)> {
    let logged = machine.inferences(item).last()?;
    let inference = machine.inference(logged);
    let opened = inference.premises().flat_map(|premise| match machine.plan.layouts[premise.relation].role {
        Role::Partial => first_inference(machine, premise).map(|(_, premises)| premises).unwrap_or_default(),
        _ => vec![premise],
    });
    Some((inference.name, as_written(machine, logged, opened.collect())))
}

/// Undoes the planner's reordering of an inference's premises.
pub(super) fn as_written<T: Copy>(machine: &Machine<'_>, logged: Logged, premises: Vec<T>) -> Vec<T> {
    match &machine.plan.variants[machine.inference(logged).variant].premise_order[..] {
        [] => premises,
        order => order.iter().map(|&at| premises[at]).collect(),
    }
}

impl Forest {
    pub(crate) fn new(machine: &mut Machine<'_>, root: Item) -> Flow<Self> {
        let mut forest = Self { items: vec![root], ..Self::default() };
        let mut nodes: Vec<Vec<u32>> = vec![vec![]; machine.plan.layouts.len()];
        let mut node_of = |machine: &Machine<'_>, items: &mut Vec<Item>, item: Item| {
            let known = &mut nodes[item.relation];
            if known.is_empty() {
                known.resize(machine.row_count(item.relation) as usize, UNSEEN);
            }
            if known[item.row.index()] == UNSEEN {
                known[item.row.index()] = if item == root { 0 } else { items.len() as u32 };
                items.extend((item != root).then_some(item));
            }
            known[item.row.index()]
        };
        let (mut logged, mut distinct, mut held) = (vec![], HashTable::new(), 0);
        while let Some(&item) = forest.items.get(forest.edge_ends.len()) {
            machine.hold(forest.bytes() - std::mem::replace(&mut held, forest.bytes()))?;
            let role = machine.plan.layouts[item.relation].role;
            forest.is_step.push(role != Role::Partial);
            if role == Role::Table {
                forest.edges.push(Edge { logged: GIVEN, end: forest.premises.len() as u32 });
            } else {
                logged.extend(machine.inferences(item));
            }
            let has_rivals = logged.len() > 1;
            for at in logged.drain(..).rev() {
                let inference = machine.inference(at);
                if !has_rivals || is_distinct(machine, &mut distinct, at) {
                    forest.premises.extend(
                        inference.premises().map(|premise| node_of(machine, &mut forest.items, premise)),
                    );
                    forest.edges.push(Edge { logged: at, end: forest.premises.len() as u32 });
                }
            }
            distinct.clear();
            forest.edge_ends.push(forest.edges.len() as u32);
        }
        forest.sort();
        Ok(forest)
    }

    /// With the room that counting and ranking take for each node.
    fn bytes(&self) -> usize {
        80 * self.items.len() + 8 * self.edges.capacity() + 4 * self.premises.capacity()
    }

    pub(super) fn edges_of(&self, node: u32) -> Range<usize> {
        let start = node.checked_sub(1).map_or(0, |previous| self.edge_ends[previous as usize]);
        start as usize..self.edge_ends[node as usize] as usize
    }

    fn premises_start(&self, edge: usize) -> usize {
        edge.checked_sub(1).map_or(0, |previous| self.edges[previous].end as usize)
    }

    pub(super) fn premises_of(&self, edge: usize) -> &[u32] {
        &self.premises[self.premises_start(edge)..self.edges[edge].end as usize]
    }

    /// Finds the post-order, and any cycle.
    fn sort(&mut self) {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Not,
            Open,
            Done,
        }
        let below = |node| {
            let edges = self.edges_of(node);
            self.premises[self.premises_start(edges.start)..self.premises_start(edges.end)].iter()
        };
        let (mut visits, mut order, mut is_cyclic) = (vec![Visit::Not; self.items.len()], vec![], false);
        let mut path = vec![(0, below(0))];
        visits[0] = Visit::Open;
        while let Some((node, premises)) = path.last_mut() {
            match premises.find(|&&premise| visits[premise as usize] != Visit::Done) {
                Some(&premise) if visits[premise as usize] == Visit::Open => is_cyclic = true,
                Some(&premise) => {
                    visits[premise as usize] = Visit::Open;
                    path.push((premise, below(premise)));
                }
                None => {
                    visits[*node as usize] = Visit::Done;
                    order.push(*node);
                    path.pop();
                }
            }
        }
        (self.order, self.is_cyclic) = (order, is_cyclic);
    }

    /// A node's inferences as its rules are written: each name, if it is not a fact, with the premises' nodes.
    pub(crate) fn written_inferences(
        &self,
        machine: &mut Machine<'_>,
        node: u32,
    ) -> Flow<Vec<(Option<Term>, Vec<u32>)>> {
        let mut inferences = vec![];
        for edge in self.edges_of(node) {
            let mut ways = vec![vec![]];
            for &premise in self.premises_of(edge) {
                let parts = if self.is_step[premise as usize] {
                    vec![(None, vec![premise])]
                } else {
                    self.written_inferences(machine, premise)?
                };
                machine.hold(ways.len().saturating_mul(parts.len()).saturating_mul(64))?;
                ways = ways
                    .iter()
                    .flat_map(|way| parts.iter().map(move |(_, part)| [&way[..], part].concat()))
                    .collect();
            }
            inferences.extend(ways.into_iter().map(|way| match self.edges[edge].logged {
                GIVEN => (None, way),
                logged => (Some(machine.inference(logged).name), as_written(machine, logged, way)),
            }));
        }
        Ok(inferences)
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = u32> {
        self.order.iter().copied().filter(|&node| self.is_step[node as usize])
    }
}

/// Notes the inference, unless one with the same name and premises was noted before.
fn is_distinct(machine: &Machine<'_>, seen: &mut HashTable<(u64, Logged)>, logged: Logged) -> bool {
    let inference = machine.inference(logged);
    let hash = hash(&inference);
    let is_same = |&(other_hash, other): &(u64, Logged)| {
        other_hash == hash && {
            let other = machine.inference(other);
            identity(&other) == identity(&inference) && other.premises().eq(inference.premises())
        }
    };
    let is_new = seen.find(hash, is_same).is_none();
    if is_new {
        seen.insert_unique(hash, (hash, logged), |&(hash, _)| hash);
    }
    is_new
}
