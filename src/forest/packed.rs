//! The part of the chart that an item rests on, with each distinct inference once.

use super::distinct::Distinct;
use super::inference_labels::{Label, Labels, Scale};
use super::metered::{IfSummed, metered};
use super::premises::as_written;
use crate::engine::{Flow, Item, Logged, Machine};
use crate::graph::Components;
use crate::plan::{Role, VariantId};
use crate::term::Term;
use crate::weights::{Graph, Hypergraph, Mantissa, Summed, Wide, sum, sum_positive};

const UNSEEN: u32 = u32::MAX;

/// Stands for the inference of a fact that is used as a premise.
pub(super) const GIVEN: Logged = Logged(u32::MAX);

/// Packed proofs, however they are kept. The root is node 0.
pub(crate) trait Packed {
    type Graph: Graph;

    fn graph(&self) -> &Self::Graph;
    fn components(&self) -> &Components;
    /// Whether each node is a step of a proof, and not a partial join.
    fn is_step(&self) -> &[bool];
    /// By label, if proofs go by weight.
    fn weights(&self) -> Option<Vec<Wide>>;
    fn item(&self, machine: &mut Machine<'_>, node: u32) -> Item;
    /// The variant and the name of an edge's inference; a fact has none.
    fn inference(&self, machine: &Machine<'_>, node: u32, edge: usize) -> Option<(VariantId, Term)>;

    /// The sum of the proofs, and of those that use each wanted label. By default nothing may weigh 0.
    fn try_sum<M: Mantissa>(
        &self,
        machine: &mut Machine<'_>,
        is_wanted: &[bool],
    ) -> Flow<IfSummed<Summed<M>>> {
        machine.hold(self.graph().node_count() * size_of::<Wide<M>>())?;
        let weights = self.weights().unwrap_or_default();
        metered(machine, |meter| sum_positive(self.graph(), self.components(), &weights, is_wanted, meter))
    }
}

impl Packed for Forest {
    type Graph = Hypergraph;

    fn graph(&self) -> &Hypergraph {
        &self.graph
    }

    fn components(&self) -> &Components {
        &self.components
    }

    fn is_step(&self) -> &[bool] {
        &self.is_step
    }

    fn weights(&self) -> Option<Vec<Wide>> {
        self.is_weighed.then(|| self.label_weights())
    }

    fn item(&self, _: &mut Machine<'_>, node: u32) -> Item {
        self.items[node as usize]
    }

    fn inference(&self, machine: &Machine<'_>, _: u32, edge: usize) -> Option<(VariantId, Term)> {
        let inference = (self.logged[edge] != GIVEN).then(|| machine.inference(self.logged[edge]))?;
        Some((inference.variant, inference.name))
    }

    fn try_sum<M: Mantissa>(
        &self,
        machine: &mut Machine<'_>,
        is_wanted: &[bool],
    ) -> Flow<IfSummed<Summed<M>>> {
        machine.hold(self.items.len() * size_of::<Wide<M>>())?;
        let weights = self.label_weights();
        metered(machine, |meter| sum(&self.graph, &self.components, &weights, is_wanted, meter))
    }
}

/// Nodes are numbered as they are found; the root is 0.
#[derive(Default)]
pub(crate) struct Forest {
    pub(crate) items: Vec<Item>,
    /// Whether each node is a step of a proof, and not a partial join.
    pub(super) is_step: Vec<bool>,
    pub(crate) graph: Hypergraph,
    pub(crate) components: Components,
    /// Each edge's place in the chart's log.
    pub(super) logged: Vec<Logged>,
    /// Empty unless the forest was made with labels.
    pub(crate) labels: Vec<Label>,
    /// Whether proofs go by weight.
    pub(super) is_weighed: bool,
}

impl Forest {
    pub(crate) fn new(machine: &mut Machine<'_>, root: Item) -> Flow<Self> {
        Self::gather(machine, root, None)
    }

    /// For a program whose inferences log labels.
    pub(crate) fn labelled(machine: &mut Machine<'_>, root: Item, scale: Scale<'_>) -> Flow<Self> {
        let mut labels = Labels::new(machine, scale);
        let forest = Self::gather(machine, root, Some(&mut labels))?;
        Ok(Self { labels: labels.all, is_weighed: scale.choices.is_some(), ..forest })
    }

    fn gather(machine: &mut Machine<'_>, root: Item, mut labels: Option<&mut Labels<'_>>) -> Flow<Self> {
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
        let (mut logged, mut distinct, mut held) = (vec![], Distinct::default(), 0);
        let has_labels = labels.is_some();
        while let Some(&item) = forest.items.get(forest.graph.node_count()) {
            machine.hold(forest.bytes() - std::mem::replace(&mut held, forest.bytes()))?;
            let role = machine.plan.layouts[item.relation].role;
            forest.is_step.push(role != Role::Partial);
            if role == Role::Table {
                forest.graph.push_edge(has_labels.then_some(0), []);
                forest.logged.push(GIVEN);
            } else {
                logged.extend(machine.inferences(item));
            }
            let has_rivals = logged.len() > 1;
            for at in logged.drain(..).rev() {
                let own = match &mut labels {
                    Some(labels) => {
                        let inference = machine.inference(at);
                        labels.of(machine, inference.name, inference.variant)?
                    }
                    None => 0..1,
                };
                if has_rivals && !distinct.is_new(machine, labels.as_deref(), item, (at, own.start))? {
                    continue;
                }
                for label in own {
                    let inference = machine.inference(at);
                    let premises =
                        inference.premises().map(|premise| node_of(machine, &mut forest.items, premise));
                    forest.graph.push_edge(has_labels.then_some(label), premises);
                    forest.logged.push(at);
                }
            }
            distinct.clear();
            forest.graph.end_node();
        }
        forest.components = Components::new(&forest.graph);
        Ok(forest)
    }

    /// With the room that counting and ranking take for each node.
    fn bytes(&self) -> usize {
        76 * self.items.len() + 4 * self.logged.capacity() + self.graph.bytes()
    }

    /// A node's inferences as its rules are written: each name, if it is not a fact, with the premises' nodes.
    pub(crate) fn written_inferences(
        &self,
        machine: &mut Machine<'_>,
        node: u32,
    ) -> Flow<Vec<(Option<Term>, Vec<u32>)>> {
        let mut inferences = vec![];
        for edge in self.graph.edges(node) {
            let mut ways = vec![vec![]];
            for &premise in self.graph.premises(edge) {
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
            inferences.extend(ways.into_iter().map(|way| match self.logged[edge] {
                GIVEN => (None, way),
                logged => (
                    Some(machine.inference(logged).name),
                    as_written(machine, machine.inference(logged).variant, way),
                ),
            }));
        }
        Ok(inferences)
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = u32> {
        self.components.post_order.iter().copied().filter(|&node| self.is_step[node as usize])
    }
}
