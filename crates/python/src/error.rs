//! The exception of the package.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(oscsat, Error, PyValueError, "A request that oscsat cannot carry out.");

pub fn refusal(error: impl std::fmt::Display) -> PyErr {
    Error::new_err(error.to_string())
}
