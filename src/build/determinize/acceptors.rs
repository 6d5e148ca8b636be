//! A basis for the sets of states that accept one word.
//!
//! The acceptors of a word are the states that accept it. They are the states of the subset
//! construction on the reversed automaton, and there can be exponentially many. But a union of known
//! acceptors tells no two sets of states apart that its parts do not, and neither do its
//! predecessors, so it need not be followed. What remains is the residual automaton of Denis, Lemay
//! and Terlutte, "Residual Finite State Automata", of the mirrored language.
//!
//! Two sets of states have the same language exactly if they meet the same members of the basis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use crate::alphabet::Class;
use crate::budget::{Budget, Meter, Run};
use crate::nfa::{Buckets, Draft, Nfa, State};
use crate::sets::{Interner, Universe};

/// The search for the basis, which can pause.
pub(in crate::build) struct Acceptors {
    reversed: Nfa,
    universe: Universe,
    sets: Interner<()>,
    /// The sets that have no cover yet, by size. Small ones go first, as they may cover the others.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// The sets that were no union of earlier ones. The first is that of the accepting states.
    basis: Vec<u32>,
    /// For each set, positions in the basis whose union it is.
    covers: Vec<Vec<u32>>,
    /// A set, a class, and the position in the basis of which the set is the predecessor.
    steps: Vec<(u32, Class, u32)>,
    sources: Buckets,
}

impl Acceptors {
    pub(in crate::build) fn start(nfa: &Nfa, budget: &Budget) -> Run<Self> {
        let mut acceptors = Acceptors {
            reversed: nfa.reversed(budget)?,
            universe: Universe::new(nfa.state_count(), budget.thresholds),
            sets: Interner::new(),
            queue: BinaryHeap::new(),
            basis: Vec::new(),
            covers: Vec::new(),
            steps: Vec::new(),
            sources: Buckets::new(nfa.class_count()),
        };
        acceptors.meet(nfa.accepting().collect(), &mut budget.meter())?;
        Ok(acceptors)
    }

    /// Goes on for about `work` units. Returns whether the basis is complete.
    pub(in crate::build) fn advance(&mut self, work: u64, budget: &Budget) -> Run<bool> {
        budget.enter("comparing the languages of states");
        let counted = budget.with_quota(u64::MAX);
        let mut meter = counted.meter();
        while meter.spent() < work
            && let Some(Reverse((size, set))) = self.queue.pop()
        {
            self.covers[set as usize] = match self.cover(set, size, &mut meter)? {
                Some(cover) => cover,
                None => vec![self.admit(set, &mut meter)?],
            };
        }
        Ok(self.queue.is_empty())
    }

    /// The id of the set of `states`, which is queued if it is new.
    fn meet(&mut self, mut states: Vec<State>, meter: &mut Meter<'_>) -> Run<u32> {
        meter.tick(24 + states.len())?;
        let mut bits = Vec::new();
        let words = self.universe.encode(&mut states, &mut bits);
        let set = self.sets.intern(words, meter.budget(), || Ok(()))?;
        if set as usize == self.covers.len() {
            let mut size = 0;
            self.universe.for_each(words, |_| size += 1);
            self.covers.push(Vec::new());
            self.queue.push(Reverse((size, set)));
        }
        Ok(set)
    }

    /// Members of the basis whose union is `set`, of `size` states, if there are any.
    fn cover(&self, set: u32, size: u32, meter: &mut Meter<'_>) -> Run<Option<Vec<u32>>> {
        let words = self.sets.words(set);
        meter.tick(8 + self.universe.dense_len() / 16)?;
        let mut covered = vec![0u32; self.universe.dense_len()];
        let (mut cover, mut missing) = (Vec::new(), size);
        // Later members tend to be larger, which keeps the cover short.
        for (position, &member) in self.basis.iter().enumerate().rev() {
            let part = self.sets.words(member);
            meter.tick(2 + part.len().min(64) / 8)?;
            if !self.universe.is_subset(part, words) {
                continue;
            }
            meter.tick(part.len())?;
            let before = missing;
            let mut add = |at: usize, bits: u32| {
                missing -= (bits & !covered[at]).count_ones();
                covered[at] |= bits;
            };
            if self.universe.is_dense(part) {
                part.iter().enumerate().for_each(|(at, &bits)| add(at, bits));
            } else {
                part.iter().for_each(|&state| add(state as usize / 32, 1 << (state % 32)));
            }
            cover.extend((missing < before).then_some(position as u32));
            if missing == 0 {
                break;
            }
        }
        Ok((missing == 0).then_some(cover))
    }

    /// Adds `set` to the basis, queues its predecessors and returns its position.
    fn admit(&mut self, set: u32, meter: &mut Meter<'_>) -> Run<u32> {
        meter.count_state()?;
        let position = self.basis.len() as u32;
        self.basis.push(set);
        let mut members = Vec::new();
        self.universe.for_each(self.sets.words(set), |state| members.push(state));
        for state in members {
            meter.tick(1 + self.reversed.edges(state).len())?;
            self.reversed.edges(state).iter().for_each(|&edge| self.sources.push(edge));
        }
        for at in 0..self.sources.classes().len() {
            let class = self.sources.classes()[at];
            let predecessor = self.meet(self.sources.targets(class).to_vec(), meter)?;
            meter.budget().grow(&mut self.steps, 1)?;
            self.steps.push((predecessor, class, position));
        }
        self.sources.clear();
        Ok(position)
    }

    /// The members of the complete basis.
    pub(super) fn members(&self, budget: &Budget) -> Run<Vec<FixedBitSet>> {
        let (states, mut meter) = (self.reversed.state_count(), budget.meter());
        budget.reserve(self.basis.len().saturating_mul(states / 8))?;
        let bits = |&set: &u32| {
            let mut bits = FixedBitSet::with_capacity(states);
            self.universe.for_each(self.sets.words(set), |state| bits.insert(state as usize));
            meter.tick(states / 64 + bits.count_ones(..)).map(|()| bits)
        };
        self.basis.iter().map(bits).collect()
    }

    /// An automaton of the same language on the members of the complete basis. A word leads it to
    /// those that meet the states to which the word leads the original, so its plain subset
    /// construction is the minimal DFA.
    pub(in crate::build) fn automaton(&self, budget: &Budget) -> Run<Nfa> {
        let mut meter = budget.meter();
        let states = self.basis.len() as State;
        let mut draft = Draft { states, accepting: (0..states.min(1)).collect(), ..Draft::default() };
        for (position, &set) in (0..).zip(&self.basis) {
            let (mut initial, mut size) = (false, 0);
            self.universe.for_each(self.sets.words(set), |state| {
                initial |= self.reversed.accepts(state);
                size += 1;
            });
            meter.tick(size)?;
            draft.initial.extend(initial.then_some(position));
        }
        for &(set, class, target) in &self.steps {
            let cover = &self.covers[set as usize];
            meter.tick(cover.len())?;
            budget.grow(&mut draft.edges, cover.len())?;
            draft.edges.extend(cover.iter().map(|&source| (source, class, target)));
        }
        draft.finish(self.reversed.class_count(), budget)
    }
}
