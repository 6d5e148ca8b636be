//! Built automata, and the look inside them.

use lazyfa::{AlphabetKind, Determinization, Minimization, Passes};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;

use crate::call::Call;
use crate::language::Language;
use crate::symbols::name;

/// A guard can stand for any number of bit vectors.
const MOST_BIT_VECTORS: usize = 1 << 16;

#[pyclass(frozen, module = "lazyfa._native")]
pub(crate) struct Automaton(lazyfa::Automaton);

/// The `passes` are whether to determinise, minimise, reduce and complete.
#[pyfunction]
pub(crate) fn build(
    py: Python<'_>,
    call: &Call,
    language: &Language,
    passes: [bool; 4],
) -> PyResult<Automaton> {
    let steps: [fn(Passes) -> Passes; 4] = [
        |passes| passes.determinize(Determinization::default()),
        |passes| passes.minimize(Minimization::default()),
        Passes::reduce,
        Passes::complete,
    ];
    let chosen = steps.iter().zip(passes).filter(|&(_, wanted)| wanted);
    let passes = chosen.fold(Passes::new(), |passes, (step, _)| step(passes));
    call.run(py, |checker| checker.build(&language.0, passes)).map(Automaton)
}

#[pymethods]
impl Automaton {
    fn language(&self) -> Language {
        Language(self.0.language())
    }

    fn state_count(&self) -> usize {
        self.0.state_count()
    }

    fn is_deterministic(&self) -> bool {
        self.0.is_deterministic()
    }

    fn initial(&self) -> Vec<u32> {
        self.0.initial().collect()
    }

    fn accepting(&self) -> Vec<u32> {
        self.0.accepting().collect()
    }

    fn successors(&self, state: i64, symbol: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
        Ok(self.0.successors(self.checked(state)?, &name(symbol)?).collect())
    }

    /// The edges that leave `state`, as `from_edges` takes them.
    fn edges(&self, py: Python<'_>, state: i64) -> PyResult<Vec<(u32, Py<PyAny>, u32)>> {
        let (state, mut edges) = (self.checked(state)?, Vec::new());
        let kind = self.0.language().alphabet().map(|alphabet| alphabet.kind());
        for transition in self.0.transitions(state) {
            let Some(ranges) = transition.ranges() else {
                for symbol in transition.symbols() {
                    if kind == Some(AlphabetKind::Bits) && edges.len() == MOST_BIT_VECTORS {
                        return Err(PyValueError::new_err(format!(
                            "state {state} reads over {MOST_BIT_VECTORS} bit vectors; to_text() shows its guards"
                        )));
                    }
                    edges.push((state, symbol.into_py_any(py)?, transition.target()));
                }
                continue;
            };
            for (first, last) in ranges.into_iter().map(|range| range.into_inner()) {
                let label = match kind {
                    Some(AlphabetKind::Bytes) => ([first as u8], [last as u8]).into_py_any(py),
                    _ => (first, last).into_py_any(py),
                };
                edges.push((state, label?, transition.target()));
            }
        }
        Ok(edges)
    }
}

impl Automaton {
    fn checked(&self, state: i64) -> PyResult<u32> {
        let known = u32::try_from(state).ok().filter(|state| self.0.states().contains(state));
        known.ok_or_else(|| PyIndexError::new_err(format!("the automaton has no state {state}")))
    }
}
