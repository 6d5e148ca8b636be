use super::Simulation;
use crate::budget::{Budget, Stop};
use crate::nfa::fixtures::{automaton, budgets, plain_minimal, random_nfa};
use crate::nfa::{Block, Edge, Nfa, State};

/// Whether `big` simulates `small`, at `[big][small]`, straight from the definition.
fn naive_fixpoint(nfa: &Nfa) -> Vec<Vec<bool>> {
    let row = |big| nfa.states().map(|small| nfa.accepts(big) || !nfa.accepts(small)).collect();
    let mut related: Vec<Vec<bool>> = nfa.states().map(row).collect();
    loop {
        let before = related.clone();
        for big in nfa.states() {
            for small in nfa.states() {
                let answered = |edge: &Edge| {
                    let mut answers = nfa.edges(big).iter().filter(|answer| answer.class == edge.class);
                    answers.any(|answer| before[answer.target as usize][edge.target as usize])
                };
                related[big as usize][small as usize] &= nfa.edges(small).iter().all(answered);
            }
        }
        if related == before {
            return related;
        }
    }
}

#[test]
fn simulation_is_the_naive_fixpoint_and_blocks_are_its_equivalence() {
    for seed in 0..1500 {
        let nfa = random_nfa(seed, if seed % 10 == 0 { 150 } else { 24 });
        let expected = naive_fixpoint(&nfa);
        let related = |big: State, small: State| expected[big as usize][small as usize];
        for budget in budgets() {
            let simulation = Simulation::of(&nfa, &budget).unwrap();
            for block in 0..simulation.block_count() as Block {
                let row: u32 = simulation.below(block).iter().map(|word| word.count_ones()).sum();
                let below =
                    (0..simulation.block_count() as Block).filter(|&b| simulation.block_simulates(block, b));
                assert_eq!(row as usize, below.count(), "seed {seed}: stray bits below {block}");
            }
            for (p, q) in nfa.states().flat_map(|p| nfa.states().map(move |q| (p, q))) {
                let found = simulation.block_simulates(simulation.block_of(p), simulation.block_of(q));
                assert_eq!(found, related(p, q), "seed {seed}: {p} over {q}");
                let together = simulation.block_of(p) == simulation.block_of(q);
                assert_eq!(together, related(p, q) && related(q, p), "seed {seed}: {p} with {q}");
            }
        }
    }
}

#[test]
fn the_quotient_keeps_the_language_and_the_order() {
    let budget = Budget::unlimited();
    for seed in 0..500 {
        let nfa = random_nfa(seed, 10);
        let simulation = Simulation::of(&nfa, &budget).unwrap();
        let quotient = simulation.quotient(&nfa, &budget).unwrap();
        assert_eq!(plain_minimal(&quotient), plain_minimal(&nfa), "seed {seed}");
        for (big, row) in (0..).zip(naive_fixpoint(&quotient)) {
            let carried: Vec<_> =
                quotient.states().map(|small| simulation.block_simulates(big, small)).collect();
            assert_eq!(carried, row, "seed {seed}");
        }
    }
}

#[test]
fn a_quota_ends_the_refinement() {
    let chain = automaton((2000, 1), (1..2000).map(|state| (state - 1, 0, state)), [0], 0..2000);
    let stopped = Simulation::of(&chain, &Budget::unlimited().with_quota(50_000));
    assert_eq!(stopped.err(), Some(Stop::Quota));
}
