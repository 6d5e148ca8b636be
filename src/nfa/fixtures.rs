//! Random automata for unit tests, and a plain construction to judge results by.

use std::collections::{BTreeMap, BTreeSet};

use super::{Draft, EPSILON, Nfa, State};
use crate::budget::{Budget, Thresholds};

/// A budget for each setting of the thresholds.
pub(crate) fn budgets() -> [Budget; 2] {
    [Thresholds::Tuned, Thresholds::Lowest].map(|thresholds| {
        let mut budget = Budget::unlimited();
        budget.thresholds = thresholds;
        budget
    })
}

pub(crate) fn automaton(
    (states, classes): (u32, u32),
    edges: impl IntoIterator<Item = (State, u32, State)>,
    initial: impl IntoIterator<Item = State>,
    accepting: impl IntoIterator<Item = State>,
) -> Nfa {
    let draft = Draft {
        states,
        edges: edges.into_iter().collect(),
        initial: initial.into_iter().collect(),
        accepting: accepting.into_iter().collect(),
    };
    draft.finish(classes, &Budget::unlimited()).unwrap()
}

/// An untrimmed automaton of at most `max_states` states. Density, acceptance and how far edges
/// reach vary with the seed, so that simulation ranges from empty to nearly total.
pub(crate) fn random_nfa(seed: u64, max_states: u32) -> Nfa {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (states, classes) = (rng.u32(0..=max_states), rng.u32(1..=3));
    let (share, reach) = (rng.u32(1..=4), if rng.bool() { states } else { 3 });
    let edges: Vec<_> = (0..states * classes * rng.u32(2..=8) / 4)
        .map(|_| {
            let source = rng.u32(..states);
            (source, rng.u32(..classes), (source + rng.u32(..reach)) % states)
        })
        .collect();
    let initial: Vec<_> = (0..states.min(rng.u32(1..=3))).map(|_| rng.u32(..states)).collect();
    automaton((states, classes), edges, initial, (0..states).filter(|_| rng.u32(..4) < share))
}

/// The edges of `nfa`, with those of class 0 made silent.
pub(crate) fn silenced(nfa: &Nfa) -> impl Iterator<Item = (State, u32, State)> {
    let label = |class: u32| if class == 0 { EPSILON } else { class };
    nfa.states().flat_map(move |state| {
        nfa.edges(state).iter().map(move |edge| (state, label(edge.class), edge.target))
    })
}

/// The minimal DFA, trimmed and numbered breadth-first, by the textbook's subset construction and
/// Moore's rounds.
pub(crate) fn plain_minimal(nfa: &Nfa) -> Nfa {
    let classes = nfa.class_count();
    let mut sets: Vec<BTreeSet<State>> = Vec::new();
    let mut numbers = BTreeMap::new();
    let mut number = |set: BTreeSet<State>, sets: &mut Vec<_>| {
        *numbers.entry(set.clone()).or_insert_with(|| {
            sets.push(set);
            sets.len() - 1
        })
    };
    let dead = number(BTreeSet::new(), &mut sets);
    let start = number(nfa.initial().iter().copied().collect(), &mut sets);
    let mut table: Vec<Vec<usize>> = Vec::new();
    while let Some(set) = sets.get(table.len()).cloned() {
        let edges = || set.iter().flat_map(|&state| nfa.edges(state));
        let step = |class| edges().filter(|edge| edge.class == class).map(|edge| edge.target).collect();
        table.push((0..classes).map(|class| number(step(class), &mut sets)).collect());
    }
    let accepts = |at: usize| sets[at].iter().any(|&state| nfa.accepts(state));
    let mut colours = vec![0; sets.len()];
    loop {
        let mut seen = BTreeMap::new();
        let recolour = |at: usize| {
            let (next, fresh): (Vec<usize>, _) =
                (table[at].iter().map(|&to| colours[to]).collect(), seen.len());
            *seen.entry((accepts(at), next)).or_insert(fresh)
        };
        let refined: Vec<usize> = (0..sets.len()).map(recolour).collect();
        if std::mem::replace(&mut colours, refined) == colours {
            break;
        }
    }
    let mut order: Vec<usize> = [start].into_iter().filter(|&at| colours[at] != colours[dead]).collect();
    let (mut edges, mut source) = (Vec::new(), 0);
    while let Some(&at) = order.get(source) {
        for (class, &to) in (0..).zip(&table[at]).filter(|&(_, &to)| colours[to] != colours[dead]) {
            let target = order.iter().position(|&known| colours[known] == colours[to]).unwrap_or_else(|| {
                order.push(to);
                order.len() - 1
            });
            edges.push((source as State, class, target as State));
        }
        source += 1;
    }
    let states = order.len() as State;
    let accepting = (0..states).filter(|&state| accepts(order[state as usize]));
    automaton((states, classes), edges, 0..states.min(1), accepting)
}
