//! `chartwright._native`: handles on the library's objects. The package around it gives them their
//! Python face, and `_native.pyi` their types.

mod annotated;
mod answer;
mod errors;
mod job;
mod options;
mod running;
mod sources;
mod studies;
mod treebanks;
mod verify;
mod weighted;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::annotated::Annotated;
    #[pymodule_export]
    use crate::answer::{Answer, Tree, render_all};
    #[pymodule_export]
    use crate::job::Job;
    #[pymodule_export]
    use crate::options::unused;
    #[pymodule_export]
    use crate::sources::{Grammar, Lattice, Laws, System, Weights};
    #[pymodule_export]
    use crate::studies::{Meter, Suite};
    #[pymodule_export]
    use crate::treebanks::{evaluate, read_treebank};
    #[pymodule_export]
    use crate::verify::verify;
    #[pymodule_export]
    use crate::weighted::{Sentences, train};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        crate::running::run(py, || chartwright::run_command(arguments))
    }
}
