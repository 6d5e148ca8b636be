//! Dense ids for the rows, pairs and sets of one walk.
//!
//! The walks here are bound by cache misses, and most states of a list occur in only one row or
//! pair. So each key names one of its states as its anchor. The first key of an anchor is found in
//! an array, near the keys of neighbouring states, and only the others go to a hash table.

use hashbrown::HashTable;

use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::nfa::State;
use crate::sets::{MAX_ID, mix, widen};

/// Several tables keep each rehash short enough for a timeout to bite.
const TABLES: usize = 16;

const VACANT: u32 = u32::MAX;

/// Distinct keys, numbered from 0.
pub(super) struct Register<'a> {
    /// The key `id` is `words[starts[id]..starts[id + 1]]`.
    starts: Vec<u32>,
    words: Vec<u32>,
    first_of_anchor: Vec<u32>,
    /// The hash and id of every other key.
    tables: [HashTable<(u32, u32)>; TABLES],
    budget: &'a Budget,
}

impl<'a> Register<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Register {
            starts: vec![0],
            words: Vec::new(),
            first_of_anchor: Vec::new(),
            tables: Default::default(),
            budget,
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    #[inline]
    pub(super) fn key(&self, id: u32) -> &[u32] {
        &self.words[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }

    /// Keys are too short for a call of `memcmp` to pay.
    #[inline]
    fn is(&self, id: u32, key: &[u32]) -> bool {
        let own = self.key(id);
        own.len() == key.len() && own.iter().zip(key).all(|(a, b)| a == b)
    }

    /// The id of `key`. Equal keys must come with equal anchors.
    #[inline]
    pub(super) fn id(&mut self, key: &[u32], anchor: State) -> Run<u32> {
        let (anchor, fresh) = (anchor as usize, self.len());
        if let Some(more) = (anchor + 1).checked_sub(self.first_of_anchor.len()) {
            self.budget.grow(&mut self.first_of_anchor, more)?;
            self.first_of_anchor.resize(anchor + 1, VACANT);
        }
        match self.first_of_anchor[anchor] {
            VACANT => self.first_of_anchor[anchor] = fresh,
            first if self.is(first, key) => return Ok(first),
            _ => {
                let hash = key.iter().fold(0, |hash, &word| mix(hash, word));
                let table = (hash >> 16) as usize % TABLES;
                let same = |&(other, id): &(u32, u32)| other == hash && self.is(id, key);
                if let Some(&(_, id)) = self.tables[table].find(widen(hash), same) {
                    return Ok(id);
                }
                self.tables[table].insert_unique(widen(hash), (hash, fresh), |entry| widen(entry.0));
            }
        }
        if fresh >= MAX_ID || self.words.len() + key.len() > u32::MAX as usize {
            return Err(Stop::Limit(Limit::Memory));
        }
        self.budget.grow(&mut self.words, key.len())?;
        self.budget.grow(&mut self.starts, 1)?;
        self.words.extend_from_slice(key);
        self.starts.push(self.words.len() as u32);
        Ok(fresh)
    }
}
