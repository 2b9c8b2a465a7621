//! The fast evaluator, for rules that only join adjacent spans. It sweeps the input from left to right.
//!
//! | file | does | invariant |
//! | --- | --- | --- |
//! | [`labels`] | numbers all that a row can be but for its positions, and the ways to derive each | every label of any sentence is among them |
//! | [`triggers`] | sorts the ways by what sets them off, and keeps predictions implicit | an implicit row holds just where its source and filter do |
//! | [`spans`] | finds each label's spans, as sets of positions in bits | all rows that end before the present position are known |
//! | [`marking`] | finds the rows that a goal rests on, and orders them | a row comes after its premises, but within a cycle |
//! | [`forest`] | finds an inference again when it is asked for | it has the nodes and edges that the usual forest has |
//!
//! No pair of premises is stored, so memory grows with the square of the sentence's length.

mod forest;
mod labels;
mod lists;
mod marking;
mod spans;
mod triggers;

pub(crate) use forest::SweptForest;
use labels::Labels;
pub(crate) use spans::Sweep;
use triggers::Triggers;

use crate::engine::{Compiled, Limits};
use crate::forest::Scale;
use crate::plan::Spans;
use crate::term::Store;

/// A set of positions.
type Positions = u128;

/// An input with more states than this is left to the usual evaluator.
pub(crate) const MOST_STATES: usize = Positions::BITS as usize;

/// In increasing order.
#[inline(always)]
fn each(mut positions: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (positions != 0).then(|| positions.trailing_zeros() as usize);
        positions &= positions.wrapping_sub(1);
        first
    })
}

/// The same for an inner loop, which is quicker on half the bits at a time.
#[inline(always)]
fn for_each(positions: Positions, mut visit: impl FnMut(usize)) {
    for (mut half, first) in [(positions as u64, 0), ((positions >> 64) as u64, 64)] {
        while half != 0 {
            visit(first + half.trailing_zeros() as usize);
            half &= half - 1;
        }
    }
}

/// What sweeping needs of a system and a grammar. Threads share it.
pub(crate) struct Sweeper {
    labels: Labels,
    triggers: Triggers,
}

impl Sweeper {
    /// `None` if the labels are too many to list, or if listing them meets a fault. The usual
    /// evaluator then finds out whether a sentence meets it too.
    pub(crate) fn new(
        compiled: &Compiled,
        spans: Spans,
        scale: Option<Scale<'_>>,
        limits: &Limits,
    ) -> Option<Self> {
        let labels = Labels::new(compiled, spans, scale, limits)?;
        Some(Self { triggers: Triggers::new(&labels), labels })
    }

    /// It extends the plan's. A machine that sweeps must start from it.
    pub(crate) fn store(&self) -> &Store {
        &self.labels.store
    }
}
