//! Languages and their operators.

use lazyfa::AlphabetKind;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{natural, shielded};
use crate::symbols::{name, names};

#[pyclass(frozen, module = "lazyfa._native")]
pub(crate) struct Language(pub(crate) lazyfa::Language);

#[pymethods]
impl Language {
    #[staticmethod]
    fn nothing() -> Self {
        Self(lazyfa::Language::nothing())
    }

    #[staticmethod]
    fn empty_word() -> Self {
        Self(lazyfa::Language::empty_word())
    }

    /// Whether it is one operand over all characters, and whether over all bytes.
    fn reads(&self) -> (bool, bool) {
        let kind = self.0.alphabet().map(|alphabet| alphabet.kind());
        (kind == Some(AlphabetKind::Unicode), kind == Some(AlphabetKind::Bytes))
    }

    /// Its symbols, if it is one operand over names.
    fn names(&self) -> Option<Vec<String>> {
        let alphabet = self.0.alphabet().filter(|alphabet| alphabet.kind() == AlphabetKind::Names)?;
        Some(alphabet.names().map(String::from).collect())
    }

    fn complement(&self) -> Self {
        Self(self.0.complement())
    }

    fn star(&self) -> Self {
        Self(self.0.star())
    }

    fn plus(&self) -> Self {
        Self(self.0.plus())
    }

    fn optional(&self) -> Self {
        Self(self.0.optional())
    }

    fn reverse(&self) -> Self {
        Self(self.0.reverse())
    }

    fn intersection(&self, other: &Self) -> Self {
        Self(self.0.intersection(&other.0))
    }

    fn union(&self, other: &Self) -> Self {
        Self(self.0.union(&other.0))
    }

    fn difference(&self, other: &Self) -> Self {
        Self(self.0.difference(&other.0))
    }

    fn symmetric_difference(&self, other: &Self) -> Self {
        Self(self.0.symmetric_difference(&other.0))
    }

    fn concat(&self, other: &Self) -> Self {
        Self(self.0.concat(&other.0))
    }

    fn left_quotient(&self, other: &Self) -> Self {
        Self(self.0.left_quotient_by(&other.0))
    }

    fn right_quotient(&self, other: &Self) -> Self {
        Self(self.0.right_quotient_by(&other.0))
    }

    fn repeat(&self, least: &Bound<'_, PyAny>, most: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let least = natural("a count", least)?;
        Ok(Self(match most {
            Some(most) => self.0.repeat(least..=natural("a count", most)?),
            None => self.0.repeat(least..),
        }))
    }

    fn rename(&self, py: Python<'_>, pairs: &Bound<'_, PyDict>) -> PyResult<Self> {
        let pairs: PyResult<Vec<_>> = pairs.iter().map(|(old, new)| Ok((name(&old)?, name(&new)?))).collect();
        let pairs = pairs?;
        shielded(py, || self.0.rename(pairs)).map(Self)
    }

    fn hide(&self, py: Python<'_>, symbols: &Bound<'_, PyAny>) -> PyResult<Self> {
        let symbols = names(symbols)?;
        shielded(py, || self.0.hide(symbols)).map(Self)
    }
}
