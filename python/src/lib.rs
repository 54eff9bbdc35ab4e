//! `noether_lab._core`: the crate's API with NumPy's arrays, JSON for all else, and Python's exceptions.
//!
//! `noether_lab/_core.pyi` has its signatures. The package's Python checks shapes and gives results their classes.

mod jobs;
mod model;
mod source;
mod watch;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command, and gives its exit code.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
    py.detach(|| watch::guarded(|| Ok(noether_lab::command(arguments))))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::Model>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(jobs::run, module)?)?;
    module.add_function(wrap_pyfunction!(jobs::sweep, module)?)
}
