//! Immutable automata over dense classes, and what is computed from their structure.

mod automaton;
mod bisimulation;
mod draft;
mod epsilon;
#[cfg(test)]
pub(crate) mod fixtures;
mod graph;
mod labelled;
mod lengths;
mod origins;
mod refinable;
mod simulation;
mod twins;

pub(crate) use draft::Draft;
pub(crate) use graph::{Components, UNREACHABLE};
pub(crate) use labelled::Labelled;
pub(crate) use origins::Origins;
pub(crate) use refinable::{Block, Buckets, Refinable, Split};
pub(crate) use simulation::Simulation;

pub(crate) use automaton::{EPSILON, Edge, MAX_SIZE, Nfa, State, by_class, of_class};
pub(crate) use bisimulation::Bisimulation;
