//! What one thread brings to an expansion: its meter and its scratch space.

use fixedbitset::FixedBitSet;

use crate::alphabet::Class;
use crate::budget::{Budget, Meter};
use crate::nfa::{Edge, State};

/// Spare vectors. One that is not given back, as on an error, is only lost for reuse.
#[derive(Debug)]
pub(crate) struct Pool<T>(Vec<Vec<T>>);

impl<T> Pool<T> {
    /// An empty vector.
    #[inline]
    pub(crate) fn take(&mut self) -> Vec<T> {
        self.0.pop().unwrap_or_else(|| Vec::with_capacity(32))
    }

    #[inline]
    pub(crate) fn give(&mut self, mut vector: Vec<T>) {
        vector.clear();
        self.0.push(vector);
    }
}

/// The edges of each part of one tuple, and the space to combine them.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(super) edges: Vec<Edge>,
    /// The classes on which every part has an edge.
    pub(super) classes: Vec<Class>,
    pub(super) runs: Vec<Cursor>,
    pub(super) tuple: Vec<State>,
}

/// One part's place among the edges of a batch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    /// The edges on the current class are `from..to`, and `at` is the one in use.
    pub(super) from: usize,
    pub(super) at: usize,
    pub(super) to: usize,
    pub(super) end: usize,
}

/// One thread's means of expanding generators, which are themselves immutable.
#[derive(Debug)]
pub(crate) struct Context<'a> {
    pub(crate) meter: Meter<'a>,
    pub(crate) edges: Pool<Edge>,
    pub(crate) words: Pool<u32>,
    pub(super) batches: Vec<Batch>,
    /// Empty between uses.
    pub(crate) buckets: Vec<Vec<u32>>,
    /// Clear between uses.
    pub(super) marks: Vec<FixedBitSet>,
    /// A word for each class, zero between uses.
    pub(super) slots: Vec<u32>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Context {
            meter: budget.meter(),
            edges: Pool(Vec::new()),
            words: Pool(Vec::new()),
            batches: Vec::new(),
            buckets: Vec::new(),
            marks: Vec::new(),
            slots: Vec::new(),
        }
    }
}
