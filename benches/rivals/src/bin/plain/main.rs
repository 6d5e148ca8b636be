//! The search that a user would write: forward, breadth first, with a hash set and no subsumption.

mod nfa;

use std::collections::VecDeque;
use std::hash::Hash;
use std::mem::ManuallyDrop;
use std::time::Instant;

use ahash::{AHashMap, AHashSet, RandomState};
use indexmap::IndexSet;
use lazyfa_rivals::{Fallible, report, run};
use smallvec::SmallVec;

use nfa::{Alphabet, Nfa, SILENT};

type Tuple = SmallVec<[u32; 4]>;
type Set = SmallVec<[u32; 8]>;

/// Whether no witness is reachable, and how many nodes were seen. `expand` lists a node's successors, and
/// returns `false` if the node is a witness.
fn search<N: Clone + Eq + Hash>(
    mut found: Vec<N>,
    mut expand: impl FnMut(&N, &mut Vec<N>) -> bool,
) -> (bool, usize) {
    let (mut seen, mut queue) = (ManuallyDrop::new(AHashSet::new()), VecDeque::new());
    loop {
        queue.extend(found.drain(..).filter(|node| seen.insert(node.clone())));
        match queue.pop_front() {
            Some(node) if expand(&node, &mut found) => {}
            witness => return (witness.is_none(), seen.len()),
        }
    }
}

/// The steps of the subset construction. Its sets are sorted, and closed under silent steps.
struct Subsets<'a> {
    nfa: &'a Nfa,
    members: Vec<u32>,
    marked: Vec<bool>,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        Self { nfa, members: Vec::new(), marked: vec![false; nfa.accepting.len()] }
    }

    fn add(&mut self, state: u32) {
        if !std::mem::replace(&mut self.marked[state as usize], true) {
            self.members.push(state);
        }
    }

    fn close(&mut self, states: impl Iterator<Item = u32>) -> Set {
        self.members.clear();
        states.for_each(|state| self.add(state));
        let mut done = 0;
        while self.nfa.has_silent && done < self.members.len() {
            self.nfa.targets(self.members[done], SILENT).for_each(|state| self.add(state));
            done += 1;
        }
        self.members.iter().for_each(|&state| self.marked[state as usize] = false);
        self.members.sort_unstable();
        Set::from_slice(&self.members)
    }

    fn start(&mut self) -> Set {
        self.close(self.nfa.initial.iter().copied())
    }

    fn step(&mut self, set: &[u32], label: u32) -> Set {
        let nfa = self.nfa;
        self.close(set.iter().flat_map(|&state| nfa.targets(state, label)))
    }
}

fn universal(nfa: &Nfa, alphabet: &Alphabet) -> (bool, usize) {
    let mut subsets = Subsets::new(nfa);
    search(vec![subsets.start()], |set, found| {
        found.extend((1..=alphabet.last()).map(|label| subsets.step(set, label)));
        set.iter().any(|&state| nfa.accepts(state))
    })
}

/// Many states of `left` meet the same set, so sets are numbered and their steps are remembered.
fn include(left: &Nfa, right: &Nfa) -> (bool, usize) {
    let mut subsets = Subsets::new(right);
    let mut sets = ManuallyDrop::new(IndexSet::<Set, RandomState>::from_iter([subsets.start()]));
    let mut accepting = Vec::new();
    let mut steps = AHashMap::new();
    search(left.initial.iter().map(|&state| (state, 0_u32)).collect(), |&(state, set), found| {
        for &(label, target) in left.edges(state) {
            let step = || {
                let next = subsets.step(&sets[set as usize], label);
                sets.insert_full(next).0 as u32
            };
            let next = if label == SILENT { set } else { *steps.entry((set, label)).or_insert_with(step) };
            found.push((target, next));
        }
        let fresh = &sets[accepting.len()..];
        accepting.extend(fresh.iter().map(|set| set.iter().any(|&state| right.accepts(state))));
        !left.accepts(state) || accepting[set as usize]
    })
}

/// Lists every way to complete `tuple` with one of `choices(i)` in each further place `i` below `width`.
fn combine<I: Iterator<Item = u32>>(
    tuple: &mut Tuple,
    width: usize,
    choices: &impl Fn(usize) -> I,
    found: &mut Vec<Tuple>,
) {
    if tuple.len() == width {
        return found.push(Tuple::from_slice(tuple));
    }
    for state in choices(tuple.len()) {
        tuple.push(state);
        combine(tuple, width, choices, found);
        tuple.pop();
    }
}

fn empty(nfas: &[Nfa]) -> (bool, usize) {
    let mut starts = Vec::new();
    combine(&mut Tuple::new(), nfas.len(), &|i| nfas[i].initial.iter().copied(), &mut starts);
    search(starts, |tuple, found| {
        for &(label, target) in nfas[0].edges(tuple[0]).iter().filter(|edge| edge.0 != SILENT) {
            let targets = |i: usize| nfas[i].targets(tuple[i], label);
            combine(&mut Tuple::from_slice(&[target]), nfas.len(), &targets, found);
        }
        for (i, nfa) in nfas.iter().enumerate().filter(|(_, nfa)| nfa.has_silent) {
            for target in nfa.targets(tuple[i], SILENT) {
                let mut moved = tuple.clone();
                moved[i] = target;
                found.push(moved);
            }
        }
        !nfas.iter().zip(tuple).all(|(nfa, &state)| nfa.accepts(state))
    })
}

fn answer(arguments: &[&str]) -> Fallible<()> {
    let (["include", _, _] | ["empty", _, ..] | ["universal", _]) = arguments else {
        return Err("usage: plain include A B | empty A... | universal A".into());
    };
    let (loading, mut alphabet) = (Instant::now(), Alphabet::default());
    let nfas =
        arguments[1..].iter().map(|path| Nfa::read(path, &mut alphabet)).collect::<Fallible<Vec<_>>>()?;
    let (load, solving) = (loading.elapsed(), Instant::now());
    let (holds, explored) = match arguments[0] {
        "include" => include(&nfas[0], &nfas[1]),
        "empty" => empty(&nfas),
        _ => universal(&nfas[0], &alphabet),
    };
    report(holds, Some(explored), load, solving)
}

fn main() {
    run(answer);
}
