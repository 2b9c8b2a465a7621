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
mod text_arcs;
pub(crate) mod text_comparison;
pub(crate) mod text_inquiry;
pub(crate) mod text_snapshot;
pub(crate) mod text_steps;
pub(crate) mod text_style;
pub(crate) mod text_tree;
