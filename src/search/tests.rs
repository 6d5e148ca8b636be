use std::sync::Arc;

use super::*;
use crate::budget::Budget;
use crate::lazy::{AnyLazy, Polarity, Stored, Subsets};
use crate::nfa::Nfa;
use crate::nfa::fixtures::{automaton, budgets, plain_minimal, random_nfa, silenced};

fn search(nfa: &Nfa, shortest: bool, budget: &Budget) -> Search {
    let stored: AnyLazy = Arc::new(Stored::of(Arc::new(nfa.clone()), budget).unwrap());
    Search::new(vec![stored], shortest, budget)
}

/// The length of a shortest word.
fn least(nfa: &Nfa, budget: &Budget) -> Option<usize> {
    let dfa = plain_minimal(&nfa.without_epsilon(budget).unwrap());
    let step = |level: &Vec<u32>| {
        Some(level.iter().flat_map(|&state| dfa.edges(state)).map(|edge| edge.target).collect())
    };
    let mut levels = std::iter::successors(Some(dfa.initial().to_vec()), step).take(dfa.state_count());
    levels.position(|level| level.iter().any(|&state| dfa.accepts(state)))
}

#[test]
fn a_bound_on_the_length_cuts_off_no_shorter_word_that_needs_silent_steps() {
    let mut long = 0;
    for (seed, budget) in (0..3000).zip(budgets().iter().cycle()) {
        let drawn = random_nfa(seed, 24);
        let size = (drawn.state_count() as u32, drawn.class_count());
        let nfa =
            automaton(size, silenced(&drawn), drawn.initial().first().copied(), drawn.accepting().take(1));
        let Some(least) = least(&nfa, budget) else { continue };
        for (bound, expected) in [(usize::MAX, Some(least)), (least + 1, Some(least)), (least, None)] {
            if bound > 0 {
                let mut search = search(&nfa, true, budget);
                search.stay_below(bound);
                let word = search.advance(Order::Nearest, 1, budget).unwrap();
                assert_eq!(word.map(|word| word.len()), expected, "seed {seed}, below {bound}");
            }
        }
        long += usize::from(least > 1);
    }
    assert!(long > 200, "{long}");
}

#[test]
fn the_order_decides_how_much_of_a_tree_is_explored() {
    let edges = (2..4096).map(|node| (node / 2, node % 2, node));
    let (tree, budget) = (automaton((4096, 2), edges, [1], [4095]), Budget::unlimited());
    let explored = |order: Order| {
        let mut search = search(&tree, false, &budget);
        assert_eq!(search.advance(order, 1, &budget).unwrap(), Some(vec![1; 11]));
        search.progress().tally.explored
    };
    assert_eq!([explored(Order::Breadth), explored(Order::Nearest)], [4095, 23]);
}

#[test]
fn congruence_ends_on_an_automaton_beside_its_minimal_one() {
    for (seed, budget) in (0..300).zip(budgets().iter().cycle()) {
        let nfa = random_nfa(seed, 8);
        let dfa = plain_minimal(&nfa);
        let (both, sides) = Nfa::side_by_side(&[nfa, dfa], budget).unwrap();
        let (states, sides) = (both.state_count(), sides.try_into().unwrap());
        let subsets =
            Subsets::new(Arc::new(Stored::of(Arc::new(both), budget).unwrap()), Polarity::Same, budget);
        let mut check = Congruence::new(subsets, states, sides, budget).unwrap();
        assert_eq!(check.advance(&budget.with_quota(1 << 20)), Ok(None), "seed {seed}");
    }
}
