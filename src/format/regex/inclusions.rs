//! Which states of a minimal, trimmed DFA accept all words of which others.

use ahash::AHashSet;
use fixedbitset::FixedBitSet;

use crate::alphabet::Class;
use crate::budget::{Meter, Run};
use crate::nfa::{Nfa, State, of_class};

/// The order takes quadratic work.
const MOST_STATES: usize = 1024;

pub(super) struct Inclusions<'a> {
    pub(super) dfa: &'a Nfa,
    /// For each state, those whose words it all accepts.
    pub(super) within: Vec<FixedBitSet>,
}

impl<'a> Inclusions<'a> {
    /// Strikes out pairs, beginning with those that differ at once and going back along the edges. There
    /// is nothing if `dfa` is large.
    pub(super) fn of(dfa: &'a Nfa, meter: &mut Meter<'_>) -> Run<Option<Self>> {
        if dfa.state_count() > MOST_STATES {
            return Ok(None);
        }
        let (count, back) = (dfa.state_count(), dfa.reversed(meter.budget())?);
        let mut order = Inclusions { dfa, within: vec![FixedBitSet::with_capacity(count); count] };
        let mut struck = Vec::new();
        for (strong, weak) in dfa.states().flat_map(|strong| dfa.states().map(move |weak| (strong, weak))) {
            meter.tick(1 + dfa.edges(weak).len())?;
            let follows = dfa.edges(weak).iter().all(|edge| order.after(strong, edge.class).is_some());
            if follows && dfa.accepts(strong) >= dfa.accepts(weak) {
                order.within[strong as usize].insert(weak as usize);
            } else {
                struck.push((strong, weak));
            }
        }
        while let Some((strong, weak)) = struck.pop() {
            for into_weak in back.edges(weak) {
                let into_strong = of_class(back.edges(strong), into_weak.class);
                meter.tick(1 + into_strong.len())?;
                for edge in into_strong {
                    if order.includes(edge.target, into_weak.target) {
                        order.within[edge.target as usize].remove(into_weak.target as usize);
                        struck.push((edge.target, into_weak.target));
                    }
                }
            }
        }
        Ok(Some(order))
    }

    pub(super) fn includes(&self, strong: State, weak: State) -> bool {
        self.within[strong as usize].contains(weak as usize)
    }

    fn after(&self, state: State, class: Class) -> Option<State> {
        of_class(self.dfa.edges(state), class).first().map(|edge| edge.target)
    }

    /// Those of `states` that no other includes, ascending.
    pub(super) fn greatest(
        &self,
        states: impl Iterator<Item = State>,
        meter: &mut Meter<'_>,
    ) -> Run<Vec<State>> {
        let mut kept = Vec::new();
        for state in states {
            meter.tick(2 + kept.len())?;
            if !kept.iter().any(|&other| self.includes(other, state)) {
                kept.retain(|&other| !self.includes(state, other));
                kept.push(state);
            }
        }
        kept.sort_unstable();
        Ok(kept)
    }

    /// Whether `states` together accept every word of `weak`.
    pub(super) fn covers(&self, states: Vec<State>, weak: State, meter: &mut Meter<'_>) -> Run<bool> {
        let (mut pending, mut seen) = (vec![(weak, states)], AHashSet::new());
        while let Some((weak, states)) = pending.pop() {
            if states.iter().any(|&state| self.includes(state, weak)) {
                continue;
            }
            if states.len() < 2
                || self.dfa.accepts(weak) && !states.iter().any(|&state| self.dfa.accepts(state))
            {
                return Ok(false);
            }
            for edge in self.dfa.edges(weak) {
                meter.tick(16)?;
                let targets = states.iter().filter_map(|&state| self.after(state, edge.class));
                let pair = (edge.target, self.greatest(targets, meter)?);
                pending.extend(seen.insert(pair.clone()).then_some(pair));
            }
        }
        Ok(true)
    }
}
