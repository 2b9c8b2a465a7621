//! Solves the equations of a cycle: directly where they are linear, and else by Newton's method (Nederhof
//! and Satta 2008). Says how far rounding may have moved the solution.
//!
//! Near a double root an error grows by the inverse of a pivot, and in a cycle above that one it grows
//! again. So errors are followed from node to node, to first order.

use super::exact::round_number;
use super::rounding::{Errors, TOLERANCE};
use super::sums::{OUTSIDE_THE_BLOCK, Sums};
use super::{Failure, Graph, Mantissa, Meter, NoSum, Wide};
use crate::graph::Block;

/// Newton's method gains at least a bit a round once it is near, and takes few rounds to get there.
const MOST_ROUNDS: usize = 400;
/// An equation whose sides differ by so many last digits holds, but for rounding.
const ROUNDING: f64 = 4096.0;
/// What is so many times its estimated error is surely not 0.
const MARGIN: f64 = 64.0;
/// A value with a smaller error is taken to be exact. Only precise numbers can have one.
const EXACT: f64 = 1e-26;
/// A term that is a smaller share of its sum could be lost in it, so that the sum is not exact.
const NEGLIGIBLE: f64 = 1e-24;
/// A solution is rounded to so many digits, in turn, to see whether that is exact.
const ROUND_DIGITS: [usize; 2] = [12, 15];
/// With a greater error in the inverse of its Jacobian, a cycle may have no solution at all.
const SOLVABLE: f64 = 1e-2;

/// How Newton's method ended.
struct Ending {
    /// The node at which a pivot was not positive.
    stuck_at: Option<u32>,
    /// The least share that the equations lacked in any round; 0 for a linear solution.
    lack: f64,
    is_linear: bool,
}

impl<G: Graph, M: Mantissa> Sums<'_, G, M> {
    /// Factors the block's Jacobian at the present values. Returns whether its equations are linear.
    pub(super) fn factor(&mut self, block: Block<'_>, meter: Meter<'_>) -> Result<bool, Failure> {
        let graph = self.graph;
        let mut is_linear = true;
        let mut work = 0;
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
            work += self.factors.end_row().ok_or(Failure::At(node, NoSum::Diverges))?;
            if work > 1 << 12 && !meter(std::mem::take(&mut work), self.factors.bytes()) {
                return Err(Failure::Stopped);
            }
        }
        Ok(is_linear)
    }

    /// Brings the block's other nodes in line with its pivots. Gives what each equation then lacks,
    /// and the greatest share that one does.
    fn residuals(&mut self, block: Block<'_>, residuals: &mut Vec<Wide<M>>) -> f64 {
        let (others, pivots) = split(block);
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

    fn step(&mut self, block: Block<'_>, residuals: &mut [Wide<M>]) {
        let (others, pivots) = split(block);
        self.factors.solve(residuals);
        for (&pivot, &step) in pivots.iter().zip(&residuals[others.len()..]) {
            self.inside[pivot as usize] += step;
        }
    }

    /// From 0, Newton's method rises to the least solution, and meets a pivot of 0 if there is none.
    fn iterate(&mut self, block: Block<'_>, meter: Meter<'_>) -> Result<Ending, Failure> {
        let mut steps = vec![];
        let mut last = f64::INFINITY;
        let mut least = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            let lack = self.residuals(block, &mut steps);
            least = least.min(lack);
            let is_linear = match self.factor(block, meter) {
                Err(Failure::At(node, _)) => {
                    return Ok(Ending { stuck_at: Some(node), lack: least, is_linear: false });
                }
                factored => factored?,
            };
            self.step(block, &mut steps);
            if is_linear || lack <= M::EPSILON || lack <= ROUNDING * M::EPSILON && lack > last / 2.0 {
                self.evaluate(split(block).0);
                return Ok(Ending { stuck_at: None, lack: if is_linear { 0.0 } else { lack }, is_linear });
            }
            last = lack;
        }
        Err(Failure::At(split(block).1[0], NoSum::Imprecise))
    }

    pub(super) fn solve(&mut self, block: Block<'_>, meter: Meter<'_>) -> Result<(), Failure> {
        let ending = self.iterate(block, meter)?;
        self.growth *= self.factors.growth;
        match (self.errors.take(), ending.stuck_at) {
            (Some(mut errors), _) => {
                self.judge(block, &ending, &mut errors, meter)?;
                self.errors = Some(errors);
                Ok(())
            }
            (None, Some(node)) => Err(Failure::At(node, NoSum::Diverges)),
            (None, None) => Ok(()),
        }
    }

    /// The error that a node has from its own rounding, its weights, and its premises outside the block.
    pub(super) fn own_error(&self, node: u32, errors: &Errors) -> f64 {
        let whole = self.of_node(node);
        let mut error = 0.0;
        let mut least_share = 1.0;
        self.graph.visit_edges(node, |edge| {
            let term = self.of_edge(edge);
            if !term.is_zero() {
                let share = term.share_of(whole);
                let premises = edge.premises.iter().map(|&premise| errors.by_node[premise as usize]);
                error += share * (errors.by_label[edge.label] + premises.sum::<f64>());
                least_share = share.min(least_share);
            }
        });
        error + if least_share < NEGLIGIBLE { NEGLIGIBLE.max(M::EPSILON) } else { M::EPSILON }
    }

    /// Gives the block its errors, or fails if they leave its sums in doubt.
    fn judge(
        &mut self,
        block: Block<'_>,
        ending: &Ending,
        errors: &mut Errors,
        meter: Meter<'_>,
    ) -> Result<(), Failure> {
        let own: Vec<_> = block.nodes.iter().map(|&node| self.own_error(node, errors)).collect();
        let incoming = own.iter().copied().fold(0.0, f64::max);
        let noise = MARGIN * incoming;
        let pivot = self.factors.last_pivot;
        let first = split(block).1[0];
        // What follows overwrites the factors.
        let spread = ending.stuck_at.is_none().then(|| {
            let gain = self.spread(block, |_| 1.0).into_iter().fold(0.0, f64::max);
            (gain, self.spread(block, |at| own[at] + ending.lack))
        });
        for digits in ROUND_DIGITS.into_iter().filter(|_| incoming <= EXACT && ending.lack <= EXACT) {
            if self.settle_exactly(block, digits, noise, meter)? {
                block.nodes.iter().for_each(|&node| errors.by_node[node as usize] = M::EPSILON);
                return Ok(());
            }
        }
        let Some((gain, spread)) = spread else {
            let is_sure = ending.lack > noise && (pivot < -noise || incoming <= EXACT);
            let fault = if is_sure { NoSum::Diverges } else { NoSum::Imprecise };
            return Err(Failure::At(ending.stuck_at.unwrap_or(first), fault));
        };
        let worst = spread.iter().copied().fold(0.0, f64::max);
        // The Jacobian of linear equations does not depend on their solution.
        let doubt = if ending.is_linear { worst } else { worst * gain };
        if worst > TOLERANCE || doubt > SOLVABLE {
            return Err(Failure::At(first, NoSum::Imprecise));
        }
        block.nodes.iter().zip(spread).for_each(|(&node, error)| errors.by_node[node as usize] = error);
        errors.note_derivatives(doubt, first);
        Ok(())
    }

    /// By place: the share by which each value moves, if each equation is off by the given share.
    fn spread(&self, block: Block<'_>, share: impl Fn(usize) -> f64) -> Vec<f64> {
        let values = || block.nodes.iter().map(|&node| self.inside[node as usize]);
        let mut moves: Vec<_> =
            values().enumerate().map(|(at, value)| value * Wide::new(share(at))).collect();
        self.factors.solve(&mut moves);
        moves.into_iter().zip(values()).map(|(moved, value)| moved.share_of(value)).collect()
    }

    /// A double root is found to only half its digits, and one that rests on it to half of those. So round
    /// numbers take the place of a solution if they are the least one, as 1 is in a proper grammar.
    fn settle_exactly(
        &mut self,
        block: Block<'_>,
        digits: usize,
        noise: f64,
        meter: Meter<'_>,
    ) -> Result<bool, Failure> {
        let (others, pivots) = split(block);
        let found: Vec<_> = block.nodes.iter().map(|&node| self.inside[node as usize]).collect();
        for &pivot in pivots {
            let value = &mut self.inside[pivot as usize];
            *value = round_number(value.value(), digits).map_or(*value, Wide::constant);
        }
        let mut residuals = vec![];
        let lack = self.residuals(block, &mut residuals);
        if lack <= noise {
            let is_double = match self.factor(block, meter) {
                Err(Failure::Stopped) => return Err(Failure::Stopped),
                Err(Failure::At(node, _)) => {
                    (self.factors.last_pivot >= -noise && Some(&node) == pivots.last()).then_some(true)
                }
                // A number just beside a double root lacks about the square of its pivot.
                Ok(_) => {
                    (lack <= M::EPSILON.max(SOLVABLE * self.factors.least_pivot.powi(2))).then_some(false)
                }
            };
            if let Some(is_double) = is_double {
                if is_double || found.iter().any(|value| value.is_critical()) {
                    for &node in block.nodes {
                        self.inside[node as usize] = self.inside[node as usize].critical();
                    }
                } else {
                    residuals.iter_mut().for_each(|residual| *residual = residual.derivative());
                    self.step(block, &mut residuals);
                    self.evaluate(others);
                }
                return Ok(true);
            }
        }
        block.nodes.iter().zip(found).for_each(|(&node, value)| self.inside[node as usize] = value);
        Ok(false)
    }
}

/// The nodes that are no pivots, and those that are.
fn split(block: Block<'_>) -> (&[u32], &[u32]) {
    block.nodes.split_at(block.nodes.len() - block.pivots)
}
