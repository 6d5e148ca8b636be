//! Powersets, expanded on demand: of a stored automaton, and of any generator.

mod determinized;
mod dominance;
mod post;
mod subsets;

pub(crate) use determinized::determinized;
pub(crate) use dominance::Dominance;
pub(crate) use subsets::{Polarity, Subsets};
