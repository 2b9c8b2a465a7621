//! `chartwright metrics`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};

use super::Exit;
use super::flags::{JSON, LIMITS, TEXT, Tuning, formats};
use super::output::{Output, note, note_on_reading};
use super::puzzles::Puzzles;
use crate::parser::{Status, System, Task};
use crate::render::text::rejection;
use crate::render::text::style::{counted, printable};
use crate::source::Error;
use crate::study::metrics::Meter;
use crate::study::run::Sentence;
use crate::workbench::{Format, View};

const EXAMPLES: &str = "\
Examples:
  chartwright metrics -g topicalization 'John the girl likes'
  chartwright metrics --tree trees/eng_src --format json
  chartwright metrics --compare relative-clauses/promotion relative-clauses/wh --rank 2

--set gives a value to a parameter of the metrics' rule file.

Exit status:
  0 measured, 1 the sentence was rejected, 2 bad input or usage, 3 a limit was hit";

const FORMATS: [(Format, &str); 6] = [
    TEXT,
    JSON,
    (Format::Csv, "For a spreadsheet"),
    (Format::Latex, "A LaTeX document"),
    (Format::Svg, "A picture of the annotated trees; not with --compare"),
    (Format::Html, "A page that works offline"),
];

#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("subject").required(true))]
pub(super) struct Metrics {
    /// Measure each derivation of SENTENCE in this grammar: a file, or a bundled name
    #[arg(short, long, group = "subject", requires = "words")]
    grammar: Option<PathBuf>,
    /// The words, separated by spaces
    #[arg(value_name = "SENTENCE", conflicts_with_all = ["tree", "compare"])]
    words: Vec<String>,
    /// Measure the tree in mgproc's STEM.tree.forest, STEM.move.forest and STEM.linear
    #[arg(long, value_name = "STEM", group = "subject", num_args = 1..)]
    tree: Vec<PathBuf>,
    /// Test the metrics on a file of contrasts, between trees or sentences
    #[arg(long, value_name = "FILE", group = "subject", num_args = 1..)]
    compare: Vec<PathBuf>,
    /// Rank up to N metrics, so that a later one breaks the ties of the earlier ones
    #[arg(long, value_name = "N", default_value = "2", conflicts_with_all = ["grammar", "tree"])]
    rank: NonZeroUsize,
    /// The folder that holds the trees
    #[arg(long, value_name = "FOLDER", conflicts_with = "grammar")]
    tree_dir: Option<PathBuf>,
    /// The rule file that defines the metrics
    #[arg(long, value_name = "FILE", default_value = "memory-metrics")]
    metrics: PathBuf,
    /// The system that finds a sentence's derivations
    #[arg(short, long, default_value = "mg-cky")]
    system: PathBuf,
    /// How to print the results
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text", help_heading = "Output")]
    format: Format,
    /// Measure the N smallest derivations [default: all, or 10 if there are over 1000]
    #[arg(long, value_name = "N", conflicts_with_all = ["tree", "compare"], help_heading = "Output")]
    trees: Option<NonZeroUsize>,
    #[command(flatten)]
    tuning: Tuning,
}

impl Metrics {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let reading = self.tuning.reading();
        let system = System::load_with(&self.system, reading)?;
        let options = if self.tree.is_empty() {
            self.tuning.options_for(Task::Metrics, &system)
        } else {
            self.tuning.note_all_but(&["--set", "--no-factoring", LIMITS], "measuring a tree that is given");
            self.tuning.options()
        };
        let meter = Meter {
            metrics: System::load_library(&self.metrics, reading)?,
            system,
            options,
            start: self.tuning.start.clone(),
            reading,
        };
        if let Some(grammar) = &self.grammar {
            return self.sentence(&meter, grammar, out);
        }
        let folder = self.tree_dir.as_deref();
        if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            let error = Error::new(format!("there is no folder {}", folder.display()));
            return Err(error.help("`--tree-dir` names the folder that holds the .tree.forest files"));
        }
        if self.compare.is_empty() {
            let stem = |stem: &PathBuf| folder.map_or_else(|| stem.clone(), |folder| folder.join(stem));
            let trees = each(&self.tree, |path, warnings| meter.drawn(&stem(path), warnings))?;
            out.print(self.view(out).measured(&trees));
        } else {
            let compare =
                |path: &PathBuf, warnings: &mut _| meter.compare(path, folder, self.rank.get(), warnings);
            let files = each(&self.compare, compare)?;
            if self.format == Format::Svg {
                let error = Error::new("`--format svg` draws trees, and `--compare` gives tables");
                return Err(error.help("use text, json, csv, latex or html"));
            }
            out.print(self.view(out).contrasts(&files));
        }
        Ok(Exit::Success)
    }

    fn view(&self, out: &Output) -> View {
        View { style: out.style, ..View::new(self.format) }
    }

    fn sentence(&self, meter: &Meter, grammar: &Path, out: &mut Output) -> Result<Exit, Error> {
        let grammar = meter.grammar(grammar)?;
        let sentence = self.words.join(" ");
        note_on_reading(&grammar);
        let outcome = meter.derivations(&grammar, &Sentence::new(sentence), self.trees)?;
        outcome.notes.iter().for_each(|remark| note(format!("note: {}", printable(remark))));
        if outcome.status == Status::Rejected {
            note(format!("rejected: {}", rejection(&outcome)));
            let mut puzzles = Puzzles::default();
            puzzles.add("", &outcome);
            puzzles.explain([("", &grammar)]);
        } else if let Some(limit) = &outcome.limit {
            note(format!("limit: {limit}"));
        } else {
            let trees = (1..=outcome.trees.len()).map(|number| meter.derived(&outcome, number));
            out.print(self.view(out).measured(&trees.collect::<Result<Vec<_>, _>>()?));
            if let Some(all) = outcome.count.as_ref().filter(|_| !outcome.all_trees) {
                let shown = outcome.trees.len();
                let all = counted(all, "derivation");
                note(format!("note: measured the smallest {shown} of {all}; --trees asks for more"));
            }
        }
        Ok(outcome.status.into())
    }
}

/// Reads each file in turn. Its warnings are shown even if it then fails, since they may say why.
fn each<T>(
    paths: &[PathBuf],
    read: impl Fn(&PathBuf, &mut Vec<Error>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let one = |path| {
        let mut warnings = Vec::new();
        let result = read(path, &mut warnings);
        warnings.iter().for_each(note);
        result
    };
    paths.iter().map(one).collect()
}
