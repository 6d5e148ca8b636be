//! Gives each distinct value of a user's type one dense id.

use std::hash::Hash;

use ahash::RandomState;

use super::MAX_ID;
use super::table::Table;
use crate::budget::{Run, Stop, Thresholds};
use crate::error::Limit;

/// Distinct values, numbered from 0.
pub(crate) struct Catalog<T> {
    table: Table<()>,
    values: boxcar::Vec<T>,
    hasher: RandomState,
}

impl<T: Eq + Hash> Catalog<T> {
    pub(crate) fn new(thresholds: Thresholds) -> Self {
        Catalog { table: Table::new(thresholds), values: boxcar::Vec::new(), hasher: RandomState::new() }
    }

    pub(crate) fn intern(&self, value: T) -> Run<u32> {
        let hash = self.hasher.hash_one(&value) as u32;
        let mut shard = self.table.lock(hash);
        if let Some(&mut id) = shard.find(hash, |id| *self.get(id) == value) {
            return Ok(id);
        }
        let id = u32::try_from(self.values.push(value)).ok().filter(|&id| id < MAX_ID);
        id.inspect(|&id| shard.insert(hash, id)).ok_or(Stop::Limit(Limit::Memory))
    }

    pub(crate) fn get(&self, id: u32) -> &T {
        &self.values[id as usize]
    }

    /// Without what the values hold on the heap, which cannot be seen from here.
    pub(crate) fn memory(&self) -> usize {
        self.values.count() * (size_of::<T>() + 24)
    }
}
