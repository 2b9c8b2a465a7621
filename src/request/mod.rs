//! One deadline and one account of memory for all the work that answers one question, whoever does it.
//!
//! A machine asks its [`Allowance`], and stops with a result. A pass that has no machine, such as a reader
//! or the planner, calls [`checkpoint`] in its loops, and is unwound up to [`Request::bounding`].

mod clock;
mod interrupt;
mod reading;

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crate::source::Error;
use clock::Deadline;
#[cfg(test)]
pub(crate) use clock::counted;
pub use interrupt::Interrupt;

const CHECKPOINTS_BETWEEN_LOOKS: u64 = 64;
/// About as much work as lies between two checkpoints.
const STEPS_PER_CHECKPOINT: u64 = 40;

thread_local! {
    static CURRENT: RefCell<Option<Terms>> = const { RefCell::new(None) };
    static CHECKPOINTS: Cell<u64> = const { Cell::new(0) };
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

#[derive(Clone, Debug)]
struct Terms {
    deadline: Deadline,
    /// The bytes that all its allowances hold.
    account: Arc<AtomicUsize>,
    /// Whether something will catch a checkpoint that unwinds.
    is_bounding: bool,
}

impl Terms {
    fn new(timeout: Option<Duration>) -> Self {
        Self { deadline: Deadline::after(timeout), account: Arc::default(), is_bounding: false }
    }

    /// Those of this thread's request; outside one, new ones.
    fn current(timeout: Option<Duration>) -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_else(|| Self::new(timeout))
    }
}

/// While it lives, every allowance that this thread takes has its deadline and draws on its account.
#[must_use]
pub(crate) struct Request {
    outer: Option<Terms>,
}

struct Overdue;

impl Request {
    /// Within another request, it is a part of that one.
    pub(crate) fn begin(timeout: Option<Duration>) -> Self {
        Self::on(Terms::current(timeout))
    }

    /// For work whose result later requests use, and which must not depend on what one had left.
    pub(crate) fn apart(timeout: Option<Duration>) -> Self {
        Self::on(Terms::new(timeout))
    }

    fn on(terms: Terms) -> Self {
        Self { outer: CURRENT.replace(Some(terms)) }
    }

    /// Does the work as [`begin`](Self::begin) would, and gives it up at a checkpoint past the deadline.
    /// It must change nothing that outlasts it.
    pub(crate) fn bounding<T>(
        timeout: Option<Duration>,
        activity: &str,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let _request = Self::on(Terms { is_bounding: cfg!(panic = "unwind"), ..Terms::current(timeout) });
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
            if !cause.is::<Overdue>() {
                resume_unwind(cause);
            }
            Err(Error::new(format!("ran out of time in {activity}")).help("raise --timeout").into_limit())
        })
    }

    pub(crate) fn is_overdue() -> bool {
        CURRENT.with_borrow(|current| current.as_ref().is_some_and(|terms| terms.deadline.has_passed()))
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        CURRENT.set(self.outer.take());
    }
}

/// Does not return if the work is interrupted, or is bounded and overdue.
#[inline]
pub(crate) fn checkpoint() {
    CHECKPOINTS.set(CHECKPOINTS.get() + 1);
    if CHECKPOINTS.get().is_multiple_of(CHECKPOINTS_BETWEEN_LOOKS) {
        look();
    }
}

#[cold]
fn look() {
    Interrupt::check();
    let is_bounding = CURRENT.with_borrow(|current| current.as_ref().is_some_and(|terms| terms.is_bounding));
    if is_bounding && Request::is_overdue() {
        resume_unwind(Box::new(Overdue));
    }
}

/// A machine has finished with so many steps.
pub(crate) fn count_steps(steps: u64) {
    STEPS.set(STEPS.get().wrapping_add(steps));
}

/// The work's result, and the steps that it took on this thread. Unlike its time, they repeat exactly.
pub(crate) fn counting<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let so_far = || STEPS.get().wrapping_add(CHECKPOINTS.get() * STEPS_PER_CHECKPOINT);
    let before = so_far();
    (work(), so_far().wrapping_sub(before))
}

/// One worker's part in a request. What it holds is given back when it is dropped.
#[derive(Debug)]
pub(crate) struct Allowance {
    terms: Terms,
    held: usize,
}

impl Allowance {
    pub(crate) fn new(timeout: Option<Duration>) -> Self {
        Self { terms: Terms::current(timeout), held: 0 }
    }

    /// Does not return if the work is interrupted.
    pub(crate) fn is_overdue(&self) -> bool {
        Interrupt::check();
        self.terms.deadline.has_passed()
    }

    /// Says how many bytes it holds now.
    pub(crate) fn hold(&mut self, bytes: usize) {
        self.terms.account.fetch_add(bytes.wrapping_sub(self.held), Ordering::Relaxed);
        self.held = bytes;
    }

    pub(crate) fn held_by_others(&self) -> usize {
        self.terms.account.load(Ordering::Relaxed).wrapping_sub(self.held)
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        self.hold(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Option<Duration> = Some(Duration::from_secs(3600));

    #[test]
    fn a_part_of_a_request_gets_no_time_of_its_own() {
        let request = Request::begin(Some(Duration::ZERO));
        let part = Request::begin(HOUR);
        assert!(Allowance::new(HOUR).is_overdue());
        let apart = Request::apart(HOUR);
        assert!(!Request::is_overdue());
        drop(apart);
        drop(part);
        assert!(Request::is_overdue());
        drop(request);
        assert!(!Allowance::new(HOUR).is_overdue());
    }

    #[test]
    fn the_workers_of_a_request_share_one_account() {
        let _request = Request::begin(HOUR);
        let mut first = Allowance::new(HOUR);
        let second = Allowance::new(HOUR);
        first.hold(9);
        first.hold(7);
        assert_eq!((first.held_by_others(), second.held_by_others()), (0, 7));
        drop(first);
        assert_eq!(second.held_by_others(), 0);
    }
}
