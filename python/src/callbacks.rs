//! A system that is given by Python's functions.
//!
//! A callback that fails has no answer to give, and a checker would keep a made-up one. So its exception
//! unwinds through the search as a panic does, which the library survives, and is caught by the call.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::panic::resume_unwind;

use lazyfa::Generator;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::call::{natural, shielded};
use crate::language::Language;
use crate::symbols::{name, names};

fn attached<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    Python::attach(work).unwrap_or_else(|raised| resume_unwind(Box::new(raised)))
}

/// Any hashable object.
struct State {
    object: Py<PyAny>,
    hash: isize,
}

impl State {
    fn new(object: Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(State { hash: object.hash()?, object: object.unbind() })
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash
            && (self.object.is(&other.object) || attached(|py| self.object.bind(py).eq(&other.object)))
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.hash.hash(hasher);
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Callbacks {
    successors: Py<PyAny>,
    accepts: Py<PyAny>,
    silent: Option<Py<PyAny>>,
    key: Option<Py<PyAny>>,
    subsumes: Option<Py<PyAny>>,
    distance: Option<Py<PyAny>>,
}

struct System {
    symbols: Vec<String>,
    positions: HashMap<String, usize>,
    initial: Py<PyTuple>,
    callbacks: Callbacks,
}

#[pyfunction]
pub(crate) fn from_callbacks(
    py: Python<'_>,
    symbols: &Bound<'_, PyAny>,
    initial: Py<PyTuple>,
    callbacks: Callbacks,
) -> PyResult<Language> {
    let symbols = names(symbols)?;
    let positions = symbols.iter().cloned().zip(0..).collect();
    shielded(py, || lazyfa::Language::generated(System { symbols, positions, initial, callbacks }))
        .map(Language)
}

fn apply<'py>(py: Python<'py>, callback: &Py<PyAny>, state: &State) -> PyResult<Bound<'py, PyAny>> {
    callback.bind(py).call1((&state.object,))
}

impl System {
    fn edge(&self, edge: &Bound<'_, PyAny>) -> PyResult<(usize, State)> {
        let Ok((symbol, target)) = edge.extract::<(Bound<'_, PyAny>, _)>() else {
            return Err(PyTypeError::new_err(format!("successors gave {edge:?}, not (symbol, target)")));
        };
        let Some(&position) = self.positions.get(&name(&symbol)?) else {
            return Err(PyValueError::new_err(format!(
                "successors gave {symbol:?}, which is not among the symbols"
            )));
        };
        Ok((position, State::new(target)?))
    }
}

impl Generator for System {
    type State = State;

    fn symbols(&self) -> Vec<String> {
        self.symbols.clone()
    }

    fn initial(&self) -> Vec<State> {
        attached(|py| self.initial.bind(py).iter().map(State::new).collect())
    }

    fn successors(&self, state: &State, out: &mut Vec<(usize, State)>) {
        attached(|py| {
            let mut edges = apply(py, &self.callbacks.successors, state)?.try_iter()?;
            edges.try_for_each(|edge| self.edge(&edge?).map(|edge| out.push(edge)))
        });
    }

    fn silent(&self, state: &State, out: &mut Vec<State>) {
        let Some(silent) = &self.callbacks.silent else { return };
        attached(|py| {
            let mut targets = apply(py, silent, state)?.try_iter()?;
            targets.try_for_each(|target| State::new(target?).map(|target| out.push(target)))
        });
    }

    fn accepts(&self, state: &State) -> bool {
        attached(|py| apply(py, &self.callbacks.accepts, state)?.is_truthy())
    }

    fn key(&self, state: &State) -> Option<u64> {
        self.callbacks.subsumes.as_ref()?;
        let Some(key) = &self.callbacks.key else { return Some(0) };
        Some(attached(|py| apply(py, key, state)?.hash()) as u64)
    }

    fn subsumes(&self, strong: &State, weak: &State) -> bool {
        let Some(subsumes) = &self.callbacks.subsumes else { return false };
        attached(|py| {
            // The library has compared only the hashes of the keys.
            if let Some(key) = &self.callbacks.key
                && apply(py, key, strong)?.ne(apply(py, key, weak)?)?
            {
                return Ok(false);
            }
            subsumes.bind(py).call1((&strong.object, &weak.object))?.is_truthy()
        })
    }

    fn distance(&self, state: &State) -> u32 {
        let Some(distance) = &self.callbacks.distance else { return 0 };
        // The search adds the distances of operands up.
        attached(|py| natural("a distance", &apply(py, distance, state)?)).min(1 << 24) as u32
    }
}
