//! Inside and outside weights (Goodman 1999). A cycle is solved within its component: directly where
//! it is linear, and else by Newton's method (Nederhof and Satta 2008).

use super::components::Block;
use super::linear::Factors;
use super::{Components, Edge, Graph, Hypergraph, Mantissa, ROOT, Wide};

/// Newton's method gains at least a bit a round once it is near, and takes few rounds to get there.
const MOST_ROUNDS: usize = 400;
/// An equation whose sides differ by a smaller share holds, but for rounding.
const ROUNDING: f64 = 1e-12;
/// With a smaller pivot at the solution, it is taken for a double root.
const CRITICAL_PIVOT: f64 = 1e-6;
const OUTSIDE_THE_BLOCK: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The proofs of this node have no finite sum.
    Diverges(u32),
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
    let mut sums = Sums::new(graph, components, weights, meter)?;
    let by_label = match is_wanted.contains(&true) {
        true => sums.by_label(is_wanted, meter)?,
        false => vec![Wide::zero(); is_wanted.len()],
    };
    Ok(Summed { total: sums.inside[ROOT as usize], by_label })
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
        Failure::Diverges(node) => {
            Failure::Diverges(graph.head(part.origins[part.graph.edges(node).start] as usize))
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
    let sums = &Sums::<_, f64>::new(graph, &components, weights, meter)?;
    let of_node = |node: u32| {
        graph.edges(node).map(move |number| {
            sums.of_edge(Edge { number, label: graph.label(number), premises: graph.premises(number) })
                .share_of(sums.inside[node as usize])
        })
    };
    Ok((sums.inside[ROOT as usize], (0..graph.node_count() as u32).flat_map(of_node).collect()))
}

/// The total weight of each node's proofs. No edge may weigh 0.
struct Sums<'g, G, M> {
    graph: &'g G,
    components: &'g Components,
    /// By label.
    weights: Vec<Wide<M>>,
    inside: Vec<Wide<M>>,
    /// Each node's place in the block that is being solved.
    places: Vec<u32>,
    factors: Factors<M>,
}

impl<'g, G: Graph, M: Mantissa> Sums<'g, G, M> {
    fn new(
        graph: &'g G,
        components: &'g Components,
        weights: &[Wide],
        meter: Meter<'_>,
    ) -> Result<Self, Failure> {
        let mut sums = Self {
            graph,
            components,
            weights: weights.iter().map(|weight| weight.lifted()).collect(),
            inside: vec![Wide::zero(); graph.node_count()],
            places: vec![OUTSIDE_THE_BLOCK; if components.is_cyclic() { graph.node_count() } else { 0 }],
            factors: Factors::new(),
        };
        for block in components.blocks() {
            if block.is_cyclic() {
                sums.within(block, |sums| sums.solve(block, meter))?;
            } else {
                sums.evaluate(block.nodes);
            }
        }
        Ok(sums)
    }

    /// The weight of the proofs that end in this edge.
    #[inline(always)]
    fn of_edge(&self, edge: Edge<'_>) -> Wide<M> {
        self.without(edge, usize::MAX)
    }

    /// The same without one of its premises: the derivative by that premise.
    #[inline(always)]
    fn without(&self, edge: Edge<'_>, left_out: usize) -> Wide<M> {
        let others = edge.premises.iter().enumerate().filter(|(at, _)| *at != left_out);
        others
            .fold(self.weights[edge.label], |product, (_, &premise)| product * self.inside[premise as usize])
    }

    #[inline(always)]
    fn of_node(&self, node: u32) -> Wide<M> {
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

    fn evaluate(&mut self, nodes: &[u32]) {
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

    /// Factors the block's Jacobian at the present values. Returns whether its equations are linear.
    fn factor(&mut self, block: Block<'_>, meter: Meter<'_>) -> Result<bool, Failure> {
        let (graph, mut is_linear, mut work) = (self.graph, true, 0);
        self.factors.start(block.nodes.len());
        for &node in block.nodes {
            graph.visit_edges(node, |edge| {
                let mut unknowns = 0;
                for (at, &premise) in edge.premises.iter().enumerate() {
                    if self.places[premise as usize] != OUTSIDE_THE_BLOCK {
                        self.factors.add(self.places[premise as usize], self.without(edge, at));
                        unknowns += 1;
                    }
                }
                is_linear &= unknowns < 2;
            });
            work += self.factors.end_row().ok_or(Failure::Diverges(node))?;
            if work > 1 << 12 && !meter(std::mem::take(&mut work), self.factors.bytes()) {
                return Err(Failure::Stopped);
            }
        }
        Ok(is_linear)
    }

    /// Brings the block's other nodes in line with its pivots. Gives what each equation then lacks,
    /// and the greatest share that one does.
    fn residuals(&mut self, block: Block<'_>, residuals: &mut Vec<Wide<M>>) -> f64 {
        let (others, pivots) = block.nodes.split_at(block.nodes.len() - block.pivots);
        self.evaluate(others);
        residuals.clear();
        residuals.resize(others.len(), Wide::zero());
        pivots.iter().fold(0.0, |worst, &pivot| {
            let value = self.of_node(pivot);
            let residual = value - self.inside[pivot as usize];
            residuals.push(residual);
            if value.is_zero() { worst } else { residual.share_of(value).abs().max(worst) }
        })
    }

    /// From 0, Newton's method rises to the least solution, and meets a pivot of 0 if there is none.
    fn solve(&mut self, block: Block<'_>, meter: Meter<'_>) -> Result<(), Failure> {
        let (others, pivots) = block.nodes.split_at(block.nodes.len() - block.pivots);
        let (mut steps, mut last_error) = (vec![], f64::INFINITY);
        for _ in 0..MOST_ROUNDS {
            let error = self.residuals(block, &mut steps);
            let factored = self.factor(block, meter);
            let is_settled = error <= f64::EPSILON || error <= ROUNDING && error > last_error / 2.0;
            let is_flat = self.factors.least_pivot < CRITICAL_PIVOT;
            if is_flat && error <= ROUNDING && (is_settled || matches!(factored, Err(Failure::Diverges(_)))) {
                self.settle_double_root(block, error);
                return Ok(());
            }
            let is_linear = factored?;
            self.factors.solve(&mut steps);
            pivots
                .iter()
                .zip(&steps[others.len()..])
                .for_each(|(&pivot, &step)| self.inside[pivot as usize] += step);
            if is_linear || is_settled {
                self.evaluate(others);
                return Ok(());
            }
            last_error = error;
        }
        Err(Failure::Diverges(pivots[0]))
    }

    /// A double root is found to only half its digits, and one that rests on it to half of those. So
    /// round numbers take its place if they solve the equations as well, as 1 does in a proper grammar.
    fn settle_double_root(&mut self, block: Block<'_>, error: f64) {
        let pivots = &block.nodes[block.nodes.len() - block.pivots..];
        let found: Vec<_> = pivots.iter().map(|&pivot| self.inside[pivot as usize]).collect();
        for (&pivot, value) in pivots.iter().zip(&found) {
            let round = format!("{:.5e}", value.value()).parse().ok().filter(|round: &f64| round.is_normal());
            self.inside[pivot as usize] = round.map_or(*value, Wide::new);
        }
        if self.residuals(block, &mut vec![]) > error.max(4.0 * f64::EPSILON) {
            pivots.iter().zip(found).for_each(|(&pivot, value)| self.inside[pivot as usize] = value);
            self.residuals(block, &mut vec![]);
        }
        block
            .nodes
            .iter()
            .for_each(|&node| self.inside[node as usize] = self.inside[node as usize].critical());
    }

    /// The outside pass. It leaves out what rests on no wanted label.
    fn by_label(&mut self, is_wanted: &[bool], meter: Meter<'_>) -> Result<Vec<Wide<M>>, Failure> {
        let (graph, matters) = (self.graph, self.resting_on(is_wanted));
        let (mut outside, mut masses) =
            (vec![Wide::zero(); graph.node_count()], vec![Wide::zero(); is_wanted.len()]);
        outside[ROOT as usize] = Wide::one();
        for block in self.components.blocks().rev() {
            let mut solved = vec![];
            if block.is_cyclic() && matters[block.nodes[0] as usize] {
                self.within(block, |sums| sums.factor(block, meter))?;
                solved.extend(block.nodes.iter().map(|&node| outside[node as usize]));
                self.factors.solve_transposed(&mut solved);
            }
            for (at, &node) in
                block.nodes.iter().enumerate().rev().filter(|(_, node)| matters[**node as usize])
            {
                // What a cycle passes to its own nodes here is in `solved` already, and is not read.
                let around = solved.get(at).copied().unwrap_or(outside[node as usize]);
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
