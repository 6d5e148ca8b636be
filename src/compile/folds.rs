//! What a checker remembers of word lists: the ones that it has met, and what expressions folded to.
//!
//! As in the rest of the cache, an entry is found by address and holds on to the allocation behind it.

use std::sync::{Arc, Weak};

use ahash::AHashMap;
use parking_lot::Mutex;

use crate::budget::Budget;
use crate::language::{Expr, Language};

struct Entry {
    owner: Weak<Expr>,
    /// The folded expression, with whether numeric names were codes. A list has none.
    folded: Option<(bool, Language)>,
    bytes: usize,
}

#[derive(Default)]
struct Entries {
    by_address: AHashMap<usize, Entry>,
    bytes: usize,
    /// What was left after the last sweep.
    swept_bytes: usize,
}

#[derive(Default)]
pub(crate) struct Folds(Mutex<Entries>);

/// The bytes of an entry itself.
const ENTRY: usize = 256;

impl Entries {
    fn insert(&mut self, language: &Language, folded: Option<(bool, Language)>, bytes: usize, room: usize) {
        if self.bytes + bytes > room.min(2 * self.swept_bytes + (1 << 20)) {
            self.by_address.retain(|_, entry| entry.owner.strong_count() > 0);
            self.bytes = self.by_address.values().map(|entry| entry.bytes).sum();
            if self.bytes + bytes > room {
                *self = Entries::default();
            }
            self.swept_bytes = self.bytes;
        }
        let entry = Entry { owner: Arc::downgrade(&language.0), folded, bytes };
        self.bytes += bytes;
        self.bytes -= self.by_address.insert(language.address(), entry).map_or(0, |old| old.bytes);
    }
}

impl Folds {
    /// Remembers the large ones of `lists`, and tells whether one of those was met before.
    pub(crate) fn meet(&self, lists: &[&Language], budget: &Budget) -> bool {
        let least = budget.thresholds.pick(256, 4);
        let is_large =
            |list: &&&Language| list.as_automaton().is_some_and(|own| own.nfa.edge_count() >= least);
        let (mut entries, mut familiar) = (self.0.lock(), false);
        for list in lists.iter().filter(is_large) {
            if entries.by_address.contains_key(&list.address()) {
                familiar = true;
            } else {
                entries.insert(list, None, ENTRY, usize::MAX);
            }
        }
        familiar
    }

    pub(crate) fn get(&self, language: &Language, codes: bool) -> Option<Language> {
        let entries = self.0.lock();
        let (with_codes, folded) = entries.by_address.get(&language.address())?.folded.as_ref()?;
        (*with_codes == codes).then(|| folded.clone())
    }

    /// `capacity` is that of the whole cache.
    pub(crate) fn keep(&self, language: &Language, codes: bool, folded: &Language, capacity: usize) {
        let list = folded.as_list().and_then(|(leaf, _)| leaf.as_automaton());
        let bytes = ENTRY + list.map_or(0, |list| list.nfa.memory() + list.partition.memory());
        if bytes <= capacity / 8 {
            self.0.lock().insert(language, Some((codes, folded.clone())), bytes, capacity / 8);
        }
    }

    pub(crate) fn memory(&self) -> usize {
        self.0.lock().bytes
    }
}
