//! What all threads of a search share, and how its tuples are compared.

use std::sync::atomic::{AtomicU32, Ordering};

use super::frontier::Order;
use super::nodes::{NO_NODE, Node, Nodes, Record};
use super::payoff::{SAMPLE, Tally};
use crate::alphabet::Class;
use crate::lazy::{Effort, Factors};
use crate::nfa::State;
use crate::sets::{Members, Probe, Signature};

type Test = Box<dyn Fn(&[State], &mut Effort) -> bool + Send + Sync>;

pub(super) struct Space {
    pub(super) factors: Factors,
    pub(super) nodes: Nodes,
    /// Passes only tuples that accept no word.
    pub(super) hopeless: Option<Test>,
    /// An accepting node.
    goal: AtomicU32,
    /// Nodes are then expanded strictly by depth, and none gives way to a deeper one.
    pub(super) shortest: bool,
    /// Nodes at this depth read no further symbol.
    pub(super) deepest: u32,
}

impl Space {
    pub(super) fn new(factors: Factors, shortest: bool) -> Self {
        let (nodes, goal) = (Nodes::new(factors.len()), AtomicU32::new(NO_NODE));
        Space { nodes, factors, hopeless: None, goal, shortest, deepest: u32::MAX }
    }

    #[inline]
    pub(super) fn is_solved(&self) -> bool {
        self.goal.load(Ordering::Relaxed) != NO_NODE
    }

    pub(super) fn solve(&self, goal: Node) {
        self.goal.store(goal, Ordering::Release);
    }

    pub(super) fn word(&self) -> Option<Vec<Class>> {
        self.is_solved().then(|| self.nodes.word(self.goal.load(Ordering::Acquire)))
    }

    /// Whether a node takes its silent steps at an even priority, and reads at the odd one after it.
    /// A tuple is then first met at its least depth, although silent steps add nothing to that.
    #[inline]
    pub(super) fn is_staged(&self) -> bool {
        self.shortest && self.factors.has_silent()
    }

    #[inline]
    pub(super) fn priority(&self, order: Order, depth: u32, tuple: impl Iterator<Item = State>) -> u32 {
        match order {
            Order::Breadth => 2 * depth,
            Order::Smallest => self.factors.estimate(tuple).burden,
            Order::Nearest => self.factors.estimate(tuple).distance,
        }
    }
}

impl Members for Space {
    #[inline]
    fn is_evicted(&self, member: Node) -> bool {
        self.nodes.get(member).is_evicted()
    }

    fn signature(&self, member: Node) -> Signature {
        self.factors.summary(self.nodes.get(member).tuple()).signature
    }
}

/// A tuple that is held against the antichain.
pub(super) struct Comparison<'a> {
    space: &'a Space,
    tuple: &'a [State],
    /// Its node, if it is to evict. Else it looks for a member that subsumes it.
    evicting: Option<(Node, Record<'a>)>,
    effort: Effort,
    /// The comparisons so far, those that a query usually gets, and those that this one gets.
    tests: u32,
    reach: u32,
    most: u32,
    tally: Tally,
}

impl<'a> Comparison<'a> {
    /// A sample of the queries, drawn by their `hash`, go beyond the `reach` to see what it misses.
    #[inline]
    pub(super) fn new(
        space: &'a Space,
        tuple: &'a [State],
        evicting: Option<Node>,
        (reach, hash): (u32, u32),
    ) -> Self {
        let evicting = evicting.map(|node| (node, space.nodes.get(node)));
        let most = if hash % SAMPLE == 0 { u32::MAX } else { reach };
        Comparison {
            space,
            tuple,
            evicting,
            effort: Effort::default(),
            tests: 0,
            reach,
            most,
            tally: Tally::default(),
        }
    }

    /// Adds its outcome to `tally`, and returns all its work, of which the antichain's was `work`.
    #[inline]
    pub(super) fn close(mut self, work: usize, tally: &mut Tally) -> usize {
        self.tally.comparing = (work + self.effort.work) as u64;
        *tally += self.tally;
        work + self.effort.work
    }
}

impl Probe for Comparison<'_> {
    #[inline]
    fn test(&mut self, member: Node) -> Option<bool> {
        let Comparison { space, tuple, evicting, ref mut effort, .. } = *self;
        let (own, other) = (tuple.iter().copied(), space.nodes.get(member));
        self.tests += 1;
        let pruned = match evicting {
            _ if self.tests > self.most => return None,
            None => space.factors.subsumes(other.tuple(), own, effort),
            // The level before this node's own may still be waiting.
            Some((_, record)) if space.shortest && other.depth() + 1 == record.depth() => false,
            Some((node, record)) => {
                member != node
                    && !other.is_evicted()
                    && space.factors.subsumes(own, other.tuple(), effort)
                    && record.evict(other)
            }
        };
        if pruned {
            self.tally.pruned += 1;
            self.tally.pruned_late += u64::from(self.tests > self.reach / 4);
            self.tally.pruned_beyond += u64::from(self.tests > self.reach);
        }
        Some(pruned)
    }

    fn conditions(&self, most: usize) -> Option<Vec<u32>> {
        self.space.factors.conditions(self.tuple, most)
    }
}
