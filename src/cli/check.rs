//! `chartwright check`

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{LIMITS, Tuning};
use super::output::{Output, note};
use super::{Exit, report};
use crate::grammar::Grammar;
use crate::grammar::minimalist::mgproc::{ContrastFile, PlainTree};
use crate::parser::{Options, Parser, System};
use crate::render::text::style::{Paint, counted};
use crate::source::{Error, Source, closest};
use crate::study::discovery::has_ending;
use crate::study::suite::Suite;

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

#[derive(Clone, Copy)]
enum Kind {
    Rules,
    Grammar,
    Suite,
    Tree,
    Contrasts,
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
        let systems = self.systems.iter().map(|path| (path, Kind::Rules));
        let mut exit = Exit::Success;
        for (path, kind) in systems.chain(self.files.iter().map(|path| (path, self.kind(path)))) {
            match self.warnings(path, kind, grammar.as_ref(), &options) {
                Ok(warnings) => print_verdict(out, path, &warnings),
                Err(error) => exit = exit.max(report(&error)),
            }
        }
        if let Some((path, grammar)) = self.grammar.as_ref().zip(grammar)
            && !self.files.contains(path)
            && let warnings @ [_, ..] = &grammar.warnings()[..]
        {
            print_verdict(out, path, warnings);
        }
        Ok(exit)
    }

    fn warnings(
        &self,
        path: &Path,
        kind: Kind,
        grammar: Option<&Grammar>,
        options: &Options,
    ) -> Result<Vec<Error>, Error> {
        let limits = self.tuning.reading.limits();
        let mut warnings = Vec::new();
        match (kind, grammar) {
            (Kind::Tree, _) => _ = PlainTree::read(path, limits, &mut warnings)?,
            (Kind::Contrasts, _) => {
                warnings = ContrastFile::read(path, self.tree_dir.as_deref(), limits)?.check(limits)?
            }
            (Kind::Grammar, _) => {
                let grammar = Grammar::load_with(path, limits)?;
                grammar.remarks().iter().for_each(|remark| note(format!("note: {remark}")));
                warnings = grammar.warnings();
                warnings.extend(self.slips(&grammar));
            }
            (Kind::Rules, None) => System::load_library(path, limits)?.check_second_pass()?,
            (Kind::Rules, Some(grammar)) => {
                let system = System::load_with(path, limits)?;
                system.check_second_pass()?;
                let (found, notes) = system.findings(grammar, options)?;
                notes.iter().for_each(|remark| note(format!("note: {remark}")));
                warnings = found;
            }
            (Kind::Suite, _) => {
                for cases in Suite::read(path, limits)?.cases.chunk_by(|one, next| one.setup == next.setup) {
                    let prepared = cases[0].setup.prepare(limits, Default::default());
                    let prepared = prepared.map_err(|error| {
                        error.help(format!("{}:{} asks for this", path.display(), cases[0].line))
                    })?;
                    let grammar = cases[0].setup.grammar(limits)?;
                    for slip in prepared.parser().map(|parser| parser.warnings(&grammar)).unwrap_or_default()
                    {
                        if warnings.iter().all(|known| known.summary() != slip.summary()) {
                            warnings.push(slip);
                        }
                    }
                }
            }
        }
        Ok(warnings)
    }

    /// Plain facts are checked against the first rule file named that takes them, or else against
    /// the bundled system that they are for.
    fn slips(&self, grammar: &Grammar) -> Vec<Error> {
        let Some(written) = grammar.written_facts() else { return vec![] };
        let rules = self.files.iter().filter(|path| matches!(self.kind(path), Kind::Rules));
        let named = self
            .systems
            .iter()
            .chain(rules)
            .filter_map(|path| System::load_with(path, self.tuning.reading.limits()).ok());
        let bundled = std::iter::once_with(|| System::bundled_for(grammar)).flatten();
        match named.filter(|system| system.suits(grammar)).chain(bundled).next() {
            Some(system) => match Parser::new(&system, grammar, &self.tuning.options()) {
                Ok(parser) => parser.warnings(grammar),
                Err(refusal) => vec![refusal.into_warning()],
            },
            None => written.stray_capitals().into_iter().map(|(_, warning)| warning).collect(),
        }
    }

    /// By its ending, else as a bundled name, else by its content.
    fn kind(&self, path: &Path) -> Kind {
        if has_ending(path, "rules")
            || !path.is_file() && System::bundled_source(&path.to_string_lossy()).is_ok()
        {
            return Kind::Rules;
        }
        let name = path.to_string_lossy().to_ascii_lowercase();
        let ending = name.trim_end_matches(".txt").rsplit_once('.').map(|(_, ending)| ending);
        if ending == Some("compare") {
            return Kind::Contrasts;
        }
        if matches!(ending, Some("forest" | "linear")) || !path.is_file() && PlainTree::exists(path) {
            return Kind::Tree;
        }
        // A misspelled system should get its suggestion.
        let name = path.to_string_lossy();
        let systems = System::bundled();
        let is_missing = !path.exists() && !Grammar::bundled().iter().any(|grammar| *grammar == name);
        if is_missing
            && path.extension().is_none()
            && closest(&name, systems.iter().map(|(name, _)| name.as_str())).is_some()
        {
            return Kind::Rules;
        }
        if has_ending(path, "toml") {
            return Kind::Suite;
        }
        // A pipe can be read only once.
        let is_vague = path.is_file() && (path.extension().is_none() || has_ending(path, "txt"));
        let source = is_vague.then(|| Source::read(path, self.tuning.reading.limits()).ok()).flatten();
        let kind = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["system" | "grammar" | "sentences", "=", ..] => Some(Kind::Suite),
            ["system" | "rule" | "item" | "import" | "reads", next, ..]
                if next.starts_with(|c: char| c.is_alphabetic() || c == '"') =>
            {
                Some(Kind::Rules)
            }
            _ => None,
        };
        source.and_then(|source| source.text.lines().find_map(kind)).unwrap_or(Kind::Grammar)
    }
}
