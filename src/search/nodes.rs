//! The tuples that a search has kept, each with the step that led to it.
//!
//! A node's words are written before a lock or a deque hands its number to another thread, so
//! relaxed atomics suffice.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::alphabet::Class;
use crate::budget::Run;
use crate::nfa::State;
use crate::sets::{Rows, Signature};

pub(super) type Node = u32;

const LINK: usize = 0;
const PARENT: usize = 1;
const CLASS: usize = 2;
/// The depth, with [`EVICTED`].
const DEPTH: usize = 3;
const TUPLE: usize = 4;
const EVICTED: u32 = 1 << 31;

/// How a tuple was reached. At depth 0 the rest means nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) parent: Node,
    pub(super) class: Class,
    pub(super) depth: u32,
}

#[derive(Debug)]
pub(super) struct Nodes {
    rows: Rows,
    arity: usize,
}

/// One node's words.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    words: &'a [AtomicU32],
    arity: usize,
}

impl Nodes {
    /// Signatures are stored only if the tuples are `ordered`.
    pub(super) fn new(arity: usize, ordered: bool) -> Self {
        Nodes { rows: Rows::new(TUPLE + arity + if ordered { 8 } else { 0 }), arity }
    }

    /// `free` holds the numbers that this thread has claimed, so that threads write to different
    /// cache lines.
    #[inline]
    pub(super) fn add(
        &self,
        free: &mut Range<Node>,
        step: Step,
        tuple: &[State],
        signature: &Signature,
    ) -> Run<Node> {
        const BLOCK: u32 = 16;
        if Range::is_empty(free) {
            let first = self.rows.add(BLOCK)?;
            *free = first..first + BLOCK;
        }
        let node = free.start;
        free.start += 1;
        let words = self.rows.row(node);
        let (head, rest) = words.split_at(TUPLE + self.arity);
        head[PARENT].store(step.parent, Relaxed);
        head[CLASS].store(step.class, Relaxed);
        head[DEPTH].store(step.depth, Relaxed);
        head[TUPLE..].iter().zip(tuple).for_each(|(word, &state)| word.store(state, Relaxed));
        let halves: [u32; 8] = bytemuck::cast(signature.0);
        rest.iter().zip(halves).for_each(|(word, half)| word.store(half, Relaxed));
        Ok(node)
    }

    #[inline]
    pub(super) fn get(&self, node: Node) -> Record<'_> {
        Record { words: self.rows.row(node), arity: self.arity }
    }

    /// The word that leads to `node`.
    pub(super) fn word(&self, node: Node) -> Vec<Class> {
        let mut record = self.get(node);
        let mut word = vec![0; record.depth() as usize];
        for class in word.iter_mut().rev() {
            *class = record.words[CLASS].load(Relaxed);
            record = self.get(record.words[PARENT].load(Relaxed));
        }
        word
    }
}

impl Record<'_> {
    #[inline]
    pub(super) fn tuple(self) -> impl Iterator<Item = State> {
        self.words[TUPLE..][..self.arity].iter().map(|word| word.load(Relaxed))
    }

    #[inline]
    pub(super) fn signature(self) -> Signature {
        match self.words[TUPLE + self.arity..].first_chunk::<8>() {
            Some(halves) => Signature(bytemuck::cast(halves.each_ref().map(|half| half.load(Relaxed)))),
            None => Signature::EMPTY,
        }
    }

    #[inline]
    pub(super) fn depth(self) -> u32 {
        self.words[DEPTH].load(Relaxed) & !EVICTED
    }

    #[inline]
    pub(super) fn is_evicted(self) -> bool {
        self.words[DEPTH].load(Relaxed) & EVICTED != 0
    }

    #[inline]
    pub(super) fn evict(self) {
        self.words[DEPTH].store(self.depth() | EVICTED, Relaxed);
    }

    #[inline]
    pub(super) fn link(self) -> Node {
        self.words[LINK].load(Relaxed)
    }

    #[inline]
    pub(super) fn set_link(self, next: Node) {
        self.words[LINK].store(next, Relaxed);
    }
}
