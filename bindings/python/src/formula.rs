//! The class `Formula`.

use mathpress::{Input, Picture, Printer};
use pyo3::{
    exceptions::{PyRuntimeError, PyUserWarning},
    prelude::*,
};

use crate::guard;

/// A compiled formula. An error is marked in its MathML, and the rest is converted.
// It keeps the markup and not the tree, which is several times as large: a caller may hold millions.
#[pyclass(frozen, module = "mathpress")]
pub struct Formula {
    /// The MathML.
    #[pyo3(get)]
    pub mathml: String,
    /// The errors and the warnings.
    #[pyo3(get)]
    pub diagnostics: Vec<Py<PyAny>>,
    /// Whether any diagnostic is an error.
    #[pyo3(get)]
    pub has_errors: bool,
}

impl Formula {
    /// What print has to say, as of a missing glyph, is issued as warnings.
    fn print<T: Send>(&self, python: Python<'_>, write: impl FnOnce(Picture) -> T + Send) -> PyResult<T> {
        let mut faults = Vec::new();
        let draw = || {
            let formula = mathpress::Compiler::default().compile(Input::mathml(&self.mathml));
            write(Printer::default().lay_out(&formula.tree, &mut faults))
        };
        let printed = python.detach(|| guard::here(draw))?;
        for fault in faults {
            python.import("warnings")?.call_method1("warn", (fault.message, python.get_type::<PyUserWarning>()))?;
        }
        Ok(printed)
    }
}

#[pymethods]
impl Formula {
    /// For `pickle`.
    #[new]
    fn new(mathml: String, diagnostics: Vec<Py<PyAny>>, has_errors: bool) -> Self {
        Self { mathml, diagnostics, has_errors }
    }

    fn __getnewargs__(&self) -> (&str, &[Py<PyAny>], bool) {
        (&self.mathml, &self.diagnostics, self.has_errors)
    }

    /// SVG that needs no font, with its size in em and its ink in `currentColor`.
    fn to_svg(&self, python: Python<'_>) -> PyResult<String> {
        self.print(python, |picture| picture.to_svg())
    }

    /// A PDF of one page, cropped to the formula.
    fn to_pdf(&self, python: Python<'_>) -> PyResult<Vec<u8>> {
        self.print(python, |picture| picture.to_pdf())?.map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    /// For Jupyter. A notebook may have no math font, so this is SVG, which takes the size and colour of its theme.
    fn _repr_html_(&self, python: Python<'_>) -> PyResult<String> {
        Ok(format!("<span style=\"font-size:1.3em\">{}</span>", self.to_svg(python)?))
    }

    fn __str__(&self) -> &str {
        &self.mathml
    }

    fn __repr__(&self) -> String {
        format!("<mathpress.Formula {}>", self.mathml)
    }
}
