//! Flags that several subcommands take.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::output::{note, note_on_reading};
use crate::grammar::{Annotated, Grammar, Weights};
use crate::laws::Laws;
use crate::parser::{Evaluation, Options, System, Task};
use crate::source::{CodePage, Error, ReadLimits, Source};
use crate::study::limits::LimitChoices;
use crate::study::run::SearchName;
use crate::study::spec::setting;
use crate::workbench::{Format, Job};

/// A subcommand's formats, each with its help.
pub(super) fn formats(own: &[(Format, &'static str)]) -> impl TypedValueParser<Value = Format> + use<> {
    let values = own.iter().map(|(format, help)| PossibleValue::new(format.name()).help(*help));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Format>())
}

pub(super) const TEXT: (Format, &str) = (Format::Text, "For a person");
pub(super) const JSON: (Format, &str) = (Format::Json, "One object a line");
pub(super) const LATEX: (Format, &str) = (Format::Latex, "A document for pdflatex, with `forest` trees");
pub(super) const HTML: (Format, &str) =
    (Format::Html, "One page that steps through the deduction, and works offline");

/// One system and one grammar.
#[derive(Args)]
pub(super) struct Pair {
    /// A rule file, or a name that `chartwright systems` lists
    #[arg(short, long)]
    system: PathBuf,
    /// A grammar file, or a name that `chartwright grammars` lists; some systems can go by a sentence's facts instead
    #[arg(short, long)]
    grammar: Option<PathBuf>,
}

impl Pair {
    pub(super) fn load(&self, tuning: &Tuning) -> Result<(System, Grammar), Error> {
        let system = System::load_with(&self.system, tuning.reading())?;
        if self.grammar.is_none() && tuning.start.is_some() {
            note("note: --start plays no part without a --grammar");
        }
        Ok((system, self.grammar.as_ref().map_or_else(|| Ok(Grammar::none()), |path| tuning.grammar(path))?))
    }
}

/// What a sentence of the command line, or a plain line, brings besides its words.
#[derive(Args)]
pub(super) struct Annotations {
    /// Read each word as word/TAG, and keep to the tags
    #[arg(long)]
    tagged: bool,

    /// Facts about the sentence, such as scores or gold arcs, in a `.facts` file
    #[arg(long, value_name = "FILE")]
    facts: Option<PathBuf>,
}

impl Annotations {
    /// `None` if no flag gives it any.
    pub(super) fn of(&self, text: &str, job: &Job, reading: ReadLimits) -> Result<Option<Annotated>, Error> {
        let mut sentence = match (self.tagged, &self.facts) {
            (true, _) => Annotated::from_tagged(text, job.reads_categories),
            (false, Some(_)) => Annotated::from_text(text),
            (false, None) => return Ok(None),
        };
        if let Some(path) = &self.facts {
            sentence.add_source(&Source::read(path, reading)?, reading)?;
        }
        Ok(Some(sentence))
    }
}

/// Which trees and meanings count as equal.
#[derive(Args)]
#[command(next_help_heading = "Readings")]
pub(super) struct Equality {
    /// Go by each tree's value: its meaning if it has one, under the rule file's laws
    #[arg(long)]
    readings: bool,
    /// As --readings, with these laws too: a rule file, or connectives, binarisation, unary-chains or empty-nodes; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) laws: Vec<PathBuf>,
}

impl Equality {
    pub(super) fn is_asked(&self) -> bool {
        self.readings || !self.laws.is_empty()
    }

    /// The tuning's options, with its weights and these laws read.
    pub(super) fn options(&self, tuning: &Tuning) -> Result<Options, Error> {
        let laws =
            self.laws.iter().map(|path| Laws::load_with(path, tuning.reading())).collect::<Result<_, _>>()?;
        Ok(Options { readings: self.readings, laws, ..tuning.weighted_options()? })
    }
}

/// Stands for the flags that limit nothing but the work on a sentence.
pub(super) const LIMITS: &str = "a limit on parsing";

/// How a system is run.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub(super) struct Tuning {
    /// How to search [default: the system's own way, or else `all`]
    #[arg(long, value_enum)]
    pub(super) search: Option<SearchName>,
    /// Try rule A before rule B, whatever the system says; may be repeated
    #[arg(long, value_name = "A > B")]
    pub(super) prefer: Vec<String>,
    /// Give a value to one of the system's parameters; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    pub(super) settings: Vec<(String, String)>,
    /// Parse as this category, and not as the grammar's start symbol
    #[arg(long, value_name = "CATEGORY")]
    pub(super) start: Option<String>,
    /// Take each word as typed: keep its letter case and punctuation
    #[arg(long)]
    pub(super) exact: bool,
    /// Weights for the system's choices, as `train` prints them, in the place of the grammar's
    #[arg(long, value_name = "FILE")]
    pub(super) weights: Option<PathBuf>,
    /// Run each rule as it is written, without factoring it; the proofs are the same
    #[arg(long)]
    no_factoring: bool,
    /// Do not parse a rejected sentence again to explain it
    #[arg(long)]
    no_second_pass: bool,
    #[command(flatten)]
    limits: LimitChoices,
    #[command(flatten)]
    reading: Reading,
}

impl Tuning {
    pub(super) fn reading(&self) -> ReadLimits {
        self.limits.binding(self.reading.limits())
    }

    pub(super) fn options(&self) -> Options {
        let mut options = Options {
            search: self.search.map(Into::into),
            prefer: self.prefer.clone(),
            settings: self.settings.clone(),
            exact: self.exact,
            evaluation: if self.no_factoring { Evaluation::Unfactored } else { Evaluation::Fastest },
            second_pass: !self.no_second_pass,
            ..Options::default()
        };
        self.limits.apply(&mut options.limits);
        options
    }

    /// The same with the weights file read.
    pub(super) fn weighted_options(&self) -> Result<Options, Error> {
        let weights = self.weights.as_ref().map(|path| Weights::load_with(path, self.reading()));
        Ok(Options { weights: weights.transpose()?, ..self.options() })
    }

    /// The options for a task that loads no weights, after a note on each that plays no part in it.
    pub(super) fn options_for(&self, task: Task, system: &System) -> Options {
        let weights = self.weights.as_ref().map(|_| Weights::default());
        let given = Options { weights, ..self.options() };
        given.unused(task, system).iter().for_each(|remark| note(format!("note: {remark}")));
        self.options()
    }

    /// A note for each flag that is given, and is not among those that the work uses.
    pub(super) fn note_all_but(&self, used: &[&str], work: &str) {
        let flags = [
            ("--search", self.search.is_some()),
            ("--prefer", !self.prefer.is_empty()),
            ("--set", !self.settings.is_empty()),
            ("--start", self.start.is_some()),
            ("--exact", self.exact),
            ("--weights", self.weights.is_some()),
            ("--no-factoring", self.no_factoring),
            ("--no-second-pass", self.no_second_pass),
            (LIMITS, self.limits.bounds_only_parsing()),
        ];
        for (flag, _) in flags.into_iter().filter(|(flag, is_given)| *is_given && !used.contains(flag)) {
            note(format!("note: {flag} plays no part in {work}"));
        }
    }

    /// For a command that needs every proof.
    pub(super) fn refuse_searches(&self, command: &str) -> Result<(), Error> {
        if self.search.is_none_or(|search| search == SearchName::All) && self.prefer.is_empty() {
            return Ok(());
        }
        Err(Error::new(format!("`{command}` always finds every proof"))
            .help("leave out --search and --prefer"))
    }

    pub(super) fn grammar(&self, spec: &Path) -> Result<Grammar, Error> {
        Grammar::load_starting(spec, self.reading(), self.start.as_deref()).inspect(note_on_reading)
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(super) struct Reading {
    /// Size of a file, or of one line of --input
    #[arg(long, value_name = "MB", default_value_t = ReadLimits::default().file_bytes >> 20)]
    max_file_size: u64,
    /// Depth of the brackets in a file, up to 5000
    #[arg(long, value_name = "N", default_value_t = ReadLimits::default().nesting)]
    max_nesting: usize,
    /// Code page of the files that are not Unicode, such as windows-1251, gbk or shift_jis
    #[arg(long, value_name = "NAME", value_parser = CodePage::named, help_heading = "Options")]
    encoding: Option<CodePage>,
}

impl Reading {
    pub(super) fn limits(self) -> ReadLimits {
        ReadLimits {
            file_bytes: self.max_file_size.saturating_mul(1 << 20),
            nesting: self.max_nesting,
            code_page: self.encoding,
            ..ReadLimits::default()
        }
    }
}
