//! Remembers the successor of a (set, class) pair.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};

use super::hash::hash_words;
use super::rows::Rows;
use super::table::Table;
use crate::alphabet::Class;
use crate::budget::{Budget, Run, Thresholds};

/// A partial map from a set and a class to any `u32` but the greatest.
#[derive(Debug)]
pub(crate) struct Memo {
    /// Over few classes, a row for each expanded set, of values plus one. Else a row of set,
    /// class and value for each pair.
    rows: Rows,
    /// Finds the row of a pair.
    pairs: Option<Box<Table>>,
}

/// What a [`Memo`] knows about one set.
pub(crate) enum Known<'a> {
    Row(&'a [AtomicU32]),
    Pairs(&'a Rows, &'a Table, u32),
}

impl Memo {
    pub(crate) fn new(classes: u32, thresholds: Thresholds) -> Self {
        if classes <= thresholds.pick(128, 2) {
            Memo { rows: Rows::new(classes as usize), pairs: None }
        } else {
            Memo { rows: Rows::new(3), pairs: Some(Box::default()) }
        }
    }

    /// The entries of `set`. `handle` is a word, zero at first, that the caller keeps with the set.
    #[inline]
    pub(crate) fn of(&self, set: u32, handle: &AtomicU32) -> Run<Known<'_>> {
        if let Some(pairs) = &self.pairs {
            return Ok(Known::Pairs(&self.rows, pairs, set));
        }
        let mut row = handle.load(Acquire);
        if row == 0 {
            // If two threads race here, one row is lost and only work is repeated.
            row = self.rows.add()?.0 + 1;
            handle.store(row, Release);
        }
        Ok(Known::Row(self.rows.row(row - 1)))
    }

    pub(crate) fn memory(&self) -> usize {
        self.rows.memory() + self.pairs.as_ref().map_or(0, |table| table.memory())
    }
}

impl Known<'_> {
    /// The work of looking up one class. A pair is a miss of the cache, where a row is read in order.
    #[inline]
    pub(crate) fn work(&self) -> usize {
        if let Known::Row(_) = self { 1 } else { 24 }
    }

    #[inline]
    pub(crate) fn get(&self, class: Class) -> Option<u32> {
        match *self {
            Known::Row(row) => row[class as usize].load(Acquire).checked_sub(1),
            Known::Pairs(rows, table, set) => {
                let word = |row: u32, at: usize| rows.row(row)[at].load(Acquire);
                let is_match = |row| word(row, 0) == set && word(row, 1) == class;
                table.find(hash_words(&[set, class]), is_match).map(|row| word(row, 2))
            }
        }
    }

    #[inline]
    pub(crate) fn set(&self, class: Class, value: u32, budget: &Budget) -> Run<()> {
        match *self {
            Known::Row(row) => row[class as usize].store(value + 1, Release),
            Known::Pairs(rows, table, set) => {
                let (row, words) = rows.add()?;
                words.iter().zip([set, class, value]).for_each(|(word, new)| word.store(new, Release));
                table.insert((hash_words(&[set, class]), row), |_| false, budget)?;
            }
        }
        Ok(())
    }
}
