//! Shrinks an automaton by simulation, without determinising it.
//!
//! Each pass takes the quotient in one direction, which merges equivalent states and drops the edges
//! to simulated ones. The relation is computed afresh for every pass: pruning by both directions at
//! once can lose words.

use super::minimize_dfa;
use crate::budget::{Budget, Run};
use crate::nfa::{Nfa, Simulation};

/// A trimmed automaton of the same language, with no more states or edges, that neither forward nor
/// backward simulation can shrink.
pub(crate) fn reduce(nfa: &Nfa, budget: &Budget) -> Run<Nfa> {
    let size = |nfa: &Nfa| (nfa.state_count(), nfa.edge_count(), nfa.initial().len());
    budget.reserve(nfa.memory())?;
    // Simulation is quadratic, and bisimulation finds most of what it would merge.
    let mut current = nfa.clone().trimmed(budget)?;
    if !current.is_deterministic() {
        current = current.merged(budget)?;
    }
    let (mut mirrored, mut idle_passes) = (false, 0);
    while idle_passes < 2 {
        budget.enter("reducing");
        let reversed = current.reversed(budget)?;
        // No two states of a trimmed DFA are reached by the same word, so backward simulation
        // relates none, and forward simulation merges exactly what minimisation does.
        if current.is_deterministic() {
            drop(reversed);
            current = minimize_dfa(&current, 1, budget)?;
            break;
        }
        if reversed.is_deterministic() {
            (current, mirrored) = (minimize_dfa(&reversed, 1, budget)?, !mirrored);
            break;
        }
        drop(reversed);
        let quotient = Simulation::of(&current, budget)?.quotient(&current, budget)?.trimmed(budget)?;
        idle_passes = if size(&quotient) == size(&current) { idle_passes + 1 } else { 0 };
        (current, mirrored) = (quotient.reversed(budget)?, !mirrored);
    }
    if mirrored { current.reversed(budget) } else { Ok(current) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nfa::fixtures::{plain_minimal, random_nfa};

    #[test]
    fn reduction_keeps_the_language_never_grows_and_leaves_nothing_to_merge_or_prune() {
        let budget = Budget::unlimited();
        let size = |nfa: &Nfa| (nfa.state_count(), nfa.edge_count());
        for seed in 0..1500 {
            let nfa = random_nfa(seed, 10);
            let reduced = reduce(&nfa, &budget).unwrap();
            assert_eq!(plain_minimal(&reduced), plain_minimal(&nfa), "seed {seed}");
            assert!(reduced.state_count() <= nfa.state_count() && reduced.edge_count() <= nfa.edge_count());
            for side in [reduced.reversed(&budget).unwrap(), reduced] {
                let again = Simulation::of(&side, &budget).unwrap().quotient(&side, &budget).unwrap();
                assert_eq!(size(&again.trimmed(&budget).unwrap()), size(&side), "seed {seed}");
            }
        }
    }
}
