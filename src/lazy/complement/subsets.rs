//! The powerset complement, in the direction in which its operand reads.

use std::sync::Arc;

use super::negated::Negated;
use crate::budget::Budget;
use crate::lazy::{AnyLazy, Lazy, Polarity, Stored, Subsets, determinized};

/// The complement of a stored automaton. A deterministic one is its own powerset.
pub(crate) fn powerset(source: Arc<Stored>, budget: &Budget) -> AnyLazy {
    if source.is_deterministic() {
        Arc::new(Negated::new(source))
    } else {
        Arc::new(Subsets::new(source, Polarity::Complement, budget))
    }
}

/// The complement of any generator.
pub(crate) fn of_generator(inner: AnyLazy, budget: &Budget) -> AnyLazy {
    Arc::new(Negated::new(determinized(inner, budget)))
}
