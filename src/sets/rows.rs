//! A growing array of equally long rows of atomic words.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crossbeam::utils::CachePadded;

use super::MAX_ID;
use crate::budget::{Run, Stop};
use crate::error::Limit;

/// The first segment has two to this power rows, and each further one as many as all before it.
const FIRST_BITS: u32 = 4;

/// Rows that start as zeros and never move.
#[derive(Debug)]
pub(crate) struct Rows {
    width: usize,
    segments: [OnceLock<Box<[AtomicU32]>>; (32 - FIRST_BITS) as usize],
    count: CachePadded<AtomicU32>,
}

#[inline]
fn locate(row: u32) -> (usize, usize) {
    let shifted = row + (1 << FIRST_BITS);
    let level = shifted.ilog2();
    ((level - FIRST_BITS) as usize, (shifted - (1 << level)) as usize)
}

impl Rows {
    pub(crate) fn new(width: usize) -> Self {
        Rows { width, segments: Default::default(), count: CachePadded::default() }
    }

    /// Claims `count` new rows and returns the number of the first.
    #[inline]
    pub(crate) fn add(&self, count: u32) -> Run<u32> {
        let first = self.count.fetch_add(count, Relaxed);
        if first >= MAX_ID - count {
            self.count.store(MAX_ID, Relaxed);
            return Err(Stop::Limit(Limit::Memory));
        }
        for segment in locate(first).0..=locate(first + count - 1).0 {
            if self.segments[segment].get().is_none() {
                self.allocate(segment)?;
            }
        }
        Ok(first)
    }

    /// The system maps zeroed pages only when they are touched, so doubling costs no memory.
    #[cold]
    fn allocate(&self, segment: usize) -> Run<()> {
        let words = self.width << (segment as u32 + FIRST_BITS);
        let zeros = bytemuck::try_zeroed_slice_box(words).map_err(|()| Stop::Limit(Limit::Memory))?;
        self.segments[segment].get_or_init(|| zeros);
        Ok(())
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[AtomicU32] {
        let (segment, offset) = locate(row);
        let words = self.segments[segment].get().expect("a row is read only after it was added");
        &words[offset * self.width..][..self.width]
    }

    pub(crate) fn memory(&self) -> usize {
        4 * self.width * self.count.load(Relaxed) as usize
    }
}
