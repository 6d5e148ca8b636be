//! The words of a language: listed, drawn and counted.

use std::ops::Bound::{self as End, Included, Unbounded};
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

use crate::call::{Call, natural};
use crate::language::Language;
use crate::symbols;

/// The least and the greatest length.
type Lengths<'py> = (Bound<'py, PyAny>, Option<Bound<'py, PyAny>>);

fn range((least, most): Lengths<'_>) -> PyResult<(End<u64>, End<u64>)> {
    let most = most.map(|most| natural("max_length", &most)).transpose()?;
    Ok((Included(natural("min_length", &least)?), most.map_or(Unbounded, Included)))
}

#[pyclass(module = "lazyfa._native")]
pub(crate) struct Words {
    call: Py<Call>,
    /// It is never locked: Python's objects must be `Sync`, and PyO3 lends this one to one thread.
    words: Mutex<lazyfa::Words>,
}

#[pymethods]
impl Words {
    fn next<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let words = self.words.get_mut().unwrap_or_else(PoisonError::into_inner);
        let next = self.call.get().run(py, |_| words.next().transpose())?;
        next.map(|word| symbols::word(py, &word)).transpose()
    }
}

/// With a `seed`, they are drawn at random.
#[pyfunction]
pub(crate) fn words(
    py: Python<'_>,
    call: Py<Call>,
    language: &Language,
    lengths: Lengths<'_>,
    seed: Option<u64>,
) -> PyResult<Words> {
    let lengths = range(lengths)?;
    let words = call.get().run(py, |checker| match seed {
        Some(seed) => checker.sample(&language.0, lengths, seed),
        None => checker.enumerate(&language.0, lengths),
    })?;
    Ok(Words { call, words: Mutex::new(words) })
}

/// The digits of a finite number in base 256, the least first.
#[pyfunction]
pub(crate) fn count(
    py: Python<'_>,
    call: &Call,
    language: &Language,
    lengths: Lengths<'_>,
) -> PyResult<Option<Vec<u8>>> {
    let lengths = range(lengths)?;
    call.run(py, |checker| Ok(checker.count(&language.0, lengths)?.to_le_bytes()))
}
