//! `evaluate`: a system's best parses against gold trees.

use std::num::NonZeroUsize;
use std::path::Path;

use serde_json::json;

use super::{Answer, Input, Job, Loader};
use crate::forest::{Dependency, Tree};
use crate::grammar::{Annotated, Argument, Grammar, Treebank};
use crate::parser::{Options, Status, System};
use crate::render::text::style::counted;
use crate::source::{Error, clipped};
use crate::study::scoring::{self, Matches, TRACE};

const GOLD: &str = "gold";

/// The right analyses of some sentences: bracketed trees, or else arcs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Gold {
    /// Its fields say how the trees are cleaned.
    pub trees: Treebank,
    /// Each has a fact of `gold` for each word. Its other facts go to the parser.
    pub sentences: Vec<Annotated>,
}

/// What `chartwright evaluate` found.
#[non_exhaustive]
pub struct Evaluation {
    /// The figures, as text or JSON.
    pub answer: Answer,
    /// How many sentences hit a limit. They count as having no parse.
    pub limited: usize,
    /// What the command says on standard error.
    pub notes: Vec<String>,
}

enum Truth {
    Tree(Tree),
    Arcs(Vec<Dependency>),
}

impl Loader {
    /// Adds a file of CoNLL-U or JSON lines, which is known by its ending, or else one of bracketed trees.
    pub fn add_gold(self, gold: &mut Gold, path: impl AsRef<Path>) -> Result<(), Error> {
        match crate::grammar::is_annotated_list(&path.as_ref().display().to_string()) {
            true => self.sentences(path).map(|own| gold.sentences.extend(own)),
            false => self.add_trees(&mut gold.trees, path),
        }
    }
}

impl Gold {
    /// Parses each sentence for its best tree, on so many threads or else on all cores. `progress` is told how many
    /// are done, and of how many.
    pub fn evaluate(
        &self,
        system: &System,
        grammar: &Grammar,
        options: &Options,
        threads: Option<NonZeroUsize>,
        mut progress: impl FnMut(usize, usize) + Send,
    ) -> Result<Evaluation, Error> {
        let (sentences, truths): (Vec<_>, Vec<_>) = self.samples()?.into_iter().unzip();
        let job = Job::parse(
            system,
            grammar,
            &Options { best: true, sum: false, trees: 1, second_pass: false, ..options.clone() },
        )?;
        let mut totals = Totals::default();
        let mut fault = None;
        job.answer_all(sentences.into_iter().map(Input::Annotated), threads, |answer| {
            fault = fault.take().or(totals.add(&answer, &truths[totals.sentences]).err());
            progress(totals.sentences, truths.len());
        });
        fault.map_or(Ok(()), Err)?;
        let mut notes = job.advice().to_vec();
        notes.extend(doubts(&truths, grammar).map(str::to_owned));
        notes.extend(
            (totals.unknown > 0).then(|| {
                format!("{} had a word that the grammar lacks", counted(totals.unknown, "sentence"))
            }),
        );
        notes.extend(totals.limit.iter().map(|limit| {
            format!(
                "{} hit a limit, and counted as having no parse: {limit}",
                counted(totals.limited, "sentence")
            )
        }));
        Ok(Evaluation { answer: totals.answer(self.sentences.is_empty()), limited: totals.limited, notes })
    }

    fn samples(&self) -> Result<Vec<(Annotated, Truth)>, Error> {
        let of_nodes = |nodes: Vec<(Option<usize>, &str, bool)>| {
            let mut tree = Tree::default();
            nodes
                .iter()
                .for_each(|&(mother, label, is_word)| _ = tree.push(mother, label.to_owned(), is_word));
            (Annotated::new(nodes.iter().filter(|node| node.2).map(|node| node.1)), Truth::Tree(tree))
        };
        let trees: Vec<_> = self.trees.each().map(of_nodes).collect();
        match (trees.is_empty(), self.sentences.is_empty()) {
            (true, true) => {
                Err(Error::new("there are no trees").help("give bracketed trees, or a file of CoNLL-U"))
            }
            (false, false) => {
                Err(Error::new("bracketed trees and arcs have different scores").help("evaluate them apart"))
            }
            (false, true) => Ok(trees),
            (true, false) => self.sentences.iter().map(without_arcs).collect(),
        }
    }
}

/// What is likely to make the figures other than were meant.
fn doubts(truths: &[Truth], grammar: &Grammar) -> impl Iterator<Item = &'static str> {
    let has = |label: &str| {
        truths.iter().any(|truth| matches!(truth, Truth::Tree(tree) if tree.nodes.iter().any(|own| !own.is_leaf && own.label == label)))
    };
    let doubts = [
        (has(TRACE), "traces are parsed as words; add --drop-traces if the grammar has none"),
        (
            !has(TRACE) && grammar.text().contains(TRACE),
            "the grammar has traces, and the gold trees have none",
        ),
        (has("ROOT"), "`ROOT` counts as a bracket, as in evalb; call it `TOP` to leave it out"),
    ];
    doubts.into_iter().filter_map(|(holds, doubt)| holds.then_some(doubt))
}

fn without_arcs(sentence: &Annotated) -> Result<(Annotated, Truth), Error> {
    sentence.fault.clone().map_or(Ok(()), Err)?;
    let mut arcs = vec![vec![]; sentence.words.len()];
    for (_, row) in sentence.facts().filter(|(relation, _)| *relation == GOLD) {
        if let [Argument::Integer(head @ 0..), Argument::Integer(word @ 1..), ref rest @ ..] = row[..] {
            let relation = if let [Argument::Atom(relation)] = rest { relation } else { "dep" };
            let arc = Dependency { word: String::new(), head: head as usize, relation: relation.to_owned() };
            arcs.get_mut(word as usize - 1).into_iter().for_each(|own| own.push(arc.clone()));
        }
    }
    if let Some(at) = arcs.iter().position(|own| own.len() != 1) {
        let error = Error::new(format!(
            "word {} of “{}” has {}",
            at + 1,
            clipped(&sentence.text),
            counted(arcs[at].len(), "gold head")
        ));
        return Err(error.help("give each word one"));
    }
    let mut hidden = Annotated { is_text: false, ..sentence.clone() };
    hidden.remove(GOLD);
    Ok((hidden, Truth::Arcs(arcs.concat())))
}

#[derive(Default)]
struct Totals {
    matches: Matches,
    sentences: usize,
    parsed: usize,
    /// Those with an unknown word.
    unknown: usize,
    limited: usize,
    limit: Option<String>,
}

impl Totals {
    fn add(&mut self, answer: &Answer, truth: &Truth) -> Result<(), Error> {
        self.sentences += 1;
        answer.error().cloned().map_or(Ok(()), Err)?;
        let Some(outcome) = answer.outcome() else { return Ok(()) };
        let tree = outcome.trees.first().filter(|_| outcome.status == Status::Accepted);
        let length = |tree: &Tree| match truth {
            Truth::Tree(_) if !tree.dependencies.is_empty() => 0,
            Truth::Tree(_) => tree.nodes.iter().filter(|node| node.is_leaf).count(),
            Truth::Arcs(_) => tree.dependencies.len(),
        };
        if tree.is_some_and(|tree| length(tree) != outcome.words.len()) {
            let error = Error::new(format!(
                "the tree of `{}` for “{}” is not of the gold tree's kind",
                outcome.system,
                clipped(&outcome.sentence)
            ));
            return Err(
                error.help("it must have just the words as its leaves, or for CoNLL-U a head for each word")
            );
        }
        self.matches += match truth {
            Truth::Tree(gold) => scoring::brackets(gold, tree),
            Truth::Arcs(gold) => scoring::attachments(gold, tree.map_or(&[], |tree| &tree.dependencies)),
        };
        self.parsed += usize::from(tree.is_some());
        self.unknown += usize::from(!outcome.unknown_words.is_empty());
        self.limited += usize::from(outcome.status == Status::Limit);
        self.limit = self.limit.take().or(outcome.limit.clone());
        Ok(())
    }

    fn answer(&self, has_brackets: bool) -> Answer {
        let Matches { gold, found, right, labelled } = self.matches;
        let shares = match has_brackets {
            true => vec![
                ("precision", "precision", labelled, found),
                ("recall", "recall", labelled, gold),
                ("f1", "F1", 2 * labelled, gold + found),
            ],
            false => vec![("uas", "unlabelled", right, gold), ("las", "labelled", labelled, gold)],
        };
        let mut fields = json!({"sentences": self.sentences, "parsed": self.parsed, "limited": self.limited});
        let mut text = format!("{}, {} parsed\n", counted(self.sentences, "sentence"), self.parsed);
        for (field, name, part, whole) in shares {
            let percent = 100.0 * part as f64 / whole.max(1) as f64;
            fields[field] = json!(percent);
            text += &format!("{name:10} {percent:6.2}\n");
        }
        Answer::written(text, &fields)
    }
}
