//! A built automaton, as callers see it.

use super::Language;
use crate::nfa::Labelled;

/// A stored automaton, made on request by a [`Checker`](crate::Checker).
///
/// ```
/// use lazyfa::{Checker, Language};
///
/// let minimal = Checker::new().minimize(&Language::pattern("[ab]*a[ab]")?)?;
/// assert_eq!(minimal.state_count(), 4);
/// assert!(minimal.language().accepts("bab".chars())?);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton(pub(crate) Labelled);

impl Automaton {
    /// The number of states. They are numbered from 0.
    pub fn state_count(&self) -> usize {
        self.0.nfa.state_count()
    }

    /// The number of edges. Symbols that the automaton's operands treat alike share an edge.
    pub fn transition_count(&self) -> usize {
        self.0.nfa.edge_count()
    }

    /// Whether no word has two runs. A word may have none.
    pub fn is_deterministic(&self) -> bool {
        self.0.nfa.is_deterministic()
    }

    /// Its language, for further questions and expressions.
    pub fn language(&self) -> Language {
        self.0.clone().into()
    }
}
