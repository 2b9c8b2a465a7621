//! Parsers whose inferences are labelled with weights, with arcs or with both.

mod agreement;
mod assurance;
mod bounds;
mod labelled;
mod language;
mod listing;
mod prefixes;
mod prepare;
mod search;
mod unmatched;
mod unweighed;

pub(super) use assurance::assure_lattice;
pub(crate) use language::{sum_over, whole_language};
pub(crate) use listing::Listing;
pub(crate) use prefixes::Prefixes;
pub(super) use prepare::prepare;
pub(crate) use prepare::{leak_note, require_weights};
pub(super) use search::{best_first, in_beam};
