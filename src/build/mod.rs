//! Automata built on request: materialised, determinised, minimised or reduced.

mod complete;
mod materialise;
mod minimize;
mod reduce;

pub(crate) use complete::complete;
pub(crate) use materialise::{materialise, reachable};
pub(crate) use minimize::minimize_dfa;
pub(crate) use reduce::reduce;
