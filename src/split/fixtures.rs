//! Automata for tests: the paper's three families, and random ones that have gates.

use fastrand::Rng;

use crate::budget::Budget;
use crate::nfa::fixtures::{automaton, plain_minimal};
use crate::nfa::{Nfa, State, of_class};

const A: &[u32] = &[0];
const ANY: &[u32] = &[0, 1];
const C: &[u32] = &[2];

/// A chain with the given classes on its steps, and a loop on `a` and `b` at each of `loops`.
fn chain(steps: &[Vec<&[u32]>], loops: &[usize], classes: u32) -> Nfa {
    let steps = steps.concat();
    let forward = (0..).zip(&steps).flat_map(|(at, step)| step.iter().map(move |&class| (at, class, at + 1)));
    let loops = loops.iter().flat_map(|&at| [(at as State, 0, at as State), (at as State, 1, at as State)]);
    automaton((steps.len() as u32 + 1, classes), forward.chain(loops), [0], [steps.len() as State])
}

/// `[ab]*a[ab]{n}`
pub(crate) fn reverse_family(n: usize) -> Nfa {
    chain(&[vec![A], vec![ANY; n]], &[0], 2)
}

/// `[ab]{n}a[ab]*a[ab]{n}`
pub(crate) fn sequential_family(n: usize) -> Nfa {
    chain(&[vec![ANY; n], vec![A, A], vec![ANY; n]], &[n + 1], 2)
}

/// `[ab]*a[ab]{n}c[ab]{n}a[ab]*`
pub(crate) fn gate_family(n: usize) -> Nfa {
    chain(&[vec![A], vec![ANY; n], vec![C], vec![ANY; n], vec![A]], &[0, 2 * n + 3], 3)
}

/// Two random components over classes 0 and 1, joined by gates on classes 2 and 3, which one side
/// may also use inside. Cycles through each side leave few other places to cut.
pub(crate) fn gated(seed: u64) -> Nfa {
    let mut rng = Rng::with_seed(seed);
    let (cut, free) = (rng.u32(1..=3), rng.usize(..2));
    let sides = [0..cut, cut..cut + rng.u32(1..=3)];
    let mut edges = Vec::new();
    for (at, side) in sides.iter().enumerate() {
        let classes = if at == free { 4 } else { 2 };
        for state in side.clone() {
            let next = if state + 1 < side.end { state + 1 } else { side.start };
            edges.push((state, rng.u32(..classes), next));
            edges.extend(rng.bool().then(|| (state, rng.u32(..classes), rng.u32(side.clone()))));
        }
    }
    let [front, rear] = sides;
    for _ in 0..rng.u32(1..=4) {
        edges.push((rng.u32(front.clone()), 2 + u32::from(rng.u8(..4) == 0), rng.u32(rear.clone())));
    }
    let initial = [0].into_iter().chain((rng.u8(..3) == 0).then(|| rng.u32(..rear.end)));
    let accepting = [rear.end - 1].into_iter().chain((rng.u8(..3) == 0).then(|| rng.u32(..rear.end)));
    automaton((rear.end, 4), edges, initial, accepting).trimmed(&Budget::unlimited()).unwrap()
}

/// A random automaton whose edges mostly lead forward, so that it has many components.
pub(crate) fn layered(seed: u64) -> Nfa {
    let mut rng = Rng::with_seed(seed);
    let (states, classes) = (rng.u32(2..=8), rng.u32(1..=3));
    let edge = |at: u32| {
        let source = at % states;
        let target = if rng.u8(..8) == 0 { rng.u32(..=source) } else { source + rng.u32(..3) };
        (source, rng.u32(..classes), target.min(states - 1))
    };
    let edges: Vec<_> = (0..states * (1 + classes)).map(edge).collect();
    let initial = [0, rng.u32(..states) * u32::from(rng.bool())];
    let accepting = [states - 1, rng.u32(..states)];
    automaton((states, classes), edges, initial, accepting).trimmed(&Budget::unlimited()).unwrap()
}

/// The textbook's complement: complete the minimal DFA, and swap what accepts.
pub(crate) fn plain_complement(nfa: &Nfa) -> Nfa {
    let dfa = plain_minimal(nfa);
    let (sink, classes) = (dfa.state_count() as State, dfa.class_count());
    let step = |state: State, class| {
        let edge = (state < sink).then(|| of_class(dfa.edges(state), class).first()).flatten();
        (state, class, edge.map_or(sink, |edge| edge.target))
    };
    let edges = (0..=sink).flat_map(|state| (0..classes).map(move |class| step(state, class)));
    plain_minimal(&automaton(
        (sink + 1, classes),
        edges,
        [0],
        (0..=sink).filter(|&state| !dfa.accepts(state)),
    ))
}
