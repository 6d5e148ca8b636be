//! Gives each distinct set, tuple or value of a user's type one dense id.

use std::hash::Hash;

use ahash::RandomState;

use super::arena::Arena;
use super::hash::hash_words;
use super::table::Table;
use crate::budget::{Budget, Run};

/// Distinct slices of words, each with a fact that is computed when they are first met.
#[derive(Debug)]
pub(crate) struct Interner<M> {
    table: Table,
    arena: Arena<M>,
}

impl<M> Interner<M> {
    pub(crate) fn new() -> Self {
        Interner { table: Table::default(), arena: Arena::new() }
    }

    /// The id of `words`. If two threads bring the same new words at once, one's copy stays unused.
    #[inline]
    pub(crate) fn intern(&self, words: &[u32], budget: &Budget, fact: impl FnOnce() -> Run<M>) -> Run<u32> {
        let (hash, is_match) = (hash_words(words), |id| same(self.words(id), words));
        match self.table.find(hash, is_match) {
            Some(id) => Ok(id),
            None => self.table.insert((hash, self.arena.push(words, fact()?)?), is_match, budget),
        }
    }

    #[inline]
    pub(crate) fn words(&self, id: u32) -> &[u32] {
        self.arena.get(id).0
    }

    #[inline]
    pub(crate) fn fact(&self, id: u32) -> &M {
        self.arena.get(id).1
    }

    pub(crate) fn memory(&self) -> usize {
        self.arena.memory() + self.table.memory()
    }
}

/// For a few words, a call to compare them costs more than the comparison.
#[inline]
fn same(a: &[u32], b: &[u32]) -> bool {
    a.len() == b.len() && if a.len() > 4 { a == b } else { a.iter().zip(b).all(|(a, b)| a == b) }
}

/// Distinct values.
pub(crate) struct Catalog<T> {
    values: Interner<T>,
    hasher: RandomState,
}

impl<T: Eq + Hash> Catalog<T> {
    pub(crate) fn new() -> Self {
        Catalog { values: Interner::new(), hasher: RandomState::new() }
    }

    pub(crate) fn intern(&self, value: T, budget: &Budget) -> Run<u32> {
        let (hash, Interner { table, arena }) = (self.hasher.hash_one(&value) as u32, &self.values);
        if let Some(id) = table.find(hash, |id| *self.get(id) == value) {
            return Ok(id);
        }
        let new = arena.push(&[], value)?;
        table.insert((hash, new), |id| self.get(id) == self.get(new), budget)
    }

    pub(crate) fn get(&self, id: u32) -> &T {
        self.values.fact(id)
    }

    /// Without what the values hold on the heap, which cannot be seen from here.
    pub(crate) fn memory(&self) -> usize {
        self.values.memory()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn threads_agree_on_ids_while_the_table_grows() {
        let (interner, budget) = (Interner::new(), Budget::unlimited());
        let intern =
            |n: u32| interner.intern(&[n % 7, n, n, n, n][..1 + n as usize % 5], &budget, || Ok(())).unwrap();
        let lists: Vec<Vec<u32>> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..4).map(|_| scope.spawn(|| (0..50_000).map(intern).collect())).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        assert!(lists.iter().all(|list| *list == lists[0]));
        assert_eq!(BTreeSet::from_iter(&lists[0]).len(), 7 + 40_000);
    }
}
