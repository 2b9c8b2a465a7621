//! Comparisons, metric tables and snapshot suites.

pub(crate) mod compare;
pub(crate) mod discovery;
pub(crate) mod limits;
pub(crate) mod metrics;
pub(crate) mod run;
pub(crate) mod snapshot;
pub(crate) mod suite;
