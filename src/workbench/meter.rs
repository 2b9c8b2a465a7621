//! `metrics`

use std::num::NonZeroUsize;
use std::path::Path;

use super::answer::{Answer, Content};
use super::{Input, Loader};
use crate::grammar::Grammar;
use crate::parser::{Options, Outcome, System};
use crate::source::Error;
use crate::study::metrics;
use crate::study::run::Run;

/// As `chartwright metrics`: a rule file that measures trees, and a system that finds them.
pub struct Meter(metrics::Meter);

impl Meter {
    /// `metrics` is a rule file, or a bundled name such as `memory-metrics`. The options' settings are for
    /// that file, and the rest for the system.
    pub fn new(
        metrics: impl AsRef<Path>,
        system: &System,
        options: &Options,
        loader: Loader,
    ) -> Result<Self, Error> {
        Ok(Self(metrics::Meter {
            metrics: System::load_library(metrics.as_ref(), loader.0)?,
            system: system.clone(),
            options: options.clone(),
            start: None,
            reading: loader.0,
        }))
    }

    /// A parse with the `most` smallest derivations; by default all of them, or 10 if there are over 1000.
    pub fn parse(
        &self,
        grammar: &Grammar,
        input: &Input,
        most: Option<NonZeroUsize>,
    ) -> Result<Answer, Error> {
        let outcome = self.0.derivations(grammar, &input.sentence(), most)?;
        Ok(Answer::parsed(Run { outcome, error: None }))
    }

    /// Measures each tree of a parse.
    pub fn measure(&self, outcome: &Outcome) -> Result<Vec<Answer>, Error> {
        let trees = (1..=outcome.trees.len()).map(|number| self.0.derived(outcome, number));
        trees.map(|tree| Ok(Answer(Content::Measured(tree?.into())))).collect()
    }

    /// As `--tree`: measures the tree in mgproc's files. What is odd in them is added to `warnings`.
    pub fn drawn(&self, stem: impl AsRef<Path>, warnings: &mut Vec<Error>) -> Result<Answer, Error> {
        Ok(Answer(Content::Measured(self.0.drawn(stem.as_ref(), warnings)?.into())))
    }

    /// As `--compare`, with its `--tree-dir` and `--rank`.
    pub fn contrasts(
        &self,
        file: impl AsRef<Path>,
        trees: Option<&Path>,
        rank: NonZeroUsize,
        warnings: &mut Vec<Error>,
    ) -> Result<Answer, Error> {
        Ok(Answer(Content::Contrasts(self.0.compare(file.as_ref(), trees, rank.get(), warnings)?.into())))
    }
}
