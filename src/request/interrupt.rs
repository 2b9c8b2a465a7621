//! Stopping work from another thread.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// Lets one thread stop the work of another. Clones share one state.
///
/// The work stops by unwinding, so nothing half done is remembered: a parser stays usable, and so do the
/// other threads that share it. A session that was interrupted must be dropped. With `panic = "abort"`,
/// an interruption aborts.
///
/// ```
/// use chartwright::{Grammar, Interrupt, Options, Parser, System};
///
/// let parser = Parser::new(&System::load("earley")?, &Grammar::load("english")?, &Options::default())?;
/// let interrupt = Interrupt::default();
/// assert!(interrupt.run(|| parser.parse("John saw Mary")).is_some());
/// interrupt.trigger();
/// assert!(interrupt.run(|| parser.parse("John saw Mary")).is_none());
/// assert!(parser.parse("John saw Mary").is_ok());
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

struct Interrupted;

impl Interrupt {
    /// Stops all work that runs under this, now or later.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Does the work on this thread. `None` if it was stopped.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let result = catch_unwind(AssertUnwindSafe(|| {
            Self::check();
            work()
        }));
        CURRENT.set(outer);
        match result {
            Ok(value) => Some(value),
            Err(cause) if cause.is::<Interrupted>() => None,
            Err(panic) => resume_unwind(panic),
        }
    }

    /// The one that this thread runs under, for the threads that it starts.
    pub(crate) fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// Does not return if this thread's work is to stop.
    pub(crate) fn check() {
        if CURRENT.with_borrow(|current| current.as_ref().is_some_and(|own| own.0.load(Ordering::Relaxed))) {
            resume_unwind(Box::new(Interrupted));
        }
    }
}
