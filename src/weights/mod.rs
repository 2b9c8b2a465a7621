//! Sums, best proofs and derivatives over a hypergraph. Nothing here knows of rules or charts.

mod cost;
mod cycles;
mod exact;
mod graph;
mod hypergraph;
mod linear;
mod mantissa;
mod ranking;
mod rounding;
mod sums;
mod wide;

pub(crate) use cost::Cost;
pub(crate) use graph::{Edge, Graph};
pub(crate) use hypergraph::{Hypergraph, Part, ROOT};
use mantissa::Double;
pub(crate) use mantissa::{Dual, Mantissa};
pub(crate) use ranking::{Derivation, Ranking, Ties};
pub(crate) use sums::{Failure, Meter, NoSum, Summed, chances, sum, sum_positive, uses};
pub(crate) use wide::Wide;
