//! What each thread of a pool has for itself, so that it need not write where the others do.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crossbeam::utils::CachePadded;
use parking_lot::Mutex;

use crate::budget::{Run, Stop};
use crate::error::Limit;

/// Ids stay below this, which leaves the values above it for marks.
pub(crate) const MAX_ID: u32 = (1 << 31) - 16;

/// One value for each thread of a pool, made when the first of them asks. Threads of different
/// pools can have the same, hence the locks.
#[derive(Debug, Default)]
pub(super) struct Lanes<T>(OnceLock<Box<[CachePadded<Mutex<T>>]>>);

impl<T: Default> Lanes<T> {
    /// `None` outside a pool.
    #[inline]
    pub(super) fn own(&self) -> Option<&Mutex<T>> {
        let thread = rayon::current_thread_index()?;
        let lanes = self
            .0
            .get_or_init(|| (0..rayon::current_num_threads()).map(|_| CachePadded::default()).collect());
        Some(lanes.get(thread).unwrap_or(&lanes[0]))
    }
}

/// Hands out ids from 0. A thread of a pool takes them in blocks, so some may stay unused.
#[derive(Debug, Default)]
pub(super) struct Ids {
    next: AtomicU32,
    blocks: Lanes<std::ops::Range<u32>>,
}

impl Ids {
    #[inline]
    pub(super) fn take(&self) -> Run<u32> {
        let Some(block) = self.blocks.own() else { return self.claim(1) };
        let mut block = block.lock();
        if block.start == block.end {
            let count = (self.bound() / 64).clamp(1, 256);
            *block = self.claim(count).map(|first| first..first + count)?;
        }
        block.start += 1;
        Ok(block.start - 1)
    }

    #[inline]
    fn claim(&self, count: u32) -> Run<u32> {
        let first = self.next.fetch_add(count, Relaxed);
        if first >= MAX_ID - count {
            self.next.store(MAX_ID, Relaxed);
            return Err(Stop::Limit(Limit::Memory));
        }
        Ok(first)
    }

    /// Every id so far is below this.
    pub(super) fn bound(&self) -> u32 {
        self.next.load(Relaxed)
    }
}
