//! `check`: what can be said of files without a sentence.

use std::path::{Path, PathBuf};

use crate::grammar::Grammar;
use crate::grammar::minimalist::mgproc::{ContrastFile, PlainTree};
use crate::parser::{Options, Parser, System};
use crate::source::{Error, ReadLimits, Source, closest};
use crate::study::discovery::has_ending;
use crate::study::suite::Suite;
use crate::verify::Verifier;

pub(crate) struct Inspection<'a> {
    pub(crate) systems: &'a [PathBuf],
    /// Of any kind.
    pub(crate) files: &'a [PathBuf],
    /// The grammar that each system is tried on.
    pub(crate) grammar: Option<&'a Grammar>,
    pub(crate) options: &'a Options,
    pub(crate) tree_dir: Option<&'a Path>,
    pub(crate) reading: ReadLimits,
}

#[derive(Clone, Copy)]
enum Kind {
    Rules,
    Grammar,
    Suite,
    Tree,
    Contrasts,
}

impl Inspection<'_> {
    /// Tells of each file in turn: its notes, and its warnings or its error.
    pub(crate) fn run(&self, mut tell: impl FnMut(&Path, &[String], Result<Vec<Error>, Error>)) {
        let systems = self.systems.iter().map(|path| (path, Kind::Rules));
        for (path, kind) in systems.chain(self.files.iter().map(|path| (path, self.kind(path)))) {
            let mut notes = vec![];
            let warnings = self.warnings(path, kind, &mut notes);
            tell(path, &notes, warnings);
        }
    }

    fn warnings(&self, path: &Path, kind: Kind, notes: &mut Vec<String>) -> Result<Vec<Error>, Error> {
        let limits = self.reading;
        let mut warnings = Vec::new();
        match (kind, self.grammar) {
            (Kind::Tree, _) => _ = PlainTree::read(path, limits, &mut warnings)?,
            (Kind::Contrasts, _) => {
                warnings = ContrastFile::read(path, self.tree_dir, limits)?.check(limits)?
            }
            (Kind::Grammar, _) => {
                let grammar = Grammar::load_with(path, limits)?;
                notes.extend_from_slice(grammar.remarks());
                warnings = grammar.warnings();
                warnings.extend(self.slips(&grammar));
            }
            (Kind::Rules, None) => System::load_library(path, limits)?.check_second_pass()?,
            (Kind::Rules, Some(grammar)) => {
                let system = System::load_with(path, limits)?;
                system.check_second_pass()?;
                (warnings, *notes) = system.findings(grammar, self.options)?;
            }
            (Kind::Suite, _) => {
                let (verified, parsed): (Vec<_>, Vec<_>) =
                    Suite::read(path, limits)?.cases.into_iter().partition(|case| case.verify.is_some());
                for (case, verify) in verified.iter().filter_map(|case| Some((case, case.verify.as_ref()?))) {
                    Verifier::of_case(&case.setup, verify, limits, Default::default())?;
                }
                for cases in parsed.chunk_by(|one, next| one.setup == next.setup) {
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
        let named =
            self.systems.iter().chain(rules).filter_map(|path| System::load_with(path, self.reading).ok());
        let bundled = std::iter::once_with(|| System::bundled_for(grammar)).flatten();
        match named.filter(|system| system.suits(grammar)).chain(bundled).next() {
            Some(system) => {
                match Parser::new(&system, grammar, &Options { weights: None, ..self.options.clone() }) {
                    Ok(parser) => parser.warnings(grammar),
                    Err(refusal) => vec![refusal.into_warning()],
                }
            }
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
        let source = is_vague.then(|| Source::read(path, self.reading).ok()).flatten();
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
