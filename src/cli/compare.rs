//! `chartwright compare`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::Exit;
use super::batch::Sentences;
use super::flags::{HTML, JSON, LATEX, TEXT, Tuning, formats, setting};
use super::output::Output;
use crate::parser::{Options, System};
use crate::source::Error;
use crate::study::compare::Contestant;
use crate::study::run::SearchName;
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
        let entry = |spec: &String| self.contestant(spec).map(Entry).map_err(|error| error.help(blame(spec)));
        let entries = self.systems.iter().map(entry).collect::<Result<_, _>>()?;
        let job = Job::compare_blaming(entries, self.surprisal, self.max_trees, blame)?;
        let view = View { has_trees: self.trees.is_some(), ..self.sentences.view(self.format, out) };
        let tally = self.sentences.answer(out, &job, view, self.tuning.reading(), |_, _| {})?;
        tally.puzzles.explain(job.grammars());
        Ok(tally.exit)
    }

    fn contestant(&self, spec: &str) -> Result<Contestant, Error> {
        let (system, rest) = leading_path(spec, &[':', ',']);
        let (grammar, rest) = rest.strip_prefix(':').map_or(("", rest), |rest| leading_path(rest, &[',']));
        let grammar = (!grammar.is_empty()).then(|| Path::new(grammar)).or(self.grammar.as_deref());
        let grammar = grammar.ok_or_else(|| {
            Error::new(format!("no grammar is given for `{system}`"))
                .help(format!("add `-g GRAMMAR`, or write `-s {system}:GRAMMAR`"))
        })?;
        let mut tuning = self.tuning.clone();
        let inherited = std::mem::take(&mut tuning.prefer);
        for option in split_options(rest) {
            tune(&mut tuning, option)?;
        }
        if tuning.prefer.is_empty() {
            tuning.prefer = inherited;
        }
        let file = grammar.canonicalize().ok().filter(|path| path.is_file());
        let mut options = Options {
            trees: self.trees.unwrap_or(1),
            trace: self.trace,
            best: self.best,
            sum: !self.no_sum,
            automata: self.sentences.is_lattice(),
            ..tuning.weighted_options()?
        };
        self.format.ask(&mut options, self.sentences.is_batch());
        Ok(Contestant {
            label: spec.to_owned(),
            system: System::load_with(Path::new(system), tuning.reading())?,
            grammar: tuning.grammar(grammar)?,
            grammar_key: format!("{:?} {:?}", file.as_deref().unwrap_or(grammar), tuning.start),
            options,
        })
    }
}

/// Splits at the first separator, unless a later split leaves the name of a file that exists.
fn leading_path<'a>(spec: &'a str, separators: &[char]) -> (&'a str, &'a str) {
    let ends: Vec<usize> = spec.match_indices(separators).map(|(at, _)| at).chain([spec.len()]).collect();
    let end = ends.iter().rfind(|&&end| Path::new(&spec[..end]).is_file()).unwrap_or(&ends[0]);
    spec.split_at(*end)
}

/// Splits at the commas that are outside brackets, since a rule's name may be a term.
fn split_options(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |c| {
        depth += i32::from(matches!(c, '(' | '[' | '{')) - i32::from(matches!(c, ')' | ']' | '}'));
        c == ',' && depth == 0
    };
    text.split(is_separator).map(str::trim).filter(|option| !option.is_empty())
}

fn tune(tuning: &mut Tuning, option: &str) -> Result<(), Error> {
    let unreadable = || {
        Error::new(format!("cannot read the option `{option}`")).help(
            "write search=all, search=first, search=commit, start=CATEGORY, NAME=VALUE, or 'A > B' in quotes",
        )
    };
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_'));
    let (name, value) = match setting(option) {
        Ok((name, value)) if is_name(&name) => (name, value),
        _ if option.contains('>') => ("prefer".to_owned(), option.to_owned()),
        _ => return Err(unreadable()),
    };
    match name.as_str() {
        "search" => tuning.search = Some(SearchName::from_str(&value, true).map_err(|_| unreadable())?),
        "start" => tuning.start = Some(value),
        // A system may have a parameter of this name.
        "weights" if Path::new(&value).is_file() => tuning.weights = Some(value.into()),
        "prefer" => tuning.prefer.push(value),
        _ => {
            let own = if name == "set" { setting(&value).map_err(|_| unreadable())? } else { (name, value) };
            tuning.settings.retain(|(name, _)| *name != own.0);
            tuning.settings.push(own);
        }
    }
    Ok(())
}
