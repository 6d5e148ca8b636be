use super::{Minimization, minimize, minimize_dfa};
use crate::budget::{Budget, Limits, Stop};
use crate::build::{Determinization, determinize};
use crate::error::Limit;
use crate::nfa::fixtures::{automaton, budgets, plain_minimal};
use crate::nfa::{Edge, Nfa, State};

#[test]
fn refinement_gives_the_canonical_dfa_with_and_without_fingerprints() {
    for (seed, budget) in (0..4000).zip(budgets().iter().cycle()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (states, classes, density) = (rng.u32(1..60), rng.u32(0..4), rng.u32(4..=8));
        let mut edges = Vec::new();
        for (source, class) in (0..states).flat_map(|state| (0..classes).map(move |class| (state, class))) {
            if rng.u32(..8) < density {
                edges.push((source, class, rng.u32(..states)));
            }
        }
        let (initial, share) = ((seed % 50 != 0).then(|| rng.u32(..states)), rng.u32(1..=8));
        let dfa = automaton((states, classes), edges, initial, (0..states).filter(|_| rng.u32(..8) < share));
        let minimal = minimize_dfa(&dfa.clone().trimmed(budget).unwrap(), 1 + seed as usize % 3, budget);
        assert_eq!(minimal.unwrap(), plain_minimal(&dfa), "seed {seed}");
    }
}

/// What one step of cellular automaton 110 makes of the rows that `dfa` accepts. A state is one of
/// `dfa` with the last two cells.
fn next_rows(dfa: &Nfa) -> Nfa {
    let step = |state: State, cells: u32, edge: &Edge| {
        let window = 2 * cells + edge.class;
        (4 * state + cells, 110 >> window & 1, 4 * edge.target + window % 4)
    };
    let pairs = dfa.states().flat_map(|state| (0..4).map(move |cells| (state, cells)));
    let edges =
        pairs.flat_map(|(state, cells)| dfa.edges(state).iter().map(move |edge| step(state, cells, edge)));
    let initial = dfa.edges(0).iter().flat_map(|first| {
        dfa.edges(first.target).iter().map(|second| 4 * second.target + 2 * first.class + second.class)
    });
    let states = 4 * dfa.state_count() as State;
    automaton((states, 2), edges, initial, 0..states)
}

#[test]
fn rule_110_has_the_published_sizes_and_is_minimised_without_building_the_compressed_sets() {
    let budget = || Budget::start(&Limits::new().max_states(150_000));
    let minimal =
        |nfa: &Nfa| minimize(nfa, Minimization::Refinement, Determinization::Auto, 1, &budget()).unwrap();
    let first = next_rows(&automaton((1, 2), [(0, 0, 0), (0, 1, 0)], [0], [0]));
    let fourth = (1..4).fold(first, |rows, _| next_rows(&minimal(&rows)));
    let size = |nfa: &Nfa, algorithm| determinize(nfa, algorithm, 1, &budget()).map(|dfa| dfa.state_count());
    assert_eq!(size(&fourth, Determinization::Compression), Ok(4745));
    assert_eq!(size(&fourth, Determinization::CompressedTransitionSets), Ok(4720));
    assert_eq!(size(&fourth, Determinization::LanguageClosure), Ok(1356));
    let fifth = next_rows(&minimal(&fourth));
    assert_eq!(size(&fifth, Determinization::Compression), Err(Stop::Limit(Limit::States)));
    assert_eq!(minimal(&fifth).state_count(), 18_823);
}

#[test]
fn a_chain_is_minimised_in_linear_work() {
    let states = 200_000;
    let chain = automaton((states, 1), (1..states).map(|state| (state - 1, 0, state)), [0], 0..states);
    let budget = Budget::unlimited().with_quota(80 * u64::from(states));
    assert!(minimize_dfa(&chain, 1, &budget).unwrap() == chain);
}
