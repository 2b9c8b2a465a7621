//! `chartwright surprisal`

use clap::Args;

use super::Exit;
use super::batch::Sentences;
use super::flags::{Pair, Tuning, formats};
use super::output::Output;
use crate::parser::Options;
use crate::render::surprisal::Columns;
use crate::source::Error;
use crate::workbench::{Format, Job, View};

const EXAMPLES: &str = "\
Examples:
  chartwright surprisal -s earley -g garden-path 'the horse raced past the barn fell'
  chartwright surprisal -s cky -g mine.pcfg --input sentences.txt --format csv > words.csv
  chartwright surprisal -s mg-cky -g mine.mg --weights mine.weights --next 3 'the dog'

Exit status:
  0 the sentence has a probability, 1 it has none, 2 bad input or usage, 3 a limit was hit.
  With --input an impossible sentence is no failure.";

const FORMATS: [(Format, &str); 5] = [
    (Format::Text, "A table, for a person"),
    (Format::Json, "One object for each sentence"),
    (Format::Csv, "One row for each word"),
    (Format::Svg, "A plot"),
    (Format::Html, "A page with the plot and the table"),
];

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("search", |arg| arg.hide(true)), mut_arg("prefer", |arg| arg.hide(true)))]
#[command(mut_arg("lattice", |arg| arg.hide(true)))]
pub(super) struct WordByWord {
    #[command(flatten)]
    pair: Pair,
    #[command(flatten)]
    sentences: Sentences,
    /// How to print the results
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text", help_heading = "Output")]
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
        let job = Job::surprisal(&system, &grammar, &options)?;
        let columns =
            Columns { has_next: options.next_words > 0, has_classes: grammar.conventions.has_classes };
        let view = View { columns, ..self.sentences.view(self.format, out) };
        let tally = self.sentences.answer(out, &job, view, self.tuning.reading(), |_, _| {})?;
        Ok(tally.exit)
    }
}
