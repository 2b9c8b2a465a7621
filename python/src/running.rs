//! The one way into the library: without the GIL, open to Ctrl-C, and with no panic let out.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use chartwright::{Error, Interrupt};
use pyo3::prelude::*;

use crate::errors::{Fault, internal};

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// As much as a main thread usually has, which Python's other threads may not.
const STACK: usize = 8 << 20;

/// Does the work on a thread of its own, while this one looks out for signals and calls `watch`. If either
/// raises, so does this, at once: the work winds down behind it. No thread is kept, so `fork` is safe.
pub fn run_watched<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
    mut watch: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let (interrupt, (sender, mut receiver)) = (Interrupt::default(), mpsc::channel());
    let own = interrupt.clone();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| own.run(work)))))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(BETWEEN_LOOKS)) {
            Ok(Ok(Some(value))) => return watch().map(|()| value),
            Ok(Err(panic)) => return Err(panicked(py, &*panic)),
            Ok(Ok(None)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(internal(py, "the work was lost"));
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().and_then(|()| watch()).inspect_err(|_| interrupt.trigger())?
            }
        }
    }
}

pub fn run<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    run_watched(py, work, || Ok(()))
}

/// As [`run`], for work whose error is to be raised as this kind of fault.
pub fn attempt<T: Send + 'static>(
    py: Python<'_>,
    fault: Fault,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    run(py, work)?.map_err(|error| fault.raise(py, &error))
}

/// For work that is too short to be worth a thread.
pub fn briefly<T>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let result = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| panicked(py, &*panic))?;
    result.map_err(|error| Fault::Usage.raise(py, &error))
}

fn panicked(py: Python<'_>, panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    internal(py, text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic"))
}

/// An interruption poisons a lock, but leaves nothing half done behind it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
