//! Automata built on request: materialised, determinised, minimised or reduced.

mod complete;
mod minimize;
mod reduce;

pub(crate) use complete::complete;
pub(crate) use minimize::minimize_dfa;
pub(crate) use reduce::reduce;
