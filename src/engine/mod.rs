//! The evaluator: chart, agenda, semi-naive loop, search strategies and limits.

mod aggregates;
mod batch;
mod builtins;
mod chart;
mod conclude;
mod execute;
mod limits;
mod machine;
mod memo;
mod pairs;
mod prefer;
mod rows;
mod search;
mod solve;
mod trie;

pub(crate) use chart::{Inference, Item};
pub use limits::Limits;
pub(crate) use limits::{Flow, Halt, Limit};
pub(crate) use machine::{Compiled, Machine};
pub(crate) use search::Strategy;
