//! `chartwright parse`

use clap::Args;

use super::Exit;
use super::batch::Sentences;
use super::flags::{Equality, HTML, JSON, LATEX, Pair, TEXT, Tuning, formats};
use super::output::{Output, note};
use crate::parser::{Evaluation, Options, Purpose};
use crate::source::Error;
use crate::workbench::{Format, Job, Spacing};

const EXAMPLES: &str = "\
Examples:
  chartwright parse -s earley -g english 'John saw Mary'
  chartwright parse -s shift-reduce -g english --search first --trace 'John saw Mary'
  chartwright parse -s cky -g garden-path --best --trees 3 'the horse raced past the barn'
  chartwright parse -s mine.rules -g mine.cfg --input sentences.txt --format json
  chartwright parse -s arc-eager --set oracle=static --input gold.conllu --trace
  chartwright parse -s earley -g english --format html 'John saw Mary' > parse.html

Exit status:
  0 accepted, 1 rejected, 2 bad input or usage, 3 a limit was hit.
  With --input a rejection is no failure: 1 means that an expected count was missed.";

const FORMATS: [(Format, &str); 7] = [
    TEXT,
    JSON,
    (Format::Svg, "Trees and feature structures, as an image"),
    LATEX,
    (Format::Dot, "The forest of all proofs, for Graphviz"),
    HTML,
    (Format::Conllu, "Dependency trees, as the Universal Dependencies treebanks have them"),
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Parse {
    #[command(flatten)]
    pair: Pair,
    #[command(flatten)]
    sentences: Sentences,
    /// How to print the results
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text", help_heading = "Output")]
    format: Format,
    /// Show up to N distinct trees, smallest first, or with --best likeliest first [default: 1]
    #[arg(long, value_name = "N", help_heading = "Output")]
    trees: Option<usize>,
    /// Weigh the proofs: give the likeliest trees, and the sum of all the proofs' weights
    #[arg(long, help_heading = "Weights")]
    best: bool,
    /// As --best, but give only the best trees and their weights: no count and no sum, which is faster
    #[arg(long, help_heading = "Weights")]
    no_sum: bool,
    /// As --best, but go word by word, and drop an analysis that falls so far behind the best
    #[arg(long, value_name = "BITS", conflicts_with = "lattice", help_heading = "Weights")]
    beam: Option<f64>,
    /// As --best, and give how often a proof uses each item or premise that matches: a name, a term, or _ for every item
    #[arg(long, value_name = "PATTERN", help_heading = "Weights")]
    marginals: Option<String>,

    /// Show the first proof, or else the attempt that explains the rejection or got furthest
    #[arg(long, help_heading = "Output")]
    trace: bool,
    /// Show every item that was derived
    #[arg(long, help_heading = "Output")]
    chart: bool,
    /// Show each rule's attempts, inferences and new items
    #[arg(long, help_heading = "Output")]
    profile: bool,
    /// Show a proof of this item
    #[arg(long, value_name = "ITEM", conflicts_with = "input", help_heading = "Output")]
    why: Option<String>,
    /// Show what stops each rule from giving this item
    #[arg(long, value_name = "ITEM", conflicts_with = "input", help_heading = "Output")]
    why_not: Option<String>,
    #[command(flatten)]
    equality: Equality,
    #[command(flatten)]
    tuning: Tuning,
}

impl Parse {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        if !matches!(self.format, Format::Text | Format::Json)
            && (self.why.is_some() || self.why_not.is_some())
        {
            return Err(Error::new("--why and --why-not have no picture").help("use --format text or json"));
        }
        if !matches!(self.format, Format::Text | Format::Json) && self.equality.is_asked() {
            return Err(Error::new("readings have no picture").help("use --format text or json"));
        }
        if !matches!(self.format, Format::Text | Format::Json | Format::Html) && self.marginals.is_some() {
            return Err(Error::new("this --format has no marginals").help("use --format text, json or html"));
        }
        if matches!(self.format, Format::Svg | Format::Dot | Format::Conllu) {
            let flags = [("--trace", self.trace), ("--chart", self.chart), ("--profile", self.profile)];
            for (flag, _) in flags.into_iter().filter(|(_, is_given)| *is_given) {
                note(format!("note: {flag} plays no part in this --format"));
            }
        }
        let (system, grammar) = self.pair.load(&self.tuning)?;
        let job = Job::parse(&system, &grammar, &self.options()?)?;
        let mut view = self.sentences.view(self.format, out);
        if self.is_brief() {
            view.spacing = Spacing::Line;
        }
        let tally = self.sentences.answer(out, &job, view, self.tuning.reading(), |worker, answer| {
            worker.inquire(answer, self.why.as_deref(), self.why_not.as_deref())
        })?;
        tally.puzzles.explain([("", &grammar)]);
        Ok(tally.exit)
    }

    fn options(&self) -> Result<Options, Error> {
        let asks_why = self.why.is_some() || self.why_not.is_some();
        let best = self.best || self.beam.is_some() || self.no_sum || self.marginals.is_some();
        let treeless =
            self.is_brief() && !best || (asks_why || self.equality.is_asked()) && self.format == Format::Text;
        let mut options = Options {
            trees: self.trees.unwrap_or(usize::from(!treeless)),
            trace: self.trace,
            chart: self.chart,
            profile: self.profile,
            best,
            beam: self.beam,
            marginals: self.marginals.clone(),
            sum: !self.no_sum,
            automata: self.sentences.is_lattice(),
            purpose: if self.format == Format::Text && !self.sentences.is_batch() {
                Purpose::Reader
            } else {
                Purpose::Answer
            },
            ..self.equality.options(&self.tuning)?
        };
        if asks_why {
            options.evaluation = options.evaluation.max(Evaluation::Charted);
        }
        self.format.ask(&mut options, self.sentences.is_batch());
        Ok(options)
    }

    /// Whether each sentence gets just one line of text.
    fn is_brief(&self) -> bool {
        let asks_more = self.trees.is_some_and(|trees| trees > 0)
            || self.trace
            || self.chart
            || self.profile
            || self.marginals.is_some()
            || self.equality.is_asked();
        self.format == Format::Text && self.sentences.is_batch() && !asks_more
    }
}
