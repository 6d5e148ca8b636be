//! The antichain against a plain list of sets, of which a subset subsumes.

use std::cell::Cell;
use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::budget::Thresholds;

struct Member {
    key: u32,
    states: BTreeSet<u32>,
    signature: Signature,
}

#[derive(Default)]
struct List {
    members: Vec<Member>,
    evicted: BTreeSet<u32>,
}

impl List {
    fn living(&self) -> impl Iterator<Item = (u32, &Member)> {
        (0..).zip(&self.members).filter(|(number, _)| !self.evicted.contains(number))
    }
}

impl Members for List {
    fn is_evicted(&self, member: u32) -> bool {
        self.evicted.contains(&member)
    }

    fn signature(&self, member: u32) -> Signature {
        self.members[member as usize].signature
    }
}

struct Query<'a, F> {
    test: F,
    conditions: Option<&'a BTreeSet<u32>>,
    tests: &'a Cell<usize>,
}

impl<F: FnMut(u32) -> bool> Probe for Query<'_, F> {
    fn test(&mut self, member: u32) -> Option<bool> {
        self.tests.set(self.tests.get() + 1);
        Some((self.test)(member))
    }

    fn conditions(&self, most: usize) -> Option<Vec<u32>> {
        self.conditions.filter(|states| states.len() <= most).map(|states| states.iter().copied().collect())
    }
}

/// The sets that a search meets.
#[derive(Clone, Copy, Debug)]
struct Shape {
    keys: u32,
    states: u32,
    /// The most members of a set. The least is half of that.
    size: usize,
    /// Whether the sets say what their members are, and their signatures say nothing.
    blind: bool,
}

/// Offers 1,200 sets in rounds, as a search does. Returns the tests made, and the work.
fn offer(shape: Shape, thresholds: Thresholds, owners: usize) -> (usize, usize) {
    let (mut antichain, mut list, mut dice) =
        (Antichain::new(thresholds), List::default(), Rng::with_seed(1));
    let (signer, tests, mut work) = (Signer::new(shape.states as usize, Thresholds::Tuned), &Cell::new(0), 0);
    let subsumes =
        |strong: &Member, weak: &Member| strong.key == weak.key && strong.states.is_subset(&weak.states);
    for round in 0..60 {
        let mut entries = Vec::new();
        for _ in 0..20 {
            // Half of the sets differ from an earlier one in one state, so that many are comparable.
            let (key, mut states) = match dice.choice(&list.members).filter(|_| dice.bool()) {
                Some(earlier) => (earlier.key, earlier.states.clone()),
                None => {
                    let size = dice.usize(shape.size / 2..=shape.size);
                    (mix(0, dice.u32(..shape.keys)), (0..size).map(|_| dice.u32(..shape.states)).collect())
                }
            };
            if states.len() > shape.size / 2 && dice.bool() {
                states.pop_first();
            } else {
                states.insert(dice.u32(..shape.states));
            }
            let mut signature = Signature::EMPTY;
            states.iter().filter(|_| !shape.blind).for_each(|&state| signer.add(&mut signature, state));
            let new = Member { key, states, signature };
            let filed = list.members.len() - entries.len();
            let test = |member: u32| subsumes(&list.members[member as usize], &new);
            let conditions = shape.blind.then_some(&new.states);
            let place = antichain.admit(key, &signature, &mut Query { test, conditions, tests }, &mut work);
            let expected = list.members[..filed].iter().any(|member| subsumes(member, &new));
            assert_eq!(place.is_none(), expected, "{shape:?} in round {round}");
            if let Some(place) = place {
                entries.push(Entry {
                    signature,
                    key: place,
                    own_key: key,
                    member: list.members.len() as u32,
                });
                list.members.push(new);
            }
        }
        antichain.insert(&entries, &list, owners);
        for entry in &entries {
            let (List { members, evicted }, own) = (&mut list, entry.member as usize);
            let beats =
                |other: &Member| subsumes(&members[own], other) && other.states != members[own].states;
            let test = |member: u32| beats(&members[member as usize]) && evicted.insert(member);
            let conditions = shape.blind.then_some(&members[own].states);
            antichain.strike(
                entry.own_key,
                &entry.signature,
                &mut Query { test, conditions, tests },
                &mut work,
            );
            // A set that is filed under one of its states is found only by those that have it too.
            let own = &list.members[own];
            let missed = list.living().any(|(_, other)| subsumes(own, other) && other.states != own.states);
            assert!(shape.blind || !missed, "{shape:?} in round {round}");
        }
    }
    assert!(list.evicted.len() > 50 && list.living().count() > 200, "{shape:?}");
    (tests.get(), work)
}

#[test]
fn an_antichain_finds_what_a_list_does_with_few_tests() {
    // The most tests for each set, under either thresholds. With one key, a list would make some 700.
    for (shape, most) in [
        (Shape { keys: 1, states: 100, size: 20, blind: false }, [2, 2]),
        (Shape { keys: 150, states: 100, size: 8, blind: false }, [5, 2]),
        (Shape { keys: 2, states: 5000, size: 60, blind: false }, [2, 2]),
        (Shape { keys: 1, states: 5000, size: 8, blind: true }, [420, 500]),
        (Shape { keys: 1, states: 5000, size: 2, blind: true }, [400, 100]),
    ] {
        for (thresholds, most) in [Thresholds::Tuned, Thresholds::Lowest].into_iter().zip(most) {
            for owners in [1, 4] {
                let (tests, work) = offer(shape, thresholds, owners);
                assert!(tests <= 1200 * most, "{shape:?}: {tests} tests");
                assert!(shape.blind || work <= 1200 * 200, "{shape:?}: {work} units");
            }
        }
    }
}
