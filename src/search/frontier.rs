//! The tuples that wait to be expanded, and the orders in which they can be taken.

use std::collections::{BTreeMap, VecDeque};

use super::nodes::Node;
use crate::budget::{Budget, Run};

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

/// Nodes by priority, the lowest first.
#[derive(Debug)]
pub(super) struct Frontier {
    order: Order,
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

    pub(super) fn order(&self) -> Order {
        self.order
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// How many nodes have the lowest priority.
    pub(super) fn first_len(&self) -> usize {
        self.buckets.first_key_value().map_or(0, |(_, bucket)| bucket.len())
    }

    #[inline]
    pub(super) fn push(&mut self, priority: u32, node: Node) {
        self.len += 1;
        self.buckets.entry(priority).or_insert_with(|| std::mem::take(&mut self.spare)).push_back(node);
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(u32, Node)> {
        let mut first = self.buckets.first_entry()?;
        let (priority, bucket) = (*first.key(), first.get_mut());
        // Among equally near nodes, the newest continues the path that is being followed.
        let node = if self.order == Order::Nearest { bucket.pop_back() } else { bucket.pop_front() }?;
        if bucket.is_empty() {
            self.spare = first.remove();
        }
        self.len -= 1;
        Some((priority, node))
    }

    /// Changes to `order`. Nodes without a `priority` are dropped. Only a limit stops it, since
    /// a search could not go on from half a frontier.
    pub(super) fn reorder(
        &mut self,
        order: Order,
        priority: impl Fn(Node) -> Option<u32>,
        budget: &Budget,
    ) -> Run<()> {
        if order == self.order {
            return Ok(());
        }
        let old = std::mem::replace(self, Frontier::new(order));
        for (count, node) in old.buckets.into_values().flatten().enumerate() {
            if count % 4096 == 4095 {
                budget.check()?;
            }
            if let Some(priority) = priority(node) {
                self.push(priority, node);
            }
        }
        Ok(())
    }
}
