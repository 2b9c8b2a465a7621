//! Ground rows, filed by key.

use crate::engine::batch::{BATCH, Cell, Column, KeyId, Lane, interleave};
use crate::plan::Register;

/// The link that ends a chain.
pub(in crate::engine) const NONE: u32 = u32::MAX;

/// For each key, a chain of entries in order of arrival, and so of row number. An entry is the link to the
/// next, a row number and a payload.
#[derive(Debug, Default)]
pub(in crate::engine) struct Index {
    /// The first and the last entry of each chain.
    chains: Vec<[u32; 2]>,
    pub(in crate::engine) entries: Vec<Cell>,
    stride: usize,
    is_compact: bool,
}

impl Index {
    #[inline(always)]
    pub(in crate::engine) fn first(&self, key: KeyId) -> u32 {
        self.chains.get(key.index()).map_or(NONE, |chain| chain[0])
    }

    #[inline(always)]
    fn chain(&mut self, key: KeyId) -> &mut [u32; 2] {
        if key.index() >= self.chains.len() {
            self.chains.resize(key.index() + 64, [NONE; 2]);
        }
        &mut self.chains[key.index()]
    }

    /// The first input has the keys; the others are filed under them.
    #[inline(never)]
    pub(in crate::engine) fn insert(&mut self, inputs: &[Register], registers: &[Column], lanes: &[Lane]) {
        debug_assert!(!self.is_compact);
        let (start, stride) = (self.entries.len(), inputs.len());
        self.stride = stride;
        self.entries.resize(start + stride * lanes.len(), Cell(NONE));
        interleave(&mut self.entries[start..], 1, &inputs[1..], registers, lanes);
        let keys = &registers[inputs[0] as usize];
        let (entries, mut previous) = ((start as u32..).step_by(stride), [NONE; BATCH]);
        for ((&lane, entry), previous) in lanes.iter().zip(entries.clone()).zip(&mut previous) {
            let chain = self.chain(keys[usize::from(lane)].key());
            *previous = chain[1];
            *chain = [chain[0].min(entry), entry];
        }
        // Linked in a pass of its own, since each of these stores would hold up the next load.
        for (entry, &previous) in entries.zip(&previous[..lanes.len()]) {
            let link = if previous == NONE { (entry, NONE) } else { (previous, entry) };
            self.entries[link.0 as usize] = Cell(link.1);
        }
    }

    /// Lays each chain's entries side by side, for an index that is finished and will be read often.
    pub(in crate::engine) fn compact(&mut self) {
        let (mut entries, stride) = (Vec::with_capacity(self.entries.len()), self.stride);
        for chain in self.chains.iter_mut().filter(|chain| chain[1] != NONE) {
            let mut entry = std::mem::replace(&mut chain[0], entries.len() as u32);
            while entry != NONE {
                let old = &self.entries[entry as usize..][..stride];
                entry = old[0].0;
                chain[1] = entries.len() as u32;
                entries.push(Cell(if entry == NONE { NONE } else { chain[1] + stride as u32 }));
                entries.extend_from_slice(&old[1..]);
            }
        }
        (self.entries, self.is_compact) = (entries, true);
    }

    /// If the chain's entries lie side by side: how far apart, and how many there are from this one on.
    #[inline(always)]
    pub(in crate::engine) fn run(&self, key: KeyId, entry: u32) -> Option<(u32, u32)> {
        let stride = self.stride as u32;
        (self.is_compact && entry != NONE)
            .then(|| (stride, (self.chains[key.index()][1] - entry) / stride + 1))
    }

    /// Uses the index as a set of keys. True if the key is new.
    #[inline(always)]
    pub(in crate::engine) fn mark(&mut self, key: KeyId) -> bool {
        std::mem::replace(&mut self.chain(key)[0], 0) == NONE
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.chains.clear();
        self.entries.clear();
    }

    pub(in crate::engine) fn bytes(&self) -> usize {
        8 * self.chains.capacity() + 4 * self.entries.capacity()
    }
}
