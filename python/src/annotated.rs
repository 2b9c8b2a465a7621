//! Sentences with facts of their own.

use std::path::PathBuf;
use std::sync::Arc;

use chartwright::Argument;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyBaseException, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyList, PyString, PyTuple};

use crate::errors::{Fault, usage};
use crate::options::loader;
use crate::running::{attempt, briefly};

/// Lists and tuples in a fact may be nested so deep.
const DEEPEST: usize = 100;

#[pyclass(frozen, module = "chartwright._native")]
pub struct Annotated(pub Arc<chartwright::Annotated>);

#[derive(FromPyObject)]
enum Words {
    Text(String),
    Tokens(Vec<String>),
}

#[derive(FromPyObject)]
enum Rows<'py> {
    /// A shape, the bytes of doubles, and labels.
    Array(Vec<usize>, Bound<'py, PyBytes>, Vec<Bound<'py, PyAny>>),
    Listed(Vec<Vec<Bound<'py, PyAny>>>),
}

#[pymethods]
impl Annotated {
    #[new]
    fn new(words: Words, id: Option<String>) -> Self {
        let mut sentence = match words {
            Words::Text(text) => chartwright::Annotated::from_text(&text),
            Words::Tokens(tokens) => chartwright::Annotated::new(tokens),
        };
        id.into_iter().for_each(|id| sentence.set_id(id));
        Self(sentence.into())
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, reading: &Bound<'_, PyDict>) -> PyResult<Vec<Self>> {
        let loader = loader(reading)?;
        let sentences = attempt(py, Fault::Data, move || loader.sentences(path))?;
        Ok(sentences.into_iter().map(|sentence| Self(sentence.into())).collect())
    }

    fn with_text(&self, py: Python<'_>, facts: String) -> PyResult<Self> {
        let mut sentence = Arc::unwrap_or_clone(self.0.clone());
        attempt(py, Fault::Data, move || sentence.add_facts(&facts).map(|()| Self(sentence.into())))
    }

    /// They take the place of the relations' own.
    fn with_facts(&self, py: Python<'_>, facts: Vec<(String, Rows<'_>)>) -> PyResult<Self> {
        let mut sentence = Arc::unwrap_or_clone(self.0.clone());
        for (relation, rows) in facts {
            sentence.remove(&relation);
            match rows {
                Rows::Array(shape, bytes, labels) => {
                    let values =
                        bytes.as_bytes().as_chunks().0.iter().map(|&value| f64::from_ne_bytes(value));
                    let labels = arguments(&labels, 0)?;
                    briefly(py, || sentence.add_array(&relation, &shape, values.collect(), &labels))?;
                }
                Rows::Listed(rows) => {
                    for row in rows {
                        let row = arguments(&row, 0)?;
                        briefly(py, || sentence.add_fact(&relation, &row))?;
                    }
                }
            }
        }
        Ok(Self(sentence.into()))
    }

    fn id(&self) -> Option<String> {
        self.0.id()
    }

    fn text(&self) -> &str {
        self.0.text()
    }

    fn words(&self) -> &[String] {
        self.0.words()
    }

    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&str, Bound<'py, PyAny>)>> {
        self.0.facts().map(|(relation, row)| Ok((relation, value(py, &Argument::Tuple(row))?))).collect()
    }

    fn shape(&self, relation: &str) -> Option<&[usize]> {
        self.0.shape(relation)
    }

    fn error(&self, py: Python<'_>) -> Option<Py<PyBaseException>> {
        self.0.error().map(|error| Fault::Data.raise(py, error).into_value(py))
    }
}

fn arguments(values: &[Bound<'_, PyAny>], depth: usize) -> PyResult<Vec<Argument>> {
    values.iter().map(|value| argument(value, depth)).collect()
}

fn argument(value: &Bound<'_, PyAny>, depth: usize) -> PyResult<Argument> {
    if depth > DEEPEST {
        return Err(usage(value.py(), &format!("a fact is nested more than {DEEPEST} deep")));
    }
    let parts = || arguments(&value.extract::<Vec<_>>()?, depth + 1);
    if value.is_instance_of::<PyString>() {
        value.extract().map(Argument::Atom)
    } else if value.is_instance_of::<PyList>() {
        parts().map(Argument::List)
    } else if value.is_instance_of::<PyTuple>() {
        parts().map(Argument::Tuple)
    } else {
        let number =
            value.extract().map(Argument::Integer).or_else(|_| value.extract().map(Argument::Number));
        number.ok().filter(|_| !value.is_instance_of::<PyBool>()).ok_or_else(|| {
            PyTypeError::new_err(format!("a fact holds strings, numbers, lists and tuples, not {value:?}"))
        })
    }
}

fn value<'py>(py: Python<'py>, argument: &Argument) -> PyResult<Bound<'py, PyAny>> {
    let all = |parts: &[Argument]| parts.iter().map(|part| value(py, part)).collect::<PyResult<Vec<_>>>();
    match argument {
        Argument::Atom(name) => name.into_bound_py_any(py),
        Argument::Integer(number) => number.into_bound_py_any(py),
        Argument::Number(number) => number.into_bound_py_any(py),
        Argument::List(parts) => all(parts)?.into_bound_py_any(py),
        Argument::Tuple(parts) => Ok(PyTuple::new(py, all(parts)?)?.into_any()),
        _ => Ok(py.None().into_bound(py)),
    }
}
