//! An append-only store of word slices that threads read without a lock.
//!
//! It needs `unsafe` code. Subset tests need plain `&[u32]` to vectorise, while
//! other threads append beside them; safe Rust offers only atomics or one allocation for each
//! slice. The invariant: a record and its words are written once, by the thread that claimed them,
//! before its length is published, and they are freed only with the arena.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicUsize};

use bytemuck::Zeroable;
use parking_lot::Mutex;

use super::lanes::Lanes;
use super::rows::Rows;
use crate::budget::{Run, pages};

/// So many words stand in the record itself, which spares a cache miss.
const INLINE: usize = 3;

#[derive(Debug)]
struct Record<M> {
    /// The number of words plus one, or 0 while the rest is not written.
    length: AtomicU32,
    /// The words if they fit, else their address.
    words: UnsafeCell<MaybeUninit<[u32; INLINE]>>,
    fact: UnsafeCell<MaybeUninit<M>>,
}

// SAFETY: every field may be zero.
unsafe impl<M> Zeroable for Record<M> {}
// SAFETY: by the module's invariant, threads that share a record only read it.
unsafe impl<M: Send + Sync> Sync for Record<M> {}

/// The chunks of one writer. Only the last has room, and none is ever reallocated.
type Chunks = Vec<Vec<u32>>;

/// Numbered slices, each with a fact of type `M`.
#[derive(Debug)]
pub(super) struct Arena<M> {
    records: Rows<Record<M>>,
    /// For the threads outside a pool.
    common: Mutex<Chunks>,
    lanes: Lanes<Chunks>,
    words: AtomicUsize,
}

impl<M> Arena<M> {
    pub(super) fn new() -> Self {
        Arena {
            records: Rows::new(1),
            common: Mutex::default(),
            lanes: Lanes::default(),
            words: AtomicUsize::new(0),
        }
    }

    /// Stores a copy of `words` and returns its number.
    #[inline]
    pub(super) fn push(&self, words: &[u32], fact: M) -> Run<u32> {
        let length = u32::try_from(words.len() + 1).expect("no set has 2^32 words");
        let (number, record) = self.records.add().map(|(number, row)| (number, &row[0]))?;
        // SAFETY: the record is this thread's alone, and has room for `INLINE` words or an address.
        unsafe {
            if words.len() <= INLINE {
                let inline = record.words.get().cast::<u32>();
                words.iter().enumerate().for_each(|(at, &word)| inline.add(at).write(word));
            } else {
                record.words.get().cast::<*const u32>().write_unaligned(self.copy(words));
            }
            record.fact.get().write(MaybeUninit::new(fact));
        }
        record.length.store(length, Release);
        Ok(number)
    }

    fn copy(&self, words: &[u32]) -> *const u32 {
        let mut chunks = self.lanes.own().unwrap_or(&self.common).lock();
        let (room, last) =
            chunks.last().map_or((0, 0), |last| (last.capacity() - last.len(), last.capacity()));
        if room < words.len() {
            let size = (2 * last)
                .clamp(256, 1 << 22)
                .max(words.len().saturating_mul(4).min(1 << 20))
                .max(words.len());
            chunks.push(pages::with_capacity(size));
            self.words.fetch_add(size, Relaxed);
        }
        let chunk = chunks.last_mut().expect("there is a chunk with room");
        let from = chunk.len();
        // This borrows only the spare capacity, and leaves the words before it to their readers.
        chunk.extend_from_slice(words);
        chunk.as_ptr().wrapping_add(from)
    }

    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> (&[u32], &M) {
        let record = self.records.item(number);
        let length =
            record.length.load(Acquire).checked_sub(1).expect("only stored numbers are read") as usize;
        // SAFETY: the length is published last, nothing changes after that, and the chunks live as
        // long as `self`.
        unsafe {
            let inline = record.words.get().cast::<u32>().cast_const();
            let start = if length <= INLINE { inline } else { inline.cast::<*const u32>().read_unaligned() };
            (std::slice::from_raw_parts(start, length), (*record.fact.get()).assume_init_ref())
        }
    }

    pub(super) fn memory(&self) -> usize {
        4 * self.words.load(Relaxed) + self.records.memory()
    }
}

impl<M> Drop for Arena<M> {
    fn drop(&mut self) {
        if std::mem::needs_drop::<M>() {
            for record in self.records.items_mut().filter(|record| record.length.load(Relaxed) > 0) {
                // SAFETY: a record with a length has its fact, and no borrow of `self` is left.
                unsafe { record.fact.get_mut().assume_init_drop() }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn threads_read_back_what_plain_vectors_hold_and_every_fact_is_dropped() {
        let (arena, token) = (Arena::new(), Arc::new(()));
        let fill = |seed| {
            let (mut random, mut twin) = (fastrand::Rng::with_seed(seed), Vec::new());
            for _ in 0..2000 {
                let length = if random.u8(..) == 0 { random.usize(..50_000) } else { random.usize(..12) };
                let words: Vec<u32> = (0..length).map(|_| random.u32(..)).collect();
                twin.push((arena.push(&words, (length, token.clone())).unwrap(), words));
                let (number, words) = &twin[random.usize(..twin.len())];
                let (stored, fact) = arena.get(*number);
                assert_eq!((stored, fact.0), (&words[..], words.len()));
            }
        };
        std::thread::scope(|scope| {
            (0..2).for_each(|seed| drop(scope.spawn(move || fill(seed))));
            rayon::join(|| fill(2), || fill(3));
        });
        assert_eq!(Arc::strong_count(&token), 8001);
        drop(arena);
        assert_eq!(Arc::strong_count(&token), 1);
    }
}
