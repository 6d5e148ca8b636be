//! An append-only store of word slices that threads read without a lock.
//!
//! This is the crate's only `unsafe` code. Subset tests need plain `&[u32]` to vectorise, while
//! other threads append to the same chunk; safe Rust offers only atomics or one allocation for
//! each slice. The invariant: a chunk is freed only with the arena, and each of its words is
//! written once, by the holder of the one [`Cursor`] that covers it, before its record is
//! published.

#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

/// Words owned by an arena. Only the arena looks behind the pointer.
#[derive(Clone, Copy, Debug)]
struct Span {
    start: NonNull<u32>,
    len: usize,
}

// SAFETY: a span is only an address; the module's invariant says who may use it.
unsafe impl Send for Span {}
// SAFETY: as above.
unsafe impl Sync for Span {}

/// One writer's unused rest of a chunk.
#[derive(Debug)]
pub(super) struct Cursor {
    /// The arena that the chunk belongs to. No arena has the number 0.
    arena: u64,
    free: Span,
    last_size: usize,
}

impl Default for Cursor {
    fn default() -> Self {
        Cursor { arena: 0, free: Span { start: NonNull::dangling(), len: 0 }, last_size: 0 }
    }
}

/// Numbered slices, each with a fact of type `M`.
#[derive(Debug)]
pub(super) struct Arena<M> {
    number: u64,
    records: boxcar::Vec<(Span, M)>,
    chunks: Mutex<Vec<Span>>,
    words: AtomicUsize,
}

impl<M> Arena<M> {
    pub(super) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let number = NEXT.fetch_add(1, Relaxed);
        Arena { number, records: boxcar::Vec::new(), chunks: Mutex::default(), words: AtomicUsize::new(0) }
    }

    /// Stores a copy of `words` and returns its number.
    pub(super) fn push(&self, cursor: &mut Cursor, words: &[u32], fact: M) -> usize {
        if cursor.arena != self.number || cursor.free.len < words.len() {
            self.refill(cursor, words.len());
        }
        let start = cursor.free.start;
        // SAFETY: the cursor alone covers at least `words.len()` words of a live chunk of this
        // arena, and moves past them, so nobody has read them or will write them again.
        unsafe {
            start.as_ptr().copy_from_nonoverlapping(words.as_ptr(), words.len());
            cursor.free = Span { start: start.add(words.len()), len: cursor.free.len - words.len() };
        }
        self.records.push((Span { start, len: words.len() }, fact))
    }

    #[cold]
    fn refill(&self, cursor: &mut Cursor, needed: usize) {
        let size =
            (2 * cursor.last_size).clamp(256, 1 << 15).max(needed.saturating_mul(4).min(1 << 20)).max(needed);
        let chunk: &mut [MaybeUninit<u32>] = Box::leak(Box::new_uninit_slice(size));
        let free = Span { start: NonNull::from(chunk).cast(), len: size };
        self.chunks.lock().push(free);
        self.words.fetch_add(size, Relaxed);
        *cursor = Cursor { arena: self.number, free, last_size: size };
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> (&[u32], &M) {
        let (span, fact) = &self.records[number];
        // SAFETY: `records` publishes a span only after its words are written, they never change
        // again, and their chunk lives as long as `self`.
        (unsafe { std::slice::from_raw_parts(span.start.as_ptr(), span.len) }, fact)
    }

    pub(super) fn len(&self) -> usize {
        self.records.count()
    }

    pub(super) fn memory(&self) -> usize {
        4 * self.words.load(Relaxed) + self.len() * (size_of::<(Span, M)>() + 8)
    }
}

impl<M> Drop for Arena<M> {
    fn drop(&mut self) {
        for Span { start, len } in self.chunks.get_mut().drain(..) {
            let chunk = std::ptr::slice_from_raw_parts_mut(start.as_ptr().cast::<MaybeUninit<u32>>(), len);
            // SAFETY: `refill` leaked exactly this box, and no borrow of `self` is left.
            drop(unsafe { Box::from_raw(chunk) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_read_back_what_plain_vectors_hold() {
        let arena = Arena::new();
        std::thread::scope(|scope| {
            for seed in 0..4 {
                let arena = &arena;
                scope.spawn(move || {
                    let mut random = fastrand::Rng::with_seed(seed);
                    let (mut cursor, mut twin) = (Cursor::default(), Vec::new());
                    for _ in 0..2000 {
                        let length =
                            if random.u8(..) == 0 { random.usize(..50_000) } else { random.usize(..40) };
                        let words: Vec<u32> = (0..length).map(|_| random.u32(..)).collect();
                        twin.push((arena.push(&mut cursor, &words, length), words));
                        let (number, words) = &twin[random.usize(..twin.len())];
                        assert_eq!(arena.get(*number), (&words[..], &words.len()));
                    }
                });
            }
        });
        assert_eq!(arena.len(), 8000);
    }

    #[test]
    fn a_cursor_of_a_dropped_arena_is_not_written_through() {
        let mut cursor = Cursor::default();
        Arena::new().push(&mut cursor, &[1], ());
        let second = Arena::new();
        second.push(&mut cursor, &[2, 3], ());
        assert_eq!((second.chunks.lock().len(), second.get(0).0), (1, &[2, 3][..]));
    }
}
