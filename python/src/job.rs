//! Parsing, surprisal and comparison.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use chartwright::Error;
use chartwright::workbench::{self, Entry, Input, Worker};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::Answer;
use crate::errors::Fault;
use crate::options::{self, input};
use crate::running::{attempt, lock, run_watched};
use crate::sources::{Grammar, System};

self_cell::self_cell!(
    struct OwnedWorker {
        owner: Arc<workbench::Job>,
        #[not_covariant]
        dependent: Worker,
    }
);

#[pyclass(frozen, module = "chartwright._native")]
pub struct Job {
    job: Arc<workbench::Job>,
    /// The last call's working memory, so that a loop over sentences is nearly as fast as a batch.
    idle: Arc<Mutex<Option<OwnedWorker>>>,
}

/// A label, a system, a grammar and options.
type Side<'py> = (String, Py<System>, Py<Grammar>, Bound<'py, PyDict>);

#[pymethods]
impl Job {
    #[staticmethod]
    fn parse(
        py: Python<'_>,
        system: &System,
        grammar: &Grammar,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let (system, grammar, options) = (system.0.clone(), grammar.0.clone(), options::options(options)?);
        Self::new(py, move || workbench::Job::parse(&system, &grammar, &options))
    }

    #[staticmethod]
    fn surprisal(
        py: Python<'_>,
        system: &System,
        grammar: &Grammar,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let (system, grammar, options) = (system.0.clone(), grammar.0.clone(), options::options(options)?);
        Self::new(py, move || workbench::Job::surprisal(&system, &grammar, &options))
    }

    #[staticmethod]
    fn compare(py: Python<'_>, sides: Vec<Side<'_>>, surprisal: bool, max_trees: u32) -> PyResult<Self> {
        let entries = sides.iter().map(|(label, system, grammar, options)| {
            Ok(Entry::new(label, &system.get().0, &grammar.get().0, &options::options(options)?))
        });
        let entries = entries.collect::<PyResult<_>>()?;
        Self::new(py, move || workbench::Job::compare(entries, surprisal, max_trees))
    }

    fn advice(&self) -> &[String] {
        self.job.advice()
    }

    fn answer(&self, sentence: &Bound<'_, PyAny>) -> PyResult<Answer> {
        self.ask(sentence, |worker, input| Ok(worker.answer(input)))
    }

    fn why(&self, sentence: &Bound<'_, PyAny>, item: String) -> PyResult<Answer> {
        self.ask(sentence, move |worker, input| worker.why(input, &item))
    }

    fn why_not(&self, sentence: &Bound<'_, PyAny>, item: String) -> PyResult<Answer> {
        self.ask(sentence, move |worker, input| worker.why_not(input, &item))
    }

    fn step(&self, sentence: &Bound<'_, PyAny>, choices: Vec<usize>) -> PyResult<Answer> {
        self.ask(sentence, move |worker, input| worker.step(input, &choices))
    }

    /// `progress` is told now and then how many are done.
    fn answer_all(
        &self,
        sentences: Vec<Bound<'_, PyAny>>,
        threads: Option<NonZeroUsize>,
        progress: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<Answer>> {
        let inputs = sentences.iter().map(input).collect::<PyResult<Vec<_>>>()?;
        let (job, done) = (self.job.clone(), Arc::new(AtomicUsize::new(0)));
        let counter = done.clone();
        let work = move || {
            let mut answers = Vec::with_capacity(inputs.len());
            job.answer_all(inputs.into_iter(), threads, |answer| {
                answers.push(answer.into());
                counter.store(answers.len(), Ordering::Relaxed);
            });
            answers
        };
        run_watched(progress.py(), work, || progress.call1((done.load(Ordering::Relaxed),)).map(drop))
    }
}

impl Job {
    fn new(
        py: Python<'_>,
        make: impl FnOnce() -> Result<workbench::Job, Error> + Send + 'static,
    ) -> PyResult<Self> {
        Ok(Self { job: attempt(py, Fault::Either, make)?.into(), idle: Arc::default() })
    }

    fn ask(
        &self,
        sentence: &Bound<'_, PyAny>,
        question: impl FnOnce(&mut Worker<'_>, &Input) -> Result<workbench::Answer, Error> + Send + 'static,
    ) -> PyResult<Answer> {
        let (job, idle, input) = (self.job.clone(), self.idle.clone(), input(sentence)?);
        attempt(sentence.py(), Fault::Either, move || {
            let kept = lock(&idle).take();
            // An interruption unwinds past the end, so its worker is not used again.
            let mut worker = kept.unwrap_or_else(|| OwnedWorker::new(job, |job| job.worker()));
            let answer = worker.with_dependent_mut(|_, worker| question(worker, &input));
            *lock(&idle) = Some(worker);
            answer.map(Answer::from)
        })
    }
}
