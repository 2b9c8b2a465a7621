//! Sums, best proofs and derivatives over a hypergraph. Nothing here knows of rules or charts.

mod cost;
mod cycles;
mod double;
mod exact;
mod graph;
mod hypergraph;
mod linear;
mod ranking;
mod sums;
mod wide;

pub(crate) use cost::Cost;
use double::Double;
pub(crate) use graph::{Edge, Graph};
pub(crate) use hypergraph::{Hypergraph, Part, ROOT};
pub(crate) use ranking::{Derivation, Ranking, Ties};
pub(crate) use sums::{Failure, Meter, NoSum, Summed, chances, sum, sum_positive};
pub(crate) use wide::{Dual, Mantissa, Wide};
