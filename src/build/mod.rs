//! Automata built on request: materialised, determinised, minimised or reduced.

mod complete;
mod determinize;
mod materialise;
mod minimize;
mod reduce;

pub(crate) use complete::complete;
pub use determinize::Determinization;
pub(crate) use determinize::determinize;
pub(crate) use materialise::{Materialisation, materialise, reachable};
pub use minimize::Minimization;
pub(crate) use minimize::{minimize, minimize_dfa};
pub(crate) use reduce::reduce;
