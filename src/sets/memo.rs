//! Remembers the successor of a (set, class) pair.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};

use super::rows::Rows;
use super::table::{Table, hash_words};
use crate::alphabet::Class;
use crate::budget::{Run, Thresholds};

/// A partial map from a set and a class to any `u32` but the greatest.
#[derive(Debug)]
pub(crate) struct Memo {
    /// Over few classes, a row for each expanded set, of values plus one. Else a row of set,
    /// class and value for each pair.
    rows: Rows,
    /// Finds the row of a pair.
    pairs: Option<Pairs>,
}

/// What a [`Memo`] knows about one set.
pub(crate) enum Known<'a> {
    Row(&'a [AtomicU32]),
    Pairs(&'a Rows, &'a Pairs, u32),
}

/// The table of a memo over many classes.
#[derive(Debug)]
pub(crate) struct Pairs(Table<()>);

impl Memo {
    pub(crate) fn new(classes: u32, thresholds: Thresholds) -> Self {
        if classes <= thresholds.pick(128, 2) {
            Memo { rows: Rows::new(classes as usize), pairs: None }
        } else {
            Memo { rows: Rows::new(3), pairs: Some(Pairs(Table::new(thresholds))) }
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
            row = self.rows.add(1)? + 1;
            handle.store(row, Release);
        }
        Ok(Known::Row(self.rows.row(row - 1)))
    }

    pub(crate) fn memory(&self) -> usize {
        self.rows.memory() * if self.pairs.is_some() { 2 } else { 1 }
    }
}

impl Known<'_> {
    #[inline]
    pub(crate) fn get(&self, class: Class) -> Option<u32> {
        match *self {
            Known::Row(row) => row[class as usize].load(Acquire).checked_sub(1),
            Known::Pairs(rows, Pairs(table), set) => {
                let hash = hash_words(&[set, class]);
                let word = |row: u32, at: usize| rows.row(row)[at].load(Acquire);
                let row = *table.lock(hash).find(hash, |row| word(row, 0) == set && word(row, 1) == class)?;
                Some(word(row, 2))
            }
        }
    }

    #[inline]
    pub(crate) fn set(&self, class: Class, value: u32) -> Run<()> {
        match *self {
            Known::Row(row) => row[class as usize].store(value + 1, Release),
            Known::Pairs(rows, Pairs(table), set) => {
                let (row, hash) = (rows.add(1)?, hash_words(&[set, class]));
                rows.row(row)
                    .iter()
                    .zip([set, class, value])
                    .for_each(|(word, new)| word.store(new, Release));
                table.lock(hash).insert(hash, row);
            }
        }
        Ok(())
    }
}
