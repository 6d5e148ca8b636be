//! The run by which an automaton or a generator accepts a word.

use std::fmt;
use std::sync::Arc;

use crate::error::printable;
use crate::lazy::Generator;

/// One state of an accepting run. See [`Checker::trace`](crate::Checker::trace).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<S> {
    /// The position in the word of the symbol that led here. It is `None` for the initial state, and
    /// after a silent step.
    pub position: Option<usize>,
    /// The state.
    pub state: S,
}

/// A state of a stored automaton, as its source calls it. It displays safely on a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StateName {
    /// The number that a [`Builder`](crate::Builder) was given, that a file has, or that an
    /// [`Automaton`](crate::Automaton) shows.
    Number(u32),
    /// Any other name in a file, such as `q17`.
    Name(String),
    /// A state that the file does not have, as within a JFLAP edge that reads several symbols.
    Unnamed,
}

impl StateName {
    pub(crate) fn of(name: Option<String>) -> Self {
        name.map_or(StateName::Unnamed, |name| {
            numeral(&name).map_or(StateName::Name(name), StateName::Number)
        })
    }

    /// Its number, if it is one.
    pub fn number(&self) -> Option<u32> {
        if let StateName::Number(number) = *self { Some(number) } else { None }
    }
}

/// The number that is written as `name`. `07` and `+7` are other names than `7`.
pub(super) fn numeral(name: &str) -> Option<u32> {
    name.parse().ok().filter(|_| name == "0" || !name.starts_with(['0', '+']))
}

impl fmt::Display for StateName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StateName::Number(number) => number.fmt(f),
            StateName::Name(name) => f.pad(&printable(name)),
            StateName::Unnamed => f.pad("_"),
        }
    }
}

/// A language takes its generator. Behind an `Arc`, the caller keeps it too, as for
/// [`Checker::trace_generator`](crate::Checker::trace_generator).
impl<G: Generator> Generator for Arc<G> {
    type State = G::State;

    fn symbols(&self) -> Vec<String> {
        G::symbols(self)
    }
    fn initial(&self) -> Vec<G::State> {
        G::initial(self)
    }
    fn successors(&self, state: &G::State, out: &mut Vec<(usize, G::State)>) {
        G::successors(self, state, out);
    }
    fn silent(&self, state: &G::State, out: &mut Vec<G::State>) {
        G::silent(self, state, out);
    }
    fn accepts(&self, state: &G::State) -> bool {
        G::accepts(self, state)
    }
    fn key(&self, state: &G::State) -> Option<u64> {
        G::key(self, state)
    }
    fn subsumes(&self, strong: &G::State, weak: &G::State) -> bool {
        G::subsumes(self, strong, weak)
    }
    fn distance(&self, state: &G::State) -> u32 {
        G::distance(self, state)
    }
}
