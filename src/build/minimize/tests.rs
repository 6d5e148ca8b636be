use super::{Minimization, minimize, minimize_dfa};
use crate::budget::{Budget, Limits};
use crate::build::{Determinization, determinize};
use crate::nfa::specimens::{automaton, plain_minimal};

#[test]
fn refinement_gives_the_canonical_dfa_despite_dead_and_unreachable_states() {
    for seed in 0..2000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (states, classes, density) = (rng.u32(1..30), rng.u32(0..4), rng.u32(4..=8));
        let mut edges = Vec::new();
        for (source, class) in (0..states).flat_map(|state| (0..classes).map(move |class| (state, class))) {
            if rng.u32(..8) < density {
                edges.push((source, class, rng.u32(..states)));
            }
        }
        let (initial, share) = ((seed % 50 != 0).then(|| rng.u32(..states)), rng.u32(1..=8));
        let dfa = automaton((states, classes), edges, initial, (0..states).filter(|_| rng.u32(..8) < share));
        assert_eq!(minimize_dfa(&dfa, &Budget::unlimited()).unwrap(), plain_minimal(&dfa), "seed {seed}");
    }
}

#[test]
fn the_default_does_not_pass_through_a_blow_up_that_simulation_cannot_prevent() {
    // A word has class 0 at some distance from its end, or class 1 there, or is too short.
    let distance = 16;
    let first = |branch: u32| 1 + branch * (distance + 1);
    let mut edges = vec![(0, 0, 0), (0, 1, 0), (0, 0, first(0)), (0, 1, first(1))];
    for state in (0..3).flat_map(|branch| first(branch)..first(branch) + distance) {
        edges.extend([(state, 0, state + 1), (state, 1, state + 1)]);
    }
    let accepting = [first(1) - 1, first(2) - 1].into_iter().chain(first(2)..first(3));
    let nfa = automaton((first(3), 2), edges, [0, first(2)], accepting);
    let budget = || Budget::start(&Limits::new().max_states(20_000));
    assert!(determinize(&nfa, Determinization::Auto, 1, &budget()).is_err());
    let minimal = minimize(&nfa, Minimization::Refinement, Determinization::Auto, 1, &budget()).unwrap();
    assert_eq!(minimal, automaton((1, 2), [(0, 0, 0), (0, 1, 0)], [0], [0]));
}

#[test]
fn a_chain_is_minimised_in_linear_work() {
    let states = 200_000;
    let chain = automaton((states, 1), (1..states).map(|state| (state - 1, 0, state)), [0], 0..states);
    let budget = Budget::unlimited().with_quota(50 * u64::from(states));
    assert!(minimize_dfa(&chain, &budget).unwrap() == chain);
}
