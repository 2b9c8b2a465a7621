//! Parsing in which every sentence gets an outcome, whatever goes wrong with it.

use std::sync::Arc;

use crate::grammar::{Annotated, Grammar, Lattice};
use crate::models::{LanguageModel, ModelSession};
use crate::parser::{Options, Outcome, Parser, Search, Session, Status, System, Wording, Workspace};
use crate::source::Error;

/// A parser, or the limit that its work on the grammar hit.
pub(crate) struct Prepared {
    system: String,
    parser: Result<Parser, Error>,
    /// If each word's surprisal is wanted.
    model: Option<LanguageModel>,
    trace: bool,
    exact: bool,
    pub(super) reads_categories: bool,
}

/// One thread's hold on a [`Prepared`].
pub(crate) struct Runner<'a> {
    prepared: &'a Prepared,
    session: Result<Session<'a>, &'a Error>,
    model: Option<ModelSession<'a>>,
}

/// A sentence to parse, perhaps from a line of a list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sentence {
    pub(crate) text: String,
    /// Its words and facts, if they are to be taken as they are.
    pub(crate) annotated: Option<Arc<Annotated>>,
    /// The number of proofs that it should have, in decimal or `infinite`.
    pub(crate) expected: Option<String>,
    pub(crate) line: Option<usize>,
    /// What is parsed in the place of the text, which is then its name.
    pub(crate) lattice: Option<Arc<Lattice>>,
    /// Why its line could not be read.
    pub(crate) unreadable: Option<Error>,
}

/// A sentence's outcome. After a fault its status is `limit`, since nothing was decided.
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    pub(crate) error: Option<Error>,
}

impl Prepared {
    pub(crate) fn new(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let parser = match Parser::new(system, grammar, options) {
            Err(error) if !error.is_limit() => return Err(error),
            parser => parser,
        };
        let model = options.surprisal.then(|| LanguageModel::new(system, grammar, &options.for_automata()));
        let model = model.transpose()?;
        Ok(Self {
            system: system.name().to_owned(),
            parser,
            model,
            trace: options.trace,
            exact: options.exact,
            reads_categories: system.reads_categories(),
        })
    }

    /// What a user should know of the weights and the options.
    pub(crate) fn notes(&self) -> Vec<&String> {
        let of_model = self.model.as_ref().map_or(&[][..], LanguageModel::notes);
        let of_parser = self.parser.iter().flat_map(Parser::notes).filter(|note| !of_model.contains(note));
        of_model.iter().chain(of_parser).collect()
    }

    pub(crate) fn parser(&self) -> Option<&Parser> {
        self.parser.as_ref().ok()
    }

    pub(crate) fn runner(&self) -> Runner<'_> {
        Runner {
            prepared: self,
            session: self.parser.as_ref().map(Parser::session),
            model: self.model.as_ref().map(LanguageModel::session),
        }
    }
}

impl<'a> Runner<'a> {
    pub(crate) fn run(&mut self, sentence: &Sentence) -> Run {
        // Planning for facts comes first, and is a request of its own. A failure shows again below.
        let _request = self.work_for(sentence).map(|work| work.request());
        let wording = sentence.wording(self.prepared.exact || sentence.expected.is_some());
        let parsed = match (&sentence.unreadable, &mut self.session) {
            (Some(error), _) | (None, &mut Err(error)) => Err(error.clone()),
            (None, Ok(session)) => match &sentence.lattice {
                Some(lattice) => session.parse_lattice(lattice),
                None => session.parse_wording(wording),
            },
        };
        let parsed = parsed.and_then(|mut outcome| {
            outcome.surprisal = self.model.as_mut().map(|model| model.surprisal_of(wording)).transpose()?;
            if let Some(limit) = outcome.surprisal.as_ref().and_then(|result| result.limit.clone()) {
                (outcome.status, outcome.limit) = (Status::Limit, Some(limit));
            }
            Ok(outcome)
        });
        let annotated = sentence.annotated.clone();
        match parsed {
            Ok(outcome) => Run { outcome: Outcome { annotated, ..outcome }, error: None },
            Err(error) => {
                let outcome = Outcome {
                    system: self.prepared.system.clone(),
                    sentence: sentence.text.clone(),
                    status: Status::Limit,
                    limit: error.is_limit().then(|| error.summary()),
                    trace: self.prepared.trace.then(Vec::new),
                    words: annotated.iter().flat_map(|own| own.words.clone()).collect(),
                    annotated,
                    ..Outcome::default()
                };
                Run { outcome, error: (!error.is_limit()).then_some(error) }
            }
        }
    }

    pub(crate) fn work_for(&mut self, sentence: &Sentence) -> Result<&mut Workspace<'a>, Error> {
        self.session.iter_mut().try_for_each(|session| session.turn_to(sentence.annotated.as_deref()))?;
        self.work()
    }

    /// It still holds the last sentence's chart.
    pub(crate) fn work(&mut self) -> Result<&mut Workspace<'a>, Error> {
        self.session.as_mut().map(|session| &mut session.work).map_err(|limit| limit.clone())
    }
}

impl Sentence {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(crate) fn of(sentence: Annotated) -> Self {
        Self {
            text: sentence.text.clone(),
            unreadable: sentence.fault.clone(),
            annotated: Some(sentence.into()),
            ..Self::default()
        }
    }

    pub(crate) fn wording(&self, exact: bool) -> Wording<'_> {
        self.annotated.as_deref().map_or(Wording::typed(&self.text, exact), Wording::of)
    }

    /// The expected count, if the outcome contradicts it. Without a count only the verdict can.
    pub(crate) fn missed(&self, outcome: &Outcome) -> Option<&str> {
        self.expected.as_deref().filter(|&expected| match (outcome.status, &outcome.count) {
            (Status::Limit, _) => false,
            (_, Some(count)) => count != expected,
            (status, None) => (status == Status::Rejected) != (expected == "0"),
        })
    }
}

/// A search by the name that users give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SearchName {
    /// Find every proof
    All,
    /// Go depth-first in order of preference, and stop at the first proof; with --best, go best-first
    First,
    /// Take the preferred inference and never undo it
    Commit,
}

impl From<SearchName> for Search {
    fn from(name: SearchName) -> Self {
        match name {
            SearchName::All => Self::All,
            SearchName::First => Self::First,
            SearchName::Commit => Self::Commit,
        }
    }
}
