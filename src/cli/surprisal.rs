//! `chartwright surprisal`

use clap::{Args, ValueEnum};

use super::Exit;
use super::batch::{Answer, Layout, Sentences};
use super::flags::{Pair, Tuning};
use super::output::{Output, note};
use crate::models::{LanguageModel, ModelSession};
use crate::parser::{Options, Outcome, Status, Surprisal};
use crate::render::pictures::Picture;
use crate::render::text::style::Style;
use crate::render::{json, surprisal, text};
use crate::source::Error;
use crate::study::run::Sentence;

const EXAMPLES: &str = "\
Examples:
  chartwright surprisal -s earley -g garden-path 'the horse raced past the barn fell'
  chartwright surprisal -s cky -g mine.pcfg --input sentences.txt --format csv > words.csv
  chartwright surprisal -s mg-cky -g mine.mg --weights mine.weights --next 3 'the dog'

Exit status:
  0 the sentence has a probability, 1 it has none, 2 bad input or usage, 3 a limit was hit.
  With --input an impossible sentence is no failure.";

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A table, for a person
    #[default]
    Text,
    /// One object for each sentence
    Json,
    /// One row for each word
    Csv,
    /// A plot
    Svg,
    /// A page with the plot and the table
    Html,
}

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("search", |arg| arg.hide(true)), mut_arg("prefer", |arg| arg.hide(true)))]
#[command(mut_arg("lattice", |arg| arg.hide(true)))]
pub(super) struct WordByWord {
    #[command(flatten)]
    pair: Pair,
    #[command(flatten)]
    sentences: Sentences,
    /// How to print the results
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    format: Format,
    /// After each word, list the K likeliest to come next
    #[arg(long, value_name = "K", help_heading = "Output")]
    next: Option<usize>,
    /// Leave out entropy and its reduction, which is faster
    #[arg(long, help_heading = "Output")]
    no_entropy: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl WordByWord {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        self.tuning.refuse_searches("surprisal")?;
        if self.sentences.is_lattice() {
            return Err(Error::new("a lattice has no one order of words to give surprisals for")
                .help("use `parse --best --lattice`"));
        }
        let (system, grammar) = self.pair.load(&self.tuning)?;
        let options = Options {
            entropy: !self.no_entropy,
            next_words: self.next.unwrap_or(0),
            ..self.tuning.weighted_options()?
        };
        let model = &LanguageModel::new(&system, &grammar, &options)?;
        model.notes().iter().for_each(|remark| note(format!("note: {remark}")));
        let is_text = self.format == Format::Text;
        let layout =
            Layout { separator: if is_text { "\n" } else { "" }, summary: is_text, picture: self.picture() };
        if self.format == Format::Csv {
            out.print(surprisal::csv_head(options.next_words > 0));
        }
        let (style, room) = (out.style, (self.tuning.reading.limits(), options.limits.memory_mb));
        let tally = self.sentences.answer(out, layout, room, || {
            let mut session = model.session();
            move |sentence| self.answer(&mut session, sentence, style)
        })?;
        Ok(tally.exit)
    }

    fn picture(&self) -> Option<Picture> {
        match self.format {
            Format::Svg => Some(Picture::Svg),
            Format::Html => Some(Picture::Html),
            Format::Text | Format::Json | Format::Csv => None,
        }
    }

    fn answer(&self, session: &mut ModelSession<'_>, mut sentence: Sentence, style: Style) -> Answer {
        // A line's expected count is for `parse` to check.
        let exact = sentence.expected.take().is_some() || self.tuning.exact;
        let (result, error) = match sentence
            .unreadable
            .clone()
            .map_or_else(|| session.surprisal(&sentence.text, exact), Err)
        {
            Ok(result) => (result, None),
            Err(error) => (
                Surprisal { sentence: sentence.text.clone(), status: Status::Limit, ..Surprisal::default() },
                Some(error),
            ),
        };
        let mut answer = Answer {
            kind: if error.is_some() { "error" } else { result.status.name() },
            ..Answer::default()
        };
        let mut notes = result.notes.clone();
        if result.impossible_at.is_some() && self.format == Format::Csv {
            notes.push(surprisal::verdict(&result, 2));
        }
        let outcome =
            Outcome { status: result.status, limit: result.limit.clone(), notes, ..Outcome::default() };
        answer.weigh(&sentence, &outcome, error.as_ref(), "");
        let (fault, is_batch) = (error.as_ref().map(Error::summary), self.sentences.is_batch());
        answer.text = match self.format {
            _ if fault.is_some() && !is_batch => String::new(),
            Format::Json => json::surprisal(&result, fault),
            Format::Csv => surprisal::csv_rows(
                &result,
                sentence.line.unwrap_or(1),
                self.next.is_some_and(|next| next > 0),
            ),
            Format::Text if fault.is_some() => text::heading(&result.sentence, style) + "error\n",
            Format::Text if is_batch => {
                text::heading(&result.sentence, style) + &surprisal::text(&result, style)
            }
            Format::Text => surprisal::text(&result, style),
            Format::Svg | Format::Html => {
                answer.part = self.picture().map(|picture| picture.surprisal(&result, fault.as_deref()));
                String::new()
            }
        };
        answer
    }
}
