//! Complements as generators.
//!
//! The forward and the reverse complement are one construction, [`powerset`], on an automaton
//! or on its reversal. The reverse complement is therefore read from right to left.
//! [`Sequential`] and [`Gated`] join complements of components, which have [`ports`].

mod gate;
mod negated;
pub(crate) mod ports;
mod powerset;
mod sequential;

pub(crate) use gate::{Gated, Half, Link};
pub(crate) use powerset::{of_generator, powerset};
pub(crate) use sequential::{Front, Sequential};
