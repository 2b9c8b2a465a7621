//! From rules to executable plans: tables, strata, groundness, factoring, join order and indexes.

mod analysis;
mod atomic;
mod bounds;
mod degree;
mod executable;
mod explain;
mod factor;
mod groundness;
mod join_search;
mod joins;
mod novelty;
mod ops;
mod planner;
mod positions;
mod queries;
mod schedule;
mod steps;
mod strata;
mod tabling;
mod unfold;
mod variable_set;
mod variables;

pub(crate) use analysis::Analysis;
pub(crate) use executable::{Call, Plan, Role, Stratum, Variant};
pub(crate) use ops::{Horizon, Op, OpKind, ROW_REGISTER, Register};
pub(crate) use planner::{FactSummary, Inputs};
pub(crate) use steps::{Aggregation, MAX_TRIE_DEPTH, Routine, Scan, Selector, Step, TrieSpec};
pub(crate) use strata::Stage;
