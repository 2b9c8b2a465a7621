//! `chartwright compare`

use std::path::PathBuf;

use clap::Args;

use super::Exit;
use super::batch::Sentences;
use super::flags::{Equality, HTML, JSON, LATEX, TEXT, Tuning, formats};
use super::output::{Output, note_on_reading};
use crate::grammar::Grammar;
use crate::parser::{Options, System};
use crate::source::Error;
use crate::study::compare::Contestant;
use crate::study::spec::Spec;
use crate::workbench::{Entry, Format, Job, View};

const EXAMPLES: &str = "\
Each OPTION applies to its own system: search=first, start=NP, weights=FILE, a preference such as 'c2 > c3', or a
parameter's NAME=VALUE.

Examples:
  chartwright compare -s earley -s cky -s left-corner -g english 'John saw Mary'
  chartwright compare -s earley:english -s mg-cky:mine.mg --input sentences.txt
  chartwright compare -s 'shift-reduce,shift > reduce' -s 'shift-reduce,reduce > shift' \\
      -g english --search first --trace 'John saw Mary'";

const FORMATS: [(Format, &str); 4] = [TEXT, JSON, LATEX, HTML];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Compare {
    /// A system, perhaps with its own grammar and options; give one for each system
    #[arg(short, long = "system", value_name = "SYSTEM[:GRAMMAR][,OPTION…]", required = true)]
    systems: Vec<String>,
    /// The grammar for the systems that name none
    #[arg(short, long)]
    grammar: Option<PathBuf>,
    #[command(flatten)]
    sentences: Sentences,
    /// How to print the results
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text", help_heading = "Output")]
    format: Format,
    /// Show up to N trees of each system, and its reports
    #[arg(long, value_name = "N", help_heading = "Output")]
    trees: Option<usize>,
    /// Show the proofs side by side, aligned by word
    #[arg(long, help_heading = "Output")]
    trace: bool,
    /// Weigh the proofs, and show the likeliest trees first
    #[arg(long, help_heading = "Weights")]
    best: bool,
    /// As --best, but give only the best trees and their weights: no count and no sum, which is faster
    #[arg(long, help_heading = "Weights")]
    no_sum: bool,
    /// Set each word's surprisal, by the systems that find every proof, beside the others' backtracking
    #[arg(long, conflicts_with = "lattice", help_heading = "Weights")]
    surprisal: bool,
    #[command(flatten)]
    equality: Equality,
    /// As --readings, and show the laws that lead from the first system's values to the others'
    #[arg(long, help_heading = "Readings")]
    why_equal: bool,
    #[command(flatten)]
    tuning: Tuning,
    /// Trees of one sentence to compare one by one; beyond this, counts are compared
    #[arg(long, value_name = "N", default_value_t = 10_000, help_heading = "Limits")]
    max_trees: u32,
}

impl Compare {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let shares_options = !self.tuning.prefer.is_empty() || !self.tuning.settings.is_empty();
        let hint = if shares_options {
            "; an option for one system alone is written -s 'SYSTEM,OPTION'"
        } else {
            ""
        };
        let blame = |label: &str| format!("this concerns `-s {label}`{hint}");
        let mut shared = Options {
            trees: self.trees.unwrap_or(1),
            trace: self.trace,
            best: self.best,
            why_equal: self.why_equal,
            sum: !self.no_sum,
            automata: self.sentences.is_lattice(),
            ..self.equality.options(&self.tuning)?
        };
        self.format.ask(&mut shared, self.sentences.is_batch());
        let entry = |spec: &String| {
            self.contestant(spec, &shared).map(Entry).map_err(|error| error.help(blame(spec)))
        };
        let entries = self.systems.iter().map(entry).collect::<Result<_, _>>()?;
        let job = Job::compare_blaming(entries, self.surprisal, self.max_trees, blame)?;
        let view = View { has_trees: self.trees.is_some(), ..self.sentences.view(self.format, out) };
        let tally = self.sentences.answer(out, &job, view, self.tuning.reading(), |_, _| {})?;
        tally.puzzles.explain(job.grammars());
        Ok(tally.exit)
    }

    fn contestant(&self, text: &str, shared: &Options) -> Result<Contestant, Error> {
        let spec = Spec::read(text)?;
        let path = spec.grammar.as_ref().or(self.grammar.as_ref());
        let reading = self.tuning.reading();
        let start = spec.start.as_ref().or(self.tuning.start.as_ref());
        let file = path.and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file());
        let options = spec.options(shared.clone(), reading)?;
        let system = System::load_with(&spec.system, reading)?;
        let load =
            |path| Grammar::load_starting(path, reading, start.map(String::as_str)).inspect(note_on_reading);
        let grammar = path.map_or_else(|| Ok(Grammar::none()), load)?;
        if path.is_none() && system.needs_grammar() {
            let system = spec.system.display();
            return Err(Error::new(format!("no grammar is given for `{system}`"))
                .help(format!("add `-g GRAMMAR`, or write `-s {system}:GRAMMAR`")));
        }
        let grammar_key = format!("{:?} {start:?}", file.as_ref().or(path));
        Ok(Contestant { label: text.to_owned(), options, system, grammar, grammar_key })
    }
}
