//! The class `Compiler`.

use std::{
    num::NonZeroUsize,
    sync::{Arc, Mutex},
};

use mathpress::{Diagnostic, Dialect, Input, Markup, Options, SourceFile};
use pyo3::{
    exceptions::{PyTypeError, PyValueError},
    prelude::*,
    pybacked::PyBackedStr,
    types::{PyDict, PyString},
};
use rayon::prelude::*;

use crate::{diagnostics, formula::Formula, guard};

/// `compile_many` looks for Ctrl-C after this many formulas, and gives a thread this many at a time.
const BATCH: usize = 1 << 16;
const SHARE: usize = 64;

const DIALECTS: [(&str, Dialect); 2] = [("latex", Dialect::Latex), ("mediawiki", Dialect::MediaWiki)];
const MARKUPS: [(&str, Markup); 4] = [
    ("presentation", Markup::Presentation),
    ("content", Markup::Content),
    ("strict", Markup::Strict),
    ("parallel", Markup::Parallel),
];

fn choose<T: Copy>(option: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == given).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("{option} is one of {}, not {given:?}", names.join(", ")))
    })
}

/// A compiler for one thread, and the memory of its last formula.
type Worker = Box<(mathpress::Compiler, mathpress::Formula)>;

/// MathML and its faults, which need no lock of the interpreter.
type Compiled = (String, Vec<Diagnostic>);

/// Compiles formulas with one preamble. Threads may share it, and it can be pickled.
///
/// An error in the preamble raises TexError. No formula sees the definitions of another, and none reads a file.
#[pyclass(frozen, module = "mathpress")]
pub struct Compiler {
    options: Options,
    model: mathpress::Compiler,
    idle: Mutex<Vec<Worker>>,
}

impl Compiler {
    /// A worker that has panicked is not given back. The lock is never waited for, since after a `fork` the thread
    /// that holds it may be gone.
    fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        let idle = self.idle.try_lock().ok().and_then(|mut idle| idle.pop());
        let mut worker = idle.unwrap_or_else(|| Box::new((self.model.clone(), mathpress::Formula::default())));
        let result = work(&mut worker);
        if let Ok(mut idle) = self.idle.try_lock() {
            idle.push(worker);
        }
        result
    }

    fn compile_one(&self, python: Python<'_>, tex: &str, display: bool) -> PyResult<Compiled> {
        python.detach(|| guard::here(|| self.with_worker(|worker| compile(worker, tex, display))))
    }
}

fn compile(worker: &mut Worker, tex: &str, display: bool) -> Compiled {
    let (compiler, formula) = &mut **worker;
    compiler.compile_into(Input::tex(tex).with_display(display.then_some(true)), formula);
    (formula.tree.to_xml(&Default::default()), std::mem::take(&mut formula.diagnostics))
}

fn to_python(python: Python<'_>, (mut mathml, faults): Compiled, tex: &str) -> PyResult<Formula> {
    mathml.shrink_to_fit();
    let has_errors = faults.iter().any(Diagnostic::is_error);
    Ok(Formula { mathml, diagnostics: diagnostics::to_python(python, &faults, tex)?, has_errors })
}

#[pymethods]
impl Compiler {
    #[new]
    #[pyo3(signature = (
        preamble = "", *, dialect = "latex", markup = "presentation", intent = false, annotate = false, decimal_comma = false
    ))]
    fn new(
        python: Python<'_>,
        preamble: &str,
        dialect: &str,
        markup: &str,
        intent: bool,
        annotate: bool,
        decimal_comma: bool,
    ) -> PyResult<Self> {
        let mut options = Options::default();
        options.preambles.extend((!preamble.is_empty()).then(|| Arc::new(SourceFile::new("<preamble>", preamble))));
        options.dialect = choose("dialect", dialect, &DIALECTS)?;
        options.markup = choose("markup", markup, &MARKUPS)?;
        (options.intent, options.annotate, options.decimal_comma) = (intent, annotate, decimal_comma);
        let model = python.detach(|| guard::here(|| mathpress::Compiler::new(&options)))?;
        diagnostics::refuse_errors(python, model.setup_diagnostics(), "")?;
        Ok(Self { options, model, idle: Mutex::default() })
    }

    /// The warnings about the preamble.
    #[getter]
    fn diagnostics(&self, python: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        diagnostics::to_python(python, self.model.setup_diagnostics(), "")
    }

    /// A formula as MathML. An error in it raises TexError.
    #[pyo3(signature = (tex, display = false))]
    fn to_mathml(&self, python: Python<'_>, tex: &str, display: bool) -> PyResult<String> {
        let (mathml, faults) = self.compile_one(python, tex, display)?;
        diagnostics::refuse_errors(python, &faults, tex).map(|()| mathml)
    }

    /// A formula with its diagnostics. An error is marked in it, and the rest is converted.
    #[pyo3(signature = (tex, display = false))]
    fn compile(&self, python: Python<'_>, tex: &str, display: bool) -> PyResult<Formula> {
        to_python(python, self.compile_one(python, tex, display)?, tex)
    }

    /// As `compile`, for many formulas, in their order. It uses a thread for each core unless it is told a number.
    #[pyo3(signature = (formulas, display = false, *, threads = None))]
    fn compile_many(
        &self,
        python: Python<'_>,
        formulas: &Bound<'_, PyAny>,
        display: bool,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Vec<Formula>> {
        if formulas.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("formulas must be many strings, and this is one"));
        }
        let (mut given, mut all) = (formulas.try_iter()?, Vec::new());
        loop {
            let batch: Vec<PyBackedStr> =
                given.by_ref().take(BATCH).map(|tex| tex?.extract()).collect::<PyResult<_>>()?;
            let share = |share: &[PyBackedStr]| {
                self.with_worker(|worker| share.iter().map(|tex| compile(worker, tex, display)).collect::<Vec<_>>())
            };
            let threads = threads.map(|threads| threads.get().min(batch.len().div_ceil(SHARE)));
            let shares: Vec<_> = python.detach(|| match batch.len() {
                ..=SHARE => guard::here(|| vec![share(&batch)]),
                _ => guard::on_all_cores(threads, || batch.par_chunks(SHARE).map(share).collect()),
            })?;
            for (compiled, tex) in shares.into_iter().flatten().zip(&batch) {
                all.push(to_python(python, compiled, tex)?);
            }
            python.check_signals()?;
            if batch.len() < BATCH {
                return Ok(all);
            }
        }
    }

    fn __getnewargs_ex__<'py>(&self, python: Python<'py>) -> PyResult<((&str,), Bound<'py, PyDict>)> {
        let (options, keywords) = (&self.options, PyDict::new(python));
        keywords.set_item("dialect", DIALECTS.iter().find(|own| own.1 == options.dialect).map(|own| own.0))?;
        keywords.set_item("markup", MARKUPS.iter().find(|own| own.1 == options.markup).map(|own| own.0))?;
        keywords.set_item("intent", options.intent)?;
        keywords.set_item("annotate", options.annotate)?;
        keywords.set_item("decimal_comma", options.decimal_comma)?;
        Ok(((options.preambles.first().map_or("", |preamble| &preamble.text),), keywords))
    }
}
