//! Languages from and to patterns, files and lists of words. Warnings are handed back with the result.

use std::path::PathBuf;

use lazyfa::{Dialect, Format, ReadOptions, Source, WriteOptions, Written};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::call::Call;
use crate::errors::choose;
use crate::language::Language;

pub(crate) fn dialect_named(name: &str) -> PyResult<Dialect> {
    choose("dialect", name, &Vec::from_iter(Dialect::ALL.iter().map(|&dialect| (dialect.name(), dialect))))
}

fn format_named(name: &str) -> PyResult<Format> {
    choose("format", name, &Vec::from_iter(Format::ALL.iter().map(|&format| (format.name(), format))))
}

fn reading(call: &Call, bytes: bool) -> ReadOptions {
    ReadOptions::new().limits(call.limits.clone()).bytes(bytes)
}

#[pyfunction]
pub(crate) fn pattern(
    py: Python<'_>,
    call: &Call,
    text: &str,
    dialect: &str,
    flags: &str,
    search: bool,
    bytes: bool,
) -> PyResult<Language> {
    let options = reading(call, bytes).dialect(dialect_named(dialect)?).flags(flags).search(search);
    call.run(py, |_| options.pattern(text)).map(Language)
}

#[pyfunction]
pub(crate) fn from_words(
    py: Python<'_>,
    call: &Call,
    words: Vec<PyBackedBytes>,
    bytes: bool,
) -> PyResult<Language> {
    call.run(py, |_| reading(call, bytes).words(&words)).map(Language)
}

/// The format, the silent labels, the hidden actions, and whether intervals range over bytes.
type Reading = (Option<String>, Vec<String>, Vec<String>, bool);

fn load(py: Python<'_>, call: &Call, source: Source<'_>, how: Reading) -> PyResult<(Language, Vec<String>)> {
    let (format, silent, hidden, bytes) = how;
    let mut options = silent.iter().fold(reading(call, bytes), ReadOptions::silent);
    options = hidden.iter().fold(options, ReadOptions::hide);
    if let Some(format) = format {
        options = options.format(format_named(&format)?);
    }
    let loaded = call.run(py, |_| options.load(source))?;
    let mut warnings = Vec::from_iter(loaded.warnings.iter().map(ToString::to_string));
    for (option, given, found) in [("silent", silent, loaded.silenced), ("hide", hidden, loaded.hidden)] {
        let unused = given.iter().filter(|name| !found.contains(name));
        warnings.extend(unused.map(|name| format!("{option}: the automaton has no {name:?}")));
    }
    Ok((Language(loaded.language), warnings))
}

#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    call: &Call,
    path: PathBuf,
    how: Reading,
) -> PyResult<(Language, Vec<String>)> {
    load(py, call, Source::File(&path), how)
}

#[pyfunction]
pub(crate) fn parse(
    py: Python<'_>,
    call: &Call,
    content: &[u8],
    how: Reading,
) -> PyResult<(Language, Vec<String>)> {
    load(py, call, Source::Content(content), how)
}

#[pyfunction]
pub(crate) fn to_pattern(py: Python<'_>, call: &Call, language: &Language) -> PyResult<String> {
    call.run(py, |checker| checker.to_pattern(&language.0))
}

/// Stores `language` under the call's options, and has it written on the same clock.
fn write(
    py: Python<'_>,
    call: &Call,
    language: &Language,
    format: Option<&str>,
    put: impl FnOnce(WriteOptions, &lazyfa::Language) -> lazyfa::Result<Written> + Send,
) -> PyResult<Vec<String>> {
    let limits = call.limits.start().limits();
    let mut options = WriteOptions::new().limits(limits.clone());
    if let Some(format) = format {
        options = options.format(format_named(format)?);
    }
    Ok(call.run(py, |checker| put(options, &checker.clone().limits(limits).stored(&language.0)?))?.warnings)
}

#[pyfunction]
pub(crate) fn to_text(
    py: Python<'_>,
    call: &Call,
    language: &Language,
    format: &str,
) -> PyResult<(String, Vec<String>)> {
    let mut text = Vec::new();
    let warnings =
        write(py, call, language, Some(format), |options, stored| options.write(stored, &mut text))?;
    Ok((String::from_utf8_lossy(&text).into_owned(), warnings))
}

#[pyfunction]
pub(crate) fn save(
    py: Python<'_>,
    call: &Call,
    language: &Language,
    path: PathBuf,
    format: Option<&str>,
) -> PyResult<Vec<String>> {
    write(py, call, language, format, |options, stored| options.save(stored, path))
}
