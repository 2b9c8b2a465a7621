//! Work on several threads, with the results in the order of the jobs.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// How many jobs each thread may run ahead of the slowest. It bounds the results held in memory.
const LEAD: usize = 64;
/// As much as a main thread usually has.
const STACK: usize = 8 << 20;

struct Queue<R, E> {
    next: usize,
    waiting: BTreeMap<usize, R>,
    emit: E,
    stopped: bool,
}

/// As many as are wanted, or else one for each core, where each may take up to `memory_mb`.
pub(crate) fn threads(wanted: Option<NonZeroUsize>, memory_mb: u64) -> usize {
    const MOST: usize = 256;
    let wanted = wanted.or_else(|| thread::available_parallelism().ok());
    // Were all threads to reach their limit at once, they should still fit.
    let room =
        address_space_mb().map_or(u64::MAX, |space| space / memory_mb.saturating_add(memory_mb / 2 + 128));
    wanted.map_or(1, NonZeroUsize::get).min(room.clamp(1, MOST as u64) as usize)
}

/// What `ulimit -v` allows, where the operating system tells.
fn address_space_mb() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? >> 20)
}

/// Runs each job, and emits each result as soon as those before it are out.
///
/// Every thread makes its own worker. The calling thread is one of them, so no thread just waits.
pub(crate) fn run<J, R: Send, W: FnMut(J) -> R>(
    jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    worker: impl Fn() -> W + Sync,
    emit: impl FnMut(R) -> ControlFlow<()> + Send,
) {
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let queue = Mutex::new(Queue { next: 0, waiting: BTreeMap::new(), emit, stopped: false });
    let advanced = Condvar::new();
    let work = || {
        // The others would wait for ever for the result of a thread that panicked.
        let _stop = OnDrop(|| {
            lock(&queue).stopped |= thread::panicking();
            advanced.notify_all();
        });
        let mut own = None;
        loop {
            let Some((number, job)) = lock(&jobs).next() else { return };
            let too_far = |queue: &mut Queue<_, _>| !queue.stopped && number >= queue.next + LEAD * threads;
            if advanced.wait_while(lock(&queue), too_far).is_ok_and(|queue| !queue.stopped) {
                let result = own.get_or_insert_with(&worker)(job);
                let stopped = lock(&queue).deliver(number, result);
                advanced.notify_all();
                if !stopped {
                    continue;
                }
            }
            return;
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // Fewer threads give the same results.
            if thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).is_err() {
                break;
            }
        }
        work();
    });
}

impl<R, E: FnMut(R) -> ControlFlow<()>> Queue<R, E> {
    /// Returns whether the work is to stop.
    fn deliver(&mut self, number: usize, result: R) -> bool {
        self.waiting.insert(number, result);
        while !self.stopped
            && let Some(result) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            self.stopped = (self.emit)(result).is_break();
        }
        self.stopped
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn an_endless_input_is_read_only_a_little_ahead_of_the_output() {
        let read = AtomicUsize::new(0);
        let jobs = (0..).inspect(|_| _ = read.fetch_add(1, Ordering::SeqCst));
        let slow_at_times = |job: usize| {
            if job.is_multiple_of(1000) {
                thread::sleep(std::time::Duration::from_millis(20));
            }
            job
        };
        let mut emitted = 0;
        let emit = |result| {
            assert_eq!(result, emitted);
            assert!(read.load(Ordering::SeqCst) <= emitted + 3 * LEAD + 3);
            emitted += 1;
            if emitted == 2500 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        run(jobs, 3, || slow_at_times, emit);
        assert_eq!(emitted, 2500);
    }
}
