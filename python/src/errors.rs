//! The library's errors as Python's exceptions, whose classes are in `_errors.py`.

use std::any::Any;

use lazyfa::{Error, InputError, Limit};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// The exception that the function `name` of `_errors.py` makes.
fn made_by<'py>(py: Python<'py>, name: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    let made = py.import("lazyfa._errors").and_then(|module| module.call_method1(name, arguments));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub(crate) fn exception(py: Python<'_>, error: Error) -> PyErr {
    match error {
        Error::Input(fault) => input_error(py, &fault),
        Error::GaveUp(limit) => gave_up(py, limit, None),
        Error::Io { ref path, ref source, .. } => match source.raw_os_error() {
            Some(code) => made_by(py, "os_error", (code, path)),
            None => PyOSError::new_err(error.to_string()),
        },
        _ => made_by(py, "refusal", (error.to_string(),)),
    }
}

pub(crate) fn input_error(py: Python<'_>, fault: &InputError) -> PyErr {
    made_by(py, "input_error", (fault.to_string(), fault.cause(), fault.file(), fault.line(), fault.column()))
}

pub(crate) fn gave_up<'py>(py: Python<'py>, limit: Limit, found: Option<Bound<'py, PyAny>>) -> PyErr {
    let name = match limit {
        Limit::Timeout => "timeout",
        Limit::Memory => "memory",
        Limit::States => "states",
        _ => "cancelled",
    };
    made_by(py, "GaveUp", (limit.to_string(), name, found))
}

/// The exception for which a callback unwound, or else one that tells of the panic.
pub(crate) fn unwound(payload: Box<dyn Any + Send>) -> PyErr {
    payload.downcast::<PyErr>().map(|raised| *raised).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        PyRuntimeError::new_err(format!("a bug in lazyfa: {message}"))
    })
}

/// The one of the `choices` for `option` that has this `name`.
pub(crate) fn choose<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        let known = Vec::from_iter(choices.iter().map(|(known, _)| format!("'{known}'"))).join(", ");
        PyValueError::new_err(format!("{option} must be one of {known}, not '{}'", lazyfa::printable(name)))
    })
}
