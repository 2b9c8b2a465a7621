//! `explain using`: a rejected sentence is parsed again, with a file of more lenient rules added.

use std::sync::OnceLock;

use super::rejection::{self, Reason};
use super::session::smallest_proof;
use super::{Options, Outcome, Parser, Session, System, inspect, reports, trees};
use crate::engine::{Flow, Input, search};
use crate::grammar::Grammar;
use crate::lang::Supplement;
use crate::source::Error;

/// Nothing is planned until a sentence is rejected.
pub(super) struct SecondPass {
    supplement: Supplement,
    grammar: Grammar,
    options: Options,
    system: OnceLock<Result<(System, Vec<Try>), Error>>,
}

/// One value of the parameter after `trying`, if there is one.
struct Try {
    setting: Option<(String, String)>,
    parser: OnceLock<Result<Parser, Error>>,
}

impl SecondPass {
    pub(super) fn new(supplement: &Supplement, grammar: &Grammar, options: &Options) -> Self {
        let Options { prefer, settings, trace, limits, step_trees, plain_attempt, unplanned, .. } =
            options.clone();
        let options = Options {
            prefer,
            settings,
            trace,
            limits,
            step_trees,
            plain_attempt,
            unplanned,
            ..Options::default()
        };
        Self { supplement: supplement.clone(), grammar: grammar.clone(), options, system: OnceLock::new() }
    }

    /// The parser for a try, or `None` after the last.
    fn parser(&self, number: usize) -> Result<Option<&Parser>, Error> {
        let (system, tries) =
            self.system.get_or_init(|| load(&self.supplement)).as_ref().map_err(Error::clone)?;
        let Some(Try { setting, parser }) = tries.get(number) else { return Ok(None) };
        let parser = parser.get_or_init(|| {
            let mut options = self.options.clone();
            options.settings.extend(setting.clone());
            Parser::new(system, &self.grammar, &options)
        });
        parser.as_ref().map(Some).map_err(Error::clone)
    }
}

fn load(supplement: &Supplement) -> Result<(System, Vec<Try>), Error> {
    let system = System::new(supplement.program()?, false)?;
    let values = supplement.parameter().map(|name| {
        let values = system.analysis.program.parameter_values(name).unwrap_or_default();
        values.into_iter().map(|value| Some((name.to_owned(), value))).collect()
    });
    let settings = values.unwrap_or_else(|| vec![None]).into_iter();
    Ok((system, settings.map(|setting| Try { setting, parser: OnceLock::new() }).collect()))
}

impl System {
    /// Finds the errors that would otherwise show only at the first rejection.
    pub(crate) fn check_second_pass(&self) -> Result<(), Error> {
        self.analysis.program.supplement.iter().try_for_each(|supplement| load(supplement).map(|_| ()))
    }
}

impl Session<'_> {
    /// Whatever goes wrong here, the rejection stands.
    pub(super) fn second_pass(&mut self, outcome: &mut Outcome) {
        if let Err(error) = self.try_each(outcome) {
            outcome
                .explanation
                .push(format!("the search for an explanation ended early: {}", error.summary()));
        }
    }

    fn try_each(&mut self, outcome: &mut Outcome) -> Result<(), Error> {
        let Some(pass) = &self.parser.second_pass else { return Ok(()) };
        let mut number = 0;
        while let Some(parser) = pass.parser(number)? {
            if self.lenient.len() == number {
                self.lenient.push(parser.session());
            }
            let session = &mut self.lenient[number];
            let reasons = session.diagnose(outcome).map_err(|halt| session.machine.error(halt))?;
            if !reasons.is_empty() {
                outcome.explain(reasons, !pass.options.plain_attempt);
                break;
            }
            number += 1;
        }
        Ok(())
    }

    /// Adds to the outcome only if there is a reason.
    fn diagnose(&mut self, outcome: &mut Outcome) -> Flow<Vec<Reason>> {
        let (machine, options) = (&mut self.machine, &self.parser.options);
        search(machine, &mut self.evaluator, &Input::sentence(&outcome.words), self.parser.search)?;
        machine.reveal();
        machine.renew_budget();
        let attempt = rejection::attempt(machine)?;
        let analysis = machine.goal().filter(|_| attempt.is_none());
        let analysis = analysis.map(|goal| smallest_proof(machine, goal)).transpose()?;
        let mut reports = reports::read(machine, attempt.as_ref().or(analysis.as_ref()).unwrap_or(&vec![]))?;
        let reasons = rejection::reasons(machine)?;
        if reasons.is_empty() {
            return Ok(reasons);
        }
        if let Some(attempt) = attempt.filter(|_| options.trace && !options.plain_attempt) {
            outcome.attempt = inspect::trace(machine, &attempt, options.step_trees)?;
            outcome.attempt_explains = true;
        }
        if let Some(analysis) = analysis {
            outcome.missed_tree = Some(trees::tree(machine, &analysis)?);
        }
        reports.retain(|(name, _)| outcome.reports.iter().all(|(known, _)| known != name));
        outcome.reports.splice(..0, reports);
        Ok(reasons)
    }
}
