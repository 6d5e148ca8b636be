//! One step of the search: expand a tuple and offer its successors to the antichain.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};

use super::nodes::{Node, Nodes, Step};
use super::{Order, Progress};
use crate::alphabet::Class;
use crate::budget::{Budget, Meter, Run};
use crate::lazy::{Batch, Context, Factors};
use crate::nfa::State;
use crate::sets::{Antichain, Members, Signature, hash_words};

const NO_NODE: Node = Node::MAX;

type Test = Box<dyn Fn(&[State]) -> bool + Send + Sync>;

/// What all threads of a search share.
pub(super) struct Space {
    factors: Factors,
    nodes: Nodes,
    antichain: Antichain,
    /// Passes only tuples that accept no word.
    pub(super) hopeless: Option<Test>,
    /// An accepting node.
    goal: AtomicU32,
    /// Nodes are then expanded strictly by depth, and none gives way to a deeper one.
    pub(super) shortest: bool,
    /// Nodes at this depth are not expanded.
    pub(super) deepest: u32,
}

impl Space {
    pub(super) fn new(factors: Factors, shortest: bool, budget: &Budget) -> Self {
        Space {
            nodes: Nodes::new(factors.len(), factors.is_ordered()),
            factors,
            antichain: Antichain::new(budget.thresholds),
            hopeless: None,
            goal: AtomicU32::new(NO_NODE),
            shortest,
            deepest: u32::MAX,
        }
    }

    #[inline]
    pub(super) fn is_solved(&self) -> bool {
        self.goal.load(Ordering::Relaxed) != NO_NODE
    }

    pub(super) fn word(&self) -> Option<Vec<Class>> {
        self.is_solved().then(|| self.nodes.word(self.goal.load(Ordering::Acquire)))
    }

    /// The priority of a node that still has to be expanded.
    pub(super) fn priority(&self, order: Order, node: Node) -> Option<u32> {
        let record = self.nodes.get(node);
        (!record.is_evicted()).then(|| self.rank(order, record.depth(), record.tuple()))
    }

    #[inline]
    fn rank(&self, order: Order, depth: u32, tuple: impl Iterator<Item = State>) -> u32 {
        match order {
            Order::Breadth => depth,
            Order::Smallest => self.factors.estimate(tuple).burden,
            Order::Nearest => self.factors.estimate(tuple).distance,
        }
    }
}

/// What a thread keeps between its turns at one search.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    batch: Batch,
    tuple: Vec<State>,
    free: Range<Node>,
    recent: Recent,
}

/// Some tuples that this thread has offered. Most offers repeat a recent one, and are settled
/// here without a lock. It grows with the search.
#[derive(Debug, Default)]
struct Recent {
    tuples: Vec<State>,
    slots: usize,
    misses: usize,
}

impl Recent {
    /// The place for `tuple`, which may hold another.
    #[inline]
    fn slot(&mut self, tuple: &[State]) -> &mut [State] {
        const MOST_WORDS: usize = 1 << 15;
        if self.misses >= 2 * self.slots && self.tuples.len() < MOST_WORDS {
            (self.slots, self.misses) = ((4 * self.slots).max(16), 0);
            self.tuples = vec![State::MAX; self.slots * tuple.len()];
        }
        &mut self.tuples[(hash_words(tuple) as usize & (self.slots - 1)) * tuple.len()..][..tuple.len()]
    }
}

/// One thread's turn at a search.
pub(super) struct Worker<'a> {
    space: &'a Space,
    order: Order,
    scratch: &'a mut Scratch,
    cx: Context<'a>,
    explored: u64,
    expanded: u64,
}

impl<'a> Worker<'a> {
    pub(super) fn new(space: &'a Space, order: Order, scratch: &'a mut Scratch, budget: &'a Budget) -> Self {
        Worker { space, order, scratch, cx: Context::new(budget), explored: 0, expanded: 0 }
    }

    /// `progress` with what this worker has done.
    #[inline]
    pub(super) fn added_to(&self, progress: &Progress) -> Progress {
        Progress {
            explored: progress.explored + self.explored,
            expanded: progress.expanded + self.expanded,
            work: progress.work + self.cx.meter.total(),
            ..*progress
        }
    }

    /// Gives `queue` the priority and number of each initial tuple that is kept.
    pub(super) fn start(&mut self, queue: impl FnMut(u32, Node)) -> Run<()> {
        self.space.factors.initial(&mut self.scratch.batch, &mut self.cx)?;
        self.offer_batch(NO_NODE, 0, queue)
    }

    /// Gives `queue` the priority and number of each successor that is kept. After an error the
    /// node has to be expanded again.
    #[inline]
    pub(super) fn expand(&mut self, node: Node, queue: impl FnMut(u32, Node)) -> Run<()> {
        let record = self.space.nodes.get(node);
        if record.is_evicted() || record.depth() >= self.space.deepest {
            return self.cx.meter.tick(4);
        }
        let Scratch { batch, tuple, .. } = self.scratch;
        tuple.clear();
        tuple.extend(record.tuple());
        self.space.factors.successors(tuple, None, batch, &mut self.cx)?;
        self.offer_batch(node, record.depth() + 1, queue)?;
        self.expanded += 1;
        Ok(())
    }

    #[inline]
    fn offer_batch(&mut self, parent: Node, depth: u32, mut queue: impl FnMut(u32, Node)) -> Run<()> {
        let Worker { space, order, scratch, cx, explored, .. } = self;
        let Scratch { batch, free, recent, .. } = scratch;
        batch.for_each(cx, |class, tuple, cx| {
            let slot = recent.slot(tuple);
            let mut work = 2 + tuple.len();
            if !slot.iter().zip(tuple).all(|(old, new)| old == new) {
                let summary = space.factors.summary(tuple);
                let step = Step { parent, class, depth };
                let mut offer =
                    Offer { space, step, tuple, signature: &summary.signature, free, meter: &mut cx.meter };
                let kept = match &space.hopeless {
                    Some(hopeless) if hopeless(tuple) => None,
                    _ => space.antichain.offer(summary.key, &summary.signature, &mut offer, &mut work)?,
                };
                slot.iter_mut().zip(tuple).for_each(|(old, &new)| *old = new);
                recent.misses += 1;
                work += 12;
                if let Some(node) = kept {
                    *explored += 1;
                    if space.factors.accepts(tuple) {
                        space.goal.store(node, Ordering::Release);
                        return Ok(false);
                    }
                    queue(space.rank(*order, depth, tuple.iter().copied()), node);
                    work += 32;
                }
            }
            cx.meter.tick(work).map(|()| true)
        })
    }
}

/// A tuple on offer to the antichain.
struct Offer<'a, 'm> {
    space: &'a Space,
    step: Step,
    tuple: &'a [State],
    signature: &'a Signature,
    free: &'a mut Range<Node>,
    meter: &'a mut Meter<'m>,
}

impl Members for Offer<'_, '_> {
    #[inline]
    fn covers(&self, member: Node) -> bool {
        let member = self.space.nodes.get(member).tuple();
        self.space.factors.compare(self.tuple, member, |part, offered, kept| part.subsumes(kept, offered))
    }

    #[inline]
    fn evicts(&self, member: Node) -> bool {
        let record = self.space.nodes.get(member);
        let subsumed = self
            .space
            .factors
            .compare(self.tuple, record.tuple(), |part, offered, kept| part.subsumes(offered, kept));
        if subsumed && !(self.space.shortest && record.depth() < self.step.depth) {
            record.evict();
        }
        subsumed
    }

    #[inline]
    fn add(&mut self) -> Run<Node> {
        self.meter.count_state()?;
        self.space.nodes.add(self.free, self.step, self.tuple, self.signature)
    }

    #[inline]
    fn signature(&self, member: Node) -> Signature {
        self.space.nodes.get(member).signature()
    }

    #[inline]
    fn link(&self, member: Node) -> Node {
        self.space.nodes.get(member).link()
    }

    #[inline]
    fn set_link(&self, member: Node, next: Node) {
        self.space.nodes.get(member).set_link(next);
    }
}
