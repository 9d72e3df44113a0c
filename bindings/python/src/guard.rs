//! Keeping the interpreter alive, whatever the input and whichever thread calls.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::{PyResult, exceptions::PyRuntimeError};

/// The limits on nesting reckon with this much. A thread of Python's may have as little as 32 KiB.
const LEAST_STACK: usize = 2 << 20;
const STACK: usize = 16 << 20;

/// Does work with stack enough. A panic becomes an exception that `except Exception` catches, as PyO3's own is not.
pub fn here<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    stacker::maybe_grow(LEAST_STACK, STACK, || catch_unwind(AssertUnwindSafe(work))).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        PyRuntimeError::new_err(format!("a bug in mathpress: {}", message.unwrap_or("it has panicked")))
    })
}

/// As [`here`], with threads for rayon. They end with the call: those of a lasting pool would be missing after a
/// `fork`, and `multiprocessing` would wait for them for ever.
pub fn on_all_cores<T: Send>(threads: Option<usize>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK);
    let done = builder.build_scoped(|thread| thread.run(), |pool| pool.install(|| here(work)));
    done.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?
}
