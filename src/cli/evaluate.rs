//! `chartwright evaluate`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use super::flags::{Pair, Tuning, formats};
use super::output::{Output, note};
use crate::render::text::style::printable;
use crate::source::Error;
use crate::workbench::{Format, Gold, Loader};

const EXAMPLES: &str = "\
Examples:
  chartwright evaluate -s cky-prefix -g wsj.pcfg --treebank test.mrg --drop-traces --drop-function-tags
  chartwright evaluate -s eisner -g arcs.facts --treebank test.conllu

Exit status:
  0 every sentence was decided, 2 bad input or usage, 3 some hit a limit";

const FORMATS: [(Format, &str); 2] = [(Format::Text, "For a person"), (Format::Json, "One object")];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Evaluate {
    #[command(flatten)]
    pair: Pair,
    /// The gold trees: in brackets, or as .conllu or .jsonl
    #[arg(long, value_name = "FILE", num_args = 1.., required = true)]
    treebank: Vec<PathBuf>,
    /// Leave out -NONE-, whatever is then empty, and indexes such as the -1 of NP-SBJ-1
    #[arg(long)]
    drop_traces: bool,
    /// Read NP-SBJ-1 as NP
    #[arg(long)]
    drop_function_tags: bool,
    /// Threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// How to print the figures
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text")]
    format: Format,
    #[command(flatten)]
    tuning: Tuning,
}

impl Evaluate {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let mut gold = Gold::default();
        gold.trees.drop_traces = self.drop_traces;
        gold.trees.drop_function_tags = self.drop_function_tags;
        self.treebank.iter().try_for_each(|path| Loader(self.tuning.reading()).add_gold(&mut gold, path))?;
        let (system, grammar) = self.pair.load(&self.tuning)?;
        let style =
            ProgressStyle::with_template("{wide_bar} {pos}/{len} sentences").expect("a valid template");
        let bar = ProgressBar::no_length().with_style(style);
        let found =
            gold.evaluate(&system, &grammar, &self.tuning.weighted_options()?, self.threads, |done, all| {
                bar.set_length(all as u64);
                bar.set_position(done as u64);
            });
        bar.finish_and_clear();
        let found = found?;
        found.notes.iter().for_each(|remark| note(format!("note: {}", printable(remark))));
        out.line(found.answer.render(self.format)?.trim_end());
        Ok(if found.limited > 0 { Exit::Limit } else { Exit::Success })
    }
}
