//! Flat rows, each stored once and numbered in order of arrival.

use std::ops::Range;

use hashbrown::HashTable;

use super::batch::{Column, Lane};
use crate::plan::{ROW_REGISTER, Register};
use crate::term::{Term, hash_terms};

#[derive(Debug, Default)]
pub(super) struct Rows {
    width: usize,
    len: u32,
    terms: Vec<Term>,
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
    pub(super) fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[Term] {
        row_at(&self.terms, self.width, number)
    }

    #[inline(always)]
    pub(super) fn find(&self, row: &[Term]) -> Option<u32> {
        self.numbers
            .find(hash_terms(0, row), |&number| same(row_at(&self.terms, row.len(), number), row))
            .copied()
    }

    /// The row's number, and whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, row: &[Term]) -> (u32, bool) {
        let hash = hash_terms(0, row);
        match self.numbers.find(hash, |&number| same(row_at(&self.terms, row.len(), number), row)) {
            Some(&known) => (known, false),
            None => {
                self.file_next(hash);
                (self.push(row), true)
            }
        }
    }

    fn file_next(&mut self, hash: u64) {
        self.numbers
            .insert_unique(hash, self.len, |&number| hash_terms(0, row_at(&self.terms, self.width, number)));
    }

    /// Copies rows into the registers from 0, one to a lane.
    pub(super) fn load(&self, numbers: Range<u32>, registers: &mut [Column]) {
        let terms = &self.terms[numbers.start as usize * self.width..numbers.end as usize * self.width];
        for (at, column) in registers[..self.width].iter_mut().enumerate() {
            column.iter_mut().zip(terms.chunks_exact(self.width)).for_each(|(slot, row)| *slot = row[at]);
        }
        registers[ROW_REGISTER as usize]
            .iter_mut()
            .zip(numbers)
            .for_each(|(slot, number)| *slot = Term::from_bits(number));
    }

    /// Adds a row that will never be searched for.
    #[inline(always)]
    pub(super) fn push(&mut self, row: &[Term]) -> u32 {
        self.terms.extend_from_slice(row);
        self.len += 1;
        self.len - 1
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.terms.clear();
        self.numbers.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.terms.capacity() + 6 * self.numbers.capacity()
    }
}

pub(super) const NONE: u32 = u32::MAX;

/// For each key number, a chain of entries in order of arrival. An entry is the link to the
/// next, a row number and a payload.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// The first and the last entry of each chain.
    chains: Vec<[u32; 2]>,
    pub(super) entries: Vec<Term>,
}

impl Index {
    #[inline(always)]
    pub(super) fn first(&self, key: u32) -> u32 {
        self.chains.get(key as usize).map_or(NONE, |chain| chain[0])
    }

    #[inline(always)]
    fn chain(&mut self, key: u32) -> &mut [u32; 2] {
        if key as usize >= self.chains.len() {
            self.chains.resize(key as usize + 64, [NONE; 2]);
        }
        &mut self.chains[key as usize]
    }

    /// The first input has the keys; the others are filed under them.
    #[inline(never)]
    pub(super) fn insert(&mut self, inputs: &[Register], registers: &[Column], lanes: &[Lane]) {
        let (start, stride) = (self.entries.len(), inputs.len());
        self.entries.resize(start + stride * lanes.len(), Term::from_bits(NONE));
        for (offset, &input) in inputs.iter().enumerate().skip(1) {
            let (entries, column) =
                (self.entries[start..].chunks_exact_mut(stride), &registers[input as usize]);
            entries.zip(lanes).for_each(|(entry, &lane)| entry[offset] = column[usize::from(lane)]);
        }
        let keys = &registers[inputs[0] as usize];
        for (at, &lane) in lanes.iter().enumerate() {
            let (entry, chain) = ((start + at * stride) as u32, self.chain(keys[usize::from(lane)].bits()));
            match std::mem::replace(&mut chain[1], entry) {
                NONE => chain[0] = entry,
                last => self.entries[last as usize] = Term::from_bits(entry),
            }
        }
    }

    /// Uses the index as a set of keys. True if the key is new.
    #[inline(always)]
    pub(super) fn mark(&mut self, key: u32) -> bool {
        std::mem::replace(&mut self.chain(key)[0], 0) == NONE
    }

    pub(super) fn clear(&mut self) {
        self.chains.clear();
        self.entries.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.chains.capacity() + 4 * self.entries.capacity()
    }
}
