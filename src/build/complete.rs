//! Adds the dead state, so that every word has a run.

use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::nfa::{Edge, MAX_SIZE, Nfa, State, by_class};

/// `nfa` with an initial state and with an edge of every class from every state. Whatever it lacks
/// leads to one new, last state that accepts nothing; if it lacks nothing, it is returned as it is.
pub(crate) fn complete(nfa: &Nfa, budget: &Budget) -> Run<Nfa> {
    let mut meter = budget.meter();
    let classes = nfa.class_count();
    let mut missing = 0u64;
    for state in nfa.states() {
        meter.tick(1 + nfa.edges(state).len())?;
        missing += u64::from(classes) - by_class(nfa.edges(state)).count() as u64;
    }
    if missing == 0 && !nfa.initial().is_empty() {
        budget.reserve(nfa.memory())?;
        return Ok(nfa.clone());
    }
    let total = nfa.edge_count() as u64 + missing + u64::from(classes);
    if total.max(nfa.state_count() as u64 + 1) > MAX_SIZE as u64 {
        return Err(Stop::Limit(Limit::Memory));
    }
    budget.reserve((total as usize).saturating_mul(size_of::<Edge>()))?;
    let dead = nfa.state_count() as State;
    let to_dead = |class| Edge { class, target: dead };
    let (mut starts, mut edges) = (vec![0], Vec::with_capacity(total as usize));
    for row in nfa.states().map(|state| nfa.edges(state)).chain([&[][..]]) {
        meter.tick(1 + row.len() + classes as usize)?;
        let mut next = 0;
        for run in by_class(row) {
            edges.extend((next..run[0].class).map(to_dead));
            edges.extend_from_slice(run);
            next = run[0].class + 1;
        }
        edges.extend((next..classes).map(to_dead));
        starts.push(edges.len() as u32);
    }
    let initial = if nfa.initial().is_empty() { vec![dead] } else { nfa.initial().to_vec() };
    let accepting = nfa.accepting().map(|state| state as usize).collect();
    Ok(Nfa::from_rows(classes, starts, edges, initial, accepting))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nfa::fixtures::{plain_minimal, random_nfa};

    #[test]
    fn completion_keeps_the_language_and_adds_a_state_only_where_a_run_is_missing() {
        let budget = Budget::unlimited();
        let is_complete = |nfa: &Nfa| {
            let full = |state| by_class(nfa.edges(state)).count() == nfa.class_count() as usize;
            !nfa.initial().is_empty() && nfa.states().all(full)
        };
        for seed in 0..300 {
            let nfa = random_nfa(seed, 5);
            let completed = complete(&nfa, &budget).unwrap();
            assert!(is_complete(&completed), "seed {seed}");
            assert_eq!(completed.state_count(), nfa.state_count() + usize::from(!is_complete(&nfa)));
            assert_eq!(completed.is_deterministic(), nfa.is_deterministic());
            assert_eq!(plain_minimal(&completed), plain_minimal(&nfa), "seed {seed}");
        }
    }
}
