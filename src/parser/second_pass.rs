//! `explain using`: a rejected sentence is parsed again, with a file of more lenient rules added.

use std::sync::OnceLock;

use super::Purpose;
use super::inspect::{self, smallest_proof};
use super::planned::{SecondPass, Strategy, Try};
use super::rejection::{self, Reason};
use super::{Outcome, Parser, System, Wording, Workspace, reports, trees};
use crate::engine::{Flow, search};
use crate::lang::Supplement;
use crate::source::Error;

impl SecondPass {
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

/// Whatever goes wrong here, the rejection stands. `lenient` has a workspace for each try that was needed so far.
pub(super) fn explain<'p>(
    pass: &'p SecondPass,
    lenient: &mut Vec<Workspace<'p>>,
    wording: Wording<'_>,
    outcome: &mut Outcome,
) {
    if let Err(error) = try_each(pass, lenient, wording, outcome) {
        outcome.explanation.push(format!("the search for an explanation ended early: {}", error.summary()));
    }
}

fn try_each<'p>(
    pass: &'p SecondPass,
    lenient: &mut Vec<Workspace<'p>>,
    wording: Wording<'_>,
    outcome: &mut Outcome,
) -> Result<(), Error> {
    let mut number = 0;
    while let Some(parser) = pass.parser(number)? {
        if lenient.len() == number {
            lenient.push(Workspace::new(parser));
        }
        lenient[number].read(wording)?;
        let reasons = diagnose(&mut lenient[number], outcome);
        let reasons = lenient[number].settle(reasons)?;
        if !reasons.is_empty() {
            outcome.explain(reasons, pass.options.purpose.explains());
            break;
        }
        number += 1;
    }
    Ok(())
}

/// Adds to the outcome only if there is a reason.
fn diagnose(work: &mut Workspace<'_>, outcome: &mut Outcome) -> Flow<Vec<Reason>> {
    let Strategy::Plain(kind) = work.parser.strategy else { return Ok(vec![]) };
    let input = work.input(&outcome.words);
    let machine = &mut work.machine;
    let options = &work.parser.options;
    search(machine, &mut work.evaluator, &input, kind)?;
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
    if let Some(attempt) = attempt.filter(|_| options.trace && options.purpose.explains()) {
        outcome.attempt = inspect::trace(machine, &attempt, options.purpose == Purpose::Page)?;
        outcome.attempt_explains = true;
    }
    if let Some(analysis) = analysis {
        outcome.missed_tree = Some(trees::tree(machine, &analysis, false)?);
    }
    reports.retain(|(name, _)| outcome.reports.iter().all(|(known, _)| known != name));
    outcome.reports.splice(..0, reports);
    Ok(reasons)
}
