//! The sequential and the gate complement, for the compiler.

use super::Method;
use super::compile::Halt;
use super::construct::Passes;
use crate::budget::Budget;
use crate::lazy::Shared;
use crate::nfa::Nfa;

/// The complement of `nfa`, which is trimmed and already reads in the direction of the search.
/// `passes` apply to the components that have to be built.
pub(super) fn complement(
    _nfa: Nfa,
    method: Method,
    _passes: Passes,
    _notes: &mut Vec<String>,
    _budget: &Budget,
) -> Result<Shared, Halt> {
    Err(Halt::Refused(format!("the {} complement is not available", method.name())))
}
