//! A hash table of dense ids, whose keys their owner stores elsewhere. Threads share it without a
//! lock, and a lookup writes nothing.
//!
//! A slot is filled once and never changes. To grow, all threads that want to insert move chunks of
//! slots to the next level, and seal the empty ones. An insert that meets a seal helps and tries
//! again, so no entry lands behind the movers. Old levels stay, since a reader may still be in one.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use super::sync::{AtomicU64, AtomicUsize, CHUNK, prefetch, yield_now, zeros};
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;

/// A slot is one of these, or a hash above an id plus one.
const EMPTY: u64 = 0;
const SEALED: u64 = u64::MAX;

/// The slots of each level, as a power of two.
const BITS: [u8; 22] = [6, 8, 10, 12, 14, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32];

#[derive(Debug, Default)]
pub(crate) struct Table {
    current: AtomicUsize,
    /// After its slots, each has the number of chunks that were claimed, and that were moved.
    levels: [OnceLock<Box<[AtomicU64]>>; BITS.len()],
}

/// The slots of one level.
#[derive(Clone, Copy)]
struct Slots<'a>(&'a [AtomicU64]);

impl Slots<'_> {
    /// The high bits choose the slot, so that growing writes in order.
    #[inline]
    fn home(self, hash: u32) -> usize {
        ((u64::from(hash) * self.0.len() as u64) >> 32) as usize
    }

    /// The id under `hash` that passes `is_match`. It may miss one that is being inserted.
    #[inline]
    fn find(self, hash: u32, mut is_match: impl FnMut(u32) -> bool) -> Option<u32> {
        let mut at = self.home(hash);
        loop {
            let slot = self.0[at & (self.0.len() - 1)].load(Acquire);
            if slot == EMPTY || slot == SEALED {
                return None;
            }
            if let Some(id) = id_under(hash, slot)
                && is_match(id)
            {
                return Some(id);
            }
            at += 1;
        }
    }

    /// The id that now stands for the key, or `None` at a seal.
    #[inline]
    fn insert(self, hash: u32, id: u32, mut is_match: impl FnMut(u32) -> bool) -> Option<u32> {
        for at in self.home(hash).. {
            let slot = &self.0[at & (self.0.len() - 1)];
            let mut seen = slot.load(Acquire);
            if seen == EMPTY {
                match slot.compare_exchange(EMPTY, u64::from(hash) << 32 | u64::from(id + 1), AcqRel, Acquire)
                {
                    Ok(_) => return Some(id),
                    Err(other) => seen = other,
                }
            }
            if seen == SEALED {
                break;
            }
            if let Some(known) = id_under(hash, seen).filter(|&known| is_match(known)) {
                return Some(known);
            }
        }
        None
    }
}

#[inline]
fn id_under(hash: u32, slot: u64) -> Option<u32> {
    ((slot >> 32) as u32 == hash).then(|| slot as u32 - 1)
}

impl Table {
    #[inline]
    fn level(&self, level: usize) -> Option<Slots<'_>> {
        self.levels[level].get().map(|words| Slots(&words[..words.len() - 2]))
    }

    /// The current slots, unless nothing was ever inserted.
    #[inline]
    fn slots(&self) -> Option<Slots<'_>> {
        self.level(self.current.load(Acquire))
    }

    /// Starts to load what a lookup of `hash` reads first.
    #[inline]
    pub(crate) fn prefetch(&self, hash: u32) {
        if let Some(slots) = self.slots() {
            prefetch(&slots.0[slots.home(hash)]);
        }
    }

    #[inline]
    pub(crate) fn find(&self, hash: u32, is_match: impl FnMut(u32) -> bool) -> Option<u32> {
        self.slots()?.find(hash, is_match)
    }

    /// Enters `id`, unless an id under `hash` passes `is_match`, and returns the one that stays. No
    /// id may be offered twice: their size is what tells when the table has to grow.
    #[inline]
    pub(crate) fn insert(
        &self,
        (hash, id): (u32, u32),
        mut is_match: impl FnMut(u32) -> bool,
        budget: &Budget,
    ) -> Run<u32> {
        loop {
            let level = self.current.load(Acquire);
            let Some(slots) = self.level(level) else {
                self.allocate(level, budget)?;
                continue;
            };
            if (id as usize) < slots.0.len() / 16 * 11
                && let Some(id) = slots.insert(hash, id, &mut is_match)
            {
                return Ok(id);
            }
            self.grow(level, budget)?;
        }
    }

    #[cold]
    fn allocate(&self, level: usize, budget: &Budget) -> Run<&[AtomicU64]> {
        if let Some(words) = self.levels[level].get() {
            return Ok(words);
        }
        let slots = 1usize.checked_shl(BITS[level].into()).ok_or(Stop::Limit(Limit::Memory))?;
        budget.reserve(slots.saturating_mul(size_of::<u64>()))?;
        let words = zeros(slots + 2).ok_or(Stop::Limit(Limit::Memory))?;
        Ok(self.levels[level].get_or_init(|| words))
    }

    /// A limit can end it between two chunks. The next insert then goes on from there.
    #[cold]
    fn grow(&self, level: usize, budget: &Budget) -> Run<()> {
        let (old, new) = (self.allocate(level, budget)?, self.allocate(level + 1, budget)?);
        let (old, [claimed, moved]) = old.split_last_chunk().expect("a level ends in two counters");
        let (new, chunks) = (Slots(&new[..new.len() - 2]), old.len().div_ceil(CHUNK) as u64);
        while let Some(chunk) = old.chunks(CHUNK).nth(claimed.fetch_add(1, Relaxed) as usize) {
            for slot in chunk {
                if let Err(entry) = slot.compare_exchange(EMPTY, SEALED, AcqRel, Acquire) {
                    // Writing first spares a fresh page the fault of a read.
                    let is_free = |at: &usize| {
                        new.0[at & (new.0.len() - 1)].compare_exchange(EMPTY, entry, Relaxed, Relaxed).is_ok()
                    };
                    (new.home((entry >> 32) as u32)..).find(is_free);
                }
            }
            if moved.fetch_add(1, AcqRel) + 1 == chunks {
                self.current.store(level + 1, Release);
                return Ok(());
            }
            budget.check()?;
        }
        while self.current.load(Acquire) == level {
            yield_now();
        }
        Ok(())
    }

    /// Frees the old levels.
    pub(crate) fn shed(&mut self) {
        let current = self.current.load(Relaxed);
        self.levels[..current].iter_mut().rev().map_while(OnceLock::take).for_each(drop);
    }

    pub(crate) fn memory(&self) -> usize {
        self.levels.iter().filter_map(OnceLock::get).map(|words| size_of_val(&**words)).sum()
    }
}
