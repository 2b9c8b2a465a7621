//! `chartwright test`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::flags::Reading;
use super::output::{Output, note};
use super::{Exit, report};
use crate::parser::{Outcome, Status};
use crate::render::text_style::{Paint, Style, counted, printable};
use crate::render::{json, text, text_snapshot};
use crate::source::Error;
use crate::study::discovery::{self, Found};
use crate::study::limits::LimitChoices;
use crate::study::run::{Run, Sentence};
use crate::study::snapshot;
use crate::study::suite::{Case, Suite};

const EXAMPLES: &str = "\
A suite is a TOML file:
  system = \"earley\"
  grammar = \"mine.cfg\"
  pin = [\"trees\", \"trace\"]
  sentences = [\"John left\", \"* left John\", \"2 : John saw the man with the telescope\"]

Examples:
  chartwright test mine.toml --update
  chartwright test snapshots

Exit status:
  0 all passed, 1 a case failed, 2 a suite could not be run";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Test {
    /// Suites, or folders to search for them [default: `snapshots` if there is one, else `.`]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write the snapshots that are missing or differ, and remove stale ones
    #[arg(long)]
    update: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: LimitChoices,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For a person
    #[default]
    Text,
    /// One object for each case and each stale snapshot
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    #[default]
    Passed,
    Failed,
    Missing,
    Changed,
    Created,
    Updated,
    Stale,
    Removed,
}

/// What became of one case, or of a snapshot that has none.
#[derive(Default, Serialize)]
struct Finding {
    result: Verdict,
    suite: Option<String>,
    line: Option<usize>,
    sentence: Option<String>,
    problems: Vec<String>,
    snapshot: Option<String>,
    /// What the snapshot should hold.
    text: Option<String>,
    #[serde(skip)]
    old_text: Option<String>,
}

struct Progress<'a> {
    out: &'a mut Output,
    results: Vec<Verdict>,
    /// Snapshots that no case has claimed yet.
    unclaimed: BTreeSet<PathBuf>,
}

impl Test {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let default = [PathBuf::from(if Path::new("snapshots").is_dir() { "snapshots" } else { "." })];
        let paths = if self.paths.is_empty() { &default[..] } else { &self.paths };
        let Found { suites, snapshots } = discovery::find(paths, self.reading.limits())?;
        let mut progress = Progress { out, results: Vec::new(), unclaimed: snapshots };
        let mut broken = 0;
        for path in &suites {
            if let Err(error) = self.suite(path, &mut progress) {
                report(&error.help(format!("this stopped the suite {}", path.display())));
                let folder = snapshot::folder(path);
                progress.unclaimed.retain(|snapshot| snapshot.parent() != Some(&folder));
                broken += 1;
            }
        }
        for path in std::mem::take(&mut progress.unclaimed) {
            let is_ours = snapshot::is_ours(&path, self.reading.limits());
            let result = if self.update && is_ours { Verdict::Removed } else { Verdict::Stale };
            if result == Verdict::Removed {
                snapshot::remove(&path)?;
            }
            self.show(
                &Finding { result, snapshot: Some(path.display().to_string()), ..Finding::default() },
                &mut progress,
            );
        }
        if self.format == Format::Text {
            let summary = summary(&progress.results, suites.len(), broken, self.update);
            progress.out.print(summary);
        }
        let failed = progress.results.iter().any(|result| result.is_failure());
        Ok(if broken > 0 {
            Exit::BadInput
        } else if failed {
            Exit::Failure
        } else {
            Exit::Success
        })
    }

    fn suite(&self, path: &Path, progress: &mut Progress<'_>) -> Result<(), Error> {
        let suite = Suite::read(path, self.reading.limits())?;
        let before = progress.results.len();
        for cases in suite.cases.chunk_by(|one, next| one.setup == next.setup) {
            let prepared = cases[0].setup.prepare(self.reading.limits(), self.limits)?;
            let mut runner = prepared.runner();
            for case in cases {
                if let Some(snapshot) = &case.snapshot {
                    progress.unclaimed.remove(snapshot);
                }
                let finding = self.case(path, case, runner.run(&Sentence::new(&case.sentence)))?;
                self.show(&finding, progress);
            }
        }
        if self.format == Format::Text && !progress.results[before..].iter().any(|result| result.is_failure())
        {
            let ok = progress.out.style.paint(Paint::Good, "ok");
            progress.out.line(format!("{ok} {} ({})", path.display(), counted(suite.cases.len(), "case")));
        }
        Ok(())
    }

    fn case(&self, suite: &Path, case: &Case, Run { outcome, error }: Run) -> Result<Finding, Error> {
        let mut finding = Finding {
            suite: Some(suite.display().to_string()),
            line: Some(case.line),
            sentence: Some(case.sentence.clone()),
            problems: error.map_or_else(|| problems(case, &outcome), |error| vec![error.to_string()]),
            ..Finding::default()
        };
        if !finding.problems.is_empty() {
            finding.result = Verdict::Failed;
        } else if !outcome.unknown_words.is_empty() && !case.expects("unknown_words") {
            note(format!(
                "note: {}:{}: rejected only for the {}",
                suite.display(),
                case.line,
                text::rejection(&outcome)
            ));
        }
        let Some(path) = &case.snapshot else { return Ok(finding) };
        let new = snapshot::normal(&text_snapshot::snapshot(&outcome, &case.setup.pins));
        let old = snapshot::read(path, self.reading.limits())?;
        // A result that the suite itself calls wrong is never pinned.
        if finding.result == Verdict::Passed && old.as_ref() != Some(&new) {
            if self.update {
                snapshot::write(path, &new)?;
            }
            finding.result = match (self.update, old.is_some()) {
                (false, false) => Verdict::Missing,
                (false, true) => Verdict::Changed,
                (true, false) => Verdict::Created,
                (true, true) => Verdict::Updated,
            };
        }
        Ok(Finding { snapshot: Some(path.display().to_string()), text: Some(new), old_text: old, ..finding })
    }

    fn show(&self, finding: &Finding, progress: &mut Progress<'_>) {
        progress.results.push(finding.result);
        let style = progress.out.style;
        progress.out.print(if self.format == Format::Json {
            json::line(finding)
        } else {
            finding.shown(style)
        });
    }
}

fn problems(case: &Case, outcome: &Outcome) -> Vec<String> {
    let mut problems = case.unmet(&serde_json::to_value(json::Parsed::new(outcome)).unwrap_or_default());
    if !problems.is_empty() {
        problems.extend(outcome.limit.clone());
        problems.extend((outcome.status == Status::Rejected).then(|| text::rejection(outcome)));
    }
    problems
}

impl Verdict {
    fn is_failure(self) -> bool {
        matches!(self, Self::Failed | Self::Missing | Self::Changed)
    }
}

impl Finding {
    fn shown(&self, style: Style) -> String {
        let snapshot = self.snapshot.as_deref().unwrap_or_default();
        let changed = |what| format!("{} {snapshot}\n", style.paint(Paint::Warning, what));
        let failed = |details: &[String]| {
            let (suite, sentence) =
                (self.suite.as_deref().unwrap_or_default(), self.sentence.as_deref().unwrap_or_default());
            let place = format!("{suite}:{}", self.line.unwrap_or_default());
            let details: String = details
                .iter()
                .flat_map(|detail| detail.lines())
                .map(|line| format!("  {}\n", printable(line)))
                .collect();
            format!(
                "{} {place}: {}{details}",
                style.paint(Paint::Bad, "FAILED"),
                text::heading(sentence, style)
            )
        };
        let head = match self.result {
            Verdict::Passed => return String::new(),
            Verdict::Failed => failed(&self.problems),
            Verdict::Missing => failed(&[format!("missing snapshot {snapshot}")]),
            Verdict::Changed => failed(&[format!("the result (+) differs from {snapshot} (-)")]),
            Verdict::Created => changed("created"),
            Verdict::Updated => changed("updated"),
            Verdict::Stale => changed("stale"),
            Verdict::Removed => changed("removed stale"),
        };
        match (&self.old_text, &self.text) {
            (Some(old), Some(new)) => head + &text_snapshot::diff(old, new, style),
            _ => head,
        }
    }
}

fn summary(results: &[Verdict], suites: usize, broken: usize, updating: bool) -> String {
    use Verdict::*;
    let count = |kinds: &[Verdict]| results.iter().filter(|result| kinds.contains(result)).count();
    let mut line = format!(
        "{}: {} passed, {} failed",
        counted(suites, "suite"),
        count(&[Passed, Created, Updated]),
        count(&[Failed, Missing, Changed])
    );
    for (kind, what) in [(Created, "created"), (Updated, "updated"), (Removed, "removed"), (Stale, "stale")] {
        if count(&[kind]) > 0 {
            line += &format!("; {} {what}", counted(count(&[kind]), "snapshot"));
        }
    }
    if broken > 0 {
        line += &format!("; {} could not be run", counted(broken, "suite"));
    }
    if !updating && count(&[Missing, Changed, Stale]) > 0 {
        line += "\nIf the new results are right, run again with --update.";
    }
    line + "\n"
}
