//! Hashes of sets and tuples. The seeds are fixed so that runs repeat.

use ahash::RandomState;

#[inline]
pub(crate) fn hash_words(words: &[u32]) -> u32 {
    const HASHER: RandomState = RandomState::with_seeds(1, 2, 3, 4);
    if words.len() > 8 {
        return HASHER.hash_one(words) as u32;
    }
    let (pairs, rest) = words.as_chunks::<2>();
    let first = rest.first().map_or(0, |&word| fold(u64::from(word)));
    let hash = pairs.iter().fold(first, |hash, &[a, b]| fold(hash ^ (u64::from(a) << 32 | u64::from(b))));
    (widen_all(hash) >> 32) as u32
}

/// Spreads each bit of `word` over all bits.
#[inline]
pub(crate) fn fold(word: u64) -> u64 {
    let wide = u128::from(word ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
    (wide >> 64) as u64 ^ wide as u64
}

#[inline]
fn widen_all(hash: u64) -> u64 {
    hash.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Folds one more word into a hash.
#[inline]
pub(crate) fn mix(hash: u32, word: u32) -> u32 {
    let folded = fold(u64::from(hash) << 32 | u64::from(word));
    (folded >> 32) as u32 ^ folded as u32
}

/// A hash of 64 bits, as `hashbrown` wants it.
#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    widen_all(hash.into())
}
