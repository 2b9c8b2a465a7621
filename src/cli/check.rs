//! `chartwright check`

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{LIMITS, Tuning};
use super::output::{Output, note};
use super::{Exit, report};
use crate::render::text::style::{Paint, counted};
use crate::source::Error;
use crate::workbench::Inspection;

const EXAMPLES: &str = "\
Examples:
  chartwright check mine.rules mine.cfg mine.toml
  chartwright check -s mine.rules -g mine.cfg

Exit status:
  0 no errors, though there may be warnings; 2 an error";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    /// Rule files, grammars, suites, mgproc trees, .compare files or bundled names
    #[arg(required_unless_present = "systems", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A rule file, or a name that `chartwright systems` lists; may be repeated
    #[arg(short, long = "system", value_name = "SYSTEM")]
    systems: Vec<PathBuf>,
    /// Check this grammar too, and how the systems run on it
    #[arg(short, long)]
    grammar: Option<PathBuf>,
    /// Where the trees that a .compare file names are, if not beside it
    #[arg(long, value_name = "FOLDER")]
    tree_dir: Option<PathBuf>,
    #[command(flatten)]
    tuning: Tuning,
}

fn print_verdict(out: &mut Output, path: &Path, warnings: &[Error]) {
    warnings.iter().for_each(|warning| out.line(format!("{warning}\n")));
    let verdict = match warnings.len() {
        0 => out.style.paint(Paint::Good, "ok"),
        count => out.style.paint(Paint::Warning, &counted(count, "warning")),
    };
    out.line(format!("{}: {verdict}", path.display()));
}

impl Check {
    pub(super) fn run(&self, out: &mut Output) -> Result<Exit, Error> {
        let grammar = self.grammar.as_ref().map(|spec| self.tuning.grammar(spec)).transpose()?;
        let options = self.tuning.weighted_options()?;
        if options.weights.is_some() && grammar.is_none() {
            note("note: the weights are matched with choices only for a system and a --grammar");
        }
        let used = ["--search", "--prefer", "--set", "--weights", "--no-factoring", LIMITS, "--start"];
        self.tuning.note_all_but(&used[..used.len() - usize::from(grammar.is_none())], "this check");
        let inspection = Inspection {
            systems: &self.systems,
            files: &self.files,
            grammar: grammar.as_ref(),
            options: &options,
            tree_dir: self.tree_dir.as_deref(),
            reading: self.tuning.reading(),
        };
        let mut exit = Exit::Success;
        inspection.run(|path, notes, warnings| {
            notes.iter().for_each(|remark| note(format!("note: {remark}")));
            match warnings {
                Ok(warnings) => print_verdict(out, path, &warnings),
                Err(error) => exit = exit.max(report(&error)),
            }
        });
        if let Some((path, grammar)) = self.grammar.as_ref().zip(grammar)
            && !self.files.contains(path)
            && let warnings @ [_, ..] = &grammar.warnings()[..]
        {
            print_verdict(out, path, warnings);
        }
        Ok(exit)
    }
}
