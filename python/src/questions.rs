//! Questions, membership and runs.

use lazyfa::{Error, Question, Side, StateName, Word};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::call::Call;
use crate::errors::{choose, exception, gave_up};
use crate::language::Language;
use crate::symbols::{self, names};

/// The witness, its side, its repeatable part, and the states explored.
type Answer<'py> = (Option<Bound<'py, PyAny>>, Option<&'static str>, Option<(usize, usize)>, u64);

/// A question about one language does not look at `right`.
#[pyfunction]
pub(crate) fn ask<'py>(
    py: Python<'py>,
    call: &Call,
    question: &str,
    left: &Language,
    right: &Language,
) -> PyResult<Answer<'py>> {
    let (left, right) = (&left.0, &right.0);
    let questions = [
        ("included", Question::Included(left, right)),
        ("equivalent", Question::Equivalent(left, right)),
        ("empty", Question::Empty(left)),
        ("universal", Question::Universal(left)),
        ("finite", Question::Finite(left)),
        ("cofinite", Question::Cofinite(left)),
    ];
    let question = choose("question", question, &questions)?;
    let report = call.run(py, |checker| Ok(checker.ask(question)))?;
    let word = |witness| symbols::word(py, witness);
    let witness = match report.verdict {
        Ok(ref verdict) => verdict.witness(),
        Err(Error::GaveUp(limit)) => {
            return Err(gave_up(py, limit, report.stats.found().map(word).transpose()?));
        }
        Err(error) => return Err(exception(py, error)),
    };
    let side = witness
        .and_then(|witness| witness.side())
        .map(|side| if side == Side::Left { "left" } else { "right" });
    let repeatable = witness.and_then(|witness| witness.repeatable()).map(|part| (part.start, part.end));
    Ok((witness.map(word).transpose()?, side, repeatable, report.stats.explored()))
}

#[pyfunction]
pub(crate) fn accepts(
    py: Python<'_>,
    call: &Call,
    language: &Language,
    word: &Bound<'_, PyAny>,
) -> PyResult<bool> {
    if let Ok(text) = word.cast::<PyString>() {
        let text = text.to_str()?;
        return call.run(py, |checker| checker.member(&language.0, &Word::from_text(text, &language.0)?));
    }
    let symbols = names(word)?;
    call.run(py, |checker| checker.member(&language.0, &Word::from_symbols(symbols, &language.0)?))
}

/// Each state of a run, after the position of the symbol that led to it.
type Run = Vec<(Option<usize>, Py<PyAny>)>;

#[pyfunction]
pub(crate) fn trace(
    py: Python<'_>,
    call: &Call,
    language: &Language,
    word: &Bound<'_, PyAny>,
) -> PyResult<Option<Run>> {
    let symbols = names(word)?;
    let state = |name| match name {
        StateName::Number(number) => number.into_py_any(py),
        StateName::Name(name) => name.into_py_any(py),
        _ => Ok(py.None()),
    };
    let steps = call.run(py, |checker| checker.trace(&language.0, symbols))?;
    steps
        .map(|steps| steps.into_iter().map(|step| Ok((step.position, state(step.state)?))).collect())
        .transpose()
}
