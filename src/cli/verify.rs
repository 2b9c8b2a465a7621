//! `chartwright verify`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use super::batch::read;
use super::flags::{Equality, JSON, TEXT, Tuning, formats};
use super::output::{Output, note};
use crate::parser::{Options, System, Task};
use crate::render::{json, verification};
use crate::source::Error;
use crate::study::saving::NewCase;
use crate::study::spec::Spec;
use crate::verify::{Counterexample, Maker, Verifier};
use crate::workbench::Format;

const EXAMPLES: &str = "\
The flags for the search apply to the first system. The other has its own: --against 'ccg,type-raising=off'.
The limits are for each sentence, and those on items, inferences, steps, terms and depth are tighter by default.

Examples:
  chartwright verify -s mine.rules --against cky
  chartwright verify -s mine.rules --against mg-cky --seed 7 --save mine.toml
  chartwright verify -s mine.rules
  chartwright verify -s ccg,normal-form=eisner --against ccg --normal-form

Exit status: 0 no difference, 1 a difference, 2 bad input or usage, 3 nearly every case hit a limit";

const FORMATS: [(Format, &str); 2] = [TEXT, JSON];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Verify {
    /// The system to be checked, perhaps with options
    #[arg(short, long, value_name = "SYSTEM[,OPTION…]")]
    system: String,
    /// A system that should give the same results [default: the system is checked against itself]
    #[arg(long, value_name = "SYSTEM[,OPTION…]")]
    against: Option<String>,
    /// Try this grammar, and changed copies of it, in the place of random ones
    #[arg(short, long)]
    grammar: Option<PathBuf>,
    /// A rule file that says how to make a random grammar [default: a bundled one, or else the system's shapes]
    #[arg(long, value_name = "FILE", conflicts_with = "grammar")]
    maker: Option<PathBuf>,
    /// Try these sentences too, one a line
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// One seed gives the same result each time
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many grammars to try [default: as many as take a few seconds, up to 1000]
    #[arg(long, value_name = "N")]
    grammars: Option<NonZeroUsize>,
    /// Let a system have more proofs of the same trees than the other
    #[arg(long)]
    no_counts: bool,
    /// Threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// How to print the result
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text", help_heading = "Output")]
    format: Format,
    /// Add a difference to this suite, with its grammar in a file beside it
    #[arg(long, value_name = "SUITE", help_heading = "Output")]
    save: Option<PathBuf>,
    #[command(flatten)]
    equality: Equality,
    /// As --readings, and the system must have exactly one proof of each reading
    #[arg(long, help_heading = "Readings")]
    normal_form: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Verify {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let reading = self.tuning.reading();
        let shared = self.equality.options(&self.tuning)?;
        let spec = Spec::on_any_grammar(&self.system)?;
        let options = spec.options(shared.clone(), reading)?;
        let system = System::load_with(&spec.system, reading)?;
        options.unused(Task::Verify, &system).iter().for_each(|remark| note(format!("note: {remark}")));
        let mut verifier = Verifier::new(&self.system, &system, &options);
        if let Some(text) = &self.against {
            verifier = verifier.against_spec(text, &shared, reading)?;
        }
        verifier.seed = self.seed;
        verifier.grammars = self.grammars;
        verifier.maker = self.maker.as_ref().map(|path| Maker::load_with(path, reading)).transpose()?;
        verifier.grammar = self.grammar.as_ref().map(|path| self.tuning.grammar(path)).transpose()?;
        verifier.start.clone_from(&self.tuning.start);
        verifier.counts = !self.no_counts;
        verifier.normal_form = self.normal_form;
        verifier.threads = self.threads;
        for sentence in self.input.as_ref().map(|path| read(path, reading)).transpose()?.into_iter().flatten()
        {
            verifier.sentences.push(sentence.unreadable.map_or(Ok(sentence.text), Err)?);
        }
        let style =
            ProgressStyle::with_template("{wide_bar} {pos}/{len} grammars").expect("a valid template");
        let bar = ProgressBar::no_length().with_style(style);
        let verdict = verifier.verdict(|done, total| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        });
        bar.finish_and_clear();
        let verdict = verdict?;
        out.print(match self.format {
            Format::Json => json::line(&verification::fields(&verdict)),
            _ => verification::text(&verdict, out.style),
        });
        let Some(found) = &verdict.counterexample else { return Ok(Exit::Success) };
        if let Some(suite) = &self.save {
            let grammar = self.save(suite, &spec, &options, found)?;
            note(format!(
                "note: the case is in {}, and its grammar is {}",
                suite.display(),
                grammar.display()
            ));
        }
        Ok(Exit::Failure)
    }

    fn save(
        &self,
        suite: &Path,
        spec: &Spec,
        options: &Options,
        found: &Counterexample,
    ) -> Result<PathBuf, Error> {
        let case = NewCase {
            system: &spec.system,
            options,
            weights: spec.weights.as_deref().or(self.tuning.weights.as_deref()),
            start: self.tuning.start.as_deref(),
            laws: &self.equality.laws,
            against: self.against.as_deref(),
            counts: !self.no_counts,
            normal_form: self.normal_form,
            sentence: &found.discrepancy.words.join(" "),
            comment: &found.discrepancy.summary,
        };
        case.add_to(suite, &found.grammar, &found.format, self.tuning.reading())
    }
}
