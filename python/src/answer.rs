//! Answers and trees. Their plain data crosses as the JSON that the command line prints.

use std::sync::Arc;

use chartwright::workbench;
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::errors::Fault;
use crate::options;
use crate::running::{attempt, briefly};

#[pyclass(frozen, module = "chartwright._native")]
pub struct Answer(pub Arc<workbench::Answer>);

impl From<workbench::Answer> for Answer {
    fn from(answer: workbench::Answer) -> Self {
        Self(answer.into())
    }
}

#[pymethods]
impl Answer {
    /// A parse's status and count, which a batch should not need the JSON for.
    fn verdict(&self) -> Option<(&str, Option<&str>)> {
        self.0.outcome().map(|outcome| (outcome.status.name(), outcome.count.as_deref()))
    }

    fn error(&self, py: Python<'_>) -> Option<Py<PyBaseException>> {
        self.0.error().map(|error| Fault::Either.raise(py, error).into_value(py))
    }

    fn notes(&self) -> &[String] {
        self.0.notes()
    }

    fn trees(&self) -> Vec<Tree> {
        self.0.trees().into_iter().cloned().map(Tree).collect()
    }

    fn missed_tree(&self) -> Option<Tree> {
        self.0.outcome()?.missed_tree.clone().map(Tree)
    }

    fn marginals_of_facts(&self, count: usize) -> Option<Vec<f64>> {
        self.0.outcome()?.marginals_of_facts(count)
    }

    fn results(&self) -> Vec<Self> {
        self.0.results().into_iter().map(Self::from).collect()
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        briefly(py, || self.0.render(workbench::Format::Json))
    }

    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let (answer, format) = (self.0.clone(), options::format(py, format)?);
        attempt(py, Fault::Usage, move || answer.render(format))
    }
}

#[pyfunction]
pub fn render_all(py: Python<'_>, answers: Vec<Py<Answer>>, format: &str) -> PyResult<String> {
    let answers: Vec<_> = answers.iter().map(|answer| answer.get().0.clone()).collect();
    let format = options::format(py, format)?;
    attempt(py, Fault::Usage, move || {
        workbench::Answer::render_all(&answers.iter().map(Arc::as_ref).collect::<Vec<_>>(), format)
    })
}

#[pyclass(frozen, module = "chartwright._native")]
pub struct Tree(chartwright::Tree);

#[pymethods]
impl Tree {
    /// In pre-order: each node's label, and its daughters unless it is a word.
    fn nodes(&self) -> Vec<(&str, Option<&[usize]>)> {
        let node = |at| Some((self.0.label(at)?, (!self.0.is_word(at)).then(|| self.0.children(at))));
        (0..).map_while(node).collect()
    }

    fn captions(&self) -> Vec<(&str, &str)> {
        self.0.captions().collect()
    }

    fn dependencies(&self) -> Vec<(&str, usize, &str)> {
        self.0.dependencies().iter().map(|arc| (arc.word.as_str(), arc.head, arc.relation.as_str())).collect()
    }

    fn brackets(&self) -> String {
        self.0.to_string()
    }

    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let (tree, format) = (self.0.clone(), options::format(py, format)?);
        attempt(py, Fault::Usage, move || tree.render(format))
    }
}
