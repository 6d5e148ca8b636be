use std::sync::Arc;
use std::time::Duration;

use super::floor::floor;
use super::*;
use crate::budget::{Cancel, Limits};
use crate::build::{Minimization, materialise};
use crate::lazy::{Stored, complement};
use crate::nfa::fixtures::{budgets, plain_minimal, random_nfa};
use crate::split::fixtures::{
    gate_family, gated, layered, plain_complement, reverse_family, sequential_family,
};

fn shrinking() -> Passes {
    Passes::new().minimize(Minimization::default()).reduce()
}

#[test]
fn the_winner_is_a_complement_and_no_larger_than_either_minimal_powerset() {
    let mut beat_both = 0;
    for seed in 0..300 {
        let (nfa, budget) =
            (if seed % 3 == 0 { gated(seed) } else { layered(seed) }, &budgets()[seed as usize % 2]);
        let mut notes = Vec::new();
        let winner =
            smallest(&nfa, Method::Best, shrinking(), 1 + seed as usize % 3, &mut notes, budget).unwrap();
        let forward = plain_complement(&nfa);
        let powersets =
            forward.state_count().min(plain_complement(&nfa.reversed(budget).unwrap()).state_count());
        assert!(plain_minimal(&winner) == forward && winner.state_count() <= powersets, "seed {seed}");
        assert_eq!((notes.len(), notes.iter().filter(|note| note.ends_with("(kept)")).count()), (10, 1));
        beat_both += usize::from(winner.state_count() < powersets);
    }
    assert!(beat_both > 10, "{beat_both}");
}

#[test]
fn exponential_candidates_are_stopped_without_a_time_limit() {
    let n = 40;
    for (nfa, least, beaten) in
        [(reverse_family(n), n + 2, 1), (sequential_family(n), 2 * n + 4, 2), (gate_family(n), 2 * n + 7, 2)]
    {
        let (mut notes, budget) = (Vec::new(), Budget::start(&Limits::new().max_states(5_000_000)));
        assert!(
            smallest(&nfa, Method::Best, shrinking(), 1, &mut notes, &budget).unwrap().state_count() <= least
        );
        assert_eq!(notes.iter().filter(|note| note.contains("needs at least")).count(), beaten, "{notes:#?}");
        assert!(!notes.iter().any(|note| note.contains("limit")), "{notes:#?}");
    }
}

#[test]
fn a_limit_keeps_what_has_finished_and_is_unknown_otherwise() {
    let run = |nfa: Nfa, method, limits: Limits| {
        let mut notes = Vec::new();
        let result = smallest(&nfa, method, shrinking(), 1, &mut notes, &Budget::start(&limits));
        (result.map(|nfa| nfa.state_count()), notes)
    };
    let backward = reverse_family(40).reversed(&Budget::unlimited()).unwrap();
    let (result, notes) = run(backward, Method::Best, Limits::new().max_states(150));
    assert!(matches!(result, Ok(42)) && notes[1].contains("limit on states"), "{notes:#?}");
    let (result, _) =
        run(gate_family(40), Method::Sequential, Limits::new().timeout(Duration::from_millis(20)));
    assert!(matches!(result, Err(Halt::Stop(Stop::Limit(Limit::Timeout)))), "{result:?}");
    let cancel = Cancel::new();
    cancel.cancel();
    let (result, _) = run(gate_family(2), Method::Best, Limits::new().cancel_with(&cancel));
    assert!(matches!(result, Err(Halt::Stop(Stop::Limit(Limit::Cancelled)))));
}

#[test]
fn a_floor_is_never_above_the_true_size() {
    let (budget, mut proofs) = (&Budget::unlimited(), 0);
    for seed in 0..600 {
        let nfa = random_nfa(seed, 24).trimmed(budget).unwrap();
        let source = Arc::new(Stored::of(Arc::new(nfa), budget).unwrap());
        let built = materialise(&*complement::powerset(source.clone(), budget), budget).unwrap();
        let minimal = crate::build::minimize_dfa(&built, 1, budget).unwrap();
        for (minimized, size) in [(false, built.state_count()), (true, minimal.state_count())] {
            let least = floor(&source, minimized, size / 8, budget).unwrap();
            assert!(least.is_none_or(|least| least <= size), "seed {seed}");
            proofs += usize::from(least.is_some());
        }
    }
    assert!(proofs > 20, "{proofs}");
}
