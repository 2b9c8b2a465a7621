//! One deadline for all the work that answers one question, however many machines take part.

use std::cell::Cell;
use std::time::{Duration, Instant};

thread_local! {
    static CURRENT: Cell<Option<Deadline>> = const { Cell::new(None) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Deadline(Option<Instant>);

impl Deadline {
    /// That of this thread's request; outside one, so long from now.
    pub(super) fn current(timeout: Option<Duration>) -> Self {
        CURRENT.get().unwrap_or_else(|| Self::after(timeout))
    }

    fn after(timeout: Option<Duration>) -> Self {
        Self(timeout.and_then(|timeout| Instant::now().checked_add(timeout)))
    }

    pub(super) fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }
}

/// While it lives, every budget that this thread starts has its deadline.
#[must_use]
pub(crate) struct Request {
    outer: Option<Deadline>,
}

impl Request {
    /// Within another request, it is a part of that one.
    pub(crate) fn begin(timeout: Option<Duration>) -> Self {
        Self { outer: CURRENT.replace(Some(Deadline::current(timeout))) }
    }

    /// For work whose result later requests use, and which must not depend on the time that one had left.
    pub(crate) fn apart(timeout: Option<Duration>) -> Self {
        Self { outer: CURRENT.replace(Some(Deadline::after(timeout))) }
    }

    pub(crate) fn is_overdue() -> bool {
        CURRENT.get().is_some_and(Deadline::has_passed)
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        CURRENT.set(self.outer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_of_a_request_gets_no_time_of_its_own() {
        let hour = Some(Duration::from_secs(3600));
        let request = Request::begin(Some(Duration::ZERO));
        let part = Request::begin(hour);
        assert!(Deadline::current(hour).has_passed());
        let apart = Request::apart(hour);
        assert!(!Request::is_overdue());
        drop(apart);
        drop(part);
        assert!(Request::is_overdue());
        drop(request);
        assert!(!Deadline::current(hour).has_passed());
    }
}
