//! One reader per grammar format, each yielding plain facts.

mod bundled;
mod ccg;
mod cfg;
mod checks;
mod conventions;
mod corpus;
mod cursor;
mod facts;
mod fcfg;
mod format;
mod lattice;
mod lfg;
mod logic;
mod mcfg;
pub(crate) mod minimalist;
mod sentences;
mod spelling;
mod string_literals;
mod tag;
mod treebank;
mod weights;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::source::{Error, ReadLimits, Source};
use crate::term::Datum;
pub(crate) use conventions::Conventions;
pub use corpus::Corpus;
pub(crate) use corpus::CorpusLine;
use format::Format;
pub(crate) use format::Notation;
pub use lattice::Lattice;
pub(crate) use logic::formula;
pub use sentences::{Annotated, Argument};
pub(crate) use sentences::{
    Array, DEPREL, FORM, HEAD, Listed, Rows, Supplied, TAG, UPOS, XPOS, is_annotated_list, is_universal_tag,
    listed,
};
pub(crate) use spelling::{Reading, Vocabulary};
pub use treebank::Treebank;
pub(crate) use weights::PROBABILITY;
pub use weights::Weights;

type Span = Range<usize>;

/// The relation of the categories that a file declares, in the formats that have such a list.
const CATEGORY: &str = "category";

/// The facts of one relation. A reader lists every relation of its format, even an empty one.
#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub(crate) relation: String,
    pub(crate) arity: usize,
    pub(crate) rows: Vec<Vec<Datum>>,
}

impl Facts {
    fn new(relation: &str, arity: usize, mut rows: Vec<Vec<Datum>>) -> Self {
        let mut first = first_occurrences(&rows).into_iter();
        rows.retain(|_| first.next() == Some(true));
        Self { relation: relation.to_owned(), arity, rows }
    }
}

fn first_occurrences(rows: &[Vec<Datum>]) -> Vec<bool> {
    let mut seen = FxHashSet::with_capacity_and_hasher(rows.len(), Default::default());
    rows.iter().map(|row| seen.insert(row)).collect()
}

/// A grammar, as the facts that a system reads.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) name: String,
    pub(crate) facts: Arc<Vec<Facts>>,
    /// The words, where the format tells them from other symbols.
    pub(crate) vocabulary: Option<Vec<String>>,
    /// Whether the start category was put in the place of the file's.
    pub(crate) has_chosen_start: bool,
    /// Whether it is [`Grammar::none`].
    pub(crate) is_absent: bool,
    pub(crate) conventions: Arc<Conventions>,
    format: Format,
    source: Arc<Source>,
    limits: ReadLimits,
    layout: Layout,
}

/// What a reader makes of a file.
struct Contents {
    facts: Vec<Facts>,
    vocabulary: Option<Vec<String>>,
    layout: Layout,
}

/// What the checks need to know about a file, beyond its facts.
#[derive(Clone, Debug, Default)]
struct Layout {
    start: Start,
    /// One for each row of the relation that holds the productions or the lexicon.
    rules: Vec<RuleSpans>,
    /// One for each of a lexicon's adjunctions.
    adjunctions: Vec<RuleSpans>,
    /// Context-free rules that stand in for productions of a richer kind.
    outline: Vec<Vec<Datum>>,
    /// The first rule that lacks a weight, in a file whose rules have them.
    unweighted: Option<Span>,
    /// What the reader found odd and will not be seen in the facts: a place, a cause and a remedy.
    oddities: Vec<(Span, String, &'static str)>,
    /// The same for what may have been misread or was left out, which any result has to mention.
    cautions: Vec<(Span, String, &'static str)>,
    /// How the file was read, where that needs saying but is no flaw.
    remarks: Vec<String>,
}

/// Where the start category came from.
#[derive(Clone, Debug, Default)]
enum Start {
    Declared(Span),
    /// By the format's default.
    Assumed,
    /// From outside the file.
    #[default]
    Given,
}

/// The two sides of a production or of a lexical entry.
#[derive(Clone, Debug)]
struct RuleSpans {
    left: Span,
    right: Span,
}

/// Rows of two columns with their places, as a reader collects them.
#[derive(Default)]
struct Rules {
    rows: Vec<Vec<Datum>>,
    spans: Vec<RuleSpans>,
}

impl Rules {
    fn push(&mut self, left: (Datum, Span), right: (Vec<Datum>, Span)) {
        self.rows.push(vec![left.0, Datum::List(right.0, None)]);
        self.spans.push(RuleSpans { left: left.1, right: right.1 });
    }

    /// The relation `start`, and these rules, each once, as the relation of this name.
    fn into_contents(self, name: &str, starts: Vec<Datum>, start: Start, words: Vec<String>) -> Contents {
        let first = first_occurrences(&self.rows);
        let all = self.rows.into_iter().zip(self.spans).zip(first);
        let (rows, rules) = all.filter_map(|(rule, first)| first.then_some(rule)).unzip();
        let starts = Facts::new("start", 1, starts.into_iter().map(|start| vec![start]).collect());
        let mut seen = FxHashSet::default();
        let vocabulary = words.iter().filter(|&word| seen.insert(word)).cloned().collect();
        Contents {
            facts: vec![starts, Facts { relation: name.to_owned(), arity: 2, rows }],
            vocabulary: Some(vocabulary),
            layout: Layout { start, rules, ..Layout::default() },
        }
    }
}

impl Grammar {
    /// Reads a grammar file or, if there is no such file, the bundled grammar of that name.
    ///
    /// The format is known by the file's ending, or else by its content.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(name_or_path, ReadLimits::default())
    }

    pub(crate) fn load_with(name_or_path: impl AsRef<Path>, limits: ReadLimits) -> Result<Self, Error> {
        Self::load_starting(name_or_path, limits, None)
    }

    /// Unlike [`with_start`](Self::with_start), this also reads a lexicon that has no start of its own.
    pub(crate) fn load_starting(
        name_or_path: impl AsRef<Path>,
        limits: ReadLimits,
        start: Option<&str>,
    ) -> Result<Self, Error> {
        Self::read(bundled::file_or_bundled(name_or_path.as_ref(), limits)?, limits, start)
    }

    /// Reads a grammar from text. `name` stands for its file name: it appears in messages, and
    /// its ending, if it has one, gives the format.
    pub fn from_source(name: &str, text: &str) -> Result<Self, Error> {
        Self::read(Source::new(name, text), ReadLimits::default(), None)
    }

    pub(crate) fn read(source: Source, limits: ReadLimits, start: Option<&str>) -> Result<Self, Error> {
        let format = Format::of(&source)?;
        let Contents { facts, vocabulary, layout } =
            source.read_within(limits, || format.read(&source, limits)).map_err(|error| {
                let remedy =
                    "the file is not Unicode: save it as UTF-8, or name its code page with `--encoding`";
                if source.is_guessed && !error.is_limit() { error.help(remedy) } else { error }
            })?;
        let name = source.name.clone();
        let grammar = Self {
            conventions: Conventions::read(&source, &facts)?.into(),
            name,
            facts: facts.into(),
            is_absent: false,
            vocabulary,
            format,
            has_chosen_start: false,
            source: Arc::new(source),
            limits,
            layout,
        };
        match start {
            Some(category) => grammar.with_start(category),
            None if format != Format::Facts && grammar.rows("start").is_empty() => {
                Err(minimalist::lexicon::no_start(&grammar.name, format))
            }
            None => Ok(grammar),
        }
    }

    /// No grammar, for a system that can go by each sentence's own facts. Any word is then known.
    pub fn none() -> Self {
        Self { is_absent: true, ..Self::of_facts("no grammar", vec![]) }
    }

    /// Facts that come from no grammar file.
    pub(crate) fn of_facts(name: &str, facts: Vec<Facts>) -> Self {
        let (source, limits) = (Arc::new(Source::new(name, "")), ReadLimits::default());
        let (name, layout) = (name.to_owned(), Layout::default());
        Self {
            name,
            facts: facts.into(),
            is_absent: false,
            vocabulary: None,
            conventions: Arc::default(),
            format: Format::Facts,
            has_chosen_start: false,
            source,
            limits,
            layout,
        }
    }

    /// The same grammar with another start category, written as the grammar's file would write it.
    pub fn with_start(mut self, category: &str) -> Result<Self, Error> {
        let written = Source::new("the start category", category.trim());
        let start = self.format.category(&written, self.limits)?;
        checks::known_category(&self, &start)?;
        (self.layout.start, self.has_chosen_start) = (Start::Given, true);
        if self.format == Format::Fcfg {
            let Contents { facts, layout, .. } =
                fcfg::read_starting(&self.source, self.limits, Some(&written))?;
            return Ok(Self { facts: facts.into(), layout, ..self });
        }
        let facts = Facts::new("start", 1, vec![vec![start]]);
        let all = Arc::make_mut(&mut self.facts);
        match all.iter_mut().find(|facts| facts.relation == "start" && facts.arity == 1) {
            Some(old) => *old = facts,
            None => all.push(facts),
        }
        Ok(self)
    }

    /// The names of the bundled grammars, each in the shortest form that [`load`](Self::load) takes.
    pub fn bundled() -> Vec<String> {
        bundled::names()
    }

    /// What is legal in the grammar but probably not meant, such as a category without rules.
    pub fn warnings(&self) -> Vec<Error> {
        checks::findings(self).into_iter().map(|finding| finding.warning).collect()
    }

    /// One line on the flaw of the grammar that is most likely to make it reject a good sentence.
    pub fn likely_cause(&self) -> Option<String> {
        let likely = checks::findings(self).into_iter().find(|finding| finding.rejects);
        likely.map(|finding| finding.warning.summary())
    }

    /// One line on a flaw of the grammar that may be why it lacks one of these words.
    pub(crate) fn cause_of_unknown(&self, words: &[&str]) -> Option<String> {
        checks::cause_of_unknown(self, words).map(|warning| warning.summary())
    }

    /// A line for each part of the file that was left out, or may be read otherwise than was meant.
    pub fn notes(&self) -> Vec<String> {
        self.remarks().iter().cloned().chain(checks::cautions(self).iter().map(Error::summary)).collect()
    }

    /// The notes that are not also warnings.
    pub(crate) fn remarks(&self) -> &[String] {
        &self.layout.remarks
    }

    /// The endings of the grammar formats, without the dot.
    pub fn formats() -> Vec<&'static str> {
        format::ENDINGS.iter().map(|(ending, _)| *ending).collect()
    }

    /// The usual ending of a file in its format.
    pub(crate) fn ending(&self) -> &'static str {
        format::ENDINGS.iter().find(|(_, format)| *format == self.format).map_or("", |(ending, _)| ending)
    }

    pub(crate) fn has_weights(&self) -> bool {
        !self.rows(PROBABILITY).is_empty()
    }

    /// The name of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text of its file, decoded.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    fn rows(&self, relation: &str) -> &[Vec<Datum>] {
        self.facts.iter().find(|facts| facts.relation == relation).map_or(&[], |facts| &facts.rows)
    }
}

#[cfg(test)]
mod tests;
