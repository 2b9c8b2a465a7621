//! Flat rows, each stored once and numbered in order of arrival.

use std::ops::Range;

use hashbrown::HashTable;

use super::pairs::Pairs;
use crate::engine::batch::{Cell, Column, Lane, RowId, interleave};
use crate::plan::{ROW_REGISTER, Register};
use crate::term::{Term, hash_terms};

#[derive(Debug, Default)]
pub(in crate::engine) struct Rows {
    width: usize,
    len: u32,
    terms: Vec<Term>,
    /// Rows of up to two terms are found through `pairs`, and longer ones through `numbers`.
    pairs: Pairs,
    numbers: HashTable<u32>,
}

#[inline(always)]
fn row_at(terms: &[Term], width: usize, number: u32) -> &[Term] {
    &terms[number as usize * width..][..width]
}

/// Rows are a few words long: a call to `memcmp` would cost more than the comparison.
#[inline(always)]
fn same(a: &[Term], b: &[Term]) -> bool {
    a.iter().zip(b).all(|(x, y)| x == y)
}

impl Rows {
    pub(in crate::engine) fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    #[inline]
    pub(in crate::engine) fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub(in crate::engine) fn get(&self, number: RowId) -> &[Term] {
        row_at(&self.terms, self.width, number.0)
    }

    #[inline(always)]
    pub(in crate::engine) fn find(&self, row: &[Term]) -> Option<RowId> {
        debug_assert_eq!(row.len(), self.width);
        if row.len() <= 2 {
            return self.pairs.find(row).map(RowId);
        }
        self.numbers
            .find(hash_terms(0, row), |&number| same(row_at(&self.terms, row.len(), number), row))
            .map(|&number| RowId(number))
    }

    /// A quick look that may miss a row that is there, and then gives `u32::MAX` for its number.
    #[inline(always)]
    pub(in crate::engine) fn glance(&self, row: &[Term]) -> u32 {
        if row.len() <= 2 { self.pairs.glance(row) } else { u32::MAX }
    }

    /// The row's number, and whether it is new.
    #[inline(always)]
    pub(in crate::engine) fn insert(&mut self, row: &[Term]) -> (RowId, bool) {
        if let Some(known) = self.find(row) {
            return (known, false);
        }
        if row.len() <= 2 {
            self.pairs.insert(row, self.len)
        } else {
            self.file_next(hash_terms(0, row))
        }
        (self.push(row), true)
    }

    fn file_next(&mut self, hash: u64) {
        self.numbers
            .insert_unique(hash, self.len, |&number| hash_terms(0, row_at(&self.terms, self.width, number)));
    }

    /// Adds a row for each lane, none of which will be searched for. Returns their numbers.
    pub(in crate::engine) fn push_all(
        &mut self,
        inputs: &[Register],
        registers: &[Column],
        lanes: &[Lane],
    ) -> Range<u32> {
        let (start, first) = (self.terms.len(), self.len);
        self.terms.resize(start + self.width * lanes.len(), Term::NIL);
        interleave(&mut self.terms[start..], 0, inputs, registers, lanes);
        self.len += lanes.len() as u32;
        first..self.len
    }

    pub(in crate::engine) fn column(&self, column: usize) -> impl Iterator<Item = Term> {
        self.terms.chunks_exact(self.width).map(move |row| row[column])
    }

    /// Copies rows into the registers from 0, one to a lane.
    pub(in crate::engine) fn load(&self, numbers: Range<u32>, registers: &mut [Column]) {
        let terms = &self.terms[numbers.start as usize * self.width..numbers.end as usize * self.width];
        for (at, column) in registers[..self.width].iter_mut().enumerate() {
            column
                .iter_mut()
                .zip(terms.chunks_exact(self.width))
                .for_each(|(slot, row)| *slot = row[at].into());
        }
        registers[ROW_REGISTER as usize]
            .iter_mut()
            .zip(numbers)
            .for_each(|(slot, number)| *slot = Cell(number));
    }

    /// Adds a row that will never be searched for.
    #[inline(always)]
    pub(in crate::engine) fn push(&mut self, row: &[Term]) -> RowId {
        // Term by term: the row has just been written so, and a wide load of it would stall.
        row.iter().for_each(|&term| self.terms.push(term));
        self.len += 1;
        RowId(self.len - 1)
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.len = 0;
        self.terms.clear();
        self.numbers.clear();
        self.pairs.clear();
    }

    pub(in crate::engine) fn bytes(&self) -> usize {
        4 * self.terms.capacity() + 6 * self.numbers.capacity() + self.pairs.bytes()
    }
}
