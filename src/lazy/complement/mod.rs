//! Complements as generators.
//!
//! The forward and the reverse complement are one construction, [`powerset`], on an automaton
//! or on its reversal. The reverse complement is therefore read from right to left.
//! [`Sequential`] and [`Gated`] join complements of components, which have [`ports`].

mod gate;
mod negated;
pub(crate) mod ports;
mod sequential;
mod subsets;

pub(crate) use gate::{Gated, Half, Link};
pub(crate) use sequential::{Front, Sequential};
pub(crate) use subsets::{of_generator, powerset};
