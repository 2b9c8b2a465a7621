//! Flat rows, each stored once and numbered in order of arrival.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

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
        let terms = &self.terms;
        let is_row = |&number: &u32| same(row_at(terms, row.len(), number), row);
        match self
            .numbers
            .entry(hash_terms(0, row), is_row, |&number| hash_terms(0, row_at(terms, row.len(), number)))
        {
            Entry::Occupied(known) => (*known.get(), false),
            Entry::Vacant(slot) => {
                slot.insert(self.len);
                (self.push(row), true)
            }
        }
    }

    /// Adds a row that will never be searched for.
    #[inline(always)]
    pub(super) fn push(&mut self, row: &[Term]) -> u32 {
        self.terms.extend(row.iter().copied());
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

    #[inline(always)]
    pub(super) fn insert(&mut self, key: u32, row: Term, payload: impl Iterator<Item = Term>) {
        let entry = self.entries.len() as u32;
        let chain = self.chain(key);
        match std::mem::replace(&mut chain[1], entry) {
            NONE => chain[0] = entry,
            last => self.entries[last as usize] = Term::from_bits(entry),
        }
        self.entries.extend([Term::from_bits(NONE), row]);
        self.entries.extend(payload);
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
