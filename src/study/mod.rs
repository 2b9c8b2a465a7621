//! Comparisons, metric tables and snapshot suites.

pub(crate) mod agreement;
pub(crate) mod case;
pub(crate) mod compare;
pub(crate) mod discovery;
pub(crate) mod limits;
pub(crate) mod metrics;
pub(crate) mod ordered;
pub(crate) mod run;
pub(crate) mod saving;
pub(crate) mod scoring;
pub(crate) mod snapshot;
pub(crate) mod spec;
pub(crate) mod suite;
