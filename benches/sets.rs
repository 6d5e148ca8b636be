//! Subset tests, interning and the antichain, on sparse and on dense sets of states.
//!
//! `cargo bench --bench sets`. These types are private, so their source is compiled in here.

#[allow(dead_code, unused_imports)]
#[path = "../src"]
mod source {
    pub(crate) mod budget;
    pub(crate) mod error;
    pub(crate) mod sets;
    pub(crate) mod util;
}

/// The two names that the sets take from the rest of the crate.
mod ids {
    pub(crate) type Class = u32;
    pub(crate) type State = u32;
}

use std::hint::black_box;

use budget::{Budget, Thresholds};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use sets::{Antichain, Entry, Interner, Members, Probe, Signature, Signer, Universe};
use source::{budget, error, sets, util};
use {ids as alphabet, ids as nfa};

/// A name, the states of an automaton, and about how many are in a set.
const SHAPES: [(&str, u32, usize); 4] = [
    ("sparse, 8 of 100,000", 100_000, 8),
    ("sparse, 200 of 100,000", 100_000, 200),
    ("dense, 40 of 200", 200, 40),
    ("dense, 1,000 of 4,000", 4000, 1000),
];

const SETS: usize = 4096;

struct Set {
    words: Vec<u32>,
    signature: Signature,
}

/// Random sets in pairs, of which the second is a superset of the first.
fn pairs(states: u32, size: usize) -> (Universe, Vec<Set>) {
    let (universe, signer) =
        (Universe::new(states as usize, Thresholds::Tuned), Signer::new(states as usize, Thresholds::Tuned));
    let (mut random, mut sets) = (Rng::with_seed(1), Vec::new());
    while sets.len() < SETS {
        let members: Vec<u32> = (0..size + size / 4).map(|_| random.u32(..states)).collect();
        for members in [&members[..size], &members] {
            let mut signature = Signature::EMPTY;
            members.iter().for_each(|&state| signer.add(&mut signature, state));
            let words = universe.encode(&mut members.to_vec(), &mut Vec::new()).to_vec();
            sets.push(Set { words, signature });
        }
    }
    (universe, sets)
}

fn subset(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("subset");
    group.throughput(Throughput::Elements(SETS as u64 / 2));
    for (shape, states, size) in SHAPES {
        let (universe, sets) = pairs(states, size);
        // A set against its own superset, or against that of its neighbour.
        for (outcome, offset, expected) in [("holds", 1, SETS / 2), ("fails", 3, 0)] {
            let test = |&at: &usize| universe.is_subset(&sets[at].words, &sets[(at + offset) % SETS].words);
            group.bench_function(format!("{shape}/{outcome}"), |bencher| {
                bencher.iter(|| assert_eq!((0..black_box(SETS)).step_by(2).filter(test).count(), expected))
            });
        }
    }
}

fn intern(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("intern");
    group.throughput(Throughput::Elements(SETS as u64));
    for (shape, states, size) in SHAPES {
        let (_, sets) = pairs(states, size);
        let budget = Budget::unlimited();
        let fill = |interner: &Interner<Signature>| {
            sets.iter().map(|set| interner.intern(&set.words, &budget, || Ok(set.signature)).unwrap()).max()
        };
        group.bench_function(format!("{shape}/new"), |bencher| bencher.iter(|| fill(&Interner::new())));
        let full = Interner::new();
        group.bench_function(format!("{shape}/known"), |bencher| bencher.iter(|| fill(&full)));
    }
}

/// A set on offer to an antichain in which the smaller subsumes the larger. Its id is its position.
struct Offer<'a>(Universe, &'a [Set], u32);

impl Probe for Offer<'_> {
    fn test(&mut self, member: u32) -> Option<bool> {
        Some(self.0.is_subset(&self.1[member as usize].words, &self.1[self.2 as usize].words))
    }

    fn conditions(&self, most: usize) -> Option<Vec<u32>> {
        let mut members = Vec::new();
        self.0.for_each(&self.1[self.2 as usize].words, |state| members.push(state));
        (members.len() <= most).then_some(members)
    }
}

impl Members for Offer<'_> {
    fn is_evicted(&self, _: u32) -> bool {
        false
    }

    fn signature(&self, member: u32) -> Signature {
        self.1[member as usize].signature
    }
}

fn antichain(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("antichain");
    group.throughput(Throughput::Elements(SETS as u64));
    for (shape, states, size) in SHAPES {
        let (universe, sets) = pairs(states, size);
        for (name, keys) in [("one long chain", 1), ("chains of 4", SETS as u32 / 8)] {
            // Each superset comes after its subset, so that every other offer is turned down.
            let kept = || {
                let mut antichain = Antichain::new(Thresholds::Tuned);
                let is_kept = |&member: &u32| {
                    let mut offer = Offer(universe, &sets, member);
                    let (key, signature) = (sets::hash_words(&[member / 2 % keys]), offer.signature(member));
                    let key = antichain.admit(key, &signature, &mut offer, &mut 0);
                    key.map(|key| {
                        antichain.insert(&[Entry { signature, key, own_key: key, member }], &offer, 1)
                    })
                    .is_some()
                };
                (0..SETS as u32).filter(is_kept).count()
            };
            group.bench_function(format!("{shape}/{name}"), |bencher| {
                bencher.iter(|| assert_eq!(kept(), SETS / 2))
            });
        }
    }
}

criterion_group!(benches, subset, intern, antichain);
criterion_main!(benches);
