//! Sets of states as slices of words: sorted ids when sparse, bits when dense.
//!
//! The form follows from the number of members alone, so equal sets have equal words. A sparse
//! set is always shorter than a dense one, so the length tells the form.

use multiversion::multiversion;

use crate::budget::Thresholds;
use crate::nfa::State;
use crate::util::ones;

/// The sets over some number of states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Universe {
    /// The length of a dense set.
    words: usize,
    /// Sets with at least this many members are dense.
    dense_from: usize,
}

impl Universe {
    pub(crate) fn new(states: usize, thresholds: Thresholds) -> Self {
        let words = states.div_ceil(32).max(thresholds.pick(1, 3));
        // Vector instructions make bits the faster form well before they are the smaller one.
        let tuned = if words <= 8 { 1 } else { words / 4 };
        Universe { words, dense_from: thresholds.pick(tuned, 3) }
    }

    pub(crate) fn dense_len(self) -> usize {
        self.words
    }

    #[inline]
    pub(crate) fn is_dense(self, set: &[u32]) -> bool {
        set.len() == self.words
    }

    /// The set of `states`, which may repeat and come in any order. Both vectors are scratch space.
    #[inline]
    pub(crate) fn encode<'a>(self, states: &'a mut Vec<State>, bits: &'a mut Vec<u32>) -> &'a [u32] {
        if states.len() < self.dense_from && states.len() < 16 + self.words / 16 {
            if !states.is_sorted_by(|a, b| a < b) {
                states.sort_unstable();
                states.dedup();
            }
            return states;
        }
        bits.clear();
        bits.resize(self.words, 0);
        for &state in states.iter() {
            bits[state as usize / 32] |= 1 << (state % 32);
        }
        self.encode_bits(states, bits)
    }

    /// The set of the states in `bits`, which has the dense length. `states` is scratch space.
    #[inline]
    fn encode_bits<'a>(self, states: &'a mut Vec<State>, bits: &'a [u32]) -> &'a [u32] {
        if count_bits(bits) >= self.dense_from {
            return bits;
        }
        states.clear();
        for_each_bit(bits, |state| states.push(state));
        states
    }

    /// Visits the members in ascending order.
    #[inline]
    pub(crate) fn for_each(self, set: &[u32], mut visit: impl FnMut(State)) {
        if self.is_dense(set) { for_each_bit(set, visit) } else { set.iter().for_each(|&state| visit(state)) }
    }

    /// The least member that passes `test`.
    #[inline]
    pub(crate) fn find(self, set: &[u32], mut test: impl FnMut(State) -> bool) -> Option<State> {
        if !self.is_dense(set) {
            return set.iter().copied().find(|&state| test(state));
        }
        (0..).zip(set).find_map(|(at, &word)| ones(word.into(), 32 * at).find(|&state| test(state)))
    }

    #[inline]
    pub(crate) fn contains(self, set: &[u32], state: State) -> bool {
        if self.is_dense(set) { has_bit(set, state) } else { set.binary_search(&state).is_ok() }
    }

    /// Visits the members that are also in `bits`, which has the dense length.
    #[inline]
    pub(crate) fn for_each_among(self, set: &[u32], bits: &[u32], mut visit: impl FnMut(State)) {
        if !self.is_dense(set) {
            return set.iter().filter(|&&state| has_bit(bits, state)).for_each(|&state| visit(state));
        }
        let ((pairs, rest), (masks, last)) = (set.as_chunks::<2>(), bits.as_chunks::<2>());
        for (at, (&pair, &mask)) in pairs.iter().zip(masks).enumerate() {
            ones(join(pair) & join(mask), 64 * at as u32).for_each(&mut visit);
        }
        if let ([word], [mask]) = (rest, last) {
            ones(u64::from(word & mask), 64 * pairs.len() as u32).for_each(&mut visit);
        }
    }

    #[inline]
    pub(crate) fn is_subset(self, small: &[u32], large: &[u32]) -> bool {
        match (self.is_dense(small), self.is_dense(large)) {
            (true, true) if self.words <= 8 => small.iter().zip(large).all(|(a, b)| a & !b == 0),
            (true, true) => bits_within(small, large),
            (true, false) => false,
            (false, true) => small.iter().all(|&state| has_bit(large, state)),
            (false, false) => ids_within(small, large),
        }
    }
}

#[inline]
fn has_bit(bits: &[u32], state: State) -> bool {
    bits[state as usize / 32] >> (state % 32) & 1 != 0
}

#[inline]
fn join([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline]
fn for_each_bit(bits: &[u32], mut visit: impl FnMut(State)) {
    let (pairs, rest) = bits.as_chunks::<2>();
    for (at, &pair) in pairs.iter().enumerate() {
        ones(join(pair), 64 * at as u32).for_each(&mut visit);
    }
    if let [word] = *rest {
        ones(u64::from(word), 64 * pairs.len() as u32).for_each(&mut visit);
    }
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
fn count_bits(bits: &[u32]) -> usize {
    let (pairs, rest) = bits.as_chunks::<2>();
    let count: u32 = pairs.iter().map(|&pair| join(pair).count_ones()).sum();
    (count + rest.first().map_or(0, |word| word.count_ones())) as usize
}

#[multiversion(targets("x86_64+avx2"))]
fn bits_within(small: &[u32], large: &[u32]) -> bool {
    #[inline(always)]
    fn within(small: &[u32], large: &[u32]) -> bool {
        small.iter().zip(large).fold(0, |outside, (a, b)| outside | a & !b) == 0
    }
    let ((blocks, rest), (covers, last)) = (small.as_chunks::<16>(), large.as_chunks::<16>());
    for (block, cover) in blocks.iter().zip(covers) {
        if !within(block, cover) {
            return false;
        }
    }
    within(rest, last)
}

/// Fails as soon as `large` has passed more ids of its own than it has to spare.
#[inline]
fn ids_within(small: &[u32], large: &[u32]) -> bool {
    let Some(spare) = large.len().checked_sub(small.len()) else {
        return false;
    };
    let mut skipped = 0;
    for (at, &state) in small.iter().enumerate() {
        while large[at + skipped] < state && skipped < spare {
            skipped += 1;
        }
        if large[at + skipped] != state {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn both_forms_behave_as_plain_sets() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..6000 {
            let states = [5, 70, 330, 1500, 9000][round % 5];
            let universe = Universe::new(states as usize, [Thresholds::Tuned, Thresholds::Lowest][round % 2]);
            let most = 1 << random.usize(..9);
            let large: Vec<u32> = (0..random.usize(..most)).map(|_| random.u32(..states)).collect();
            let mut small: Vec<u32> = large.iter().copied().filter(|_| random.bool()).collect();
            small.extend(random.bool().then(|| random.u32(..states)));
            let encode = |list: &[u32]| universe.encode(&mut list.to_vec(), &mut Vec::new()).to_vec();
            let plain = |list: &[u32]| list.iter().copied().collect::<BTreeSet<u32>>();
            let mut members = Vec::new();
            universe.for_each(&encode(&large), |state| members.push(state));
            assert!(members.iter().eq(&plain(&large)));
            assert_eq!(encode(&members), encode(&large));
            assert_eq!(
                universe.find(&encode(&large), |state| state % 5 == 0),
                members.iter().copied().find(|state| state % 5 == 0)
            );
            assert!(
                small.iter().all(|state| universe.contains(&encode(&large), *state) == large.contains(state))
            );
            for (a, b) in [(&small, &large), (&large, &small)] {
                assert_eq!(universe.is_subset(&encode(a), &encode(b)), plain(a).is_subset(&plain(b)));
            }
            let (mut bits, mut common) = (vec![0; universe.dense_len()], Vec::new());
            small.iter().for_each(|&state| bits[state as usize / 32] |= 1 << (state % 32));
            universe.for_each_among(&encode(&large), &bits, |state| common.push(state));
            assert!(common.iter().eq(plain(&large).intersection(&plain(&small))));
        }
    }
}
