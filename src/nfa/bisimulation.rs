//! The quotient by bisimulation, which is branching where there are silent steps.
//!
//! A silent step within a block is *inert*. The invariant: in each block, all states without an inert
//! step have the same *signature*, which is their pairs of a class and a target's block, and any
//! other state has only pairs out of it. Inert steps form no cycle, so each state can reach one that
//! shows the whole signature, and the states of a block accept the same words.
//!
//! When a block splits, its largest part keeps its number. Only states with an edge into another part
//! can then break the invariant. They are marked and signed again, with those that reach them by
//! inert steps, so a state causes work only when its block is halved. An inert step enters a signature
//! as the group of its target, not as all of that target's pairs, which keeps signatures short.

use std::collections::VecDeque;
use std::ops::Range;

use ahash::RandomState;
use fixedbitset::FixedBitSet;
use hashbrown::HashTable;

use super::{Block, EPSILON, Edge, Nfa, Refinable, State};
use crate::budget::{Budget, Meter, Run, Stop};

/// The class of an inert step in a signature, and the pair that stands for acceptance.
const INERT: u32 = EPSILON - 1;
const ACCEPTS: Edge = Edge { class: EPSILON - 2, target: 0 };

/// The group of the states of a block that are not marked.
const UNMARKED: u32 = 0;

/// A refinement that can pause.
pub(crate) struct Bisimulation {
    /// Its silent steps lead to lower numbers.
    nfa: Nfa,
    reversed: Nfa,
    /// What each state of the original automaton is here, unless it is the same.
    collapsed: Option<Vec<State>>,
    partition: Refinable,
    /// The blocks that have marked states.
    waiting: VecDeque<Block>,
    /// For the marked states of the block in hand.
    group_of: Vec<u32>,
    groups: Groups,
}

/// The distinct signatures within one block.
#[derive(Default)]
struct Groups {
    pairs: Vec<Edge>,
    /// For each group, where its pairs are, and its number of states.
    groups: Vec<(Range<usize>, usize)>,
    numbers: HashTable<(u64, u32)>,
}

impl Groups {
    fn restart(&mut self, unmarked: usize) {
        self.pairs.clear();
        self.groups.clear();
        self.groups.push((0..0, unmarked));
        // Clearing a table that once was large would cost each small block as much.
        if self.numbers.capacity() > 64 {
            self.numbers = HashTable::new();
        }
        self.numbers.clear();
    }

    /// The group of a state with the sorted `signature`. It joins the `latest` group that an inert
    /// step leads to if it brings no pair of its own.
    fn enrol(&mut self, signature: &[Edge], latest: u32) -> u32 {
        const HASHER: RandomState = RandomState::with_seeds(5, 6, 7, 8);
        let Groups { pairs, groups, numbers } = self;
        let of = |group: u32| &pairs[groups[group as usize].0.clone()];
        let implied = |pair: &Edge| {
            *pair == Edge { class: INERT, target: latest } || of(latest).binary_search(pair).is_ok()
        };
        let group = if latest != UNMARKED && signature.iter().all(implied) {
            latest
        } else {
            let hash = HASHER.hash_one(signature);
            let entry = numbers.entry(
                hash,
                |&(other, group)| other == hash && of(group) == signature,
                |known| known.0,
            );
            entry.or_insert((hash, groups.len() as u32)).get().1
        };
        if group as usize == groups.len() {
            groups.push((pairs.len()..pairs.len() + signature.len(), 0));
            pairs.extend_from_slice(signature);
        }
        groups[group as usize].1 += 1;
        group
    }
}

/// Counts `work` within a step that a quota must not cut in two.
fn tick_on(meter: &mut Meter<'_>, work: usize) -> Run<()> {
    meter.tick(work).or_else(|stop| if stop == Stop::Quota { Ok(()) } else { Err(stop) })
}

impl Bisimulation {
    pub(crate) fn start(mut nfa: Nfa, budget: &Budget) -> Run<Self> {
        let mut collapsed = None;
        if nfa.has_epsilon() {
            let cycles = nfa.silent_components(budget)?;
            (nfa, collapsed) = (nfa.collapsed(&cycles, budget)?, Some(cycles.of_state));
        }
        let mut partition = Refinable::new(nfa.state_count(), &mut budget.meter())?;
        let waiting = nfa.states().filter_map(|state| partition.mark(state)).collect();
        let (reversed, group_of) = (nfa.reversed(budget)?, vec![0; nfa.state_count()]);
        Ok(Bisimulation { nfa, reversed, collapsed, partition, waiting, group_of, groups: Groups::default() })
    }

    /// Refines until the blocks are stable. After [`Stop::Quota`] it can be called again. Any other
    /// stop can leave a block half done, and the blocks then mean nothing.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Run<()> {
        budget.enter("computing bisimulation");
        let (mut meter, mut states, mut signature) = (budget.meter(), Vec::new(), Vec::new());
        while let Some(block) = self.waiting.pop_front() {
            self.sign(block, &mut states, &mut signature, &mut meter)?;
            self.split(block, &mut states, &mut meter)?;
            if budget.quota_left() == 0 {
                return Err(Stop::Quota);
            }
        }
        Ok(())
    }

    /// Fills `states` with the marked ones of `block`, and gives each its group.
    fn sign(
        &mut self,
        block: Block,
        states: &mut Vec<State>,
        signature: &mut Vec<Edge>,
        meter: &mut Meter<'_>,
    ) -> Run<()> {
        let Bisimulation { nfa, reversed, partition, group_of, groups, .. } = self;
        let mut next = 0;
        while self.collapsed.is_some()
            && let Some(&state) = partition.by_mark(block).0.get(next)
        {
            next += 1;
            tick_on(meter, 4 + 2 * reversed.silent_edges(state).len())?;
            for &Edge { target: source, .. } in reversed.silent_edges(state) {
                if partition.block_of(source) == block && !partition.is_marked(source) {
                    partition.mark(source);
                }
            }
        }
        let (marked, unmarked) = partition.by_mark(block);
        marked.clone_into(states);
        meter.budget().sort(states)?;
        groups.restart(unmarked.len());
        for &state in &*states {
            tick_on(meter, 32 + 5 * nfa.edges(state).len())?;
            let mut latest = UNMARKED;
            signature.clear();
            signature.extend(nfa.edges(state).iter().map(|&Edge { class, target }| {
                match partition.block_of(target) {
                    own if own == block && class == EPSILON => {
                        let group =
                            if partition.is_marked(target) { group_of[target as usize] } else { UNMARKED };
                        latest = latest.max(group);
                        Edge { class: INERT, target: group }
                    }
                    other => Edge { class, target: other },
                }
            }));
            signature.extend(nfa.accepts(state).then_some(ACCEPTS));
            meter.budget().sort(signature)?;
            signature.dedup();
            meter.budget().grow(&mut groups.pairs, signature.len())?;
            group_of[state as usize] = groups.enrol(signature, latest);
        }
        Ok(())
    }

    /// Moves every group of `block` but the largest to a block of its own, and marks the states with
    /// an edge to those that moved.
    fn split(&mut self, block: Block, states: &mut Vec<State>, meter: &mut Meter<'_>) -> Run<()> {
        let Bisimulation { reversed, partition, waiting, group_of, groups, .. } = self;
        let largest =
            (0..).zip(&groups.groups).max_by_key(|(_, group)| group.1).map_or(UNMARKED, |(group, _)| group);
        if largest != UNMARKED {
            let unmarked = partition.by_mark(block).1;
            unmarked.iter().for_each(|&state| group_of[state as usize] = UNMARKED);
            states.extend(unmarked);
        }
        partition.unmark(block);
        let group = |state: &State| group_of[*state as usize];
        states.retain(|state| group(state) != largest);
        meter.budget().sort_by(states, |a, b| group(a).cmp(&group(b)))?;
        for part in states.chunk_by(|a, b| group(a) == group(b)) {
            tick_on(meter, 16 + 16 * part.len())?;
            part.iter().for_each(|&state| _ = partition.mark(state));
            partition.split(block);
        }
        for &state in &*states {
            tick_on(meter, 4 + 5 * reversed.edges(state).len())?;
            for &Edge { class, target: source } in reversed.edges(state) {
                let inert = class == EPSILON && partition.block_of(source) == partition.block_of(state);
                if !inert && !partition.is_marked(source) {
                    waiting.extend(partition.mark(source));
                }
            }
        }
        Ok(())
    }

    /// The state of the [quotient](Self::quotient) that a state of the original automaton becomes.
    pub(crate) fn image(&self, state: State) -> State {
        self.partition.block_of(self.collapsed.as_ref().map_or(state, |collapsed| collapsed[state as usize]))
    }

    /// The automaton of the blocks, once they are stable.
    pub(crate) fn quotient(&self, budget: &Budget) -> Run<Nfa> {
        let Bisimulation { nfa, partition, .. } = self;
        debug_assert!(self.waiting.is_empty());
        budget.reserve(nfa.memory())?;
        let mut meter = budget.meter();
        let (mut starts, mut edges, mut accepting, mut row) =
            (vec![0], Vec::new(), FixedBitSet::new(), Vec::new());
        for block in 0..partition.block_count() as Block {
            // The least state has no inert step, and so shows the whole signature.
            let Some(&least) = partition.members(block).iter().min() else { continue };
            meter.tick(8 + partition.members(block).len() + 4 * nfa.edges(least).len())?;
            row.extend(
                nfa.edges(least).iter().map(|edge| Edge { target: partition.block_of(edge.target), ..*edge }),
            );
            budget.sort(&mut row)?;
            row.dedup();
            edges.append(&mut row);
            starts.push(edges.len() as u32);
            if nfa.accepts(least) {
                accepting.grow_and_insert(block as usize);
            }
        }
        let initial = nfa.initial().iter().map(|&state| partition.block_of(state)).collect();
        Ok(Nfa::from_rows(nfa.class_count(), starts, edges, initial, accepting))
    }
}

impl Nfa {
    /// The quotient by bisimulation.
    pub(crate) fn merged(self, budget: &Budget) -> Run<Nfa> {
        let mut bisimulation = Bisimulation::start(self, budget)?;
        bisimulation.advance(budget)?;
        bisimulation.quotient(budget)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::nfa::fixtures::{automaton, budgets, plain_minimal, random_nfa, silenced};

    /// The number of classes of branching bisimilarity, by full signatures in plain rounds.
    fn plain_count(nfa: &Nfa) -> usize {
        let mut colours = vec![0; nfa.state_count()];
        loop {
            let sign = |state: State| {
                let (mut reached, mut pairs, own) = (vec![state], BTreeSet::new(), colours[state as usize]);
                for at in 0.. {
                    let Some(&state) = reached.get(at) else { break };
                    pairs.extend(nfa.accepts(state).then_some((ACCEPTS.class, 0)));
                    for edge in nfa.edges(state) {
                        match (edge.class, colours[edge.target as usize]) {
                            (EPSILON, colour) if colour == own => {
                                reached.extend(Some(edge.target).filter(|target| !reached.contains(target)))
                            }
                            pair => drop(pairs.insert(pair)),
                        }
                    }
                }
                (own, pairs)
            };
            let signatures: Vec<_> = nfa.states().map(sign).collect();
            let distinct = Vec::from_iter(BTreeSet::from_iter(&signatures));
            if distinct.len() == BTreeSet::from_iter(&colours).len() {
                return distinct.len();
            }
            colours = signatures.iter().map(|own| distinct.binary_search(&own).unwrap()).collect();
        }
    }

    #[test]
    fn the_quotient_keeps_the_language_and_has_one_state_for_each_class() {
        for (seed, budget) in (0..4000).zip(budgets().iter().cycle()) {
            let drawn = random_nfa(seed, 14);
            let size = (drawn.state_count() as u32, drawn.class_count());
            let nfa = match seed % 3 {
                0 => drawn,
                _ => automaton(size, silenced(&drawn), drawn.initial().to_vec(), drawn.accepting()),
            };
            let mut bisimulation = Bisimulation::start(nfa.clone(), budget).unwrap();
            while bisimulation.advance(&budget.with_quota(40)).is_err() {}
            let quotient = bisimulation.quotient(budget).unwrap();
            assert_eq!(quotient.state_count(), plain_count(&nfa), "seed {seed}");
            let minimal = |nfa: &Nfa| plain_minimal(&nfa.without_epsilon(budget).unwrap());
            assert_eq!(minimal(&quotient), minimal(&nfa), "seed {seed}");
        }
    }
}
