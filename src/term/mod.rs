//! Hash-consed terms, unification, disequality and subsumption.

mod bindings;
mod datum;
mod decimal;
mod disequality;
mod export;
mod formula;
mod handle;
mod order;
mod ratio;
mod record;
mod snapshot;
mod solved;
mod store;
mod subsume;
#[cfg(test)]
mod tests;
mod unify;

pub(crate) use bindings::{Bindings, Mark, Value};
pub(crate) use datum::{Datum, TAG, TUPLE};
pub(crate) use formula::{DIFFERENCE, Function, NoValue, PRODUCT, SUM, Weight};
pub(crate) use handle::{Term, hash_terms};
pub(crate) use snapshot::{Restriction, Snapshot};
pub(crate) use store::Store;

const STACK_MARGIN: usize = 128 << 10;
const STACK_SEGMENT: usize = 4 << 20;

thread_local!(static STACK_SEGMENTS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

/// Runs one level of a recursion whose depth the input decides, growing the stack if it must.
#[inline]
pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
    if stacker::remaining_stack().is_some_and(|room| room >= STACK_MARGIN) {
        return level();
    }
    STACK_SEGMENTS.set(STACK_SEGMENTS.get() + 1);
    let _segment = Segment;
    stacker::grow(STACK_SEGMENT, level)
}

/// It is given back also when the work is unwound.
struct Segment;

impl Drop for Segment {
    fn drop(&mut self) {
        STACK_SEGMENTS.set(STACK_SEGMENTS.get() - 1);
    }
}

/// The bytes by which [`deep`] has grown this thread's stack.
pub(crate) fn grown_stack() -> usize {
    STACK_SEGMENTS.get() * STACK_SEGMENT
}
