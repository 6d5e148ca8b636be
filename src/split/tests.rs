use std::collections::BTreeSet;
use std::sync::Arc;

use ahash::AHashMap;

use super::component::ComponentBuilder;
use super::cuts::fronts;
use super::fixtures::{gate_family, gated, layered, plain_complement, reverse_family, sequential_family};
use super::*;
use crate::budget::Budget;
use crate::build::{materialise, reduce};
use crate::lazy::complement::ports::PortNfa;
use crate::lazy::{AnyLazy, Context, Direction, Polarity, Stored};
use crate::nfa::fixtures::{automaton, budgets, plain_minimal, random_nfa};
use crate::nfa::{Nfa, State, of_class};
use crate::search::find_word;

/// Whether some word takes the states `a` to acceptance in `one` but the states `b` not in `other`.
fn escapes((one, a): (&Nfa, &[State]), (other, b): (&Nfa, &[State])) -> bool {
    let start: (BTreeSet<State>, BTreeSet<State>) =
        (a.iter().copied().collect(), b.iter().copied().collect());
    let (mut seen, mut open) = (BTreeSet::from([start.clone()]), vec![start]);
    while let Some((a, b)) = open.pop() {
        if a.iter().any(|&state| one.accepts(state)) && !b.iter().any(|&state| other.accepts(state)) {
            return true;
        }
        for class in 0..one.class_count() {
            let step = |nfa: &Nfa, set: &BTreeSet<State>| {
                set.iter()
                    .flat_map(|&state| of_class(nfa.edges(state), class))
                    .map(|edge| edge.target)
                    .collect()
            };
            let next = (step(one, &a), step(other, &b));
            open.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    false
}

fn recipe(seed: u64) -> Recipe {
    Recipe {
        smallest: seed & 2 != 0,
        minimize: seed.is_multiple_of(3),
        reduce: seed % 5 < 2,
        ..Recipe::default()
    }
}

fn stored(nfa: Nfa) -> AnyLazy {
    Arc::new(Stored::of(Arc::new(nfa), &Budget::unlimited()).unwrap())
}

/// Checks `generator` as a complement of `nfa`: built, searched, and in every hint that it gives.
/// Returns how many pairs of distinct states are ordered.
fn check(nfa: &Nfa, generator: &AnyLazy, seed: u64, budget: &Budget) -> usize {
    let expected = plain_complement(nfa);
    assert_eq!(plain_minimal(&materialise(&**generator, budget).unwrap()), expected, "seed {seed}");
    let classes = nfa.class_count();
    for other in [random_nfa(seed, 4), nfa.clone()].into_iter().filter(|other| other.class_count() <= classes)
    {
        let other = other.widened(classes);
        let word = find_word(vec![stored(other.clone()), generator.clone()], budget).unwrap();
        assert_eq!(word.is_some(), escapes((&other, other.initial()), (nfa, nfa.initial())), "seed {seed}");
        if let Some(word) = word {
            let length = word.len() as State;
            let path = (0..).zip(word).map(|(at, class)| (at, class, at + 1));
            let only = automaton((length + 1, classes), path, [0], [length]);
            assert!(escapes((&only, &[0]), (nfa, nfa.initial())), "seed {seed}");
        }
    }
    let (mut cx, mut ids, mut edges) = (Context::new(budget), Vec::new(), Vec::new());
    generator.initial(&mut cx, &mut ids).unwrap();
    let mut done = 0;
    while let Some(&id) = ids.get(done) {
        let mut row = Vec::new();
        generator.successors(id, None, &mut cx, &mut row).unwrap();
        assert!(row.is_sorted_by_key(|edge| edge.class));
        for edge in row {
            ids.extend((!ids.contains(&edge.target)).then_some(edge.target));
            edges.push((id, edge.class, edge.target));
        }
        done += 1;
    }
    let accepting = ids.iter().copied().filter(|&id| generator.accepts(id));
    let whole = automaton((ids.iter().max().map_or(0, |id| id + 1), classes), edges, [], accepting);
    let everything = automaton((1, classes), (0..classes).map(|class| (0, class, 0)), [0], [0]);
    let mut ordered = 0;
    for &strong in ids.iter().take(12) {
        assert!(!generator.is_universal(strong) || !escapes((&everything, &[0]), (&whole, &[strong])));
        for &weak in ids
            .iter()
            .take(12)
            .filter(|&&weak| weak != strong && generator.subsumes(strong, weak, &mut Default::default()))
        {
            assert!(!escapes((&whole, &[weak]), (&whole, &[strong])), "seed {seed}");
            assert!(generator.summary(strong).signature.is_within(&generator.summary(weak).signature));
            ordered += 1;
        }
    }
    ordered
}

#[test]
fn both_powerset_complements_of_a_port_automaton_complement_every_slice() {
    for seed in 0..300 {
        let (nfa, mut rng, budget) =
            (random_nfa(seed, 5), fastrand::Rng::with_seed(seed), &budgets()[seed as usize % 2]);
        let mut sets = |count| (0..count).map(|_| nfa.states().filter(|_| rng.bool()).collect()).collect();
        let ports = PortNfa { entries: sets(2), exits: sets(seed % 3), ..PortNfa::plain(nfa) };
        let slices = |ports: &PortNfa| {
            let mut slices = Vec::new();
            for entry in ports.entries.iter().cloned().chain([ports.nfa.initial().to_vec()]) {
                for exit in ports.exits.iter().cloned().chain([ports.nfa.accepting().collect()]) {
                    slices.push(ports.nfa.clone().starting_in(entry.clone()).accepting_in(exit));
                }
            }
            slices
        };
        let expected: Vec<Nfa> = slices(&ports).iter().map(plain_complement).collect();
        for direction in Direction::BOTH {
            let built = ComponentBuilder::new(&recipe(seed / 3)).powerset(
                &ports,
                Polarity::Complement,
                direction,
                budget,
            );
            assert!(slices(&built.unwrap()).iter().map(plain_minimal).eq(expected.clone()), "seed {seed}");
        }
    }
}

#[test]
fn the_sequential_complement_is_exact_under_every_partitioning() {
    let (mut applied, mut chains, mut ordered) = ([0; 3], 0, 0);
    for seed in 0..700 {
        let (nfa, budget) = (layered(seed), &budgets()[seed as usize % 2]);
        for partitioning in Partitioning::ALL {
            let Ok(complement) = sequential(&nfa, partitioning, &recipe(seed), budget).unwrap() else {
                continue;
            };
            ordered += check(&nfa, &complement.generator, seed, budget);
            applied[partitioning as usize] += 1;
            chains += usize::from(
                recipe(seed).reduce && partitioning.divide(&nfa, budget).unwrap().unwrap().count > 3,
            );
        }
    }
    assert!(
        applied.iter().all(|&count| count > 200) && chains > 30 && ordered > 500,
        "{applied:?} {chains} {ordered}"
    );
}

#[test]
fn partitions_lead_one_way_and_keep_their_promises() {
    let budget = &Budget::unlimited();
    for seed in 0..1500 {
        let nfa = layered(seed);
        let edges =
            || nfa.states().flat_map(|state| nfa.edges(state).iter().map(move |edge| (state, edge.target)));
        for partitioning in Partitioning::ALL {
            let Ok(partition) = partitioning.divide(&nfa, budget).unwrap() else {
                continue;
            };
            let place = |state: State| partition.of_state[state as usize];
            assert!(edges().all(|(source, target)| place(source) <= place(target)), "seed {seed}");
            for at in 0..partition.count {
                let mut part = nfa.restricted(|state| place(state) == at, budget).unwrap();
                if partitioning == Partitioning::ReverseDeterministicRear && at + 1 == partition.count {
                    part = part.reversed(budget).unwrap();
                }
                let simple = part.is_deterministic() || part.components(budget).unwrap().count == 1;
                assert!(
                    part.state_count() > 0 && (simple || partitioning == Partitioning::MinimumCut),
                    "seed {seed}"
                );
            }
            if partitioning == Partitioning::MinimumCut {
                let components = nfa.components(budget).unwrap().of_state;
                let component = |state: State| components[state as usize];
                let entered = |own| edges().any(|(from, to)| component(from) != own && component(to) == own);
                let crossing = |rear: u32| {
                    let in_rear = |state: State| rear >> component(state) & 1 == 1;
                    let valid = nfa.states().all(|state| match component(state) {
                        0 => in_rear(state),
                        own => entered(own) || !in_rear(state),
                    }) && edges().all(|(from, to)| in_rear(to) || !in_rear(from));
                    valid.then(|| edges().filter(|&(from, to)| in_rear(from) != in_rear(to)).count())
                };
                let found = edges().filter(|&(from, to)| place(from) != place(to)).count();
                assert_eq!(
                    (0..1 << nfa.state_count()).filter_map(crossing).min(),
                    Some(found),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn the_gate_complement_is_exact_in_every_variant() {
    let (mut variants, mut refused, mut ordered) = (AHashMap::new(), 0, 0);
    for seed in 0..12_000 {
        let (nfa, budget) = (gated(seed), &budgets()[seed as usize % 2]);
        let find = if seed % 4 < 2 { Gate::find } else { Gate::find_reversed };
        let Ok(gate) = find(&nfa, budget).unwrap() else {
            refused += 1;
            continue;
        };
        let count = variants.entry(gate.variant).or_insert(0);
        *count += 1;
        if *count <= 60 {
            ordered += check(&nfa, &gate.complement(&recipe(seed), budget).unwrap().generator, seed, budget);
        }
    }
    assert!(variants.len() == 16 && variants.values().all(|&count| count >= 10), "{variants:?}");
    assert!(refused > 0 && ordered > 100, "{refused} {ordered}");
}

#[test]
fn every_cut_with_gates_is_found() {
    let budget = &Budget::unlimited();
    for seed in 0..600 {
        let nfa = if seed % 2 == 0 { gated(seed) } else { layered(seed) };
        let is_front = |&set: &u32| {
            let inside = |state: State| set >> state & 1 == 1;
            let classes = |from: bool, to: bool| -> BTreeSet<u32> {
                let edges =
                    nfa.states().filter(|&state| inside(state) == from).flat_map(|state| nfa.edges(state));
                edges.filter(|edge| inside(edge.target) == to).map(|edge| edge.class).collect()
            };
            let gates = classes(true, false);
            classes(false, true).is_empty() && !gates.is_empty() && gates.is_disjoint(&classes(true, true))
        };
        let fronts = fronts(&nfa, &nfa.reversed(budget).unwrap(), budget).unwrap();
        let found: BTreeSet<u32> =
            fronts.found.iter().map(|set| set.ones().map(|state| 1 << state).sum()).collect();
        assert!(
            fronts.exhaustive && found.into_iter().eq((0..1 << nfa.state_count()).filter(is_front)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_refusal_names_the_condition_that_failed() {
    let budget = &Budget::unlimited();
    let refusal = |nfa: &Nfa| Gate::find_either_way(nfa, budget).unwrap().err().unwrap();
    let ring = automaton((2, 1), [(0, 0, 1), (1, 0, 0)], [0], [1]);
    let reason = cheapest_sequential(&ring, &Recipe::default(), budget).unwrap().err().unwrap();
    assert!(reason.contains("strongly connected") && refusal(&ring) == reason);
    assert!(
        refusal(&automaton((2, 1), [(0, 0, 0), (0, 0, 1), (1, 0, 1)], [0], [1])).contains("no cut has gates")
    );
    let side = |at| [(at, 0, at), (at, 0, at + 1), (at + 1, 0, at)];
    let tangled =
        automaton((4, 2), [side(0), side(2)].concat().into_iter().chain([(0, 1, 2), (1, 1, 3)]), [0], [2]);
    assert!(refusal(&tangled).contains("neither equal nor disjoint"));
}

#[test]
fn the_three_families_have_linear_complements() {
    let budget = &Budget::unlimited();
    let recipe = Recipe { smallest: true, minimize: true, reduce: true, ..Recipe::default() };
    let states = |complement: Complement| {
        reduce(&materialise(&*complement.generator, budget).unwrap(), budget).unwrap().state_count()
    };
    for n in [1, 2, 5, 20, 100] {
        let ports = PortNfa::plain(reverse_family(n));
        let reverse = ComponentBuilder::new(&recipe).powerset(
            &ports,
            Polarity::Complement,
            Direction::Backward,
            budget,
        );
        assert!(reverse.unwrap().nfa.state_count() <= n + 2);
        for partitioning in [Partitioning::ReverseDeterministicRear, Partitioning::MinimumCut] {
            assert!(
                states(sequential(&sequential_family(n), partitioning, &recipe, budget).unwrap().unwrap())
                    <= 2 * n + 4
            );
        }
        let gate = Gate::find(&gate_family(n), budget).unwrap().unwrap();
        assert!(states(gate.complement(&recipe, budget).unwrap()) <= 2 * n + 7);
    }
}
