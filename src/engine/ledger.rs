//! Which rule has done how much of the work.

use crate::lang::RelationId;
use crate::plan::VariantId;

/// What one variant has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) attempts: u64,
    pub(crate) inferences: u64,
    pub(crate) new_rows: u64,
    /// The work of its joins, helpers and unification.
    pub(crate) steps: u64,
}

#[derive(Debug)]
pub(crate) struct Ledger {
    pub(crate) tallies: Vec<Tally>,
    /// `None` unless rules are being run.
    pub(super) running: Option<VariantId>,
    /// The helper that was called last.
    pub(super) helper: Option<RelationId>,
    /// The steps up to this many have been charged.
    charged: u64,
}

impl Ledger {
    pub(super) fn new(variants: usize) -> Self {
        Self { tallies: vec![Tally::default(); variants], running: None, helper: None, charged: 0 }
    }

    /// Charges the steps so far to what was running, and those from now on to `next`.
    #[inline(always)]
    pub(super) fn switch(&mut self, next: Option<VariantId>, steps: u64) {
        if let Some(variant) = std::mem::replace(&mut self.running, next) {
            self.tallies[variant].steps += steps - self.charged;
        }
        self.charged = steps;
    }
}
