//! Symbols and words, between Python's values and the library's strings.

use lazyfa::{AlphabetKind, Witness};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};

/// The name of a symbol: a `str` itself, the character of one byte, or the digits of an `int`.
pub(crate) fn name(symbol: &Bound<'_, PyAny>) -> PyResult<String> {
    if let Ok(text) = symbol.cast::<PyString>() {
        Ok(text.to_str()?.to_owned())
    } else if let Some(byte) = byte(symbol) {
        Ok(char::from(byte).into())
    } else if let Ok(number) = symbol.extract::<i128>() {
        Ok(number.to_string())
    } else {
        Err(PyTypeError::new_err(format!("a symbol is a str, an int or one byte, not {symbol:?}")))
    }
}

pub(crate) fn byte(symbol: &Bound<'_, PyAny>) -> Option<u8> {
    if let &[byte] = symbol.cast::<PyBytes>().ok()?.as_bytes() { Some(byte) } else { None }
}

/// The names of the symbols of a word or an alphabet.
pub(crate) fn names(symbols: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    match symbols.cast::<PyBytes>() {
        Ok(bytes) => Ok(bytes.as_bytes().iter().map(|&byte| char::from(byte).into()).collect()),
        Err(_) => symbols.try_iter()?.map(|symbol| name(&symbol?)).collect(),
    }
}

/// A `str` over characters, `bytes` over bytes, and otherwise a tuple.
pub(crate) fn word<'py>(py: Python<'py>, witness: &Witness) -> PyResult<Bound<'py, PyAny>> {
    if witness.kind() == AlphabetKind::Unicode {
        Ok(PyString::new(py, &witness.text()).into_any())
    } else if witness.kind() == AlphabetKind::Bytes
        && let Some(bytes) = witness.bytes()
    {
        Ok(PyBytes::new(py, &bytes).into_any())
    } else {
        Ok(PyTuple::new(py, witness.symbols())?.into_any())
    }
}
