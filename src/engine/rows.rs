//! Flat rows, each stored once and numbered in order of arrival.

use std::ops::Range;

use hashbrown::HashTable;

use super::batch::{BATCH, Column, Lane, interleave};
use super::pairs::Pairs;
use crate::plan::{ROW_REGISTER, Register};
use crate::term::{Term, hash_terms};

#[derive(Debug, Default)]
pub(super) struct Rows {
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
        if row.len() <= 2 {
            return self.pairs.find(row);
        }
        self.numbers
            .find(hash_terms(0, row), |&number| same(row_at(&self.terms, row.len(), number), row))
            .copied()
    }

    /// A quick look that may miss a row that is there, and then gives `NONE`.
    #[inline(always)]
    pub(super) fn glance(&self, row: &[Term]) -> u32 {
        if row.len() <= 2 { self.pairs.glance(row) } else { NONE }
    }

    /// The row's number, and whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, row: &[Term]) -> (u32, bool) {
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
    pub(super) fn push_all(
        &mut self,
        inputs: &[Register],
        registers: &[Column],
        lanes: &[Lane],
    ) -> Range<u32> {
        let (start, first) = (self.terms.len(), self.len);
        self.terms.resize(start + self.width * lanes.len(), Term::from_bits(0));
        interleave(&mut self.terms[start..], 0, inputs, registers, lanes);
        self.len += lanes.len() as u32;
        first..self.len
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = Term> {
        self.terms.chunks_exact(self.width).map(move |row| row[column])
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
        // Term by term: the row has just been written so, and a wide load of it would stall.
        row.iter().for_each(|&term| self.terms.push(term));
        self.len += 1;
        self.len - 1
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.terms.clear();
        self.numbers.clear();
        self.pairs.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.terms.capacity() + 6 * self.numbers.capacity() + self.pairs.bytes()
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
    stride: usize,
    is_compact: bool,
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
        self.stride = stride;
        self.entries.resize(start + stride * lanes.len(), Term::from_bits(NONE));
        interleave(&mut self.entries[start..], 1, &inputs[1..], registers, lanes);
        let keys = &registers[inputs[0] as usize];
        let (entries, mut previous) = ((start as u32..).step_by(stride), [NONE; BATCH]);
        for ((&lane, entry), previous) in lanes.iter().zip(entries.clone()).zip(&mut previous) {
            let chain = self.chain(keys[usize::from(lane)].bits());
            *previous = chain[1];
            *chain = [chain[0].min(entry), entry];
        }
        // Linked in a pass of its own, since each of these stores would hold up the next load.
        for (entry, &previous) in entries.zip(&previous[..lanes.len()]) {
            let link = if previous == NONE { (entry, NONE) } else { (previous, entry) };
            self.entries[link.0 as usize] = Term::from_bits(link.1);
        }
    }

    /// Lays each chain's entries side by side, for an index that is finished and will be read often.
    pub(super) fn compact(&mut self) {
        let (mut entries, stride) = (Vec::with_capacity(self.entries.len()), self.stride);
        for chain in self.chains.iter_mut().filter(|chain| chain[1] != NONE) {
            let mut entry = std::mem::replace(&mut chain[0], entries.len() as u32);
            while entry != NONE {
                let old = &self.entries[entry as usize..][..stride];
                entry = old[0].bits();
                chain[1] = entries.len() as u32;
                entries.push(Term::from_bits(if entry == NONE { NONE } else { chain[1] + stride as u32 }));
                entries.extend_from_slice(&old[1..]);
            }
        }
        (self.entries, self.is_compact) = (entries, true);
    }

    /// If the chain's entries lie side by side: how far apart, and how many there are from this one on.
    #[inline(always)]
    pub(super) fn run(&self, key: u32, entry: u32) -> Option<(u32, u32)> {
        let stride = self.stride as u32;
        (self.is_compact && entry != NONE)
            .then(|| (stride, (self.chains[key as usize][1] - entry) / stride + 1))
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
