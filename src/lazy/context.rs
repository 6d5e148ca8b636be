//! What one thread brings to an expansion: its meter and its scratch space.

use super::Batch;
use crate::budget::{Budget, Meter};
use crate::nfa::Edge;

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

/// One thread's means of expanding generators, which are themselves immutable.
#[derive(Debug)]
pub(crate) struct Context<'a> {
    pub(crate) meter: Meter<'a>,
    pub(crate) edges: Pool<Edge>,
    pub(crate) words: Pool<u32>,
    pub(super) batches: Vec<Batch>,
    /// Empty between uses.
    pub(crate) buckets: Vec<Vec<u32>>,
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
            slots: Vec::new(),
        }
    }
}
