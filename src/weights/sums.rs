//! Inside and outside weights (Goodman 1999). They are summed in ordinary numbers, and again in precise
//! ones if a cycle is so near to diverging that rounding would show.

use super::linear::Factors;
use super::rounding::{Errors, TOLERANCE};
use super::{Double, Edge, Graph, Hypergraph, Mantissa, Part, ROOT, Wide};
use crate::graph::{Block, Components};

/// While small pivots let errors grow by less than this, they need not be followed.
const HARMLESS_GROWTH: f64 = 1e3;
/// With a greater error, as a share of the figure, precise numbers are worth their time.
const ORDINARY_ERROR: f64 = 1e-10;
pub(super) const OUTSIDE_THE_BLOCK: u32 = u32::MAX;

/// Why proofs have no sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoSum {
    Diverges,
    /// It is too near to diverging for the digits of the weights, or of the arithmetic.
    Imprecise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// At this node.
    At(u32, NoSum),
    /// The meter said so.
    Stopped,
}

/// It is told of work done and of the bytes that a cycle takes now, and says whether to go on.
pub(crate) type Meter<'m> = &'m mut dyn FnMut(usize, usize) -> bool;

/// What all the root's proofs weigh.
pub(crate) struct Summed<M> {
    pub(crate) total: Wide<M>,
    /// For each label that was wanted, the same with each proof taken as often as it uses the label.
    pub(crate) by_label: Vec<Wide<M>>,
}

impl<M: Mantissa> Summed<M> {
    /// For no proofs at all.
    pub(crate) fn nothing(labels: usize) -> Self {
        Self { total: Wide::zero(), by_label: vec![Wide::zero(); labels] }
    }
}

/// As [`sum`], where no edge weighs 0.
pub(crate) fn sum_positive<M: Mantissa>(
    graph: &impl Graph,
    components: &Components,
    weights: &[Wide],
    is_wanted: &[bool],
    meter: Meter<'_>,
) -> Result<Summed<M>, Failure> {
    if let Some(mut sums) = Sums::ordinary(graph, components, weights, meter)? {
        return sums.summed(is_wanted, meter);
    }
    let precise =
        Sums::<_, M::Precise>::precise(graph, components, weights, meter)?.summed(is_wanted, meter)?;
    let by_label = precise.by_label.into_iter().map(Wide::rounded).collect();
    Ok(Summed { total: Wide::rounded(precise.total), by_label })
}

/// `weights` and `is_wanted` go by label. With nothing wanted, there is no outside pass.
pub(crate) fn sum<M: Mantissa>(
    graph: &Hypergraph,
    components: &Components,
    weights: &[Wide],
    is_wanted: &[bool],
    meter: Meter<'_>,
) -> Result<Summed<M>, Failure> {
    let mut sum = |graph, components| sum_positive(graph, components, weights, is_wanted, meter);
    if !weights.iter().any(|weight| weight.is_zero()) {
        return sum(graph, components);
    }
    // A cycle that only a weight of 0 leads to, or into, must not be taken to diverge.
    let Some(part) = graph.restricted(components, |label| !weights[label].is_zero()) else {
        return Ok(Summed::nothing(is_wanted.len()));
    };
    sum(&part.graph, &Components::new(&part.graph)).map_err(|failure| match failure {
        Failure::At(node, fault) => {
            Failure::At(graph.head(part.origins[part.graph.edges(node).start] as usize), fault)
        }
        Failure::Stopped => failure,
    })
}

/// The total, and for each edge the chance that a proof of its node ends in it. No edge may weigh 0.
pub(crate) fn chances(
    graph: &Hypergraph,
    weights: &[Wide],
    meter: Meter<'_>,
) -> Result<(Wide, Vec<f64>), Failure> {
    let components = Components::new(graph);
    Ok(match Sums::<_, f64>::ordinary(graph, &components, weights, meter)? {
        Some(sums) => (sums.inside[ROOT as usize], sums.chances()),
        None => {
            let sums = Sums::precise(graph, &components, weights, meter)?;
            (Wide::rounded(sums.inside[ROOT as usize]), sums.chances())
        }
    })
}

/// For each node, how often a proof of the root uses it, on average by weight. `weights` go by label.
pub(crate) fn uses(
    graph: &Hypergraph,
    components: &Components,
    weights: &[Wide],
    meter: Meter<'_>,
) -> Result<Vec<f64>, Failure> {
    let mut uses = vec![0.0; graph.node_count()];
    let Some(Part { graph: part, origins }) = graph.restricted(components, |label| !weights[label].is_zero())
    else {
        return Ok(uses);
    };
    let whole = |node: u32| graph.head(origins[part.edges(node).start] as usize);
    let components = Components::new(&part);
    let mut found = || match Sums::<_, f64>::ordinary(&part, &components, weights, meter)? {
        Some(mut sums) => sums.uses(meter),
        None => Sums::<_, Double>::precise(&part, &components, weights, meter)?.uses(meter),
    };
    let found = found().map_err(|failure| match failure {
        Failure::At(node, fault) => Failure::At(whole(node), fault),
        Failure::Stopped => failure,
    })?;
    (0..).zip(found).for_each(|(node, own)| uses[whole(node) as usize] = own);
    Ok(uses)
}

/// The total weight of each node's proofs. No edge may weigh 0.
pub(super) struct Sums<'g, G, M> {
    pub(super) graph: &'g G,
    components: &'g Components,
    /// By label.
    weights: Vec<Wide<M>>,
    pub(super) inside: Vec<Wide<M>>,
    /// Each node's place in the block that is being solved.
    pub(super) places: Vec<u32>,
    pub(super) factors: Factors<M>,
    /// The product of the growths of all the blocks' factors.
    pub(super) growth: f64,
    /// `None` if they are not followed.
    pub(super) errors: Option<Errors>,
}

impl<'g, G: Graph, M: Mantissa> Sums<'g, G, M> {
    /// `None` if precise numbers are needed. Only they can say that there is no sum.
    fn ordinary(
        graph: &'g G,
        components: &'g Components,
        weights: &[Wide],
        meter: Meter<'_>,
    ) -> Result<Option<Self>, Failure> {
        let mut attempt = |errors| {
            let weights = weights.iter().map(|weight| weight.lifted()).collect();
            match Self::new(graph, components, weights, errors, meter) {
                Err(Failure::At(..)) => Ok(None),
                sums => sums.map(Some),
            }
        };
        if let harmless @ (None | Some(Self { growth: ..HARMLESS_GROWTH, .. })) = attempt(None)? {
            return Ok(harmless);
        }
        let sums = attempt(Some(vec![M::EPSILON; weights.len()]))?;
        Ok(sums.filter(|sums| sums.errors.iter().all(|errors| errors.of_derivatives.0 <= ORDINARY_ERROR)))
    }

    fn precise(
        graph: &'g G,
        components: &'g Components,
        weights: &[Wide],
        meter: Meter<'_>,
    ) -> Result<Self, Failure> {
        let read = |weight: &Wide| match weight.as_written() {
            Some(exact) => (exact.lifted(), M::EPSILON),
            None => (weight.lifted(), f64::EPSILON),
        };
        let (weights, errors) = weights.iter().map(read).unzip();
        if !meter(0, graph.node_count() * (size_of::<Wide<M>>() + size_of::<f64>())) {
            return Err(Failure::Stopped);
        }
        Self::new(graph, components, weights, Some(errors), meter)
    }

    /// Errors are followed if those of the weights are given.
    fn new(
        graph: &'g G,
        components: &'g Components,
        weights: Vec<Wide<M>>,
        errors: Option<Vec<f64>>,
        meter: Meter<'_>,
    ) -> Result<Self, Failure> {
        let nodes = graph.node_count();
        let mut sums = Self {
            graph,
            components,
            weights,
            inside: vec![Wide::zero(); nodes],
            places: vec![OUTSIDE_THE_BLOCK; if components.is_cyclic() { nodes } else { 0 }],
            factors: Factors::new(),
            growth: 1.0,
            errors: errors.map(|by_label| Errors {
                by_label,
                by_node: vec![0.0; nodes],
                of_derivatives: (0.0, ROOT),
            }),
        };
        for block in components.blocks() {
            if block.is_cyclic() {
                sums.within(block, |sums| sums.solve(block, meter))?;
                continue;
            }
            sums.evaluate(block.nodes);
            if let Some(mut errors) = sums.errors.take() {
                for &node in block.nodes {
                    errors.by_node[node as usize] = sums.own_error(node, &errors);
                }
                sums.errors = Some(errors);
            }
        }
        Ok(sums)
    }

    fn summed(&mut self, is_wanted: &[bool], meter: Meter<'_>) -> Result<Summed<M>, Failure> {
        if let Some(Errors { of_derivatives: (TOLERANCE.., node), .. }) = self.errors
            && M::HAS_DERIVATIVE
        {
            return Err(Failure::At(node, NoSum::Imprecise));
        }
        let by_label = match is_wanted.contains(&true) {
            true => self.by_label(is_wanted, meter, |_, _| {})?,
            false => vec![Wide::zero(); is_wanted.len()],
        };
        Ok(Summed { total: self.inside[ROOT as usize], by_label })
    }

    /// For each edge, in order.
    fn chances(&self) -> Vec<f64> {
        let mut chances = vec![];
        for (node, &whole) in (0..).zip(&self.inside) {
            self.graph.visit_edges(node, |edge| chances.push(self.of_edge(edge).share_of(whole)));
        }
        chances
    }

    /// The weight of the proofs that end in this edge.
    #[inline(always)]
    pub(super) fn of_edge(&self, edge: Edge<'_>) -> Wide<M> {
        self.without(edge, usize::MAX)
    }

    /// The same without one of its premises: the derivative by that premise.
    #[inline(always)]
    pub(super) fn without(&self, edge: Edge<'_>, left_out: usize) -> Wide<M> {
        let others = edge.premises.iter().enumerate().filter(|(at, _)| *at != left_out);
        others
            .fold(self.weights[edge.label], |product, (_, &premise)| product * self.inside[premise as usize])
    }

    #[inline(always)]
    pub(super) fn of_node(&self, node: u32) -> Wide<M> {
        let mut sum = Wide::zero();
        self.graph.visit_edges(
            node,
            #[inline(always)]
            |edge| match edge.premises {
                [_, _, _, ..] => sum.add_product(self.of_edge(edge), std::iter::empty()),
                few => sum.add_product(
                    self.weights[edge.label],
                    few.iter().map(|&premise| self.inside[premise as usize]),
                ),
            },
        );
        sum.settled()
    }

    pub(super) fn evaluate(&mut self, nodes: &[u32]) {
        for &node in nodes {
            self.inside[node as usize] = self.of_node(node);
        }
    }

    fn within<R>(&mut self, block: Block<'_>, work: impl FnOnce(&mut Self) -> R) -> R {
        (0..).zip(block.nodes).for_each(|(place, &node)| self.places[node as usize] = place);
        let result = work(self);
        block.nodes.iter().for_each(|&node| self.places[node as usize] = OUTSIDE_THE_BLOCK);
        result
    }

    fn uses(&mut self, meter: Meter<'_>) -> Result<Vec<f64>, Failure> {
        let mut around = vec![Wide::zero(); self.inside.len()];
        self.by_label(&vec![true; self.weights.len()], meter, |node, own| around[node as usize] = own)?;
        let total = self.inside[ROOT as usize];
        Ok(around
            .into_iter()
            .zip(&self.inside)
            .map(|(around, &inside)| (around * inside).share_of(total))
            .collect())
    }

    /// The outside pass. It leaves out what rests on no wanted label, and tells `visit` the other nodes' outside weights.
    fn by_label(
        &mut self,
        is_wanted: &[bool],
        meter: Meter<'_>,
        mut visit: impl FnMut(u32, Wide<M>),
    ) -> Result<Vec<Wide<M>>, Failure> {
        let (graph, matters) = (self.graph, self.resting_on(is_wanted));
        let (mut outside, mut masses) =
            (vec![Wide::zero(); graph.node_count()], vec![Wide::zero(); is_wanted.len()]);
        outside[ROOT as usize] = Wide::one();
        for block in self.components.blocks().rev() {
            let mut solved = vec![];
            if block.is_cyclic() && matters[block.nodes[0] as usize] {
                let is_linear = self.within(block, |sums| sums.factor(block, meter))?;
                let node = block.nodes[block.nodes.len() - 1];
                let error = self.errors.as_ref().map_or(0.0, |errors| errors.by_node[node as usize]);
                if !is_linear && error > TOLERANCE * self.factors.least_pivot {
                    return Err(Failure::At(node, NoSum::Imprecise));
                }
                solved.extend(block.nodes.iter().map(|&node| outside[node as usize]));
                self.factors.solve_transposed(&mut solved);
            }
            for (at, &node) in
                block.nodes.iter().enumerate().rev().filter(|(_, node)| matters[**node as usize])
            {
                // What a cycle passes to its own nodes here is in `solved` already, and is not read.
                let around = solved.get(at).copied().unwrap_or(outside[node as usize]);
                visit(node, around);
                graph.visit_edges(
                    node,
                    #[inline(always)]
                    |edge| {
                        if is_wanted[edge.label] {
                            masses[edge.label] += around * self.of_edge(edge);
                        }
                        for (at, &premise) in edge.premises.iter().enumerate() {
                            if matters[premise as usize] {
                                outside[premise as usize] += around * self.without(edge, at);
                            }
                        }
                    },
                );
            }
        }
        Ok(masses)
    }

    /// Whether some proof of each node uses one of these labels.
    fn resting_on(&self, is_wanted: &[bool]) -> Vec<bool> {
        let (graph, mut matters) = (self.graph, vec![false; self.graph.node_count()]);
        let rests = |matters: &[bool], node: u32| {
            let mut rests = false;
            graph.visit_edges(
                node,
                #[inline(always)]
                |edge| {
                    rests |= is_wanted[edge.label]
                        || edge.premises.iter().any(|&premise| matters[premise as usize]);
                },
            );
            rests
        };
        for block in self.components.blocks() {
            let all = block.is_cyclic().then(|| block.nodes.iter().any(|&node| rests(&matters, node)));
            for &node in block.nodes {
                matters[node as usize] = all.unwrap_or_else(|| rests(&matters, node));
            }
        }
        matters
    }
}
