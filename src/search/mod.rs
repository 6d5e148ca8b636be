//! The emptiness search over a product of generators, and bisimulation up to congruence.

mod congruence;
mod emptiness;
mod frontier;
mod nodes;
mod pace;
mod payoff;
mod space;
#[cfg(test)]
mod tests;
mod worker;

pub(crate) use congruence::Congruence;
pub(crate) use emptiness::{Progress, Search, find_word};
pub use frontier::Order;
pub(crate) use payoff::Tally;
