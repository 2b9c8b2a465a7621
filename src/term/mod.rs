//! Hash-consed terms, unification, disequality and subsumption.

mod bindings;
mod datum;
mod disequality;
mod handle;
mod order;
mod record;
mod snapshot;
mod store;
mod subsume;
#[cfg(test)]
mod tests;
mod unify;

pub(crate) use bindings::{Bindings, Mark, Value};
pub(crate) use datum::{Datum, TAG, TUPLE};
pub(crate) use handle::{Term, hash_terms};
pub(crate) use snapshot::{Restriction, Snapshot};
pub(crate) use store::Store;

/// Runs one level of a recursion whose depth the input decides, growing the stack if it must.
#[inline]
pub(crate) fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}
