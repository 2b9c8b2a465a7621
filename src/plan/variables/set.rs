//! Sets of variables as bits. Planning makes very many of them, and it is most of the start-up time.

use std::ops::{BitAnd, BitOr, Sub};

const WORD: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Variables {
    low: u64,
    /// Empty unless a clause has more variables than `low` has bits.
    high: Vec<u64>,
}

impl Variables {
    pub(in crate::plan) fn new() -> Self {
        Self::default()
    }

    fn word(&self, at: usize) -> u64 {
        if at == 0 { self.low } else { self.high.get(at - 1).copied().unwrap_or(0) }
    }

    #[inline]
    fn combine(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        if self.high.is_empty() && other.high.is_empty() {
            return Self { low: combine(self.low, other.low), high: vec![] };
        }
        let high =
            (1..=self.high.len().max(other.high.len())).map(|at| combine(self.word(at), other.word(at)));
        Self { low: combine(self.low, other.low), high: high.collect() }
    }

    /// The bits of the first 64 variables.
    pub(in crate::plan) fn low_bits(&self) -> u64 {
        self.low
    }

    pub(in crate::plan) fn contains(&self, variable: usize) -> bool {
        self.word(variable / WORD) >> (variable % WORD) & 1 == 1
    }

    /// True if the variable is new.
    #[inline]
    pub(in crate::plan) fn insert(&mut self, variable: usize) -> bool {
        let is_new = !self.contains(variable);
        if variable / WORD > self.high.len() {
            self.high.resize(variable / WORD, 0);
        }
        let word = if variable < WORD { &mut self.low } else { &mut self.high[variable / WORD - 1] };
        *word |= 1 << (variable % WORD);
        is_new
    }

    pub(in crate::plan) fn len(&self) -> usize {
        (0..=self.high.len()).map(|at| self.word(at).count_ones() as usize).sum()
    }

    pub(in crate::plan) fn is_empty(&self) -> bool {
        self.low == 0 && self.high.iter().all(|&word| word == 0)
    }

    pub(in crate::plan) fn is_subset(&self, other: &Self) -> bool {
        (0..=self.high.len()).all(|at| self.word(at) & !other.word(at) == 0)
    }

    pub(crate) fn is_disjoint(&self, other: &Self) -> bool {
        (0..=self.high.len()).all(|at| self.word(at) & other.word(at) == 0)
    }

    /// In increasing order.
    pub(in crate::plan) fn iter(&self) -> Members {
        self.clone().into_iter()
    }
}

pub(crate) struct Members {
    left: Variables,
    at: usize,
}

impl Iterator for Members {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.left.low == 0 {
            self.left.low = *self.left.high.get(self.at)?;
            self.at += 1;
        }
        let bit = self.left.low.trailing_zeros() as usize;
        self.left.low &= self.left.low - 1;
        Some(self.at * WORD + bit)
    }
}

impl IntoIterator for Variables {
    type Item = usize;
    type IntoIter = Members;

    fn into_iter(self) -> Members {
        Members { left: self, at: 0 }
    }
}

impl Extend<usize> for Variables {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, variables: I) {
        variables.into_iter().for_each(|variable| _ = self.insert(variable));
    }
}

impl FromIterator<usize> for Variables {
    fn from_iter<I: IntoIterator<Item = usize>>(variables: I) -> Self {
        let mut set = Self::new();
        set.extend(variables);
        set
    }
}

impl FromIterator<Self> for Variables {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::new(), |union, set| &union | &set)
    }
}

impl BitOr for &Variables {
    type Output = Variables;

    fn bitor(self, other: Self) -> Variables {
        self.combine(other, |a, b| a | b)
    }
}

impl BitAnd for &Variables {
    type Output = Variables;

    fn bitand(self, other: Self) -> Variables {
        self.combine(other, |a, b| a & b)
    }
}

impl Sub for &Variables {
    type Output = Variables;

    fn sub(self, other: Self) -> Variables {
        self.combine(other, |a, b| a & !b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_work_past_one_word() {
        let (a, b): (Variables, Variables) =
            ([0, 63, 64, 200].into_iter().collect(), [63, 70].into_iter().collect());
        let members = |set: Variables| set.iter().collect::<Vec<_>>();
        assert_eq!(
            [&a | &b, &a & &b, &a - &b].map(members),
            [vec![0, 63, 64, 70, 200], vec![63], vec![0, 64, 200]]
        );
        assert!((&a & &b).is_subset(&b) && !a.is_subset(&b) && (&a - &b).is_disjoint(&b) && a.len() == 4);
    }
}
