//! The tuples that a search has kept, each once and with the step that first led to it.
//!
//! A node's words are written before the table hands its number to another thread, so relaxed
//! atomics suffice.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::alphabet::Class;
use crate::budget::{Budget, Run, pages};
use crate::nfa::{EPSILON, State};
use crate::sets::{EVICTED, Rows, Table, evict};

pub(super) type Node = u32;

/// The parent of an initial tuple.
pub(super) const NO_NODE: Node = Node::MAX;

const PARENT: usize = 0;
const CLASS: usize = 1;
/// The depth, with [`EVICTED`].
const DEPTH: usize = 2;
const TUPLE: usize = 3;

/// How a tuple was reached, and its hash.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) parent: Node,
    pub(super) class: Class,
    /// The symbols read on the way.
    pub(super) depth: u32,
    pub(super) hash: u32,
}

#[derive(Debug)]
pub(super) struct Nodes {
    rows: Rows,
    table: Table,
}

/// One node's words.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(&'a [AtomicU32]);

impl Nodes {
    pub(super) fn new(arity: usize) -> Self {
        Nodes { rows: Rows::new(TUPLE + arity), table: Table::default() }
    }

    /// Starts to load the slot of a tuple with this `hash`.
    #[inline]
    pub(super) fn prefetch_slot(&self, hash: u32) {
        self.table.prefetch(hash);
    }

    /// A node that probably has the tuple with this `hash`, or [`NO_NODE`]. It starts to load it.
    #[inline]
    pub(super) fn guess(&self, hash: u32) -> Node {
        self.table.find(hash, |_| true).inspect(|&node| self.prefetch(node)).unwrap_or(NO_NODE)
    }

    #[inline]
    pub(super) fn prefetch(&self, node: Node) {
        let words = self.rows.row(node);
        pages::prefetch(&words[DEPTH]);
        pages::prefetch(&words[words.len() - 1]);
    }

    #[inline]
    pub(super) fn contains(&self, hash: u32, tuple: &[State], guess: Node) -> bool {
        guess != NO_NODE && self.get(guess).is(tuple)
            || self.table.find(hash, |node| self.get(node).is(tuple)).is_some()
    }

    /// The new node of `tuple`, unless another thread has just added one.
    #[inline]
    pub(super) fn add(&self, step: Step, tuple: &[State], budget: &Budget) -> Run<Option<Node>> {
        let (node, words) = self.rows.add()?;
        let (head, rest) = words.split_at(TUPLE);
        head[PARENT].store(step.parent, Relaxed);
        head[CLASS].store(step.class, Relaxed);
        head[DEPTH].store(step.depth, Relaxed);
        rest.iter().zip(tuple).for_each(|(word, &state)| word.store(state, Relaxed));
        let kept = self.table.insert((step.hash, node), |other| self.get(other).is(tuple), budget)?;
        Ok((kept == node).then_some(node))
    }

    #[inline]
    pub(super) fn get(&self, node: Node) -> Record<'_> {
        Record(self.rows.row(node))
    }

    /// Frees what only other threads could still be reading.
    pub(super) fn shed(&mut self) {
        self.table.shed();
    }

    /// The word that leads to `node`.
    pub(super) fn word(&self, node: Node) -> Vec<Class> {
        let (mut record, mut word) = (self.get(node), Vec::new());
        while let Some(parent) = Some(record.0[PARENT].load(Relaxed)).filter(|&parent| parent != NO_NODE) {
            word.extend(Some(record.0[CLASS].load(Relaxed)).filter(|&class| class != EPSILON));
            record = self.get(parent);
        }
        word.reverse();
        word
    }
}

impl Record<'_> {
    #[inline]
    pub(super) fn tuple(self) -> impl Iterator<Item = State> {
        self.0[TUPLE..].iter().map(|word| word.load(Relaxed))
    }

    #[inline]
    fn is(self, tuple: &[State]) -> bool {
        self.tuple().zip(tuple).all(|(own, &other)| own == other)
    }

    #[inline]
    pub(super) fn depth(self) -> u32 {
        self.0[DEPTH].load(Relaxed) & !EVICTED
    }

    #[inline]
    pub(super) fn is_evicted(self) -> bool {
        self.0[DEPTH].load(Relaxed) & EVICTED != 0
    }

    /// Evicts `weak`, which this node subsumes, unless either has been evicted.
    #[inline]
    pub(super) fn evict(self, weak: Record<'_>) -> bool {
        evict(&self.0[DEPTH], &weak.0[DEPTH])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuples_with_one_hash_are_kept_apart() {
        let (nodes, step) = (Nodes::new(2), Step { parent: NO_NODE, class: 0, depth: 0, hash: 7 });
        let add = |tuple: [State; 2]| nodes.add(step, &tuple, &Budget::unlimited()).unwrap();
        let first = add([1, 2]).unwrap();
        for guess in [first, NO_NODE] {
            assert!(nodes.contains(7, &[1, 2], guess));
            assert!(!nodes.contains(7, &[1, 3], guess) && !nodes.contains(7, &[3, 2], guess));
        }
        assert!(add([1, 3]).is_some_and(|second| second != first));
        assert_eq!([add([1, 2]), add([1, 3])], [None, None]);
    }
}
