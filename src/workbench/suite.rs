//! `test`, one case at a time.

use std::path::{Path, PathBuf};

use super::cases::Finding;
use super::{Answer, Loader};
use crate::render::text::style::Style;
use crate::render::verification;
use crate::source::Error;
use crate::study::case::{Case, Setup, Verify};
use crate::study::limits::LimitChoices;
use crate::study::run::Prepared;
use crate::study::suite;
use crate::verify::Verifier;

/// A suite whose cases are run one at a time, as by another test runner.
pub struct Suite {
    path: PathBuf,
    suite: suite::Suite,
    loader: Loader,
    /// They take the place of the suite's own.
    pub(crate) limits: LimitChoices,
    /// Neighbouring cases mostly share it.
    last: Option<(Setup, Prepared)>,
}

impl Suite {
    /// Reads a suite's TOML file.
    pub fn load(path: impl AsRef<Path>, loader: Loader) -> Result<Self, Error> {
        let path = path.as_ref().to_owned();
        Ok(Self {
            suite: suite::Suite::read(&path, loader.0)?,
            path,
            loader,
            limits: LimitChoices::default(),
            last: None,
        })
    }

    /// Each case's line and sentence.
    pub fn cases(&self) -> impl Iterator<Item = (usize, &str)> {
        self.suite.cases.iter().map(|case| (case.line, case.sentence.as_str()))
    }

    /// Runs a case, counted from 0, as `chartwright test` does. `update` writes its snapshot.
    pub fn run(&mut self, case: usize, update: bool) -> Result<Answer, Error> {
        let finding = self.finding(case, update)?;
        Ok(Answer::written(finding.shown(Style::PLAIN), &finding))
    }

    pub(crate) fn snapshots(&self) -> impl Iterator<Item = &PathBuf> {
        self.suite.cases.iter().filter_map(|case| case.snapshot.as_ref())
    }

    pub(crate) fn finding(&mut self, case: usize, update: bool) -> Result<Finding, Error> {
        let case = self.suite.cases.get(case).ok_or_else(|| Error::new("the suite has no such case"))?;
        if let Some(verify) = &case.verify {
            return Ok(Finding::with_problems(
                &self.path,
                case,
                self.verified(case, verify)?.into_iter().collect(),
            ));
        }
        let prepared = match self.last.take() {
            Some((setup, prepared)) if setup == case.setup => prepared,
            _ => case.setup.prepare(self.loader.0, self.limits)?,
        };
        let mut run = prepared.runner().run(&case.sentence(&prepared)?);
        let unfound =
            prepared.parser().map_or(Ok(vec![]), |parser| case.unfound(parser, &mut run.outcome))?;
        self.last = Some((case.setup.clone(), prepared));
        Finding::new(&self.path, case, run, unfound, update, self.loader.0)
    }

    /// What is wrong, if anything.
    fn verified(&self, case: &Case, verify: &Verify) -> Result<Option<String>, Error> {
        let verifier = Verifier::of_case(&case.setup, verify, self.loader.0, self.limits)?;
        let verdict = match verifier.grammar.as_ref().filter(|_| verify.sentence.is_some()) {
            Some(grammar) => verifier.replay(grammar),
            None => verifier.verdict(|_, _| {}),
        };
        match verdict {
            Ok(verdict) => {
                Ok(verdict.counterexample.is_some().then(|| verification::text(&verdict, Style::PLAIN)))
            }
            Err(error) if error.is_limit() => Ok(Some(error.summary())),
            Err(error) => Err(error),
        }
    }
}
