//! Splits an automaton into components, and assembles their complements into one generator.
//!
//! The constructions are those of Holík, Lengál, Major, Štěpková and Strejček, "On Complementation
//! of Nondeterministic Finite Automata without Full Determinization"; the choice of partitions
//! follows its appendix F. Every automaton that comes in is trimmed and has no epsilon edges.

mod component;
mod conditions;
mod cuts;
#[cfg(test)]
pub(crate) mod fixtures;
mod forks;
mod gate;
mod min_cut;
mod partition;
mod race;
mod recipe;
mod sequential;
#[cfg(test)]
mod tests;

pub(crate) use forks::{suggests_gate, suggests_sequential};
pub(crate) use gate::{Gate, describe_gate};
pub(crate) use partition::Partitioning;
use recipe::indivisible;
pub(crate) use recipe::{Attempt, Complement, Recipe};
pub(crate) use sequential::{cheapest_sequential, describe_sequential, sequential};
