use super::Determinization::{self, *};
use super::{Acceptors, determinize, plain_subsets};
use crate::budget::{Budget, Limits, Stop};
use crate::build::{Minimization, minimize};
use crate::error::Limit;
use crate::nfa::Nfa;
use crate::nfa::fixtures::{automaton, budgets, plain_minimal, random_nfa};

const ALL: [Determinization; 7] =
    [Auto, Subset, TransitionSets, LanguageClosure, SimulationClosure, Compression, CompressedTransitionSets];

fn states(nfa: &Nfa, algorithm: Determinization) -> usize {
    determinize(nfa, algorithm, 1, &Budget::unlimited()).unwrap().state_count()
}

/// The words whose symbol `distance + 1` from the end is class 0, or all words if `universal`: the
/// paper's Figure 1.
fn counted_from_the_end(distance: u32, universal: bool) -> Nfa {
    let steps = (1..=distance).flat_map(|state| [(state, 0, state + 1), (state, 1, state + 1)]);
    let edges = [(0, 0, 0), (0, 1, 0), (0, 0, 1)].into_iter().chain(steps);
    automaton((distance + 2, 2), edges, [0], [distance + 1].into_iter().chain(universal.then_some(0)))
}

#[test]
fn each_algorithm_gives_a_trimmed_dfa_of_the_language_and_sizes_obey_the_lattice() {
    for seed in 0..700 {
        let nfa = random_nfa(seed, 11);
        let minimal = plain_minimal(&nfa);
        for budget in budgets() {
            let built = ALL.map(|algorithm| determinize(&nfa, algorithm, 1, &budget).unwrap());
            for (dfa, algorithm) in built.iter().zip(ALL) {
                assert!(dfa.is_deterministic(), "seed {seed}, {algorithm:?}");
                assert_eq!(plain_minimal(dfa), minimal, "seed {seed}, {algorithm:?}");
                assert_eq!(&dfa.clone().trimmed(&budget).unwrap(), dfa, "seed {seed}, {algorithm:?}");
            }
            let [auto, subset, transitions, language, closure, compression, both] = &built;
            assert_eq!(language, &minimal, "seed {seed}");
            assert_eq!(closure, both, "seed {seed}");
            assert!(auto == subset || auto == compression, "seed {seed}");
            for middle in [transitions, compression] {
                let sizes = [both, middle, subset].map(Nfa::state_count);
                assert!(sizes.is_sorted(), "seed {seed}: {sizes:?}");
            }
        }
    }
}

#[test]
fn the_minimisers_agree_with_the_plain_construction_under_every_algorithm() {
    for seed in 0..300 {
        let nfa = random_nfa(seed, 9);
        let minimal = plain_minimal(&nfa);
        for minimization in [Minimization::Refinement, Minimization::Brzozowski] {
            for (algorithm, budget) in ALL.into_iter().zip(budgets().iter().cycle().skip(seed as usize % 2)) {
                let found =
                    minimize(&nfa.clone().trimmed(budget).unwrap(), minimization, algorithm, 1, budget)
                        .unwrap();
                assert_eq!(found, minimal, "seed {seed}, {minimization:?}, {algorithm:?}");
            }
        }
    }
}

#[test]
fn plain_subsets_of_the_basis_of_acceptors_are_the_minimal_dfa() {
    for seed in 0..1000 {
        let nfa = random_nfa(seed, 12);
        let minimal = plain_minimal(&nfa);
        for budget in budgets() {
            let mut acceptors = Acceptors::start(&nfa, &budget).unwrap();
            while !acceptors.advance(1, &budget).unwrap() {}
            let build = plain_subsets(acceptors.automaton(&budget).unwrap(), 1, &budget).unwrap();
            assert_eq!(build.finish(&budget).unwrap(), minimal, "seed {seed}");
        }
    }
}

#[test]
fn threads_do_not_change_the_automaton() {
    let [_, lowest] = budgets();
    for seed in 0..120 {
        let nfa = random_nfa(seed, 24);
        for algorithm in ALL {
            let [alone, shared] =
                [1, 3].map(|threads| determinize(&nfa, algorithm, threads, &lowest).unwrap());
            assert_eq!(alone, shared, "seed {seed}, {algorithm:?}");
        }
    }
}

#[test]
fn neither_transition_sets_nor_compression_is_always_the_smaller() {
    let universal = counted_from_the_end(6, true);
    assert_eq!([Subset, TransitionSets, Compression].map(|way| states(&universal, way)), [128, 64, 1]);
    // States 1 and 2 together have the edges of state 3, which simulates both.
    let edges = [(0, 0, 1), (0, 0, 2), (0, 1, 3), (1, 0, 4), (2, 1, 4), (3, 0, 4), (3, 1, 4)];
    let split = automaton((5, 2), edges, [0], [4]);
    assert_eq!([Subset, TransitionSets, Compression].map(|way| states(&split, way)), [4, 3, 4]);
}

#[test]
fn auto_turns_to_simulation_only_when_the_subsets_grow() {
    assert_eq!(states(&counted_from_the_end(2, true), Auto), 8);
    assert_eq!(states(&counted_from_the_end(60, true), Auto), 1);
}

#[test]
fn language_closure_does_not_determinise_the_mirrored_language() {
    let budget = Budget::start(&Limits::new().max_states(1000));
    let from_the_start = counted_from_the_end(40, false).reversed(&budget).unwrap();
    assert_eq!(determinize(&from_the_start, LanguageClosure, 1, &budget).unwrap().state_count(), 42);
}

#[test]
fn a_limit_on_states_ends_every_algorithm() {
    let nfa = counted_from_the_end(40, false);
    for (algorithm, threads) in ALL.into_iter().flat_map(|algorithm| [(algorithm, 1), (algorithm, 2)]) {
        let budget = Budget::start(&Limits::new().max_states(10_000));
        let stopped = determinize(&nfa, algorithm, threads, &budget);
        assert_eq!(stopped.err(), Some(Stop::Limit(Limit::States)), "{algorithm:?}");
    }
}
