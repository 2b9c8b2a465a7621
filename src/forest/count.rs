//! Counting proofs, as a fold of the forest over a semiring.

use std::fmt;

use num_bigint::BigUint;

use super::Forest;
use crate::engine::{Flow, Halt, Limit, Machine};
use crate::graph::Components;
use crate::weights::Graph;

pub(super) trait Semiring: Sized {
    const ZERO: Self;
    const ONE: Self;

    fn add(&mut self, other: Self);
    fn times(&self, other: &Self) -> Self;
    /// How many words of memory it takes, so that the work can be limited.
    fn size(&self) -> u64;
}

/// The sum over the root's proofs of the product of their parts. `order` has premises first.
fn fold<S: Semiring>(machine: &mut Machine<'_>, graph: &impl Graph, order: &[u32]) -> Flow<S> {
    let mut values: Vec<_> = (0..graph.node_count()).map(|_| S::ZERO).collect();
    for &node in order {
        let mut sum = S::ZERO;
        graph.visit_edges(node, |edge| {
            let value = |premise: &u32| &values[*premise as usize];
            sum.add(match edge.premises {
                [first, second, rest @ ..] => {
                    rest.iter().fold(value(first).times(value(second)), |p, q| p.times(value(q)))
                }
                few => few.iter().fold(S::ONE, |product, premise| product.times(value(premise))),
            });
        });
        machine.bindings.steps += sum.size();
        machine.tick()?;
        if sum.size().saturating_mul(20) > machine.limits().term_size.max(20) {
            return Err(Halt::Limit(Limit::TermSize));
        }
        values[node as usize] = sum;
    }
    Ok(values.swap_remove(0))
}

/// Every node has a proof, so any cycle gives infinitely many.
pub(crate) fn count(machine: &mut Machine<'_>, graph: &impl Graph, components: &Components) -> Flow<Count> {
    if components.is_cyclic() { Ok(Count::Infinite) } else { fold(machine, graph, components.order()) }
}

impl Forest {
    pub(crate) fn count(&self, machine: &mut Machine<'_>) -> Flow<Count> {
        count(machine, &self.graph, &self.components)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Count {
    Small(u64),
    Big(BigUint),
    Infinite,
}

impl Count {
    /// Whether the two are one finite number.
    pub(crate) fn is_finitely(&self, other: &Self) -> bool {
        !matches!(self, Self::Infinite) && self.to_string() == other.to_string()
    }
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        let mut sum = Self::ZERO;
        counts.for_each(|count| sum.add(count));
        sum
    }
}

impl Semiring for Count {
    const ZERO: Self = Self::Small(0);
    const ONE: Self = Self::Small(1);

    fn add(&mut self, other: Self) {
        *self = match (std::mem::replace(self, Self::ZERO), other) {
            (Self::Small(a), Self::Small(b)) => {
                a.checked_add(b).map_or_else(|| Self::Big(BigUint::from(a) + b), Self::Small)
            }
            (Self::Big(a), Self::Small(b)) | (Self::Small(b), Self::Big(a)) => Self::Big(a + b),
            (Self::Big(a), Self::Big(b)) => Self::Big(a + b),
            (Self::Infinite, _) | (_, Self::Infinite) => Self::Infinite,
        };
    }

    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => {
                a.checked_mul(*b).map_or_else(|| Self::Big(BigUint::from(*a) * b), Self::Small)
            }
            (Self::Big(a), Self::Small(b)) | (Self::Small(b), Self::Big(a)) => Self::Big(a * b),
            (Self::Big(a), Self::Big(b)) => Self::Big(a * b),
            (Self::Infinite, _) | (_, Self::Infinite) => Self::Infinite,
        }
    }

    fn size(&self) -> u64 {
        if let Self::Big(count) = self { count.bits() / 64 } else { 1 }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(count) => count.fmt(f),
            Self::Big(count) => count.fmt(f),
            Self::Infinite => f.write_str("infinite"),
        }
    }
}
