//! The tree of the prefixes of a list of words, made on demand by a radix sort.
//!
//! A node is the range of the words that share its prefix. To expand it is to sort the range by
//! the next symbol, so the work is linear in the letters, whatever the order of the list.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::Listed;
use super::revuz::{Unfolding, minimal};
use crate::alphabet::{Class, Domain, Labels, Partition};
use crate::budget::{Budget, Meter, Run, Stop};
use crate::error::Limit;
use crate::lazy::Context;

/// Words are handled in batches of this many between ticks, and so are the bytes of one word.
const BATCH: usize = 2048;

/// What is still to be read of one word.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    at: u32,
    end: u32,
    /// One more than the class that was last read, or 0 if the word had ended.
    key: u32,
}

/// Words of characters or bytes, in any order and with any duplicates.
#[derive(Debug)]
pub(crate) struct Words {
    domain: Domain,
    /// All words in a row: UTF-8 for characters.
    text: Vec<u8>,
    cursors: Vec<Cursor>,
}

/// The first symbol of `text`, and how many bytes it takes.
#[inline]
fn decode(text: &[u8], domain: Domain) -> (u32, usize) {
    let lead = text[0];
    if lead < 0x80 || domain == Domain::Bytes {
        return (lead.into(), 1);
    }
    let length = lead.leading_ones() as usize;
    let append = |code, &byte: &u8| code << 6 | u32::from(byte & 0x3F);
    (text[1..length].iter().fold(u32::from(lead & 0x7F >> length), append), length)
}

impl Words {
    pub(crate) fn new(domain: Domain) -> Self {
        Words { domain, text: Vec::new(), cursors: Vec::new() }
    }

    /// Adds a word, which must be UTF-8 unless the domain is that of bytes.
    #[inline]
    pub(crate) fn push(&mut self, word: &[u8], meter: &mut Meter<'_>) -> Run<()> {
        meter.tick(4 + word.len() / 8)?;
        let (at, end) = (self.text.len(), self.text.len() + word.len());
        if end.max(self.cursors.len()) >= u32::MAX as usize {
            return Err(Stop::Limit(Limit::Memory));
        }
        meter.budget().grow(&mut self.text, word.len())?;
        meter.budget().grow(&mut self.cursors, 1)?;
        self.text.extend_from_slice(word);
        self.cursors.push(Cursor { at: at as u32, end: end as u32, key: 0 });
        Ok(())
    }

    /// The finite language of the words. Each symbol in them is a class, and all others are one more.
    pub(crate) fn finish(self, budget: &Budget) -> Run<(Listed, Arc<Partition>)> {
        let codes = self.symbols(budget)?;
        let labels = codes.iter().map(|&code| vec![(code, code)]).collect();
        let (partition, cover) = Labels::Ranges(self.domain, labels).refine(budget)?;
        let mut keys = vec![0; codes.last().map_or(0, |&code| code as usize + 1)];
        codes.iter().zip(cover).for_each(|(&code, classes)| keys[code as usize] = classes[0] + 1);
        let (root, classes) = ((0, self.cursors.len() as u32), partition.class_count());
        let tree = Tree { words: self, keys, starts: vec![0; classes as usize + 2], spare: Vec::new() };
        Ok((Listed::new(minimal(tree, Some(root), classes, budget)?, false), Arc::new(partition)))
    }

    /// The distinct symbols, ascending.
    fn symbols(&self, budget: &Budget) -> Run<Vec<u32>> {
        let (mut meter, mut at) = (budget.meter(), 0);
        let (mut low, mut high) = ([false; 256], FixedBitSet::new());
        while at < self.text.len() {
            meter.tick(BATCH / 2)?;
            let end = self.text.len().min(at + BATCH);
            while at < end {
                let (code, length) = decode(&self.text[at..], self.domain);
                match low.get_mut(code as usize) {
                    Some(seen) => *seen = true,
                    None => high.grow_and_insert(code as usize),
                }
                at += length;
            }
        }
        Ok((0..low.len()).filter(|&code| low[code]).chain(high.ones()).map(|code| code as u32).collect())
    }
}

struct Tree {
    words: Words,
    /// The key of each symbol that occurs.
    keys: Vec<u32>,
    /// Room for the counting sort: an entry for each key and one more, and a copy of the range.
    starts: Vec<u32>,
    spare: Vec<Cursor>,
}

impl Tree {
    /// Sorts by key and keeps the order otherwise, since neighbours in a list tend to be alike.
    fn sort(&mut self, range: std::ops::Range<usize>, meter: &mut Meter<'_>) -> Run<()> {
        let cursors = &mut self.words.cursors[range];
        if cursors.len() < meter.budget().thresholds.pick(self.starts.len().min(BATCH), 3) {
            cursors.sort_by_key(|cursor| cursor.key);
            return meter.tick(4 * cursors.len());
        }
        meter.tick(self.starts.len())?;
        self.starts.fill(0);
        self.spare.clear();
        meter.budget().grow(&mut self.spare, cursors.len())?;
        for batch in cursors.chunks(BATCH) {
            meter.tick(batch.len())?;
            self.spare.extend_from_slice(batch);
            batch.iter().for_each(|cursor| self.starts[cursor.key as usize + 1] += 1);
        }
        (1..self.starts.len()).for_each(|key| self.starts[key] += self.starts[key - 1]);
        for batch in self.spare.chunks(BATCH) {
            meter.tick(batch.len())?;
            for cursor in batch {
                let next = &mut self.starts[cursor.key as usize];
                cursors[*next as usize] = *cursor;
                *next += 1;
            }
        }
        Ok(())
    }
}

impl Unfolding for Tree {
    type Node = (u32, u32);

    const COUNTED: bool = false;

    fn id(_: Self::Node) -> Option<u32> {
        None
    }

    #[inline]
    fn expand(
        &mut self,
        (mut from, to): Self::Node,
        out: &mut Vec<(Class, Self::Node)>,
        cx: &mut Context<'_>,
    ) -> Run<bool> {
        let (range, Words { domain, text, cursors }) = (from as usize..to as usize, &mut self.words);
        let (mut sorted, mut previous) = (true, 0);
        for batch in cursors[range.clone()].chunks_mut(BATCH) {
            cx.meter.tick(2 * batch.len())?;
            for cursor in batch {
                cursor.key = 0;
                if cursor.at < cursor.end {
                    let (code, length) = decode(&text[cursor.at as usize..], *domain);
                    cursor.at += length as u32;
                    cursor.key = self.keys[code as usize];
                }
                sorted &= previous <= cursor.key;
                previous = cursor.key;
            }
        }
        if !sorted {
            self.sort(range.clone(), &mut cx.meter)?;
        }
        let mut accepts = false;
        for group in self.words.cursors[range].chunk_by(|a, b| a.key == b.key) {
            let child = (from, from + group.len() as u32);
            from = child.1;
            match group[0].key.checked_sub(1) {
                Some(class) => out.push((class, child)),
                None => accepts = true,
            }
        }
        Ok(accepts)
    }
}
