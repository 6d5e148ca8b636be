//! Short summaries that refute most subset tests without a look at the sets.

use std::ops::{BitAnd, BitOr, Not};

use crate::budget::Thresholds;
use crate::nfa::State;

/// 256 bits that grow with what they summarise: a subset's signature is within its superset's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature(pub(crate) [u64; 4]);

impl Signature {
    pub(crate) const EMPTY: Signature = Signature([0; 4]);
    pub(crate) const BITS: usize = 256;

    #[inline]
    pub(crate) fn is_within(&self, other: &Signature) -> bool {
        self.0.iter().zip(&other.0).fold(0, |outside, (a, b)| outside | a & !b) == 0
    }

    #[inline]
    pub(crate) fn has(&self, bit: usize) -> bool {
        self.0[bit / 64 % 4] >> (bit % 64) & 1 != 0
    }

    /// Sets `bit`, counted modulo 256.
    #[inline]
    pub(crate) fn set(&mut self, bit: usize) {
        self.0[bit / 64 % 4] |= 1 << (bit % 64);
    }
}

impl BitAnd for Signature {
    type Output = Signature;

    #[inline]
    fn bitand(self, other: Signature) -> Signature {
        Signature(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }
}

impl BitOr for Signature {
    type Output = Signature;

    #[inline]
    fn bitor(self, other: Signature) -> Signature {
        Signature(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

impl Not for Signature {
    type Output = Signature;

    #[inline]
    fn not(self) -> Signature {
        Signature(self.0.map(|word| !word))
    }
}

/// Assigns signature bits to the states of one automaton.
///
/// Folding all states onto the bits tells small sets apart, but large sets fill every bit. So
/// half of the bits fold all states, and the other two words fold ever thinner samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Signer {
    /// The shares of the states in the two samples, out of 2^16. `None` for a plain fold.
    shares: Option<[u64; 2]>,
    /// The bits of a state that a plain fold keeps. With all of them the signatures of a small
    /// automaton are exact, and no test would see the comparison of the sets themselves fail.
    fold: State,
}

impl Signer {
    pub(crate) fn new(states: usize, thresholds: Thresholds) -> Self {
        let thin = (128.0 / states as f64).clamp(1.0 / 256.0, 0.25);
        let shares = [thin.sqrt(), thin].map(|share| (share * 65536.0) as u64);
        Signer { shares: (states > 2 * Signature::BITS).then_some(shares), fold: thresholds.pick(255, 3) }
    }

    /// Whether signatures tell nearly all sets apart.
    pub(crate) fn is_exact(self) -> bool {
        self.shares.is_none() && self.fold as usize == Signature::BITS - 1
    }

    #[inline]
    pub(crate) fn add(self, signature: &mut Signature, state: State) {
        let Some([middle, thin]) = self.shares else {
            return signature.set((state & self.fold) as usize);
        };
        let hash = (u64::from(state) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let (draw, bit) = (hash >> 32 & 0xFFFF, 1 << (hash >> 58));
        let upper = hash >> 57 & 1;
        signature.0[0] |= bit * (1 - upper);
        signature.0[1] |= bit * upper;
        signature.0[2] |= bit * u64::from(draw < middle);
        signature.0[3] |= bit * u64::from(0xFFFF - draw < thin);
    }
}
