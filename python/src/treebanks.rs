//! Grammars from trees, and scores against them.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use chartwright::workbench::{Format, Gold};
use chartwright::{Error, Treebank};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::annotated::Annotated;
use crate::errors::Fault;
use crate::options::{self, loader};
use crate::running::{attempt, lock, run_watched};
use crate::sources::{Grammar, System};

#[derive(FromPyObject)]
pub enum Trees {
    /// In pre-order: each node's label, and the number of its daughters unless it is a word.
    Nodes(Vec<(String, Option<usize>)>),
    File(PathBuf),
}

/// The text of a `.pcfg`. `cleaning` is whether to drop traces and function tags.
#[pyfunction]
pub fn read_treebank(
    trees: Vec<Trees>,
    cleaning: (bool, bool),
    parent: bool,
    markov: Option<usize>,
    unknown_words: bool,
    reading: &Bound<'_, PyDict>,
) -> PyResult<String> {
    let (loader, mut treebank) = (loader(reading)?, Treebank::default());
    (treebank.drop_traces, treebank.drop_function_tags) = cleaning;
    treebank.parent = parent;
    treebank.markov = markov;
    treebank.unknown_words = unknown_words;
    attempt(reading.py(), Fault::Data, move || {
        for trees in trees {
            match trees {
                Trees::File(path) => loader.add_trees(&mut treebank, path)?,
                Trees::Nodes(nodes) => add_nodes(&mut treebank, &nodes)?,
            }
        }
        treebank.pcfg()
    })
}

fn add_nodes(treebank: &mut Treebank, nodes: &[(String, Option<usize>)]) -> Result<(), Error> {
    treebank.add_nodes(nodes.iter().map(|(label, size)| (&**label, *size)))
}

/// The JSON of the scores, and notes. `progress` is told now and then how many sentences of how many are done.
#[pyfunction]
pub fn evaluate(
    system: &System,
    grammar: &Grammar,
    options: &Bound<'_, PyDict>,
    given: (Vec<Trees>, Vec<Bound<'_, Annotated>>, Bound<'_, PyDict>),
    cleaning: (bool, bool),
    threads: Option<NonZeroUsize>,
    progress: &Bound<'_, PyAny>,
) -> PyResult<(String, Vec<String>)> {
    let py = progress.py();
    let (system, grammar, options) = (system.0.clone(), grammar.0.clone(), options::options(options)?);
    let (trees, sentences, reading) = given;
    let loader = loader(&reading)?;
    let mut gold = Gold::default();
    (gold.trees.drop_traces, gold.trees.drop_function_tags) = cleaning;
    gold.sentences.extend(sentences.iter().map(|own| (*own.get().0).clone()));
    let gold = attempt(py, Fault::Data, move || {
        for trees in trees {
            match trees {
                Trees::File(path) => loader.add_gold(&mut gold, path)?,
                Trees::Nodes(nodes) => add_nodes(&mut gold.trees, &nodes)?,
            }
        }
        Ok(gold)
    })?;
    let reached = Arc::new(Mutex::new((0, 0)));
    let reaching = reached.clone();
    let work = move || {
        let note = |done, total| *lock(&reaching) = (done, total);
        let found = gold.evaluate(&system, &grammar, &options, threads, note)?;
        Ok((found.answer.render(Format::Json)?, found.notes))
    };
    let watch = || {
        let reached = *lock(&reached);
        progress.call1(reached).map(drop)
    };
    run_watched(py, work, watch)?.map_err(|error: Error| Fault::Either.raise(py, &error))
}
