//! Memory metrics: rule files measure a tree, and contrasts between trees test the metrics.

mod contrasts;
mod ranking;
mod score;

use std::num::NonZeroUsize;
use std::path::Path;

use super::run::Sentence;
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::grammar::minimalist::mgproc::{Node, PlainTree};
use crate::parser::{Options, Outcome, Parser, Reported, System};
use crate::source::{Error, ReadLimits};
pub(crate) use contrasts::Contrasts;
pub(crate) use ranking::Verdict;
pub(crate) use score::Score;

/// Unless told otherwise, a sentence with more derivations than this has only a sample measured.
const MOST_DERIVATIONS: usize = 1000;
const SAMPLE: usize = 10;

/// A rule file that measures trees, and a system that finds them.
pub(crate) struct Meter {
    pub(crate) metrics: System,
    pub(crate) system: System,
    /// Its settings are for `metrics`, and its choices of search are for `system`.
    pub(crate) options: Options,
    pub(crate) start: Option<String>,
    pub(crate) reading: ReadLimits,
}

/// One tree, measured.
pub(crate) struct Measured {
    /// The stem of its files, or the sentence.
    pub(crate) name: String,
    /// For a sentence: which of its derivations, from 1.
    pub(crate) derivation: Option<usize>,
    /// With index and outdex.
    pub(crate) tree: Tree,
    plain: PlainTree,
    pub(crate) metrics: Vec<(String, Score)>,
    pub(crate) load: Vec<WordLoad>,
    pub(crate) notes: Vec<String>,
}

/// The memory load at one word.
pub(crate) struct WordLoad {
    leaf: usize,
    pub(crate) word: String,
    pub(crate) measures: Vec<(String, Score)>,
}

impl Meter {
    /// Measures a tree in mgproc's files.
    pub(crate) fn drawn(&self, stem: &Path, warnings: &mut Vec<Error>) -> Result<Measured, Error> {
        self.measure(&stem.display().to_string(), PlainTree::read(stem, self.reading, warnings)?)
    }

    pub(crate) fn grammar(&self, name: &Path) -> Result<Grammar, Error> {
        Grammar::load_starting(name, self.reading, self.start.as_deref())
    }

    fn parse(&self, grammar: &Grammar, sentence: &Sentence, trees: usize) -> Result<Outcome, Error> {
        let options =
            Options { trees, settings: vec![], readings: false, laws: vec![], ..self.options.clone() };
        Parser::new(&self.system, grammar, &options)?.session().parse_wording(sentence.wording(options.exact))
    }

    /// Parses for the `most` smallest derivations, or else for all or a sample.
    pub(crate) fn derivations(
        &self,
        grammar: &Grammar,
        sentence: &Sentence,
        most: Option<NonZeroUsize>,
    ) -> Result<Outcome, Error> {
        let outcome = self.parse(grammar, sentence, most.map_or(SAMPLE, NonZeroUsize::get))?;
        let count = outcome.count.as_ref().map(|count| count.parse().unwrap_or(usize::MAX));
        if most.is_none() && count.is_some_and(|count| (SAMPLE + 1..=MOST_DERIVATIONS).contains(&count)) {
            return self.parse(grammar, sentence, MOST_DERIVATIONS);
        }
        Ok(outcome)
    }

    /// Measures one of a sentence's trees, counted from 1.
    pub(crate) fn derived(&self, outcome: &Outcome, derivation: usize) -> Result<Measured, Error> {
        let tree = &outcome.trees[derivation - 1];
        let nodes = tree.nodes.iter().map(|node| Node {
            label: node.label.clone(),
            daughters: node.children.clone(),
            marks: node.marks.clone(),
        });
        let mut arrows = tree.arrows.clone();
        arrows.sort_by_key(|&(from, to)| (from, std::cmp::Reverse(to)));
        let plain = PlainTree { nodes: nodes.collect(), arrows, order: Vec::new() };
        let mut measured = self.measure(&outcome.sentence, plain)?;
        measured.derivation = Some(derivation);
        measured.shorten_labels_to(&outcome.words);
        Ok(measured)
    }

    fn measure(&self, name: &str, plain: PlainTree) -> Result<Measured, Error> {
        let Options { settings, limits, evaluation, .. } = self.options.clone();
        let options = Options { settings, limits, evaluation, ..Options::default() };
        let reports = Parser::new(&self.metrics, &plain.facts(name), &options)?.session().evaluate()?;
        let mut measured = Measured::blank(name, plain);
        for (report, value) in reports {
            let (taken, form) = match (report.as_str(), &value) {
                ("nodes", Reported::List(rows)) => (
                    rows.iter().try_for_each(|row| measured.annotate(row)),
                    "a list of [Node, Index, Outdex]",
                ),
                ("load", Reported::List(rows)) => (
                    rows.iter().try_for_each(|row| measured.add_load(row)),
                    "a list of [Position, Leaf, Measure, Number]",
                ),
                ("notes", Reported::List(rows)) => {
                    (rows.iter().try_for_each(|row| measured.add_note(row)), "a list of texts")
                }
                _ => (
                    Score::new(&value).map(|score| measured.metrics.push((report.clone(), score))),
                    "a whole number, a ratio `N / D` with D above 0, or a list of these",
                ),
            };
            taken.ok_or_else(|| {
                let cause =
                    format!("`{}` reports a `{report}` that cannot be used, for {name}", self.metrics.name());
                Error::new(cause).help(format!("its value must be {form}"))
            })?;
        }
        if measured.metrics.is_empty() {
            let error = Error::new(format!("`{}` reports no metric for {name}", self.metrics.name()));
            return Err(error.help("a metric is written `report 'Name' = Value if …`"));
        }
        Ok(measured)
    }
}

impl Measured {
    fn blank(name: &str, plain: PlainTree) -> Self {
        let mut tree = Tree { arrows: plain.arrows.clone(), ..Tree::default() };
        for node in &plain.nodes {
            let at = tree.push(None, node.label.clone(), node.daughters.is_empty());
            tree.nodes[at].children.clone_from(&node.daughters);
            tree.nodes[at].marks.clone_from(&node.marks);
        }
        let name = name.to_owned();
        Self { name, derivation: None, tree, plain, metrics: vec![], load: vec![], notes: vec![] }
    }

    /// Each annotated node's Gorn address, index and outdex.
    pub(crate) fn annotations(&self) -> impl Iterator<Item = (String, (i64, i64))> {
        let nodes = self.plain.addresses().into_iter().zip(&self.tree.nodes);
        nodes.filter_map(|(address, node)| Some((address, node.annotation?)))
    }

    fn annotate(&mut self, row: &Reported) -> Option<()> {
        let Reported::List(row) = row else { return None };
        let &[Reported::Int(node), Reported::Int(index), Reported::Int(outdex)] = &row[..] else {
            return None;
        };
        self.tree.nodes.get_mut(usize::try_from(node).ok()?)?.annotation = Some((index, outdex));
        Some(())
    }

    fn add_load(&mut self, row: &Reported) -> Option<()> {
        let Reported::List(row) = row else { return None };
        let [_, Reported::Int(leaf), Reported::Text(measure), value] = &row[..] else { return None };
        let leaf = usize::try_from(*leaf).ok()?;
        if self.load.last().is_none_or(|last| last.leaf != leaf) {
            self.load.push(WordLoad { leaf, word: self.tree.label(leaf)?.to_owned(), measures: vec![] });
        }
        self.load.last_mut()?.measures.push((measure.clone(), Score::new(value)?));
        Some(())
    }

    fn add_note(&mut self, note: &Reported) -> Option<()> {
        let Reported::Text(note) = note else { return None };
        self.notes.push(note.clone());
        Some(())
    }

    /// A leaf's label may go on after its words, with their features.
    fn shorten_labels_to(&mut self, words: &[String]) {
        let mut words = words.iter().peekable();
        for load in &mut self.load {
            let mut own = String::new();
            while let Some(word) = words.next_if(|word| load.word.starts_with(&format!("{own}{word}"))) {
                own += &format!("{word} ");
            }
            if !own.is_empty() {
                load.word = own.trim_end().to_owned();
            }
        }
    }
}
