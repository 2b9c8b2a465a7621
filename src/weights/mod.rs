//! Sums, best proofs and derivatives over a plain hypergraph. Nothing here knows of rules or charts.

mod components;
mod hypergraph;
mod linear;
mod ranking;
mod sums;
mod wide;

pub(crate) use components::Components;
pub(crate) use hypergraph::{Hypergraph, Part, ROOT};
pub(crate) use ranking::{Cost, Derivation, Ranking};
pub(crate) use sums::{Failure, Meter, Summed, chances, sum};
pub(crate) use wide::{Dual, Mantissa, Wide};
