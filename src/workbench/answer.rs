//! What a command says of one sentence, tree or file.

use serde::Serialize;

use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::parser::{Outcome, Status, Step, Surprisal, WhyNot};
use crate::render::json;
use crate::source::Error;
use crate::study::compare::Comparison;
use crate::study::metrics::{Contrasts, Measured};
use crate::study::run::Run;

/// What a command says of one sentence, tree or file.
pub struct Answer(pub(crate) Content);

pub(crate) enum Content {
    Parsed(Box<Run>, Box<Reasons>),
    Surprisal(Box<Surprisal>, Option<Error>),
    Compared(Comparison),
    Measured(Box<Measured>),
    Contrasts(Box<Contrasts>),
    Written { text: String, json: String },
}

/// The answers to `--why` and `--why-not`, each with its item.
#[derive(Default)]
pub(crate) struct Reasons {
    pub(super) why: Option<(String, Vec<Step>)>,
    pub(super) why_not: Option<(String, WhyNot)>,
}

impl Answer {
    pub(super) fn parsed(run: Run) -> Self {
        Self(Content::Parsed(run.into(), Box::default()))
    }

    pub(super) fn written(text: String, fields: &impl Serialize) -> Self {
        Self(Content::Written { text, json: json::line(fields) })
    }

    /// The outcome, if this is a parse.
    pub fn outcome(&self) -> Option<&Outcome> {
        match &self.0 {
            Content::Parsed(run, _) => Some(&run.outcome),
            _ => None,
        }
    }

    /// The fault that stopped a parse or its surprisal. The status is then `limit`, since nothing was decided.
    pub fn error(&self) -> Option<&Error> {
        match &self.0 {
            Content::Parsed(run, _) => run.error.as_ref(),
            Content::Surprisal(_, error) => error.as_ref(),
            _ => None,
        }
    }

    /// What the command says on standard error, such as the words that were respelled.
    pub fn notes(&self) -> &[String] {
        match &self.0 {
            Content::Parsed(run, _) => &run.outcome.notes,
            Content::Surprisal(result, _) => &result.notes,
            _ => &[],
        }
    }

    /// The trees of a parse, those of a comparison's `differences`, or the tree that was measured.
    pub fn trees(&self) -> Vec<&Tree> {
        match &self.0 {
            Content::Parsed(run, _) => run.outcome.trees.iter().collect(),
            Content::Compared(comparison) => comparison.differences().map(|own| &own.tree).collect(),
            Content::Measured(measured) => vec![&measured.tree],
            _ => vec![],
        }
    }

    /// Each system's parse, if this is a comparison.
    pub fn results(&self) -> Vec<Self> {
        let Content::Compared(comparison) = &self.0 else { return vec![] };
        let runs = comparison
            .results
            .iter()
            .map(|own| Run { outcome: own.outcome.clone(), error: own.error.clone() });
        runs.map(Self::parsed).collect()
    }
}

impl Grammar {
    /// One line on a flaw of this grammar that may be why it rejected a sentence.
    pub fn cause_of_rejection(&self, outcome: &Outcome) -> Option<String> {
        let unknown: Vec<_> = outcome.unknown_words.iter().map(String::as_str).collect();
        match outcome.status {
            Status::Rejected if unknown.is_empty() => self.likely_cause(),
            Status::Rejected => self.cause_of_unknown(&unknown),
            _ => None,
        }
    }
}
