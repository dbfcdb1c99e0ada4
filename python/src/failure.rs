//! Errors and panics as the package's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lindley::ErrorKind;
use polars_error::PolarsError;
use pyo3::prelude::*;

pyo3::import_exception!(lindley, Error);
pyo3::import_exception!(lindley, InputError);
pyo3::import_exception!(lindley, UsageError);
pyo3::import_exception!(lindley, NoSolutionError);

pub fn of_library(error: lindley::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input => InputError::new_err(message),
        ErrorKind::Usage => UsageError::new_err(message),
        ErrorKind::NoSolution => NoSolutionError::new_err(message),
        _ => Error::new_err(message),
    }
}

pub fn of_arrow(error: PolarsError) -> PyErr {
    InputError::new_err(format!("the frame cannot be read: {error}"))
}

/// PyO3 would raise a panic as a `BaseException`, which `except Exception` lets through.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
        Err(Error::new_err(format!("a fault in lindley: {cause}")))
    })
}
