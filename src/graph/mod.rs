//! Fixpoints and orders over plain numbered nodes. Nothing here knows what the nodes stand for.

mod closure;
mod components;

pub(crate) use closure::{Implications, reachable, reached};
pub(crate) use components::{Block, Components, Successors};
