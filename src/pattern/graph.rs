//! An expression unrolled into a graph with silent edges.
//!
//! Each part is built in front of what follows it, so all its last symbols lead to one node. A
//! repetition strings together only the nonempty matches of its body, each of which may leave
//! straight for the end. So no silent path crosses a copy. A repetition with a counter has its
//! body once, between nodes that tick the counter.

use super::assertion::Assertion;
use super::expr::{Expr, Shape};
use crate::budget::{Budget, Meter, Run};
use crate::lazy::{Counter, Tick};

/// A position in [`Graph::nodes`].
pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Dead,
    Accept,
    /// Reads one symbol of a set.
    Read {
        set: u32,
        next: NodeId,
    },
    /// Goes on if the assertion at this position in [`Graph::assertions`] holds.
    Check {
        assertion: u32,
        next: NodeId,
    },
    Fork(NodeId, NodeId),
    /// Checks a lookaround or ticks a counter, by an edge whose class stands so far after the real ones.
    Mark {
        offset: u32,
        next: NodeId,
    },
}

const DEAD: NodeId = 0;
const ACCEPT: NodeId = 1;

#[derive(Debug)]
pub(super) struct Graph {
    /// Only the fork that closes a loop leads to a later node.
    pub(super) nodes: Vec<Node>,
    /// Distinct.
    pub(super) assertions: Vec<Assertion>,
    pub(super) counters: Vec<Counter>,
    /// The classes that it needs after the real ones.
    pub(super) marks: u32,
    pub(super) start: NodeId,
    /// The node that accepts whatever follows a match, in a search.
    pub(super) tail: Option<NodeId>,
}

/// The ways into a part of the graph.
#[derive(Clone, Copy)]
struct Entry {
    all: NodeId,
    /// The paths that read a symbol or check an assertion.
    nonempty: NodeId,
}

struct Unroller<'a> {
    nodes: Vec<Node>,
    assertions: Vec<Assertion>,
    /// `None` if every repetition is written out.
    counters: Option<Vec<Counter>>,
    first_tick: u32,
    meter: Meter<'a>,
}

impl Graph {
    /// The graph of `expr`, with any number of symbols from the sets of `padding` before and after.
    /// Unless it is `counting`, every repetition is written out. Its ticks begin at `first_tick`.
    pub(super) fn unroll(
        expr: &Expr,
        padding: [Option<u32>; 2],
        (counting, first_tick): (bool, u32),
        budget: &Budget,
    ) -> Run<Graph> {
        let mut nodes = Vec::new();
        budget.grow(&mut nodes, if counting { expr.counted_size() } else { expr.size() } as usize + 32)?;
        nodes.extend([Node::Dead, Node::Accept]);
        let mut unroller = Unroller {
            nodes,
            assertions: Vec::new(),
            counters: counting.then(Vec::new),
            first_tick,
            meter: budget.meter(),
        };
        let tail = padding[1].map(|set| unroller.pad(set, ACCEPT)).transpose()?;
        let matched = unroller.build(expr, tail.unwrap_or(ACCEPT))?.all;
        let start = match padding[0] {
            Some(set) if Some(matched) != tail => unroller.pad(set, matched)?,
            _ => matched,
        };
        let counters = unroller.counters.unwrap_or_default();
        let marks = first_tick + Tick::Enter.offset(counters.len());
        Ok(Graph { nodes: unroller.nodes, assertions: unroller.assertions, counters, marks, start, tail })
    }
}

impl Unroller<'_> {
    fn add(&mut self, node: Node) -> Run<NodeId> {
        self.meter.tick(1)?;
        self.meter.budget().grow(&mut self.nodes, 1)?;
        self.nodes.push(node);
        Ok(self.nodes.len() as NodeId - 1)
    }

    fn fork(&mut self, first: NodeId, second: NodeId) -> Run<NodeId> {
        if second == DEAD { Ok(first) } else { self.add(Node::Fork(first, second)) }
    }

    fn pad(&mut self, set: u32, next: NodeId) -> Run<NodeId> {
        let again = self.add(Node::Dead)?;
        let read = self.add(Node::Read { set, next: again })?;
        self.nodes[again as usize] = Node::Fork(read, next);
        Ok(again)
    }

    fn build(&mut self, expr: &Expr, next: NodeId) -> Run<Entry> {
        let nonempty = match &expr.shape {
            &Shape::Set(set) => self.add(Node::Read { set, next })?,
            Shape::Assert(assertion) => {
                let known = self.assertions.iter().position(|other| other == assertion);
                let at = known.unwrap_or(self.assertions.len());
                self.assertions.extend(known.is_none().then_some(assertion));
                self.add(Node::Check { assertion: at as u32, next })?
            }
            &Shape::Look(offset) => self.add(Node::Mark { offset, next })?,
            Shape::Sequence(parts) => {
                let mut rest = Entry { all: next, nonempty: DEAD };
                for part in parts.iter().rev() {
                    let Entry { all, mut nonempty } = self.build(part, rest.all)?;
                    if expr.nullable {
                        nonempty = self.fork(nonempty, rest.nonempty)?;
                    }
                    rest = Entry { all, nonempty: if expr.nullable { nonempty } else { all } };
                }
                return Ok(rest);
            }
            Shape::Either(branches) => branches.iter().try_fold(DEAD, |others, branch| {
                let branch = self.build(branch, next)?.nonempty;
                self.fork(branch, others)
            })?,
            &Shape::Repeat { ref body, min, max }
                if self.counters.is_some() && expr.wants_counter(self.meter.budget().thresholds) =>
            {
                self.count(body, Counter { min, max: (max != Expr::UNBOUNDED).then_some(max) }, next)?
            }
            &Shape::Repeat { ref body, min, max } => return self.repeat(body, min, max, next),
        };
        Ok(Entry { all: if expr.nullable { self.fork(nonempty, next)? } else { nonempty }, nonempty })
    }

    /// The way into one or more nonempty matches of `body`.
    fn count(&mut self, body: &Expr, counter: Counter, next: NodeId) -> Run<NodeId> {
        let counters = self.counters.get_or_insert_default();
        let number = counters.len();
        counters.push(counter);
        let first = self.first_tick;
        let tick = |tick: Tick, next| Node::Mark { offset: first + tick.offset(number), next };
        let end = self.add(Node::Dead)?;
        let copy = self.build(body, end)?.nonempty;
        self.nodes[end as usize] =
            Node::Fork(self.add(tick(Tick::Again, copy))?, self.add(tick(Tick::Leave, next))?);
        self.add(tick(Tick::Enter, copy))
    }

    fn repeat(&mut self, body: &Expr, min: u64, max: u64, next: NodeId) -> Run<Entry> {
        let mut rest = Entry { all: next, nonempty: DEAD };
        let mut copies = max;
        if max == Expr::UNBOUNDED {
            let again = self.add(Node::Dead)?;
            let nonempty = self.build(body, again)?.nonempty;
            self.nodes[again as usize] = Node::Fork(nonempty, next);
            rest = Entry { all: if min == 0 { again } else { nonempty }, nonempty };
            copies = min.saturating_sub(1);
        }
        for before in (0..copies).rev() {
            let nonempty = self.build(body, rest.all)?.nonempty;
            rest = Entry { all: if before < min { nonempty } else { self.fork(nonempty, next)? }, nonempty };
        }
        Ok(rest)
    }
}
