//! Verification.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use chartwright::workbench::{Maker, Verifier};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::Answer;
use crate::errors::{Fault, usage};
use crate::options::options;
use crate::running::{attempt, lock, run_watched};
use crate::sources::{Grammar, System};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Choices {
    grammar: Option<Py<Grammar>>,
    maker: Option<PathBuf>,
    start: Option<String>,
    sentences: Vec<String>,
    seed: u64,
    grammars: Option<NonZeroUsize>,
    counts: bool,
    normal_form: bool,
    threads: Option<NonZeroUsize>,
}

/// Each side is a label, a system and options. `progress` is told now and then how many grammars of how many are done.
#[pyfunction]
pub fn verify(
    sides: Vec<(String, Py<System>, Bound<'_, PyDict>)>,
    choices: Choices,
    progress: &Bound<'_, PyAny>,
) -> PyResult<Answer> {
    let py = progress.py();
    let [(label, system, own), rivals @ ..] = &sides[..] else {
        return Err(usage(py, "there is no system to verify"));
    };
    let mut verifier = Verifier::new(label, &system.get().0, &options(own)?);
    for (label, system, own) in rivals {
        verifier = verifier.against(label, &system.get().0, &options(own)?);
    }
    verifier.grammar = choices.grammar.map(|grammar| (*grammar.get().0).clone());
    verifier.maker =
        choices.maker.map(|path| attempt(py, Fault::Rules, move || Maker::load(path))).transpose()?;
    verifier.start = choices.start;
    verifier.sentences = choices.sentences;
    verifier.seed = choices.seed;
    verifier.grammars = choices.grammars;
    verifier.counts = choices.counts;
    verifier.normal_form = choices.normal_form;
    verifier.threads = choices.threads;
    let reached = Arc::new(Mutex::new((0, 1)));
    let reaching = reached.clone();
    let watch = || {
        let reached = *lock(&reached);
        progress.call1(reached).map(drop)
    };
    let answer =
        run_watched(py, move || verifier.run(|done, total| *lock(&reaching) = (done, total)), watch)?;
    answer.map(Answer::from).map_err(|error| Fault::Either.raise(py, &error))
}
