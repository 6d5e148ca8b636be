//! Automata from lists of edges.

use lazyfa::Builder;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

use crate::call::Call;
use crate::language::Language;
use crate::symbols::{byte, name, names};

/// The language, and its states in the order of their numbers.
#[pyfunction]
pub(crate) fn from_edges<'py>(
    py: Python<'py>,
    call: &Call,
    edges: &Bound<'py, PyTuple>,
    initial: &Bound<'py, PyTuple>,
    accepting: &Bound<'py, PyTuple>,
    symbols: &Bound<'py, PyAny>,
) -> PyResult<(Language, Bound<'py, PyList>)> {
    let (mut builder, numbers) = (lazyfa::Language::builder(), PyDict::new(py));
    let number = |state: Bound<'py, PyAny>| match numbers.get_item(&state)? {
        Some(known) => known.extract::<u32>(),
        None => numbers.set_item(state, numbers.len()).map(|()| numbers.len() as u32 - 1),
    };
    for state in initial {
        builder.initial(number(state)?);
    }
    for (index, edge) in edges.iter().enumerate() {
        py.check_signals()?;
        let Ok((source, label, target)) = edge.extract::<(_, Bound<'py, PyAny>, _)>() else {
            return Err(PyTypeError::new_err(format!(
                "edge {index} is {edge:?}, not (source, label, target)"
            )));
        };
        add(&mut builder, number(source)?, &label, number(target)?)?;
    }
    for state in accepting {
        builder.accepting(number(state)?);
    }
    for symbol in names(symbols)? {
        builder.symbol(&symbol);
    }
    Ok((Language(call.run(py, |_| builder.finish_within(&call.limits))?), numbers.keys()))
}

fn add(builder: &mut Builder, source: u32, label: &Bound<'_, PyAny>, target: u32) -> PyResult<()> {
    if label.is_none() {
        builder.epsilon(source, target);
    } else if let Some(byte) = byte(label) {
        builder.byte_edge(source, byte..=byte, target);
    } else if !label.is_instance_of::<PyTuple>() {
        match name(label)?.as_str() {
            // Other libraries mean a silent step by it.
            "" => return Err(PyValueError::new_err("a label cannot be ''; that of a silent step is None")),
            name => builder.edge(source, name, target),
        };
    } else if let Ok((first, last)) = label.extract::<(char, char)>()
        && first <= last
    {
        builder.range_edge(source, first..=last, target);
    } else if let Ok((first, last)) = label.extract::<(Bound<'_, PyAny>, Bound<'_, PyAny>)>()
        && let (Some(first), Some(last)) = (byte(&first), byte(&last))
        && first <= last
    {
        builder.byte_edge(source, first..=last, target);
    } else {
        let cause = format!("a range is two ascending characters or bytes, not {label:?}");
        return Err(PyValueError::new_err(cause));
    }
    Ok(())
}
