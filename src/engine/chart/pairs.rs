//! A hash table for rows of at most two terms, which it holds inline: the usual key is a symbol
//! and a position, and finding it is then one probe and one comparison.

use crate::term::Term;

const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Slot {
    pair: [u32; 2],
    number: u32,
}

const VACANT: Slot = Slot { pair: [0; 2], number: EMPTY };

#[derive(Debug, Default)]
pub(super) struct Pairs {
    /// Its length is a power of two, and at most half of it is used.
    slots: Vec<Slot>,
    used: usize,
}

#[inline(always)]
fn pair(row: &[Term]) -> [u32; 2] {
    [row.first(), row.get(1)].map(|term| term.map_or(0, |term| term.bits()))
}

#[inline(always)]
fn home(pair: [u32; 2]) -> usize {
    let word = u64::from(pair[0]) << 32 | u64::from(pair[1]);
    let wide = u128::from(word ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    ((wide >> 64) as u64 ^ wide as u64) as usize
}

impl Pairs {
    /// The row's number if it lies in its own slot, as most do, and else `u32::MAX`. It has no branch
    /// to mispredict, so a loop over it has many cache misses under way at once.
    #[inline(always)]
    pub(super) fn glance(&self, row: &[Term]) -> u32 {
        let pair = pair(row);
        let slot = self.slots.get(home(pair) & self.slots.len().wrapping_sub(1)).unwrap_or(&VACANT);
        let differs = (slot.pair[0] ^ pair[0]) | (slot.pair[1] ^ pair[1]);
        std::hint::select_unpredictable(differs == 0, slot.number, EMPTY)
    }

    /// The slot that has the pair, or else the vacant one where it belongs.
    #[inline(always)]
    fn probe(&self, pair: [u32; 2]) -> Option<(usize, u32)> {
        let mut at = home(pair);
        loop {
            at &= self.slots.len().wrapping_sub(1);
            let slot = self.slots.get(at)?;
            if (slot.pair[0] == pair[0]) & (slot.pair[1] == pair[1]) || slot.number == EMPTY {
                return Some((at, slot.number));
            }
            at += 1;
        }
    }

    #[inline(always)]
    pub(super) fn find(&self, row: &[Term]) -> Option<u32> {
        self.probe(pair(row)).map(|(_, number)| number).filter(|&number| number != EMPTY)
    }

    /// The row must not be there yet.
    #[inline(always)]
    pub(super) fn insert(&mut self, row: &[Term], number: u32) {
        if 2 * self.used >= self.slots.len() {
            self.grow();
        }
        self.place(Slot { pair: pair(row), number });
        self.used += 1;
    }

    #[inline(always)]
    fn place(&mut self, slot: Slot) {
        if let Some((at, _)) = self.probe(slot.pair) {
            self.slots[at] = slot;
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![VACANT; (2 * self.slots.len()).max(16)];
        std::mem::replace(&mut self.slots, larger)
            .into_iter()
            .filter(|slot| slot.number != EMPTY)
            .for_each(|slot| self.place(slot));
    }

    pub(super) fn clear(&mut self) {
        if std::mem::take(&mut self.used) > 0 {
            self.slots.fill(VACANT);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.slots.len() * size_of::<Slot>()
    }
}
