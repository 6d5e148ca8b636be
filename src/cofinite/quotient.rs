//! Left and right quotients by a word (Proposition 4 of the paper).
//!
//! A quotient of a complement is the complement of the quotient, so only the list changes: the
//! left quotient moves its initial state, and the right one its accepting states.

use fixedbitset::FixedBitSet;

use super::revuz::{Unfolding, minimal};
use super::{Listed, root};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Nfa, State};

/// The edges of a list, with other states accepting.
struct Remarked<'a, F>(&'a Nfa, F);

impl<F: Fn(State) -> bool> Unfolding for Remarked<'_, F> {
    type Node = State;

    fn id(state: State) -> Option<u32> {
        Some(state)
    }

    fn expand(&mut self, state: State, out: &mut Vec<(Class, State)>, _: &mut Context<'_>) -> Run<bool> {
        out.extend(self.0.edges(state).iter().map(|edge| (edge.class, edge.target)));
        Ok(self.1(state))
    }
}

impl Listed {
    /// The words that are in the language when `prefix` is put before them.
    pub(crate) fn left_quotient(&self, prefix: &[Class], budget: &Budget) -> Run<Self> {
        let start = self.list.states_after(prefix.iter().copied(), budget)?.pop();
        self.remarked(start, |state| self.list.accepts(state), budget)
    }

    /// The words that are in the language when `suffix` is put after them.
    pub(crate) fn right_quotient(&self, suffix: &[Class], budget: &Budget) -> Run<Self> {
        // Reading the suffix from each state could take quadratic time. Going backward, each state
        // that is met stands for a different position in a listed word.
        let states = self.list.reversed(budget)?.states_after(suffix.iter().rev().copied(), budget)?;
        let accepting: FixedBitSet = states.into_iter().map(|state| state as usize).collect();
        self.remarked(root(&self.list), |state| accepting.contains(state as usize), budget)
    }

    fn remarked(&self, root: Option<State>, accepts: impl Fn(State) -> bool, budget: &Budget) -> Run<Self> {
        let list = minimal(Remarked(&self.list, accepts), root, self.list.class_count(), budget)?;
        Ok(Self::new(list, self.except))
    }
}
