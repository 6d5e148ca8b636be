//! A concurrent hash table of `u32` values, whose keys their owner stores elsewhere.
//!
//! It starts as one shard, so that a small question pays for one, and splits once when it has
//! grown. Shards spread the locking, and keep each rehash short enough for a timeout to bite.

use std::sync::OnceLock;

use ahash::RandomState;
use crossbeam::utils::CachePadded;
use hashbrown::HashTable;
use parking_lot::{Mutex, MutexGuard};

use crate::budget::Thresholds;

const SHARD_BITS: u32 = 7;

/// Hashes a set or tuple. The seeds are fixed so that runs repeat.
#[inline]
pub(crate) fn hash_words(words: &[u32]) -> u32 {
    const HASHER: RandomState = RandomState::with_seeds(1, 2, 3, 4);
    match *words {
        [a] => mix(0, a),
        [a, b] => mix(mix(0, a), b),
        _ => HASHER.hash_one(words) as u32,
    }
}

/// Folds one more word into a hash.
#[inline]
pub(crate) fn mix(hash: u32, word: u32) -> u32 {
    let wide =
        u128::from((u64::from(hash) << 32 | u64::from(word)) ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
    let folded = (wide >> 64) as u64 ^ wide as u64;
    (folded >> 32) as u32 ^ folded as u32
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    value: u32,
}

/// The slots of one range of hashes, and whatever else their lock should guard.
#[derive(Debug, Default)]
pub(super) struct Shard<X> {
    slots: HashTable<Slot>,
    pub(super) extra: X,
}

#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl<X> Shard<X> {
    /// The value under `hash` that passes `is_match`.
    #[inline]
    pub(super) fn find(&mut self, hash: u32, mut is_match: impl FnMut(u32) -> bool) -> Option<&mut u32> {
        let slot = self.slots.find_mut(widen(hash), |slot| slot.hash == hash && is_match(slot.value))?;
        Some(&mut slot.value)
    }

    #[inline]
    pub(super) fn insert(&mut self, hash: u32, value: u32) {
        self.slots.insert_unique(widen(hash), Slot { hash, value }, |slot| widen(slot.hash));
    }
}

type Shards<X> = Box<[CachePadded<Mutex<Shard<X>>>]>;

#[derive(Debug)]
pub(super) struct Table<X> {
    shards: OnceLock<Shards<X>>,
    split_at: usize,
    first: Mutex<Shard<X>>,
}

impl<X: Default> Table<X> {
    pub(super) fn new(thresholds: Thresholds) -> Self {
        Table { shards: OnceLock::new(), split_at: thresholds.pick(3584, 6), first: Mutex::default() }
    }

    /// Locks the shard in which `hash` belongs.
    #[inline]
    pub(super) fn lock(&self, hash: u32) -> MutexGuard<'_, Shard<X>> {
        let shards = match self.shards.get() {
            Some(shards) => shards,
            None => {
                let mut first = self.first.lock();
                if first.slots.len() < self.split_at && self.shards.get().is_none() {
                    return first;
                }
                self.shards.get_or_init(|| Self::split(&mut first))
            }
        };
        shards[(hash >> (32 - SHARD_BITS)) as usize].lock()
    }

    #[cold]
    fn split(first: &mut Shard<X>) -> Shards<X> {
        let capacity = (4 * first.slots.len()) >> SHARD_BITS;
        let shard = || Shard { slots: HashTable::with_capacity(capacity), extra: X::default() };
        let mut shards: Shards<X> = (0..1 << SHARD_BITS).map(|_| Mutex::new(shard()).into()).collect();
        for Slot { hash, value } in std::mem::take(&mut first.slots) {
            shards[(hash >> (32 - SHARD_BITS)) as usize].get_mut().insert(hash, value);
        }
        shards
    }
}
