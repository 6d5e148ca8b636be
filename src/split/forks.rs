//! Guesses, from structure alone, whether splitting an automaton would beat its powersets.
//!
//! A *fork* is a surplus initial state, or a surplus target of one state on one class. Powersets
//! grow only through forks, so a split pays if it takes most of them out of every powerset that is
//! left. No guess here can change a verdict.

use super::cuts::fronts;
use super::partition::Partitioning;
use crate::budget::{Budget, Run};
use crate::nfa::{Nfa, State, by_class};

/// The forks in the part of `nfa` on the states that pass `inside`.
pub(super) fn forks(nfa: &Nfa, inside: impl Fn(State) -> bool, budget: &Budget) -> Run<usize> {
    let mut meter = budget.meter();
    let mut total = nfa.initial().iter().filter(|&&state| inside(state)).skip(1).count();
    for state in nfa.states().filter(|&state| inside(state)) {
        meter.tick(1 + nfa.edges(state).len())?;
        for run in by_class(nfa.edges(state)) {
            total += run.iter().filter(|edge| inside(edge.target)).skip(1).count();
        }
    }
    Ok(total)
}

/// The forks of the better direction.
fn fewest_forks(nfa: &Nfa, reversed: &Nfa, inside: impl Fn(State) -> bool, budget: &Budget) -> Run<usize> {
    Ok(forks(nfa, &inside, budget)?.min(forks(reversed, &inside, budget)?))
}

/// Whether a front read forward and a rear read backward have at most half the forks of the whole.
pub(crate) fn suggests_sequential(nfa: &Nfa, reversed: &Nfa, budget: &Budget) -> Run<bool> {
    let whole = fewest_forks(nfa, reversed, |_| true, budget)?;
    for partitioning in Partitioning::ALL.into_iter().filter(|_| whole > 0) {
        if let Ok(partition) = partitioning.divide(nfa, budget)? {
            let front = forks(nfa, |state| partition.is_in_front(state), budget)?;
            if 2 * (front + forks(reversed, |state| !partition.is_in_front(state), budget)?) <= whole {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether some cut has gates, and its sides, each in its better direction, have at most half the
/// forks of the whole.
pub(crate) fn suggests_gate(nfa: &Nfa, reversed: &Nfa, budget: &Budget) -> Run<bool> {
    let whole = fewest_forks(nfa, reversed, |_| true, budget)?;
    for [one, other] in [[nfa, reversed], [reversed, nfa]].into_iter().filter(|_| whole > 0) {
        for front in fronts(one, other, budget)?.found {
            let side = |wanted| {
                fewest_forks(nfa, reversed, |state| front.contains(state as usize) == wanted, budget)
            };
            if 2 * (side(true)? + side(false)?) <= whole {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
