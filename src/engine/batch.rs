//! Registers that hold a term for each row of a batch, so that choosing an op is paid for once per batch.

use crate::plan::{Op, Plan, ROW_REGISTER, Register, ids};
use crate::term::Term;

pub(super) const BATCH: usize = 256;

ids! {
    /// A row's number in its table, in order of arrival.
    RowId,
    /// A key's number in its key table.
    KeyId,
}

/// A word of a register, an index entry or the log. The plan knows which of these it holds: a
/// term, a row's number, a key's, or a link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Cell(pub(super) u32);

impl Cell {
    #[inline(always)]
    pub(super) fn term(self) -> Term {
        Term::from_bits(self.0)
    }

    #[inline(always)]
    pub(super) fn row(self) -> RowId {
        RowId(self.0)
    }

    #[inline(always)]
    pub(super) fn key(self) -> KeyId {
        KeyId(self.0)
    }
}

impl From<Term> for Cell {
    #[inline(always)]
    fn from(term: Term) -> Self {
        Self(term.bits())
    }
}

impl From<Cell> for Term {
    #[inline(always)]
    fn from(cell: Cell) -> Self {
        cell.term()
    }
}

pub(super) type Column = [Cell; BATCH];

/// A row's place in the batch. A byte indexes a column with no bounds check.
pub(super) type Lane = u8;

pub(super) const ALL_LANES: [Lane; BATCH] = {
    let (mut lanes, mut lane) = ([0; BATCH], 0);
    while lane < BATCH {
        lanes[lane] = lane as Lane;
        lane += 1;
    }
    lanes
};

pub(super) fn new_registers(plan: &Plan) -> Vec<Column> {
    let mut registers = vec![[Cell(0); BATCH]; plan.registers];
    registers[ROW_REGISTER as usize + 1..]
        .iter_mut()
        .zip(&plan.constants)
        .for_each(|(column, &constant)| column.fill(constant.into()));
    registers
}

/// Writes one entry for each lane, with the inputs in its places from `first` on.
pub(super) fn interleave<T: From<Cell>>(
    entries: &mut [T],
    first: usize,
    inputs: &[Register],
    registers: &[Column],
    lanes: &[Lane],
) {
    #[inline(always)]
    fn write<T: From<Cell>, const N: usize>(
        entries: &mut [T],
        first: usize,
        inputs: &[Register],
        registers: &[Column],
        lanes: &[Lane],
        stride: usize,
    ) {
        let columns: [&Column; N] = std::array::from_fn(|at| &registers[inputs[at] as usize]);
        for (entry, &lane) in entries.chunks_exact_mut(stride).zip(lanes) {
            entry[first..first + N]
                .iter_mut()
                .zip(columns)
                .for_each(|(slot, column)| *slot = column[usize::from(lane)].into());
        }
    }
    for (chunk, at) in inputs.chunks(5).zip((first..).step_by(5)) {
        let write =
            [write::<T, 1>, write::<T, 2>, write::<T, 3>, write::<T, 4>, write::<T, 5>][chunk.len() - 1];
        write(entries, at, chunk, registers, lanes, first + inputs.len());
    }
}

/// The lanes that pass a test.
pub(super) struct Selection([Lane; BATCH]);

impl Selection {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([0; BATCH])
    }

    /// The results are gathered as bits first. A branch on each would be mispredicted, and a store
    /// whose address depends on one would hold up the next test.
    #[inline(always)]
    pub(super) fn fill(&mut self, lanes: &[Lane], mut passes: impl FnMut(usize) -> bool) -> &[Lane] {
        let mut len = 0;
        for chunk in lanes.chunks(64) {
            let mut passed = chunk
                .iter()
                .enumerate()
                .fold(0u64, |bits, (at, &lane)| bits | u64::from(passes(lane.into())) << at);
            if passed == u64::MAX {
                self.0[len..len + 64].copy_from_slice(&chunk[..64]);
                len += 64;
                continue;
            }
            while passed != 0 {
                self.0[len % BATCH] = chunk[passed.trailing_zeros() as usize];
                (len, passed) = (len + 1, passed & (passed - 1));
            }
        }
        &self.0[..len]
    }
}

/// A new batch that a loop is making: for each row, the lane that it came from and where its values lie.
pub(super) struct Expansion {
    parents: [Lane; BATCH],
    starts: [u32; BATCH],
    pub(super) len: usize,
}

impl Expansion {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { parents: [0; BATCH], starts: [0; BATCH], len: 0 }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, parent: Lane, start: u32) {
        (self.parents[self.len % BATCH], self.starts[self.len % BATCH]) = (parent, start);
        self.len += 1;
    }

    /// Adds as many as fit of `count` rows that lie `stride` apart. Returns how many that is.
    #[inline(always)]
    pub(super) fn push_run(&mut self, parent: Lane, start: u32, stride: u32, count: u32) -> u32 {
        let places = self.len..BATCH.min(self.len + count as usize);
        self.parents[places.clone()].fill(parent);
        self.starts[places.clone()].iter_mut().zip(0..).for_each(|(slot, row)| *slot = start + row * stride);
        self.len = places.end;
        places.len() as u32
    }

    /// Fills the op's outputs from `values`, and copies what it carries. Returns the new lanes.
    pub(super) fn unload(&mut self, op: &Op, values: &[Cell], registers: &mut [Column]) -> &'static [Lane] {
        let len = std::mem::take(&mut self.len);
        let (above, own) = registers.split_at_mut(op.to as usize);
        let (outputs, copies) = own.split_at_mut(op.outputs as usize);
        for (offset, column) in outputs.iter_mut().enumerate() {
            column
                .iter_mut()
                .zip(&self.starts[..len])
                .for_each(|(slot, &start)| *slot = values[start as usize + offset]);
        }
        for (&register, column) in op.carried.iter().zip(copies) {
            let old = &above[register as usize];
            column
                .iter_mut()
                .zip(&self.parents[..len])
                .for_each(|(slot, &parent)| *slot = old[usize::from(parent)]);
        }
        &ALL_LANES[..len]
    }
}

/// Reads some registers across, one lane at a time.
pub(super) trait Across {
    fn row(&mut self, lane: usize) -> &[Term];
}

/// For the usual few registers the length is known, so hashing and comparing a row is straight-line code.
pub(super) struct Fixed<'r, const N: usize>([&'r Column; N], [Term; N]);

impl<'r, const N: usize> Fixed<'r, N> {
    #[inline(always)]
    pub(super) fn new(registers: &'r [Column], inputs: &[Register]) -> Self {
        Self(std::array::from_fn(|at| &registers[inputs[at] as usize]), [Term::NIL; N])
    }
}

impl<const N: usize> Across for Fixed<'_, N> {
    #[inline(always)]
    fn row(&mut self, lane: usize) -> &[Term] {
        for at in 0..N {
            self.1[at] = self.0[at][lane].term();
        }
        &self.1
    }
}

pub(super) struct Varying<'r>(&'r [Column], &'r [Register], Vec<Term>);

impl<'r> Varying<'r> {
    pub(super) fn new(registers: &'r [Column], inputs: &'r [Register]) -> Self {
        Self(registers, inputs, vec![])
    }
}

impl Across for Varying<'_> {
    #[inline]
    fn row(&mut self, lane: usize) -> &[Term] {
        self.2.clear();
        self.2.extend(self.1.iter().map(|&register| self.0[register as usize][lane].term()));
        &self.2
    }
}

/// Evaluates `$body` with `$rows` reading the inputs across, compiled once for each listed length.
macro_rules! across {
    ($registers:expr, $inputs:expr, [$($length:literal)*], |$rows:ident| $body:expr) => {
        match $inputs.len() {
            $($length => {
                let mut $rows = $crate::engine::batch::Fixed::<$length>::new($registers, $inputs);
                $body
            })*
            _ => {
                let mut $rows = $crate::engine::batch::Varying::new($registers, $inputs);
                $body
            }
        }
    };
}

pub(super) use across;
