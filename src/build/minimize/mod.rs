//! The minimal deterministic automaton of a language.

mod refinement;
#[cfg(test)]
mod tests;

pub(crate) use refinement::minimize_dfa;
