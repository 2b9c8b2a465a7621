//! Keyword arguments as the library's options, and sentences as its inputs.

use std::time::Duration;

use chartwright::workbench::{Format, Input, Loader};
use chartwright::{Options, Search, Task};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::annotated::Annotated;
use crate::errors::usage;
use crate::running::briefly;
use crate::sources::{Lattice, Laws, System, Weights};

/// One keyword argument.
struct Argument<'py> {
    name: String,
    value: Bound<'py, PyAny>,
}

impl<'py> Argument<'py> {
    fn all(keywords: &Bound<'py, PyDict>) -> PyResult<Vec<Self>> {
        keywords.iter().map(|(name, value)| Ok(Self { name: name.extract()?, value })).collect()
    }

    fn get<T: FromPyObjectOwned<'py>>(&self, expected: &str) -> PyResult<T> {
        self.value.extract().map_err(|_| self.refusal(expected))
    }

    fn flag(&self) -> PyResult<bool> {
        self.get("True or False")
    }

    fn count<T: FromPyObjectOwned<'py>>(&self) -> PyResult<T> {
        self.get("a whole number, 0 or more")
    }

    fn search(&self) -> PyResult<Option<Search>> {
        const EXPECTED: &str = "'all', 'first' or 'commit'";
        match self.get::<Option<String>>(EXPECTED)?.as_deref() {
            None => Ok(None),
            Some("all") => Ok(Some(Search::All)),
            Some("first") => Ok(Some(Search::First)),
            Some("commit") => Ok(Some(Search::Commit)),
            Some(_) => Err(self.refusal(EXPECTED)),
        }
    }

    fn duration(&self) -> PyResult<Option<Duration>> {
        const EXPECTED: &str = "a number of seconds above 0, or None";
        match self.get::<Option<f64>>(EXPECTED)? {
            None => Ok(None),
            Some(seconds) if seconds > 0.0 => Ok(Duration::try_from_secs_f64(seconds).ok()),
            Some(_) => Err(self.refusal(EXPECTED)),
        }
    }

    fn refusal(&self, expected: &str) -> PyErr {
        usage(
            self.value.py(),
            &format!("`{}` cannot be {:?}\nhelp: it takes {expected}", self.name, self.value),
        )
    }

    fn unknown(&self) -> PyErr {
        PyTypeError::new_err(format!("there is no option `{}`", self.name))
    }
}

pub fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let (mut options, mut document) = (Options::default(), None);
    for argument in Argument::all(keywords)? {
        match argument.name.as_str() {
            "search" => options.search = argument.search()?,
            "prefer" => options.prefer = argument.get("texts such as 'shift > reduce'")?,
            "settings" => options.settings = argument.get("a dict of names and values")?,
            "exact" => options.exact = argument.flag()?,
            "second_pass" => options.second_pass = argument.flag()?,
            "factoring" => options = options.with_factoring(argument.flag()?),
            "trees" => options.trees = argument.count()?,
            "trace" => options.trace = argument.flag()?,
            "chart" => options.chart = argument.flag()?,
            "profile" => options.profile = argument.flag()?,
            "best" => options.best = argument.flag()?,
            "beam" => options.beam = argument.get("a number of bits, or None")?,
            "sum" => options.sum = argument.flag()?,
            "weights" => {
                let weights: Option<Py<Weights>> = argument.get("Weights, a path, or None")?;
                options.weights = weights.map(|weights| weights.get().0.clone());
            }
            "readings" => options.readings = argument.flag()?,
            "laws" => {
                let laws: Vec<Py<Laws>> = argument.get("Laws, a name or a path, or a list of those")?;
                options.laws = laws.iter().map(|laws| laws.get().0.clone()).collect();
            }
            "marginals" => options.marginals = argument.get("a relation's name or a term, or None")?,
            "_why_equal" => options.why_equal = argument.flag()?,
            "entropy" => options.entropy = argument.flag()?,
            "next_words" => options.next_words = argument.count()?,
            "max_items" => options.limits.items = argument.count()?,
            "max_inferences" => options.limits.inferences = argument.count()?,
            "max_steps" => options.limits.steps = argument.count()?,
            "max_term_size" => options.limits.term_size = argument.count()?,
            "max_depth" => options.limits.depth = argument.count()?,
            "max_memory" => options.limits.memory_mb = argument.count()?,
            "max_words" => options.limits.words = argument.count()?,
            "timeout" => options.limits.timeout = argument.duration()?,
            "_automata" => options.automata = argument.flag()?,
            "_document" => document = Some(argument.get::<(String, bool)>("a format and a flag")?),
            _ => return Err(argument.unknown()),
        }
    }
    if let Some((name, has_many)) = document {
        format(keywords.py(), &name)?.ask(&mut options, has_many);
    }
    Ok(options)
}

/// A note for each option that plays no part in the task.
#[pyfunction]
pub fn unused(task: &str, system: &System, keywords: &Bound<'_, PyDict>) -> PyResult<Vec<String>> {
    let task = match task {
        "parse" => Task::Parse,
        "step" => Task::Step,
        "explain" => Task::Explain,
        "metrics" => Task::Metrics,
        "verify" => Task::Verify,
        _ => return Err(usage(keywords.py(), &format!("there is no task `{task}`"))),
    };
    Ok(options(keywords)?.unused(task, &system.0))
}

pub fn loader(keywords: &Bound<'_, PyDict>) -> PyResult<Loader> {
    Argument::all(keywords)?.iter().try_fold(Loader::default(), |loader, argument| {
        match argument.name.as_str() {
            "encoding" => {
                let name: String = argument.get("the name of a code page")?;
                briefly(keywords.py(), || loader.with_encoding(&name))
            }
            "max_file_size" => Ok(loader.with_max_file_size(argument.count()?)),
            "timeout" => Ok(loader.with_timeout(argument.duration()?)),
            "max_memory" => Ok(loader.with_max_memory(argument.count()?)),
            "max_nesting" => Ok(loader.with_max_nesting(argument.count()?)),
            _ => Err(argument.unknown()),
        }
    })
}

pub fn format(py: Python<'_>, name: &str) -> PyResult<Format> {
    briefly(py, || name.parse())
}

pub fn input(sentence: &Bound<'_, PyAny>) -> PyResult<Input> {
    if sentence.is_instance_of::<PyString>() {
        Ok(Input::Text(sentence.extract()?))
    } else if let Ok(lattice) = sentence.cast::<Lattice>() {
        Ok(Input::Lattice(lattice.get().0.clone()))
    } else if let Ok(annotated) = sentence.cast::<Annotated>() {
        Ok(Input::Annotated((*annotated.get().0).clone()))
    } else {
        Ok(Input::Tokens(sentence.extract()?))
    }
}
