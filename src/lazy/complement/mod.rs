//! Complements as generators.
//!
//! The forward and the reverse complement are one construction, [`powerset`], on an automaton
//! or on its reversal. The reverse complement is therefore read from right to left.

mod negated;
mod powerset;

pub(crate) use powerset::{of_generator, powerset};
