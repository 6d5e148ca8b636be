//! An automaton on the prime states of a DFA: those whose language is no union of smaller ones (Denis,
//! Lemay and Terlutte, "Residual Finite State Automata").
//!
//! The DFA of `\w([\w-]{0,61}\w)?` has two states for each length, which cross on each symbol. One of
//! them is just the other together with the last state, and without it the automaton is a chain again.

use ahash::AHashSet;
use fixedbitset::FixedBitSet;

use crate::alphabet::Class;
use crate::budget::{Budget, Meter, Run};
use crate::nfa::{Draft, Nfa, State, of_class};

/// The order of the states takes quadratic work.
const MOST_STATES: usize = 1024;

/// `dfa` is minimal and trimmed. An edge to a state that is not prime leads to its parts instead, which
/// changes no state's language. There is nothing if `dfa` is large.
pub(super) fn on_primes(dfa: &Nfa, budget: &Budget) -> Run<Option<Nfa>> {
    if dfa.state_count() > MOST_STATES {
        return Ok(None);
    }
    let meter = &mut budget.meter();
    let order = Inclusions::of(dfa, meter)?;
    let mut rising: Vec<State> = dfa.states().collect();
    rising.sort_by_cached_key(|&state| order.within[state as usize].count_ones(..));
    let (mut parts, mut primes) = (vec![Vec::new(); dfa.state_count()], Vec::new());
    for state in rising {
        let smaller = primes.iter().rev().copied().filter(|&prime| order.includes(state, prime));
        let mut smaller = order.greatest(smaller, meter)?;
        let is_prime = !order.covers(smaller.clone(), state, meter)?;
        // A part that only the union of the others includes would still cost a case of its own.
        for at in (0..smaller.len()).rev().filter(|_| !is_prime) {
            let part = smaller.remove(at);
            if !order.covers(smaller.clone(), part, meter)? {
                smaller.insert(at, part);
            }
        }
        primes.extend(is_prime.then_some(state));
        parts[state as usize] = if is_prime { vec![state] } else { smaller };
    }
    let initial = dfa.initial().iter().flat_map(|&state| &parts[state as usize]).copied().collect();
    let (states, accepting) = (dfa.state_count() as u32, dfa.accepting().collect());
    let mut draft = Draft { states, edges: Vec::new(), initial, accepting };
    for source in primes {
        for edge in dfa.edges(source) {
            let targets = &parts[edge.target as usize];
            meter.tick(4 * targets.len())?;
            draft.edges.extend(targets.iter().map(|&target| (source, edge.class, target)));
        }
    }
    draft.finish(dfa.class_count(), budget)?.trimmed(budget).map(Some)
}

struct Inclusions<'a> {
    dfa: &'a Nfa,
    /// For each state, those whose words it all accepts.
    within: Vec<FixedBitSet>,
}

impl<'a> Inclusions<'a> {
    /// Strikes out pairs, beginning with those that differ at once and going back along the edges.
    fn of(dfa: &'a Nfa, meter: &mut Meter<'_>) -> Run<Self> {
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
        Ok(order)
    }

    fn includes(&self, strong: State, weak: State) -> bool {
        self.within[strong as usize].contains(weak as usize)
    }

    fn after(&self, state: State, class: Class) -> Option<State> {
        of_class(self.dfa.edges(state), class).first().map(|edge| edge.target)
    }

    /// Those of `states` that no other includes, ascending.
    fn greatest(&self, states: impl Iterator<Item = State>, meter: &mut Meter<'_>) -> Run<Vec<State>> {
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
    fn covers(&self, states: Vec<State>, weak: State, meter: &mut Meter<'_>) -> Run<bool> {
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
