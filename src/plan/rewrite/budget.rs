//! A bound on the planner's own work.

use crate::request::checkpoint;

/// It counts goals looked at, never time, so that a plan does not depend on the machine. A pass
/// that runs out keeps what it has found, and leaves the remaining rules as they are.
pub(super) struct Budget(usize);

impl Budget {
    /// Some tenths of a second.
    pub(super) fn for_one_pass() -> Self {
        Self(1_000_000)
    }

    /// False if nothing was left.
    pub(super) fn spend(&mut self, goals: usize) -> bool {
        checkpoint();
        let had_some = self.0 > 0;
        self.0 = self.0.saturating_sub(goals);
        had_some
    }
}
