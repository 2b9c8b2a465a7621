//! `chartwright test`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{Reading, TEXT, formats};
use super::output::{Output, note};
use super::{Exit, report};
use crate::render::json;
use crate::render::text::style::{Paint, counted};
use crate::source::Error;
use crate::study::discovery::{self, Found};
use crate::study::limits::LimitChoices;
use crate::study::snapshot;
use crate::workbench::cases::{Finding, Verdict};
use crate::workbench::{Format, Loader, Suite};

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

const FORMATS: [(Format, &str); 2] =
    [TEXT, (Format::Json, "One object for each case and each stale snapshot")];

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
    #[arg(long, value_parser = formats(&FORMATS), default_value = "text")]
    format: Format,
    #[command(flatten)]
    limits: LimitChoices,
    #[command(flatten)]
    reading: Reading,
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
            self.show(&Finding::of_snapshot(&path, result), &mut progress);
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
        let mut suite = Suite::load(path, Loader(self.reading.limits()))?;
        suite.limits = self.limits;
        suite.snapshots().for_each(|snapshot| _ = progress.unclaimed.remove(snapshot));
        let cases = suite.cases().count();
        let before = progress.results.len();
        for case in 0..cases {
            let finding = suite.finding(case, self.update)?;
            finding.note.iter().for_each(note);
            self.show(&finding, progress);
        }
        if self.format == Format::Text && !progress.results[before..].iter().any(|result| result.is_failure())
        {
            let ok = progress.out.style.paint(Paint::Good, "ok");
            progress.out.line(format!("{ok} {} ({})", path.display(), counted(cases, "case")));
        }
        Ok(())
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
