//! An automaton on the prime states of a DFA: those whose language is no union of smaller ones (Denis,
//! Lemay and Terlutte, "Residual Finite State Automata").
//!
//! The DFA of `\w([\w-]{0,61}\w)?` has two states for each length, which cross on each symbol. One of
//! them is just the other together with the last state, and without it the automaton is a chain again.

use super::inclusions::Inclusions;
use crate::budget::{Budget, Run};
use crate::nfa::{Draft, Nfa, State};

/// An edge to a state that is not prime leads to its parts instead, which changes no state's language.
pub(super) fn on_primes(order: &Inclusions<'_>, budget: &Budget) -> Run<Nfa> {
    let (dfa, meter) = (order.dfa, &mut budget.meter());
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
    draft.finish(dfa.class_count(), budget)?.trimmed(budget)
}
