//! What a checker keeps between questions, within a bound on memory.
//!
//! Entries are found by address. Each holds on to the allocation behind its address, so that no
//! other object can come to have it. A question holds its own references, so dropping an entry
//! never disturbs one that is running.

use std::sync::{Arc, Weak};

use ahash::AHashMap;
use parking_lot::Mutex;

use super::folds::Folds;
use super::prepared::Prepared;
use crate::alphabet::{Alphabet, AlphabetOptions, Partition};
use crate::budget::Budget;
use crate::error::Result;
use crate::language::{Expr, Language, Operand};

struct Entry {
    owner: Weak<Expr>,
    prepared: Arc<Prepared>,
    /// The last question that used it.
    used: u64,
    bytes: usize,
}

#[derive(Default)]
struct Operands {
    entries: AHashMap<usize, Entry>,
    questions: u64,
    bytes: usize,
    /// What was left after the last sweep.
    swept_bytes: usize,
}

struct KeptAlphabet {
    _parts: Vec<Arc<Partition>>,
    options: AlphabetOptions,
    alphabet: Arc<Alphabet>,
}

#[derive(Default)]
struct Alphabets {
    entries: AHashMap<Vec<usize>, KeptAlphabet>,
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct Cache {
    operands: Mutex<Operands>,
    alphabets: Mutex<Alphabets>,
    pub(crate) folds: Folds,
}

impl Cache {
    /// `operand` is the one that `language` consists of.
    pub(crate) fn prepared(&self, language: &Language, operand: &Operand) -> Arc<Prepared> {
        let fresh = || Entry {
            owner: Arc::downgrade(&language.0),
            prepared: Arc::new(Prepared::new(operand.clone())),
            used: 0,
            bytes: 0,
        };
        self.operands.lock().entries.entry(language.address()).or_insert_with(fresh).prepared.clone()
    }

    /// The joint alphabet of `parts`. `capacity` is that of the whole cache.
    pub(crate) fn alphabet(
        &self,
        parts: &[&Arc<Partition>],
        options: &AlphabetOptions,
        capacity: usize,
        budget: &Budget,
    ) -> Result<Arc<Alphabet>> {
        let key: Vec<usize> = parts.iter().map(|&part| Arc::as_ptr(part) as usize).collect();
        if let Some(known) = self.alphabets.lock().entries.get(&key).filter(|known| known.options == *options)
        {
            return Ok(known.alphabet.clone());
        }
        let alphabet = Arc::new(Alphabet::join(parts, options, budget)?);
        let partitions: usize =
            parts.iter().map(|part| part.memory()).sum::<usize>() + alphabet.partition.memory();
        let bytes = partitions + parts.len() * (256 + 12 * alphabet.class_count() as usize);
        let room = (capacity / 8).min(4 << 20);
        if bytes <= room {
            let mut alphabets = self.alphabets.lock();
            if alphabets.bytes + bytes > room {
                *alphabets = Alphabets::default();
            }
            alphabets.bytes += bytes;
            let _parts = parts.iter().map(|&part| part.clone()).collect();
            alphabets
                .entries
                .insert(key, KeptAlphabet { _parts, options: options.clone(), alphabet: alphabet.clone() });
        }
        Ok(alphabet)
    }

    /// Notes what a question has added to its `leaves`. Then drops the entries of languages that
    /// are gone and, if that is not enough, those unused for longest.
    pub(crate) fn settle(&self, leaves: &[&Language], capacity: usize) {
        let mut guard = self.operands.lock();
        let operands = &mut *guard;
        operands.questions += 1;
        for leaf in leaves {
            if let Some(entry) = operands.entries.get_mut(&leaf.address()) {
                entry.prepared.count_question();
                let bytes = entry.prepared.memory();
                operands.bytes = operands.bytes - entry.bytes + bytes;
                (entry.bytes, entry.used) = (bytes, operands.questions);
            }
        }
        if operands.bytes <= capacity.min(2 * operands.swept_bytes + (1 << 20)) {
            return;
        }
        let mut dropped: Vec<Entry> = operands
            .entries
            .extract_if(|_, entry| entry.owner.strong_count() == 0)
            .map(|(_, entry)| entry)
            .collect();
        operands.bytes -= dropped.iter().map(|entry| entry.bytes).sum::<usize>();
        if operands.bytes > capacity {
            // An entry that cannot stay anyway goes first, so that it does not take the rest along.
            let rank =
                |(&address, entry): (&usize, &Entry)| (entry.bytes <= capacity / 4 * 3, entry.used, address);
            let mut oldest: Vec<_> = operands.entries.iter().map(rank).collect();
            oldest.sort_unstable();
            for (_, _, address) in oldest {
                if operands.bytes > capacity / 4 * 3 {
                    dropped.extend(
                        operands.entries.remove(&address).inspect(|entry| operands.bytes -= entry.bytes),
                    );
                }
            }
        }
        operands.swept_bytes = operands.bytes;
        // Other questions need not wait while the memory is freed.
        drop(guard);
    }

    /// The bytes that it holds, as far as it knows.
    pub(crate) fn memory(&self) -> usize {
        self.operands.lock().bytes + self.alphabets.lock().bytes + self.folds.memory()
    }
}
