use super::minimize_dfa;
use crate::budget::Budget;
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
fn a_chain_is_minimised_in_linear_work() {
    let states = 200_000;
    let chain = automaton((states, 1), (1..states).map(|state| (state - 1, 0, state)), [0], 0..states);
    let budget = Budget::unlimited().with_quota(50 * u64::from(states));
    assert!(minimize_dfa(&chain, &budget).unwrap() == chain);
}
