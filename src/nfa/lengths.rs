//! How long the words of an automaton are. It is trimmed, and has no epsilon edges.

use super::{Nfa, State};
use crate::budget::{Budget, Run};

impl Nfa {
    /// Each state after all that it leads to, unless there is a cycle.
    pub(crate) fn sinks_first(&self, budget: &Budget) -> Run<Option<Vec<State>>> {
        let components = self.components(budget)?;
        let loops = |state| self.edges(state).iter().any(|edge| edge.target == state);
        if components.count < self.state_count() || self.states().any(loops) {
            return Ok(None);
        }
        let mut order = vec![0; components.count];
        self.states().for_each(|state| order[components.of_state[state as usize] as usize] = state);
        Ok(Some(order))
    }

    /// The length of its shortest word, if it has any.
    pub(crate) fn min_length(&self, budget: &Budget) -> Run<Option<u64>> {
        let depths = self.depths(budget)?;
        Ok(self.accepting().map(|state| depths[state as usize].into()).min())
    }

    /// The length of its longest word, if there is such a word.
    pub(crate) fn max_length(&self, budget: &Budget) -> Run<Option<u64>> {
        let Some(order) = self.sinks_first(budget)? else { return Ok(None) };
        let (mut heights, mut meter) = (vec![0u32; order.len()], budget.meter());
        for state in order {
            meter.tick(2 + self.edges(state).len())?;
            let above = self.edges(state).iter().map(|edge| heights[edge.target as usize] + 1);
            heights[state as usize] = above.max().unwrap_or(0);
        }
        Ok(heights.into_iter().max().map(u64::from))
    }
}
