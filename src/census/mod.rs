//! The words of a generator or an automaton: listed shortest first, counted, and drawn at random.
//!
//! An edge stands for every symbol of its class, so one path can be many words.

mod counting;
mod layers;
mod listing;
mod sampling;

pub(crate) use counting::{Sizes, count_words};
pub(crate) use layers::Layers;
pub(crate) use listing::Listing;
pub(crate) use sampling::Sampler;

/// The lengths of the words that are wanted. A range that ends at `u64::MAX` has no end.
pub(crate) type Lengths = std::ops::RangeInclusive<u64>;
