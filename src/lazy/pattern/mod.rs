//! Generators for what a pattern says in few letters, and an automaton only with very many states.

mod counting;
mod encoded;
mod looking;
mod threads;

pub(crate) use counting::{Counter, Counting, Tick};
pub(crate) use encoded::{Encoded, Spelling};
pub(crate) use looking::{Lookaround, Looking};
