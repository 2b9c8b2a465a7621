//! Systems, grammars, weights and lattices.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::Answer;
use crate::errors::Fault;
use crate::options::{self, loader};
use crate::running::{attempt, briefly, run};

#[pyclass(frozen, module = "chartwright._native")]
pub struct System(pub Arc<chartwright::System>);

#[pymethods]
impl System {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, reading: &Bound<'_, PyDict>) -> PyResult<Self> {
        let loader = loader(reading)?;
        attempt(py, Fault::Rules, move || Ok(Self(loader.system(path)?.into())))
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, name: String, text: String) -> PyResult<Self> {
        attempt(py, Fault::Rules, move || Ok(Self(chartwright::System::from_source(&name, &text)?.into())))
    }

    #[staticmethod]
    fn bundled(py: Python<'_>) -> PyResult<Vec<(String, String)>> {
        run(py, chartwright::System::bundled)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn needs_grammar(&self) -> bool {
        self.0.needs_grammar()
    }

    fn description(&self) -> &str {
        self.0.description()
    }

    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = options::format(py, format)?;
        briefly(py, || self.0.render(format))
    }

    fn explain(
        &self,
        py: Python<'_>,
        grammar: Option<&Grammar>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<String> {
        let (system, grammar) = (self.0.clone(), grammar.map(|grammar| grammar.0.clone()));
        let options = options::options(options)?;
        attempt(py, Fault::Either, move || system.explain(grammar.as_deref(), &options))
    }
}

#[pyclass(frozen, module = "chartwright._native")]
pub struct Grammar(pub Arc<chartwright::Grammar>);

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn load(
        py: Python<'_>,
        path: PathBuf,
        start: Option<String>,
        reading: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let loader = loader(reading)?;
        attempt(py, Fault::Grammar, move || Ok(Self(loader.grammar(path, start.as_deref())?.into())))
    }

    #[staticmethod]
    fn from_text(
        name: String,
        text: String,
        start: Option<String>,
        reading: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let loader = loader(reading)?;
        attempt(reading.py(), Fault::Grammar, move || {
            Ok(Self(loader.grammar_from_source(&name, &text, start.as_deref())?.into()))
        })
    }

    #[staticmethod]
    fn bundled() -> Vec<String> {
        chartwright::Grammar::bundled()
    }

    #[staticmethod]
    fn none() -> Self {
        Self(chartwright::Grammar::none().into())
    }

    #[staticmethod]
    fn formats() -> Vec<&'static str> {
        chartwright::Grammar::formats()
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn text(&self) -> &str {
        self.0.text()
    }

    fn notes(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let grammar = self.0.clone();
        run(py, move || grammar.notes())
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let grammar = self.0.clone();
        run(py, move || grammar.warnings().iter().map(ToString::to_string).collect())
    }

    fn cause_of_rejection(&self, py: Python<'_>, answer: &Answer) -> PyResult<Option<String>> {
        let (grammar, answer) = (self.0.clone(), answer.0.clone());
        run(py, move || grammar.cause_of_rejection(answer.outcome()?))
    }
}

#[pyclass(frozen, module = "chartwright._native")]
pub struct Weights(pub chartwright::Weights);

#[pymethods]
impl Weights {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, reading: &Bound<'_, PyDict>) -> PyResult<Self> {
        let loader = loader(reading)?;
        attempt(py, Fault::Data, move || loader.weights(path).map(Self))
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, name: String, text: String) -> PyResult<Self> {
        attempt(py, Fault::Data, move || chartwright::Weights::from_source(&name, &text).map(Self))
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        briefly(py, || Ok(self.0.to_string()))
    }

    fn entries(&self, py: Python<'_>) -> PyResult<Vec<(String, String, f64)>> {
        briefly(py, || Ok(self.0.entries().collect()))
    }
}

#[pyclass(frozen, module = "chartwright._native")]
pub struct Lattice(pub chartwright::Lattice);

#[pymethods]
impl Lattice {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, reading: &Bound<'_, PyDict>) -> PyResult<Self> {
        let loader = loader(reading)?;
        attempt(py, Fault::Data, move || loader.lattice(path).map(Self))
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, name: String, text: String) -> PyResult<Self> {
        attempt(py, Fault::Data, move || chartwright::Lattice::from_source(&name, &text).map(Self))
    }
}

#[pyclass(frozen, module = "chartwright._native")]
pub struct Laws(pub chartwright::Laws);

#[pymethods]
impl Laws {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, reading: &Bound<'_, PyDict>) -> PyResult<Self> {
        let loader = loader(reading)?;
        attempt(py, Fault::Rules, move || loader.laws(path).map(Self))
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, name: String, text: String) -> PyResult<Self> {
        attempt(py, Fault::Rules, move || chartwright::Laws::from_source(&name, &text).map(Self))
    }

    fn text(&self) -> &str {
        self.0.text()
    }
}
