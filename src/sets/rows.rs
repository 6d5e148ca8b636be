//! A growing array of equally long rows, which start as zeros and never move.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;

use bytemuck::Zeroable;

use super::lanes::Ids;
use crate::budget::{Run, Stop, pages};
use crate::error::Limit;

/// The first segment has two to this power rows, and each further one as many as all before it.
const FIRST_BITS: u32 = 4;

#[derive(Debug)]
pub(crate) struct Rows<T = AtomicU32> {
    width: usize,
    segments: [OnceLock<Box<[T]>>; (32 - FIRST_BITS) as usize],
    ids: Ids,
}

#[inline]
fn locate(row: u32) -> (usize, usize) {
    let shifted = row.wrapping_add(1 << FIRST_BITS);
    // The mask changes nothing, and tells the compiler that the segment exists.
    let level = (shifted | 1 << FIRST_BITS).ilog2();
    ((level - FIRST_BITS) as usize, (shifted ^ 1 << level) as usize)
}

impl<T: Zeroable> Rows<T> {
    pub(crate) fn new(width: usize) -> Self {
        Rows { width, segments: Default::default(), ids: Ids::default() }
    }

    /// Claims a row that nobody else is given.
    #[inline]
    pub(crate) fn add(&self) -> Run<(u32, &[T])> {
        let row = self.ids.take()?;
        let (segment, offset) = locate(row);
        let items = match self.segments[segment].get() {
            Some(items) => items,
            None => self.allocate(segment)?,
        };
        Ok((row, &items[offset * self.width..][..self.width]))
    }

    #[cold]
    fn allocate(&self, segment: usize) -> Run<&[T]> {
        let count = self.width << (segment as u32 + FIRST_BITS);
        let zeros = pages::zeros(count).ok_or(Stop::Limit(Limit::Memory))?;
        Ok(self.segments[segment].get_or_init(|| zeros))
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: u32) -> &[T] {
        let (segment, offset) = locate(row);
        let items = self.segments[segment].get().expect("a row is read only after it was added");
        &items[offset * self.width..][..self.width]
    }

    /// The only item of a row, where rows have one.
    #[inline(always)]
    pub(super) fn item(&self, row: u32) -> &T {
        let (segment, offset) = locate(row);
        self.segments[segment]
            .get()
            .and_then(|items| items.get(offset))
            .expect("a row is added before it is read")
    }

    /// The items of all rows that were claimed, among some that are still zero.
    pub(super) fn items_mut(&mut self) -> impl Iterator<Item = &mut T> {
        let count = self.width * self.ids.bound() as usize;
        self.segments.iter_mut().filter_map(OnceLock::get_mut).flatten().take(count)
    }

    pub(crate) fn memory(&self) -> usize {
        size_of::<T>() * self.width * self.ids.bound() as usize
    }
}
