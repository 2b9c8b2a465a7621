//! What the tests need of the command, without the cost of a process. It is no part of the interface.

use super::{Evaluation, Options, Outcome, Step};

#[doc(hidden)]
impl Options {
    /// As `--chart`.
    pub fn with_chart(self) -> Self {
        Self { chart: true, ..self }
    }

    /// Sweeps whatever can be swept, even under tight limits and for the proofs of a small chart.
    pub fn with_sweeping(self) -> Self {
        Self { evaluation: self.evaluation.max(Evaluation::Swept), ..self }
    }

    /// `false` is as `--no-factoring`.
    pub fn with_factoring(self, is_factored: bool) -> Self {
        if is_factored { self } else { Self { evaluation: Evaluation::Unfactored, ..self } }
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
