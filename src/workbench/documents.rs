//! The text and the pictures that are made of answers, for the command line and for programs alike.

use super::Format::{self, Conllu, Csv, Dot, Html, Json, Latex, Svg, Text};
use super::answer::{Answer, Content, Reasons};
use crate::parser::{Outcome, Status, Surprisal};
use crate::render::metrics::{self, data, documents};
use crate::render::pictures::{Part, Picture};
use crate::render::text::style::Style;
use crate::render::text::{self, comparison, inquiry, paragraphs};
use crate::render::{json, surprisal};
use crate::source::Error;
use crate::study::metrics::{Contrasts, Measured};
use crate::study::run::Sentence;

/// How answers are shown.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub(crate) format: Format,
    pub(crate) style: Style,
    pub(crate) spacing: Spacing,
    /// Whether a comparison shows each system's trees.
    pub(crate) has_trees: bool,
    /// Whether a table of surprisal has a column for the next words.
    pub(crate) columns: surprisal::Columns,
    /// Whether a fault is told elsewhere, so that the text only marks it.
    pub(crate) marks_faults: bool,
}

/// How much text a sentence gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spacing {
    Alone,
    /// A paragraph under a heading.
    Headed,
    Line,
}

/// One answer's share of a document.
pub(crate) enum Piece {
    Text(String),
    Part(Part),
}

impl View {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            format,
            style: Style::PLAIN,
            spacing: Spacing::Alone,
            has_trees: false,
            columns: surprisal::Columns::default(),
            marks_faults: false,
        }
    }

    pub(crate) fn measured(self, trees: &[Measured]) -> String {
        match (self.format.picture(), self.format) {
            (Some(picture), _) => documents::measured(picture, trees),
            (_, Csv) => data::measured_csv(trees),
            (_, Json) => trees.iter().map(data::measured_json).collect(),
            _ => paragraphs(trees.iter().map(|tree| metrics::text::measured(tree, self.style))),
        }
    }

    pub(crate) fn contrasts(self, files: &[Contrasts]) -> String {
        match (self.format.picture(), self.format) {
            (Some(picture), _) => documents::contrasts(picture, files),
            (_, Csv) => paragraphs(files.iter().map(data::contrasts_csv)),
            (_, Json) => files.iter().map(data::contrasts_json).collect(),
            _ => paragraphs(files.iter().map(|file| metrics::text::contrasts(file, self.style))),
        }
    }

    fn parse(
        self,
        outcome: &Outcome,
        reasons: &Reasons,
        fault: Option<String>,
        sentence: &Sentence,
    ) -> Result<String, Error> {
        let Reasons { why, why_not } = reasons;
        let style = self.style;
        Ok(match (self.format, fault) {
            (Json, fault) => {
                let mut parsed = json::Parsed::new(outcome);
                parsed.expected = sentence.expected.as_deref();
                parsed.error = fault;
                parsed.why = why.as_ref().map(|(_, steps)| json::Steps(steps));
                parsed.why_not = why_not.as_ref().map(|(_, why_not)| json::why_not(why_not));
                json::line(&parsed)
            }
            (Conllu, _) => outcome.conllu()?,
            (_, Some(_))
                if self.marks_faults && outcome.status == Status::Limit && outcome.limit.is_none() =>
            {
                text::fault(outcome, style)
            }
            (_, Some(fault)) if !self.marks_faults => {
                self.headed(&outcome.sentence, format!("error: {fault}\n"))
            }
            _ if self.spacing == Spacing::Line => text::line(outcome, sentence.missed(outcome), style),
            _ => {
                let why = why.iter().map(|(item, steps)| inquiry::why(item, steps, &outcome.words, style));
                let why_not = why_not.iter().map(|(item, why_not)| inquiry::why_not(item, why_not, style));
                let parts = [text::outcome(outcome, style)].into_iter().chain(why).chain(why_not);
                self.headed(&outcome.sentence, paragraphs(parts))
            }
        })
    }

    fn surprisal(self, result: &Surprisal, fault: Option<String>, number: usize) -> String {
        match (self.format, fault) {
            (Json, fault) => json::surprisal(result, fault),
            (Csv, _) => surprisal::csv_rows(result, number, self.columns),
            (_, Some(_)) if self.marks_faults => self.headed(&result.sentence, "error\n".into()),
            (_, Some(fault)) => self.headed(&result.sentence, format!("error: {fault}\n")),
            _ => self.headed(&result.sentence, surprisal::text(result, self.style)),
        }
    }

    fn headed(self, sentence: &str, body: String) -> String {
        if self.spacing == Spacing::Alone { body } else { text::heading(sentence, self.style) + &body }
    }
}

impl Answer {
    /// As the command prints it. A page and DOT show all that they can only after [`Format::ask`].
    pub fn render(&self, format: Format) -> Result<String, Error> {
        let view = View::new(self.checked(format)?);
        match &self.0 {
            Content::Measured(tree) => Ok(view.measured(std::slice::from_ref(tree))),
            Content::Contrasts(file) => Ok(view.contrasts(std::slice::from_ref(file))),
            _ => Self::render_all(&[self], format),
        }
    }

    /// The answers of a [`Job`](crate::workbench::Job) as one document, as with `--input`.
    pub fn render_all(answers: &[&Self], format: Format) -> Result<String, Error> {
        answers.iter().try_for_each(|answer| answer.checked(format).map(drop))?;
        let has_next =
            |answer: &&Self| matches!(&answer.0, Content::Surprisal(result, _) if !result.next.is_empty());
        let spacing = if answers.len() > 1 { Spacing::Headed } else { Spacing::Alone };
        let has_classes =
            |answer: &&Self| matches!(&answer.0, Content::Surprisal(result, _) if result.classes.is_some());
        let columns = surprisal::Columns {
            has_next: answers.iter().any(has_next),
            has_classes: answers.iter().any(has_classes),
        };
        let view = View { spacing, columns, ..View::new(format) };
        let mut texts = vec![];
        let mut parts = vec![];
        for (answer, line) in answers.iter().zip(1..) {
            match answer.piece(view, &Sentence { line: Some(line), ..Sentence::default() })? {
                Piece::Text(text) => texts.push(text),
                Piece::Part(part) => parts.push(part),
            }
        }
        Ok(match (format.picture(), format) {
            (Some(picture), _) => picture.document(parts),
            (_, Text) => paragraphs(texts),
            (_, Csv) if !answers.is_empty() => surprisal::csv_head(view.columns) + &texts.concat(),
            _ => texts.concat(),
        })
    }

    /// `sentence` gives its line and its expected count.
    pub(crate) fn piece(&self, view: View, sentence: &Sentence) -> Result<Piece, Error> {
        let fault = self.error().map(Error::summary);
        let number = sentence.line.unwrap_or(1);
        if let Some(picture) = view.format.picture() {
            return self.part(picture, view, fault.as_deref(), number).map(Piece::Part);
        }
        Ok(Piece::Text(match (&self.0, view.format) {
            (Content::Parsed(run, reasons), _) => view.parse(&run.outcome, reasons, fault, sentence)?,
            (Content::Surprisal(result, _), _) => view.surprisal(result, fault, number),
            (Content::Compared(own), Json) => {
                json::line(&json::Compared::new(own, sentence.expected.as_deref()))
            }
            (Content::Compared(own), _) => comparison::comparison(own, view.has_trees, view.style),
            (_, Csv) => return Err(each_alone()),
            (Content::Measured(tree), _) => view.measured(std::slice::from_ref(tree)),
            (Content::Contrasts(file), _) => view.contrasts(std::slice::from_ref(file)),
            (Content::Written { json, .. }, Json) => json.clone(),
            (Content::Written { text, .. }, _) => text.clone(),
        }))
    }

    fn part(&self, picture: Picture, view: View, fault: Option<&str>, number: usize) -> Result<Part, Error> {
        match &self.0 {
            Content::Parsed(run, _) => Ok(picture.outcome(&run.outcome, fault, number)),
            Content::Surprisal(result, _) => Ok(picture.surprisal(result, fault)),
            Content::Compared(comparison) => Ok(picture.comparison(comparison, view.has_trees)),
            _ => Err(each_alone()),
        }
    }

    fn checked(&self, format: Format) -> Result<Format, Error> {
        match &self.0 {
            Content::Parsed(..) => format.among("a parse", &[Text, Json, Svg, Latex, Dot, Html, Conllu]),
            Content::Surprisal(..) => format.among("surprisal", &[Text, Json, Csv, Svg, Html]),
            Content::Compared(_) => format.among("a comparison", &[Text, Json, Latex, Html]),
            Content::Measured(_) => format.among("a measured tree", &[Text, Json, Csv, Svg, Latex, Html]),
            Content::Contrasts(_) => format.among("a table of contrasts", &[Text, Json, Csv, Latex, Html]),
            Content::Written { .. } => format.among("this answer", &[Text, Json]),
        }
    }
}

fn each_alone() -> Error {
    Error::new("metrics do not join into one such document").help("render each answer alone")
}
