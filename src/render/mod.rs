//! Results as text for people and JSON for scripts.

mod arcs;
mod avm;
mod captions;
pub(crate) mod json;
pub(crate) mod metrics;
pub(crate) mod pictures;
pub(crate) mod surprisal;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod verification;
