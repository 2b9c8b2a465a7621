//! Solves x = A x + b, for a sparse A with no negative entry, by Gaussian elimination row by row.
//!
//! Such a system needs no exchange of rows, and its sums converge just if every pivot is positive.
//! A row gains entries only in the columns that earlier rows have above their diagonals, so the work is
//! nearly linear where those are few.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Mantissa, Wide};

/// A pivot of fewer last digits is taken for 0: rounding alone can leave that much of a loop that weighs 1.
const LEAST_PIVOT: f64 = 1e4;
/// A greater pivot lets an error grow no more than a long rule does.
const SMALL_PIVOT: f64 = 0.1;

/// The factors of I − A.
pub(super) struct Factors<M> {
    /// Each row's multipliers, and then what is left of it above the diagonal.
    entries: Vec<(u32, Wide<M>)>,
    rows: Vec<Row<M>>,
    /// The row that is being built, by column, and the columns that it has on either side.
    sums: Vec<Wide<M>>,
    lower: BinaryHeap<Reverse<u32>>,
    upper: Vec<u32>,
    pub(super) least_pivot: f64,
    pub(super) last_pivot: f64,
    /// The inverse of the product of the small pivots.
    pub(super) growth: f64,
}

#[derive(Clone, Copy)]
struct Row<M> {
    /// Where its multipliers start, where they end, and where its other entries end.
    bounds: [usize; 3],
    /// 1 / pivot: the weight of going round the row's loops any number of times.
    star: Wide<M>,
}

impl<M: Mantissa> Factors<M> {
    pub(super) fn new() -> Self {
        Self {
            entries: vec![],
            rows: vec![],
            sums: vec![],
            lower: BinaryHeap::new(),
            upper: vec![],
            least_pivot: 1.0,
            last_pivot: 1.0,
            growth: 1.0,
        }
    }

    pub(super) fn start(&mut self, size: usize) {
        self.entries.clear();
        self.rows.clear();
        self.sums.resize(size.max(self.sums.len()), Wide::zero());
        self.least_pivot = 1.0;
        self.growth = 1.0;
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.rows[..])
    }

    /// Adds to an entry of the next row.
    #[inline]
    pub(super) fn add(&mut self, column: u32, value: Wide<M>) {
        let (sum, row) = (&mut self.sums[column as usize], self.rows.len() as u32);
        if sum.is_zero() && !value.is_zero() {
            if column < row {
                self.lower.push(Reverse(column));
            } else if column > row {
                self.upper.push(column);
            }
        }
        *sum += value;
    }

    fn take(&mut self, column: u32) -> Wide<M> {
        std::mem::replace(&mut self.sums[column as usize], Wide::zero())
    }

    /// Returns the work that the row took, or `None` if the sums diverge.
    pub(super) fn end_row(&mut self) -> Option<usize> {
        let (start, mut work) = (self.entries.len(), 1);
        while let Some(Reverse(column)) = self.lower.pop() {
            let Row { bounds: [_, middle, end], star } = self.rows[column as usize];
            let multiplier = self.take(column) * star;
            self.entries.push((column, multiplier));
            for at in middle..end {
                let (later, value) = self.entries[at];
                self.add(later, multiplier * value);
            }
            work += end - middle;
        }
        let middle = self.entries.len();
        while let Some(column) = self.upper.pop() {
            let value = self.take(column);
            self.entries.push((column, value));
        }
        let loops = self.take(self.rows.len() as u32);
        let mut star = Wide::one();
        if !loops.is_zero() {
            let pivot = Wide::one() - loops;
            self.last_pivot = pivot.value();
            self.least_pivot = self.least_pivot.min(self.last_pivot);
            star = (self.last_pivot > LEAST_PIVOT * M::EPSILON).then(|| pivot.inverse())?;
            if self.last_pivot < SMALL_PIVOT {
                self.growth /= self.last_pivot;
            }
        }
        self.rows.push(Row { bounds: [start, middle, self.entries.len()], star });
        Some(work)
    }

    /// Turns b into x.
    pub(super) fn solve(&self, vector: &mut [Wide<M>]) {
        let gathered = |vector: &[Wide<M>], row: usize, entries: &[(u32, Wide<M>)]| {
            entries.iter().fold(vector[row], |sum, &(column, value)| sum + value * vector[column as usize])
        };
        for (at, &Row { bounds: [start, middle, _], .. }) in self.rows.iter().enumerate() {
            vector[at] = gathered(vector, at, &self.entries[start..middle]);
        }
        for (at, &Row { bounds: [_, middle, end], star }) in self.rows.iter().enumerate().rev() {
            vector[at] = star * gathered(vector, at, &self.entries[middle..end]);
        }
    }

    /// The same for x = Aᵀ x + b.
    pub(super) fn solve_transposed(&self, vector: &mut [Wide<M>]) {
        let scatter = |vector: &mut [Wide<M>], row: usize, entries: &[(u32, Wide<M>)]| {
            let own = vector[row];
            entries.iter().for_each(|&(column, value)| vector[column as usize] += value * own);
        };
        for (at, &Row { bounds: [_, middle, end], star }) in self.rows.iter().enumerate() {
            vector[at] = star * vector[at];
            scatter(vector, at, &self.entries[middle..end]);
        }
        for (at, &Row { bounds: [start, middle, _], .. }) in self.rows.iter().enumerate().rev() {
            scatter(vector, at, &self.entries[start..middle]);
        }
    }
}
