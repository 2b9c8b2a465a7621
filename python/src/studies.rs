//! Metrics and suites.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use chartwright::{Error, workbench};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::Answer;
use crate::errors::Fault;
use crate::options::{self, input, loader};
use crate::running::{attempt, lock};
use crate::sources::{Grammar, System};

#[pyclass(frozen, module = "chartwright._native")]
pub struct Meter(Arc<workbench::Meter>);

#[pymethods]
impl Meter {
    #[staticmethod]
    fn load(
        path: PathBuf,
        system: &System,
        options: &Bound<'_, PyDict>,
        reading: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let (system, options, loader) = (system.0.clone(), options::options(options)?, loader(reading)?);
        attempt(reading.py(), Fault::Rules, move || {
            Ok(Self(workbench::Meter::new(path, &system, &options, loader)?.into()))
        })
    }

    /// The parse, and each derivation measured.
    fn sentence(
        &self,
        grammar: &Grammar,
        sentence: &Bound<'_, PyAny>,
        most: Option<NonZeroUsize>,
    ) -> PyResult<(Answer, Vec<Answer>)> {
        let (meter, grammar, input) = (self.0.clone(), grammar.0.clone(), input(sentence)?);
        attempt(sentence.py(), Fault::Either, move || {
            let parse = meter.parse(&grammar, &input, most)?;
            let measured = parse.outcome().map(|outcome| meter.measure(outcome)).transpose()?;
            Ok((parse.into(), measured.into_iter().flatten().map(Answer::from).collect()))
        })
    }

    fn drawn(&self, py: Python<'_>, stem: PathBuf) -> PyResult<(Answer, Vec<String>)> {
        self.read(py, move |meter, warnings| meter.drawn(stem, warnings))
    }

    fn contrasts(
        &self,
        py: Python<'_>,
        file: PathBuf,
        trees: Option<PathBuf>,
        rank: NonZeroUsize,
    ) -> PyResult<(Answer, Vec<String>)> {
        self.read(py, move |meter, warnings| meter.contrasts(file, trees.as_deref(), rank, warnings))
    }
}

impl Meter {
    /// The answer, and the warnings about its files.
    fn read(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&workbench::Meter, &mut Vec<Error>) -> Result<workbench::Answer, Error> + Send + 'static,
    ) -> PyResult<(Answer, Vec<String>)> {
        let meter = self.0.clone();
        attempt(py, Fault::Data, move || {
            let mut warnings = Vec::new();
            let answer = work(&meter, &mut warnings)?;
            Ok((answer.into(), warnings.iter().map(ToString::to_string).collect()))
        })
    }
}

#[pyclass(frozen, module = "chartwright._native")]
pub struct Suite {
    suite: Arc<Mutex<workbench::Suite>>,
    #[pyo3(get)]
    cases: Vec<(usize, String)>,
}

#[pymethods]
impl Suite {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, reading: &Bound<'_, PyDict>) -> PyResult<Self> {
        let loader = loader(reading)?;
        let suite = attempt(py, Fault::Data, move || workbench::Suite::load(path, loader))?;
        let cases = suite.cases().map(|(line, sentence)| (line, sentence.to_owned())).collect();
        Ok(Self { suite: Arc::new(suite.into()), cases })
    }

    fn run(&self, py: Python<'_>, case: usize, update: bool) -> PyResult<Answer> {
        let suite = self.suite.clone();
        attempt(py, Fault::Either, move || lock(&suite).run(case, update).map(Answer::from))
    }
}
