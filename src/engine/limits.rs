//! What stops a search that would not end.

use std::time::Duration;

use crate::request::Allowance;

const DEFAULT_MEMORY_MB: u64 = 700;

/// Bounds on the work for one sentence. Time and memory bound the work on the whole grammar too.
/// A search that passes one ends with status `limit`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Items and table rows.
    pub items: u64,
    /// Inferences.
    pub inferences: u64,
    /// The work of joins, helpers and unification.
    pub steps: u64,
    /// Symbols in one term, tree or proof, when written out.
    pub term_size: u64,
    /// Helper calls that are open at once.
    pub depth: u64,
    /// Megabytes of charts and terms, with the forests and the text that are read off them. At the default,
    /// those have as much again.
    pub memory_mb: u64,
    /// Words in the sentence.
    pub words: u64,
    /// Time.
    pub timeout: Option<Duration>,
    /// Whether the counts bound the work on the whole grammar too.
    pub(crate) binds_grammar: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            items: 5_000_000,
            inferences: 100_000_000,
            steps: 200_000_000,
            term_size: 1_000_000,
            depth: 200_000,
            memory_mb: DEFAULT_MEMORY_MB,
            words: 100_000,
            timeout: Some(Duration::from_secs(60)),
            binds_grammar: false,
        }
    }
}

impl Limits {
    /// What all the workers of a request may hold together.
    fn total_memory_mb(&self) -> u64 {
        if self.memory_mb == DEFAULT_MEMORY_MB { 2 * DEFAULT_MEMORY_MB } else { self.memory_mb }
    }

    /// For work on the whole grammar. A tight limit on a count is meant for sentences.
    pub(crate) fn for_grammar(&self) -> Self {
        if self.binds_grammar {
            return self.clone();
        }
        let default = Self::default();
        Self {
            items: self.items.max(default.items),
            inferences: self.inferences.max(default.inferences),
            steps: self.steps.max(default.steps),
            ..self.clone()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Items,
    Inferences,
    Steps,
    TermSize,
    Depth,
    Memory,
    Words,
    Time,
}

/// Why evaluation unwinds. It is small, since every step returns it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The caller wanted one solution, and has it.
    Found,
    Limit(Limit),
    /// The error is in the machine.
    Fault,
}

pub(crate) type Flow<T = ()> = Result<T, Halt>;

/// The clock and the memory are looked at once in this many steps.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;

/// What is left of the limits.
#[derive(Debug)]
pub(super) struct Budget {
    pub(super) limits: Limits,
    pub(super) rows_left: u64,
    pub(super) inferences_left: u64,
    /// Helper calls that are open.
    pub(super) depth: u64,
    pub(super) next_check: u64,
    search_bytes: usize,
    result_bytes: usize,
    allowance: Allowance,
}

impl Budget {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            // Row numbers are 32 bits.
            rows_left: limits.items.min(1 << 31),
            inferences_left: limits.inferences,
            depth: 0,
            next_check: 0,
            result_bytes: 0,
            search_bytes: 0,
            allowance: Allowance::new(limits.timeout),
            limits,
        }
    }

    pub(super) fn check(&mut self, steps: u64, bytes: usize) -> Flow {
        self.next_check = (steps + STEPS_BETWEEN_CHECKS).min(self.limits.steps.saturating_add(1));
        self.search_bytes = bytes;
        self.allowance.hold(bytes.saturating_add(self.result_bytes));
        let is_overdue = self.allowance.is_overdue();
        if steps > self.limits.steps {
            Err(Halt::Limit(Limit::Steps))
        } else if !self.has_room_for(0) {
            Err(Halt::Limit(Limit::Memory))
        } else if is_overdue {
            Err(Halt::Limit(Limit::Time))
        } else {
            Ok(())
        }
    }

    pub(super) fn hold(&mut self, bytes: usize) -> Flow {
        self.result_bytes = self.result_bytes.saturating_add(bytes);
        if self.has_room_for(0) { Ok(()) } else { Err(Halt::Limit(Limit::Memory)) }
    }

    /// `usize::MAX` is too much for any limit.
    pub(super) fn has_room_for(&self, bytes: usize) -> bool {
        let fits = |bytes: usize, megabytes: u64| bytes < usize::MAX && ((bytes >> 20) as u64) < megabytes;
        let result = self.result_bytes.saturating_add(bytes);
        let total = result.saturating_add(self.search_bytes).saturating_add(self.allowance.held_by_others());
        fits(self.search_bytes.max(result), self.limits.memory_mb)
            && fits(total, self.limits.total_memory_mb())
    }

    /// Whether the result, and not the search, takes most of the memory.
    pub(super) fn is_mostly_result(&self) -> bool {
        self.result_bytes > self.search_bytes
    }

    pub(super) fn spend_inferences(&mut self, count: u64) -> Flow {
        self.inferences_left =
            self.inferences_left.checked_sub(count).ok_or(Halt::Limit(Limit::Inferences))?;
        Ok(())
    }

    pub(super) fn spend_rows(&mut self, count: u64) -> Flow {
        self.rows_left = self.rows_left.checked_sub(count).ok_or(Halt::Limit(Limit::Items))?;
        Ok(())
    }
}
