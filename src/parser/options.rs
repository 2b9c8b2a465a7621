//! How to parse, and what to give back.

use super::{Limits, Search};

/// The choices of a run. Start from [`Options::default`] and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The search; `None` takes the system's own default.
    pub search: Option<Search>,
    /// Preferences such as `c2 > c3`. They override the system's, and earlier ones override later ones.
    pub prefer: Vec<String>,
    /// Values for the system's parameters, by name.
    pub settings: Vec<(String, String)>,
    /// How many distinct trees to give at most.
    pub trees: usize,
    /// Whether to give the first proof.
    pub trace: bool,
    /// Whether words must be spelled just as the grammar has them.
    pub exact: bool,
    /// When to give up on a sentence.
    pub limits: Limits,
    /// If greater than `trees`, further trees follow those, which stay as they would be.
    pub(crate) sample: usize,
    /// Chooses among proofs of one size by their spelling, so that the choice does not depend on the plan.
    pub(crate) canonical: bool,
    pub(crate) chart: bool,
    /// The chart is cut to this many items, besides those of the first proof.
    pub(crate) chart_rows: usize,
    pub(crate) forest: bool,
    pub(crate) profile: bool,
    pub(crate) step_trees: bool,
    /// Runs each rule as one join, as it is written.
    pub(crate) unplanned: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            search: None,
            prefer: vec![],
            settings: vec![],
            trees: 1,
            trace: false,
            exact: false,
            limits: Limits::default(),
            sample: 0,
            canonical: false,
            chart: false,
            chart_rows: usize::MAX,
            forest: false,
            profile: false,
            step_trees: false,
            unplanned: false,
        }
    }
}
