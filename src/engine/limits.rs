//! What stops a search that would not end, and what the user is told.

use std::time::{Duration, Instant};

use super::machine::Machine;
use crate::lang::Place;
use crate::source::Error;
use crate::term::grown_stack;

/// Bounds on the work for one sentence. A search that passes one ends with status `limit`.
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
    /// Megabytes of chart and terms, and again of the forest and the text that are read off them.
    pub memory_mb: u64,
    /// Words in the sentence.
    pub words: u64,
    /// Time.
    pub timeout: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            items: 5_000_000,
            inferences: 100_000_000,
            steps: 200_000_000,
            term_size: 1_000_000,
            depth: 200_000,
            memory_mb: 700,
            words: 100_000,
            timeout: Some(Duration::from_secs(60)),
        }
    }
}

impl Limits {
    /// A tight limit is meant for sentences: deriving a grammar's tables gets at least the default.
    pub(crate) fn at_least_default(&self) -> Self {
        let default = Self::default();
        Self {
            items: self.items.max(default.items),
            inferences: self.inferences.max(default.inferences),
            steps: self.steps.max(default.steps),
            memory_mb: self.memory_mb.max(default.memory_mb),
            timeout: self.timeout.map(|timeout| timeout.max(default.timeout.unwrap_or_default())),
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

#[derive(Debug)]
pub(super) struct Budget {
    pub(super) rows_left: u64,
    pub(super) inferences_left: u64,
    next_check: u64,
    result_bytes: usize,
    deadline: Option<Instant>,
    /// What is running, to be named if a limit is hit.
    pub(super) variant: Option<usize>,
    pub(super) helper: Option<usize>,
}

impl Budget {
    pub(super) fn new(limits: &Limits) -> Self {
        Self {
            // Row numbers are 32 bits.
            rows_left: limits.items.min(1 << 31),
            inferences_left: limits.inferences,
            next_check: 0,
            result_bytes: 0,
            deadline: limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            variant: None,
            helper: None,
        }
    }
}

impl Machine<'_> {
    /// Starts a new allowance of work and time.
    pub(crate) fn renew_budget(&mut self) {
        self.budget = Budget::new(&self.limits);
        self.bindings.steps = 0;
        self.depth = 0;
    }

    #[inline(always)]
    pub(crate) fn tick(&mut self) -> Flow {
        self.bindings.steps += 1;
        if self.bindings.steps < self.budget.next_check { Ok(()) } else { self.check_budget() }
    }

    #[cold]
    fn check_budget(&mut self) -> Flow {
        self.budget.next_check =
            (self.bindings.steps + STEPS_BETWEEN_CHECKS).min(self.limits.steps.saturating_add(1));
        let out_of_handles =
            self.store.is_full() || self.chart.log.len() > 1 << 31 || self.bindings.bytes() > 1 << 34;
        if self.bindings.steps > self.limits.steps {
            Err(Halt::Limit(Limit::Steps))
        } else if out_of_handles || self.is_too_much(self.bytes() + grown_stack()) {
            Err(Halt::Limit(Limit::Memory))
        } else if self.budget.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Halt::Limit(Limit::Time))
        } else {
            Ok(())
        }
    }

    fn is_too_much(&self, bytes: usize) -> bool {
        (bytes >> 20) as u64 >= self.limits.memory_mb
    }

    /// Takes account of memory that the result needs until it is printed.
    pub(crate) fn hold(&mut self, bytes: usize) -> Flow {
        self.budget.result_bytes = self.budget.result_bytes.saturating_add(bytes);
        if self.is_too_much(self.budget.result_bytes) { Err(Halt::Limit(Limit::Memory)) } else { self.tick() }
    }

    /// The same for a row or a node with this text. It allows for the copies that laying it out makes.
    pub(crate) fn hold_text(&mut self, text: &str) -> Flow {
        self.hold(300 + 5 * text.len())
    }

    pub(crate) fn check_size(&self, size: u64) -> Flow {
        if size > self.limits.term_size { Err(Halt::Limit(Limit::TermSize)) } else { Ok(()) }
    }

    /// A symbol may take 16 bytes on average.
    pub(crate) fn check_text(&self, bytes: usize) -> Flow {
        self.check_size(bytes as u64 / 16)
    }

    pub(crate) fn fail(&mut self, place: &Place, cause: impl Into<String>, remedy: &str) -> Halt {
        self.fault = Some(self.plan.program.error(place, cause).help(remedy));
        Halt::Fault
    }

    /// The error for a halt that nothing can recover from.
    pub(crate) fn error(&mut self, halt: Halt) -> Error {
        match halt {
            Halt::Limit(limit) => Error::new(self.describe(limit)).into_limit(),
            _ => self.fault.take().unwrap_or_else(|| Error::new("the evaluator stopped without a cause")),
        }
    }

    pub(crate) fn describe(&self, limit: Limit) -> String {
        let limits = &self.limits;
        let (passed, flag) = match limit {
            Limit::Items => (format!("more than {} items", limits.items), "max-items"),
            Limit::Inferences => (format!("more than {} inferences", limits.inferences), "max-inferences"),
            Limit::Steps => (format!("more than {} steps", limits.steps), "max-steps"),
            Limit::TermSize => {
                (format!("a term or tree of more than {} symbols", limits.term_size), "max-term-size")
            }
            Limit::Depth => (format!("more than {} nested helper calls", limits.depth), "max-depth"),
            Limit::Memory => (format!("more than {} MB of memory", limits.memory_mb), "max-memory"),
            Limit::Words => {
                return format!(
                    "the sentence has more than {} words; --max-words raises the limit",
                    limits.words
                );
            }
            Limit::Time => {
                (format!("more than {} seconds", limits.timeout.unwrap_or_default().as_secs_f64()), "timeout")
            }
        };
        if limit == Limit::Memory && self.is_too_much(self.budget.result_bytes) {
            return format!("stopped at {passed} for the result; ask for less of it, or raise --{flag}");
        }
        let culprit = self.culprit(limit).map(|culprit| format!(": {culprit} runs away")).unwrap_or_default();
        format!("stopped at {passed}{culprit}; if it does end, --{flag} raises the limit")
    }

    /// For a limit on one computation, what was running; for a total, what added most to it.
    fn culprit(&self, limit: Limit) -> Option<String> {
        let (program, variants) = (&self.plan.program, &self.plan.variants);
        let work = |variant: usize| {
            if limit == Limit::Inferences {
                self.tallies[variant].inferences
            } else {
                self.tallies[variant].new_rows
            }
        };
        let owner = |variant: usize| {
            (variants[variant].rule, variants[variant].rule.is_none().then_some(variants[variant].relation))
        };
        let total = |variant: &usize| {
            (0..variants.len()).filter(|&other| owner(other) == owner(*variant)).map(work).sum::<u64>()
        };
        let busiest =
            (0..variants.len()).max_by_key(total).filter(|variant| total(variant) > 0 && self.is_deriving);
        let is_local = matches!(limit, Limit::TermSize | Limit::Depth)
            || busiest.is_none_or(|variant| total(&variant) < 1000);
        let variant = if is_local && !matches!(limit, Limit::Items | Limit::Inferences) {
            self.budget.variant.or(busiest)
        } else {
            busiest
        };
        let name = |relation: usize| program.relations.get(relation).map_or("", |relation| &relation.name);
        let rule = variant.map(|variant| match variants[variant].rule {
            Some(rule) => format!("rule `{}`", program.rules[rule].figure.name),
            None => format!("table `{}`", name(variants[variant].relation)),
        });
        let helper = self.budget.helper.filter(|_| is_local && matches!(limit, Limit::Depth | Limit::Steps));
        match (helper.map(|helper| format!("helper `{}`", name(helper))), rule) {
            (Some(helper), Some(rule)) => Some(format!("{helper}, called from {rule},")),
            (helper, rule) => helper.or(rule),
        }
    }
}
