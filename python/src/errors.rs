//! The library's errors as the exceptions of `chartwright._errors`.

use chartwright::Error;
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

/// What an error is blamed on, unless it is a limit.
#[derive(Clone, Copy)]
pub enum Fault {
    Rules,
    Grammar,
    Data,
    Usage,
    /// Where a system meets a grammar, it is the file that the error points at.
    Either,
}

impl Fault {
    pub fn raise(self, py: Python<'_>, error: &Error) -> PyErr {
        let is_in_rules = error.file().is_some_and(|file| file.ends_with(".rules"));
        let class = match self {
            _ if error.is_limit() => "LimitError",
            Self::Rules => "RuleError",
            Self::Grammar => "GrammarError",
            Self::Data => "DataError",
            Self::Either if is_in_rules => "RuleError",
            Self::Either if error.file().is_some() => "GrammarError",
            Self::Either | Self::Usage => "UsageError",
        };
        let shown = error.to_string();
        let shown = shown.strip_prefix("error: ").unwrap_or(&shown);
        exception(
            py,
            class,
            (shown, error.message(), error.file(), error.line(), error.column(), error.remedies()),
        )
    }
}

pub fn usage(py: Python<'_>, message: &str) -> PyErr {
    exception(py, "UsageError", (message,))
}

pub fn internal(py: Python<'_>, cause: &str) -> PyErr {
    exception(py, "InternalError", (format!("a bug in Chartwright: {cause}"),))
}

fn exception<'py>(py: Python<'py>, class: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    let made = py.import("chartwright._errors").and_then(|module| module.getattr(class)?.call1(arguments));
    made.map_or_else(|error| error, PyErr::from_value)
}
