//! Hash-consed terms, unification, disequality and subsumption.

mod datum;

pub(crate) use datum::{Datum, TAG};

/// Runs one level of a recursion whose depth the input decides, growing the stack if it must.
#[inline]
pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}
