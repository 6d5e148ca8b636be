//! The tuples that wait to be expanded, and the orders in which they can be taken.

use std::collections::{BTreeMap, VecDeque};

use super::nodes::Node;

/// Which state a search expands next. It changes the cost, never the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The one reached by the shortest word. Good at finding short witnesses.
    Breadth,
    /// The one whose complemented sets are smallest. Good at proving that there is no witness.
    Smallest,
    /// The one nearest to acceptance. Good at finding long witnesses.
    Nearest,
}

impl Order {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Order::Breadth => "breadth",
            Order::Smallest => "smallest",
            Order::Nearest => "nearest",
        }
    }
}

/// A priority and a node.
pub(super) type Task = (u32, Node);

/// Nodes by priority, the lowest first.
#[derive(Debug)]
pub(super) struct Frontier {
    pub(super) order: Order,
    /// No bucket is empty.
    buckets: BTreeMap<u32, VecDeque<Node>>,
    /// Saves a narrow search an allocation for each step.
    spare: VecDeque<Node>,
    len: usize,
}

impl Frontier {
    pub(super) fn new(order: Order) -> Self {
        Frontier { order, buckets: BTreeMap::new(), spare: VecDeque::new(), len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The lowest priority.
    #[inline]
    pub(super) fn best(&self) -> Option<u32> {
        self.buckets.first_key_value().map(|(&priority, _)| priority)
    }

    /// Adds `tasks`, and does so fastest if equal priorities stand together.
    #[inline]
    pub(super) fn extend(&mut self, tasks: &[Task]) {
        self.len += tasks.len();
        for run in tasks.chunk_by(|a, b| a.0 == b.0) {
            let bucket = self.buckets.entry(run[0].0).or_insert_with(|| std::mem::take(&mut self.spare));
            bucket.extend(run.iter().map(|task| task.1));
        }
    }

    /// Moves the best nodes to the empty `out`: at most `count`, and none above `worst`.
    #[inline]
    pub(super) fn take(&mut self, count: usize, worst: u32, out: &mut Vec<Task>) {
        while out.len() < count
            && let Some(mut first) = self.buckets.first_entry().filter(|first| *first.key() <= worst)
        {
            let (priority, bucket) = (*first.key(), first.get_mut());
            let (length, some) = (bucket.len(), bucket.len().min(count - out.len()));
            // Among equally near nodes, the newest continue the path that is being followed.
            let range = if self.order == Order::Nearest { length - some..length } else { 0..some };
            out.extend(bucket.drain(range).map(|node| (priority, node)));
            if some == length {
                self.spare = first.remove();
            }
        }
        self.len -= out.len();
    }

    pub(super) fn into_nodes(self) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(self.len);
        self.buckets.values().for_each(|bucket| nodes.extend(bucket));
        nodes
    }
}
