//! `chartwright generate`

use clap::Args;
use serde_json::json;

use super::Exit;
use super::flags::{JSON, Pair, TEXT, Tuning, formats};
use super::output::{Output, note};
use crate::models::{Generated, Generator, LanguageModel, Sampling};
use crate::render::json;
use crate::render::text::style::printable;
use crate::source::Error;
use crate::workbench::Format;

const EXAMPLES: &str = "\
Examples:
  chartwright generate -s earley -g english --max-length 3
  chartwright generate -s mg-cky -g raising --max-length 6 | chartwright compare -s mg-cky -s mg-lc -g raising --input -
  chartwright generate -s earley -g garden-path --sample 10 --seed 1";

const FORMATS: [(Format, &str); 2] = [TEXT, JSON];

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("search", |arg| arg.hide(true)), mut_arg("prefer", |arg| arg.hide(true)))]
pub(super) struct Generate {
    #[command(flatten)]
    pair: Pair,
    /// List every sentence of up to N words; with --sample, draw none longer [default there: 200]
    #[arg(long, value_name = "N", required_unless_present = "sample")]
    max_length: Option<usize>,
    /// Draw N sentences by weight, in place of listing them all
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// One seed gives the same sample each time [default: 0]
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u64>,
    /// Print the sentences alone, which spares parsing each sample
    #[arg(long, help_heading = "Output")]
    no_counts: bool,
    /// How to print the sentences
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text", help_heading = "Output")]
    format: Format,
    #[command(flatten)]
    tuning: Tuning,
}

impl Generate {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        self.tuning.refuse_searches("generate")?;
        let (system, grammar) = self.pair.load(&self.tuning)?;
        let options = self.tuning.weighted_options()?;
        let Some(count) = self.sample else {
            let generator = Generator::new(&system, &grammar, &options)?;
            let length = self.max_length.unwrap_or(0);
            generator.notes().iter().for_each(|remark| note(format!("note: {remark}")));
            if self.print(out, generator.sentences(length)?)? == 0 {
                note(format!("note: there is no sentence up to the length {length}"));
            }
            return Ok(Exit::Success);
        };
        let model = LanguageModel::for_sampling(&system, &grammar, &options)?;
        model.notes().iter().for_each(|remark| note(format!("note: {remark}")));
        let max_length = self.max_length.unwrap_or(Sampling::default().max_length);
        let sampling = Sampling { seed: self.seed.unwrap_or(0), max_length, counts: !self.no_counts };
        self.print(out, model.samples(&sampling)?.take(count)).map(|_| Exit::Success)
    }

    /// Returns how many there were.
    fn print(
        &self,
        out: &mut Output,
        sentences: impl Iterator<Item = Result<Generated, Error>>,
    ) -> Result<usize, Error> {
        let mut printed = 0;
        for generated in sentences {
            let Generated { sentence, count } = generated?;
            match (self.format, count.filter(|_| !self.no_counts)) {
                (Format::Json, count) => {
                    out.print(json::line(&json!({"sentence": sentence, "count": count})))
                }
                (_, Some(count)) => out.line(format!("{count} : {}", printable(&sentence)).trim_end()),
                (_, None) => out.line(printable(&sentence)),
            }
            printed += 1;
            if !out.is_open() {
                break;
            }
        }
        Ok(printed)
    }
}
