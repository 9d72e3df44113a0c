//! Diagnostics as the classes of `_diagnostics.py`, with places in the characters that Python counts.

use mathpress::Diagnostic;
use pyo3::prelude::*;

const MODULE: &str = "mathpress._diagnostics";

/// Those that name no file lie in `tex`.
pub fn to_python(python: Python<'_>, all: &[Diagnostic], tex: &str) -> PyResult<Vec<Py<PyAny>>> {
    let one = |own: &Diagnostic| {
        let text = own.file.as_ref().map_or(tex, |file| &file.text);
        let [before, through] = [own.span.start, own.span.end].map(|byte| &text[..text.floor_char_boundary(byte)]);
        python.import(MODULE)?.getattr("Diagnostic")?.call1((
            if own.is_error() { "error" } else { "warning" },
            own.code,
            &own.message,
            &own.hint,
            own.file.as_ref().map(|file| &file.name),
            before.matches('\n').count() + 1,
            before.rsplit('\n').next().unwrap_or_default().chars().count() + 1,
            before.chars().count(),
            through.chars().count(),
        ))
    };
    all.iter().map(|own| one(own).map(Bound::unbind)).collect()
}

/// Raises `TexError` if any is an error.
pub fn refuse_errors(python: Python<'_>, all: &[Diagnostic], tex: &str) -> PyResult<()> {
    if !all.iter().any(Diagnostic::is_error) {
        return Ok(());
    }
    Err(PyErr::from_value(python.import(MODULE)?.getattr("TexError")?.call1((to_python(python, all, tex)?,))?))
}
