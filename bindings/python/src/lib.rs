//! `mathpress._native`, which `../python/mathpress` wraps.

mod compiler;
mod diagnostics;
mod formula;
mod guard;

use std::{ffi::OsString, io::ErrorKind, path::PathBuf};

use mathpress::cli::embedded;
use pyo3::{
    exceptions::{PyOSError, PyValueError},
    prelude::*,
};

#[pyfunction]
fn convert(python: Python<'_>, arguments: Vec<OsString>) -> PyResult<Vec<Py<PyAny>>> {
    match python.detach(|| guard::on_all_cores(None, || embedded::convert(arguments)))? {
        Ok(diagnostics) => diagnostics::to_python(python, &diagnostics, ""),
        Err(error) if error.kind() == ErrorKind::InvalidInput => Err(PyValueError::new_err(error.to_string())),
        Err(error) => Err(PyOSError::new_err(error.to_string())),
    }
}

#[pyfunction]
fn run(program: PathBuf, leading: Vec<OsString>, code_file: PathBuf, arguments: Vec<OsString>) -> u8 {
    embedded::run(embedded::Host { program, arguments: leading, code_file }, arguments)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<compiler::Compiler>()?;
    module.add_class::<formula::Formula>()?;
    module.add_function(wrap_pyfunction!(convert, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
