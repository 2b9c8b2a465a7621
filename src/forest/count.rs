//! Counting proofs, as a fold of the forest over a semiring.

use std::fmt;

use num_bigint::BigUint;

use super::Forest;
use crate::engine::{Flow, Halt, Limit, Machine};

pub(super) trait Semiring: Sized {
    const ZERO: Self;
    const ONE: Self;

    fn add(&mut self, other: Self);
    fn times(&self, other: &Self) -> Self;
    /// How many words of memory it takes, so that the work can be limited.
    fn size(&self) -> u64;
}

impl Forest {
    /// The sum over the root's proofs of the product of their parts. The forest must have no cycle.
    pub(super) fn fold<S: Semiring>(&self, machine: &mut Machine<'_>) -> Flow<S> {
        let mut values: Vec<_> = self.items.iter().map(|_| S::ZERO).collect();
        for &node in &self.order {
            let mut sum = S::ZERO;
            for edge in self.edges_of(node) {
                let value = |premise: &u32| &values[*premise as usize];
                sum.add(match self.premises_of(edge) {
                    [first, second, rest @ ..] => {
                        rest.iter().fold(value(first).times(value(second)), |p, q| p.times(value(q)))
                    }
                    few => few.iter().fold(S::ONE, |product, premise| product.times(value(premise))),
                });
            }
            machine.bindings.steps += sum.size();
            machine.tick()?;
            if sum.size().saturating_mul(20) > machine.limits().term_size.max(20) {
                return Err(Halt::Limit(Limit::TermSize));
            }
            values[node as usize] = sum;
        }
        Ok(values.swap_remove(0))
    }

    /// Every item of the forest has a proof, so any cycle gives infinitely many.
    pub(crate) fn count(&self, machine: &mut Machine<'_>) -> Flow<Count> {
        if self.is_cyclic { Ok(Count::Infinite) } else { self.fold(machine) }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Count {
    Small(u64),
    Big(BigUint),
    Infinite,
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
