//! Runs a plan. Each part imports only from those above it:
//!
//! | part | its state |
//! | --- | --- |
//! | [`limits`], [`ledger`] | the work that is left, and who has done the rest |
//! | [`batch`], [`chart`] | rows, their indexes, and the log of inferences |
//! | [`machine`] | a thread's terms and bindings, with those three: all that a query needs |
//! | [`unifier`] | solves goals on a machine |
//! | [`conclude`] | where inferences go: into the chart, or on offer to a search |
//! | [`ground`] | runs ops on batches, and remembers calls to the unifier |
//! | [`evaluator`] | the semi-naive loop |
//! | [`search`] | chooses among inferences |

mod batch;
mod blame;
mod chart;
mod conclude;
mod evaluator;
mod ground;
mod input;
mod ledger;
mod limits;
mod machine;
mod search;
mod unifier;

pub(crate) use chart::{Inference, Item, Logged};
pub(crate) use conclude::Candidate;
pub(crate) use evaluator::Evaluator;
pub(crate) use input::{GivenRow, Input};
pub use limits::Limits;
pub(crate) use limits::{Flow, Halt, Limit};
pub(crate) use machine::{Compiled, Machine};
pub(crate) use search::{Guided, Steered, search, steer};
