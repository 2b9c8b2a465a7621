//! The one place where the time is read.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline(Option<Instant>);

impl Deadline {
    pub(super) fn after(timeout: Option<Duration>) -> Self {
        Self(timeout.and_then(|timeout| now().checked_add(timeout)))
    }

    pub(super) fn has_passed(self) -> bool {
        self.0.is_some_and(|end| now() >= end)
    }
}

fn now() -> Instant {
    #[cfg(test)]
    if let Some(time) = counted::look() {
        return time;
    }
    Instant::now()
}

/// A clock that goes by work: each look at it takes a second.
#[cfg(test)]
pub(crate) mod counted {
    use std::cell::Cell;
    use std::time::{Duration, Instant};

    thread_local!(static TIME: Cell<Option<Instant>> = const { Cell::new(None) });

    pub(super) fn look() -> Option<Instant> {
        TIME.set(TIME.get().map(|time| time + Duration::from_secs(1)));
        TIME.get()
    }

    /// The work's result, and how often it looked.
    pub(crate) fn looks<T>(work: impl FnOnce() -> T) -> (T, u64) {
        let start = Instant::now();
        TIME.set(Some(start));
        let result = work();
        (result, TIME.take().map_or(0, |end| (end - start).as_secs()))
    }
}
