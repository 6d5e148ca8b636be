//! Gives each distinct set or tuple one dense id.

use super::MAX_ID;
use super::arena::{Arena, Cursor};
use super::table::{Table, hash_words};
use crate::budget::{Run, Stop, Thresholds};
use crate::error::Limit;

/// Distinct slices of words, numbered from 0, each with a fact that is computed once.
#[derive(Debug)]
pub(crate) struct Interner<M> {
    table: Table<Cursor>,
    arena: Arena<M>,
}

impl<M> Interner<M> {
    pub(crate) fn new(thresholds: Thresholds) -> Self {
        Interner { table: Table::new(thresholds), arena: Arena::new() }
    }

    /// The id of `words`. If they are new, `fact` runs under a lock of this interner.
    #[inline]
    pub(crate) fn intern(&self, words: &[u32], fact: impl FnOnce() -> M) -> Run<u32> {
        let hash = hash_words(words);
        let mut shard = self.table.lock(hash);
        if let Some(&mut id) = shard.find(hash, |id| self.words(id) == words) {
            return Ok(id);
        }
        let id = self.arena.push(&mut shard.extra, words, fact());
        if id >= MAX_ID as usize {
            return Err(Stop::Limit(Limit::Memory));
        }
        shard.insert(hash, id as u32);
        Ok(id as u32)
    }

    #[inline]
    pub(crate) fn words(&self, id: u32) -> &[u32] {
        self.arena.get(id as usize).0
    }

    #[inline]
    pub(crate) fn fact(&self, id: u32) -> &M {
        self.arena.get(id as usize).1
    }

    pub(crate) fn len(&self) -> usize {
        self.arena.len()
    }

    pub(crate) fn memory(&self) -> usize {
        self.arena.memory() + 14 * self.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_agree_on_ids_across_the_split_into_shards() {
        let interner = Interner::new(Thresholds::Lowest);
        let run = || (0..3000).map(|n| interner.intern(&[n % 7, n, n][..1 + n as usize % 3], || ()).unwrap());
        let lists: Vec<Vec<u32>> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..4).map(|_| scope.spawn(|| run().collect())).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        assert!(lists.iter().all(|list| *list == lists[0]));
        assert_eq!(interner.len(), 7 + 2000);
    }
}
