//! `chartwright train`

use std::path::PathBuf;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use super::batch::lines;
use super::flags::Tuning;
use super::output::{Output, note};
use crate::grammar::{Corpus, Treebank};
use crate::models::{Progress, Training};
use crate::parser::System;
use crate::render::surprisal::rounded;
use crate::render::text::style::{counted, printable};
use crate::source::Error;
use crate::workbench::Loader;

const EXAMPLES: &str = "\
Examples:
  chartwright train -s mg-cky -g mine.mg --input corpus.txt > mine.weights
  chartwright train --treebank wsj_*.mrg --drop-traces --drop-function-tags > wsj.pcfg

Exit status:
  0 done, 2 bad input or usage, 3 some sentence was left out because it hit a limit";

/// So many lines that were left out are named.
const MOST_SKIPPED: usize = 20;

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("search", |arg| arg.hide(true)), mut_arg("prefer", |arg| arg.hide(true)))]
pub(super) struct Train {
    /// A rule file, or a name that `chartwright systems` lists
    #[arg(short, long, required_unless_present = "treebank")]
    system: Option<PathBuf>,
    /// A grammar file, or a name that `chartwright grammars` lists
    #[arg(short, long, required_unless_present = "treebank")]
    grammar: Option<PathBuf>,
    /// One sentence a line, each perhaps after its frequency; or JSON lines, or CoNLL-U (`-` is standard input)
    #[arg(short, long, value_name = "CORPUS", required_unless_present = "treebank")]
    input: Option<PathBuf>,
    /// The most rounds
    #[arg(long, value_name = "N", default_value_t = Training::default().rounds as u32, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Stop once a round gains less than this for each sentence
    #[arg(long, value_name = "BITS", default_value_t = Training::default().tolerance)]
    tolerance: f64,
    /// Read a `.pcfg` off these files of bracketed trees
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Treebanks")]
    #[arg(conflicts_with_all = ["system", "grammar", "input", "rounds", "tolerance", "weights", "start"])]
    treebank: Vec<PathBuf>,
    /// Leave out -NONE-, whatever is then empty, and indexes such as the -1 of NP-SBJ-1
    #[arg(long, conflicts_with = "system", help_heading = "Treebanks")]
    drop_traces: bool,
    /// Read NP-SBJ-1 as NP
    #[arg(long, conflicts_with = "system", help_heading = "Treebanks")]
    drop_function_tags: bool,
    /// Tell categories apart by their mothers, tags too: NP^S, NN^NP
    #[arg(long, conflicts_with = "system", help_heading = "Treebanks")]
    parent: bool,
    /// Let a daughter depend on only N of its sisters
    #[arg(long, value_name = "N", conflicts_with = "system", help_heading = "Treebanks")]
    markov: Option<usize>,
    /// Give words that the grammar lacks a class by their form, and split text as the treebank does
    #[arg(long, conflicts_with = "system", help_heading = "Treebanks")]
    unknown_words: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Train {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        self.tuning.refuse_searches("train")?;
        let reading = self.tuning.reading();
        let (Some(system), Some(grammar), Some(input)) = (&self.system, &self.grammar, &self.input) else {
            self.tuning.note_all_but(&[], "reading a treebank");
            let mut treebank = Treebank::default();
            treebank.drop_traces = self.drop_traces;
            treebank.drop_function_tags = self.drop_function_tags;
            treebank.parent = self.parent;
            treebank.markov = self.markov;
            treebank.unknown_words = self.unknown_words;
            self.treebank.iter().try_for_each(|path| Loader(reading).add_trees(&mut treebank, path))?;
            out.print(treebank.pcfg()?);
            return Ok(Exit::Success);
        };
        let system = System::load_with(system, reading)?;
        let grammar = self.tuning.grammar(grammar)?;
        let corpus = Corpus::read(lines(input, reading)?, reading)?;
        let style =
            ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} sentences").expect("a valid template");
        let bar = ProgressBar::no_length().with_style(style);
        let training = Training { rounds: self.rounds as usize, tolerance: self.tolerance };
        let trained =
            training.run(&system, &grammar, &corpus, &self.tuning.weighted_options()?, |progress| {
                show(&bar, progress)
            });
        bar.finish_and_clear();
        let trained = trained?;
        trained.notes.iter().for_each(|remark| note(format!("note: {}", printable(remark))));
        for (line, reason) in trained.skipped.iter().take(MOST_SKIPPED) {
            note(format!("note: line {line} is left out: {}", printable(reason)));
        }
        if trained.skipped.len() > MOST_SKIPPED {
            note(format!("note: {} are left out in all", counted(trained.skipped.len(), "line")));
        }
        if !trained.converged {
            note(format!(
                "note: stopped after {}; with more --rounds the likelihood may rise further",
                counted(self.rounds, "round")
            ));
        }
        out.print(trained.weights.to_string());
        Ok(if trained.hit_limit { Exit::Limit } else { Exit::Success })
    }
}

fn show(bar: &ProgressBar, progress: Progress) {
    match progress {
        Progress::Sentences { round, done, total } => {
            if done == 1 {
                bar.set_message(if round == 0 { "parsing".to_owned() } else { format!("round {round}") });
                bar.set_length(total as u64);
            }
            bar.set_position(done as u64);
        }
        Progress::Round { round, log2_likelihood } => {
            bar.suspend(|| {
                note(format!("round {round}: log2 likelihood {}", rounded(Some(log2_likelihood), 4)))
            });
        }
    }
}
