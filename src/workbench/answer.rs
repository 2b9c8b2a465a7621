//! What a command says of one sentence, tree or file, and the documents that are made of it.

use serde::Serialize;

use super::Format::{self, Conllu, Csv, Dot, Html, Json, Latex, Svg, Text};
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::parser::{Outcome, Status, Surprisal};
use crate::render::metrics::{self, data, documents};
use crate::render::pictures::{Part, Picture};
use crate::render::text::style::Style;
use crate::render::text::{self, comparison};
use crate::render::{json, surprisal};
use crate::source::Error;
use crate::study::compare::Comparison;
use crate::study::metrics::{Contrasts, Measured};
use crate::study::run::Run;

/// What a command says of one sentence, tree or file.
pub struct Answer(pub(super) Content);

pub(super) enum Content {
    Parsed(Box<Run>),
    Surprisal(Box<Surprisal>, Option<Error>),
    Compared(Comparison),
    Measured(Box<Measured>),
    Contrasts(Box<Contrasts>),
    Written { text: String, json: String },
}

impl Answer {
    pub(super) fn written(text: String, fields: &impl Serialize) -> Self {
        Self(Content::Written { text, json: json::line(fields) })
    }

    /// The outcome, if this is a parse.
    pub fn outcome(&self) -> Option<&Outcome> {
        match &self.0 {
            Content::Parsed(run) => Some(&run.outcome),
            _ => None,
        }
    }

    /// The fault that stopped a parse or its surprisal. The status is then `limit`, since nothing was decided.
    pub fn error(&self) -> Option<&Error> {
        match &self.0 {
            Content::Parsed(run) => run.error.as_ref(),
            Content::Surprisal(_, error) => error.as_ref(),
            _ => None,
        }
    }

    /// What the command says on standard error, such as the words that were respelled.
    pub fn notes(&self) -> &[String] {
        match &self.0 {
            Content::Parsed(run) => &run.outcome.notes,
            Content::Surprisal(result, _) => &result.notes,
            _ => &[],
        }
    }

    /// The trees of a parse, those of a comparison's `differences`, or the tree that was measured.
    pub fn trees(&self) -> Vec<&Tree> {
        match &self.0 {
            Content::Parsed(run) => run.outcome.trees.iter().collect(),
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
        runs.map(|run| Self(Content::Parsed(run.into()))).collect()
    }

    /// As the command prints it. A page and DOT show all that they can only after [`Format::ask`].
    pub fn render(&self, format: Format) -> Result<String, Error> {
        match (&self.0, self.checked(format)?.picture()) {
            (Content::Measured(tree), picture) => {
                let trees = std::slice::from_ref(&**tree);
                Ok(match (format, picture) {
                    (_, Some(picture)) => documents::measured(picture, trees),
                    (Csv, _) => data::measured_csv(trees),
                    _ => self.lines(format, 1),
                })
            }
            (Content::Contrasts(file), Some(picture)) => {
                Ok(documents::contrasts(picture, std::slice::from_ref(file)))
            }
            (Content::Contrasts(file), None) if format == Csv => Ok(data::contrasts_csv(file)),
            _ => Self::render_all(&[self], format),
        }
    }

    /// The answers of a [`Job`](super::Job) as one document, as with `--input`.
    pub fn render_all(answers: &[&Self], format: Format) -> Result<String, Error> {
        answers.iter().try_for_each(|answer| answer.checked(format).map(drop))?;
        let numbered = answers.iter().zip(1..);
        if let Some(picture) = format.picture() {
            let parts = numbered.map(|(answer, number)| answer.part(picture, number));
            return Ok(picture.document(parts.collect::<Result<_, _>>()?));
        }
        let lines = numbered.map(|(answer, number)| match answer.sentence() {
            Some(sentence) if format == Text && answers.len() > 1 => {
                text::heading(sentence, Style::PLAIN) + &answer.lines(format, number)
            }
            _ => answer.lines(format, number),
        });
        Ok(match (format, answers.first().map(|first| &first.0)) {
            (Text, _) => text::paragraphs(lines),
            (Csv, Some(Content::Surprisal(first, _))) => {
                surprisal::csv_head(!first.next.is_empty()) + &lines.collect::<String>()
            }
            (Conllu, _) => {
                let outcomes = answers.iter().filter_map(|answer| answer.outcome());
                outcomes.map(Outcome::conllu).collect::<Result<_, _>>()?
            }
            (Csv, Some(_)) => return Err(each_alone()),
            _ => lines.collect(),
        })
    }

    fn checked(&self, format: Format) -> Result<Format, Error> {
        match &self.0 {
            Content::Parsed(_) => format.among("a parse", &[Text, Json, Svg, Latex, Dot, Html, Conllu]),
            Content::Surprisal(..) => format.among("surprisal", &[Text, Json, Csv, Svg, Html]),
            Content::Compared(_) => format.among("a comparison", &[Text, Json, Latex, Html]),
            Content::Measured(_) => format.among("a measured tree", &[Text, Json, Csv, Svg, Latex, Html]),
            Content::Contrasts(_) => format.among("a table of contrasts", &[Text, Json, Csv, Latex, Html]),
            Content::Written { .. } => format.among("this answer", &[Text, Json]),
        }
    }

    /// The sentence, where the text does not begin with it.
    fn sentence(&self) -> Option<&str> {
        match &self.0 {
            Content::Parsed(run) => Some(&run.outcome.sentence),
            Content::Surprisal(result, _) => Some(&result.sentence),
            _ => None,
        }
    }

    fn lines(&self, format: Format, number: usize) -> String {
        let (fault, style) = (self.error().map(Error::summary), Style::PLAIN);
        match (&self.0, format, fault) {
            (Content::Parsed(run), Json, fault) => {
                let mut parsed = json::Parsed::new(&run.outcome);
                parsed.error = fault;
                json::line(&parsed)
            }
            (Content::Surprisal(result, _), Json, fault) => json::surprisal(result, fault),
            (Content::Surprisal(result, _), Csv, _) => {
                surprisal::csv_rows(result, number, !result.next.is_empty())
            }
            (_, _, Some(fault)) => format!("error: {fault}\n"),
            (Content::Parsed(run), ..) => text::outcome(&run.outcome, style),
            (Content::Surprisal(result, _), ..) => surprisal::text(result, style),
            (Content::Compared(comparison), Json, _) => json::line(&json::Compared::new(comparison, None)),
            (Content::Compared(comparison), ..) => comparison::comparison(comparison, false, style),
            (Content::Measured(tree), Json, _) => data::measured_json(tree),
            (Content::Measured(tree), ..) => metrics::text::measured(tree, style),
            (Content::Contrasts(file), Json, _) => data::contrasts_json(file),
            (Content::Contrasts(file), ..) => metrics::text::contrasts(file, style),
            (Content::Written { json, .. }, Json, _) => json.clone(),
            (Content::Written { text, .. }, ..) => text.clone(),
        }
    }

    fn part(&self, picture: Picture, number: usize) -> Result<Part, Error> {
        let fault = self.error().map(Error::summary);
        match &self.0 {
            Content::Parsed(run) => Ok(picture.outcome(&run.outcome, fault.as_deref(), number)),
            Content::Surprisal(result, _) => Ok(picture.surprisal(result, fault.as_deref())),
            Content::Compared(comparison) => Ok(picture.comparison(comparison, false)),
            _ => Err(each_alone()),
        }
    }
}

fn each_alone() -> Error {
    Error::new("metrics do not join into one such document").help("render each answer alone")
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
