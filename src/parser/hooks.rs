//! What the tests need of the command, without the cost of a process. It is no part of the interface.

use super::{Options, Outcome, Step, System};
use crate::grammar::Grammar;
use crate::source::Error;

#[doc(hidden)]
impl Options {
    /// As `--chart`.
    pub fn with_chart(self) -> Self {
        Self { chart: true, ..self }
    }

    /// Sweeps whatever can be swept, even under tight limits and for the proofs of a small chart.
    pub fn with_sweeping(self) -> Self {
        Self { always_sweeps: true, ..self }
    }

    /// `false` is as `--no-factoring`.
    pub fn with_factoring(self, is_factored: bool) -> Self {
        Self { unplanned: !is_factored, ..self }
    }
}

#[doc(hidden)]
impl Outcome {
    /// Whether it comes from the fast evaluator.
    pub fn is_swept(&self) -> bool {
        self.is_swept
    }

    /// What `--chart` shows.
    pub fn chart_steps(&self) -> &[Step] {
        self.chart.as_deref().unwrap_or_default()
    }
}

#[doc(hidden)]
impl System {
    /// What `explain` prints.
    pub fn plan_text(&self, grammar: &Grammar, options: &Options) -> Result<String, Error> {
        self.explain(Some(grammar), options)
    }
}
