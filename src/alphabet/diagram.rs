//! Decision diagrams that map each assignment of Boolean variables to a class.
//!
//! Overlaying walks all guards or diagrams at once, so its cost follows the size of the result.
//! Pairwise BDD operations would cost the number of guards times the number of classes.

use ahash::{AHashMap, RandomState};
use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use hashbrown::HashTable;

use super::{Class, MAX_CLASSES};
use crate::budget::{Budget, Meter, Run, Stop};
use crate::error::Limit;

/// A node's index, or a leaf's value with this bit set.
type Link = u32;
const LEAF: Link = 1 << 31;
/// The leaf of a guard that is false, which an overlay need not track.
const ABSENT: Link = Link::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Node {
    variable: u32,
    low: Link,
    high: Link,
}

/// A reduced ordered diagram with classes at its leaves. Children precede their parents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagram {
    nodes: Vec<Node>,
    root: Link,
}

/// Makes the nodes of a reduced diagram.
#[derive(Default)]
struct Reducer {
    nodes: Vec<Node>,
    known: AHashMap<Node, Link>,
}

impl Reducer {
    fn node(&mut self, node: Node) -> Link {
        if node.low == node.high {
            return node.low;
        }
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Link - 1
        })
    }
}

impl Diagram {
    pub(super) fn memory(&self) -> usize {
        size_of_val(&*self.nodes)
    }

    /// The class of the assignment in which exactly the variables that pass `is_true` hold.
    pub(super) fn classify(&self, is_true: impl Fn(usize) -> bool) -> Class {
        let mut link = self.root;
        while link & LEAF == 0 {
            let node = self.nodes[link as usize];
            link = if is_true(node.variable as usize) { node.high } else { node.low };
        }
        link & !LEAF
    }

    /// The true variables of a member of `class` that has as few as any.
    pub(super) fn sample(&self, class: Class) -> Vec<usize> {
        const NEVER: u32 = u32::MAX / 2;
        let cost = |costs: &[u32], link: Link| match link & LEAF {
            0 => costs[link as usize],
            _ if link == LEAF | class => 0,
            _ => NEVER,
        };
        let mut costs = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            costs.push(cost(&costs, node.low).min(cost(&costs, node.high) + 1));
        }
        let (mut link, mut variables) = (self.root, Vec::new());
        while link & LEAF == 0 {
            let node = self.nodes[link as usize];
            if cost(&costs, node.low) == costs[link as usize] {
                link = node.low;
            } else {
                variables.push(node.variable as usize);
                link = node.high;
            }
        }
        variables
    }

    /// This diagram with each class replaced by its image.
    pub(super) fn map(&self, image: impl Fn(Class) -> Class) -> Diagram {
        let follow = |links: &[Link], link: Link| match link & LEAF {
            0 => links[link as usize],
            _ => LEAF | image(link & !LEAF),
        };
        let mut reducer = Reducer::default();
        let mut links = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let (low, high) = (follow(&links, node.low), follow(&links, node.high));
            links.push(reducer.node(Node { low, high, ..*node }));
        }
        Diagram { root: follow(&links, self.root), nodes: reducer.nodes }
    }

    /// The guard that holds on exactly the sorted `classes`.
    pub(super) fn guard(&self, classes: &[Class], variables: u16) -> Bdd {
        let binary = self.map(|class| Class::from(classes.binary_search(&class).is_ok()));
        let mut nodes = vec![BddNode::mk_zero(variables)];
        if binary.root != LEAF {
            nodes.push(BddNode::mk_one(variables));
        }
        let pointer = |link: Link| match link & LEAF {
            0 => BddPointer::from_index(link as usize + 2),
            _ => BddPointer::from_bool(link != LEAF),
        };
        nodes.extend(binary.nodes.iter().map(|node| {
            let variable = BddVariable::from_index(node.variable as usize);
            BddNode::mk_node(variable, pointer(node.low), pointer(node.high))
        }));
        Bdd::from_nodes(&nodes).expect("a reduced ordered diagram with two leaves is a BDD")
    }
}

/// Guards or diagrams over one order of variables, to be walked together.
#[derive(Default)]
pub(super) struct Overlay {
    nodes: Vec<Node>,
    roots: Vec<Link>,
}

impl Overlay {
    /// Adds a guard, which contributes `value` to the classes on which it holds.
    pub(super) fn add_guard(&mut self, guard: &Bdd, value: u32) {
        let base = self.nodes.len();
        let link = |pointer: BddPointer| match pointer.as_bool() {
            Some(true) => LEAF | value,
            Some(false) => ABSENT,
            None => (base + pointer.to_index() - 2) as Link,
        };
        self.nodes.extend(guard.pointers().skip(2).map(|pointer| Node {
            variable: guard.var_of(pointer).to_index() as u32,
            low: link(guard.low_link_of(pointer)),
            high: link(guard.high_link_of(pointer)),
        }));
        self.roots.push(link(guard.root_pointer()));
    }

    /// Adds a diagram, which contributes its own class to every class. `places` gives the
    /// ascending positions of its variables in the common order.
    pub(super) fn add_diagram(&mut self, diagram: &Diagram, places: &[u32]) {
        let base = self.nodes.len() as Link;
        let link = |link: Link| if link & LEAF == 0 { link + base } else { link };
        self.nodes.extend(diagram.nodes.iter().map(|node| Node {
            variable: places[node.variable as usize],
            low: link(node.low),
            high: link(node.high),
        }));
        self.roots.push(link(diagram.root));
    }

    /// The coarsest diagram that refines all that were added, and for each of its classes
    /// what they contribute to it, in the order in which they were added.
    pub(super) fn finish(self, budget: &Budget) -> Run<(Diagram, Vec<Vec<u32>>)> {
        let mut walk = Walk {
            nodes: &self.nodes,
            meter: budget.meter(),
            links: self.roots.into_iter().filter(|&root| root != ABSENT).collect(),
            seen: HashTable::with_capacity(self.nodes.len().min(1024)),
            hasher: RandomState::new(),
            reducer: Reducer::default(),
            classes: Vec::new(),
        };
        let root = walk.visit(0)?;
        Ok((Diagram { nodes: walk.reducer.nodes, root }, walk.classes))
    }
}

/// Recursion over this many variables fits on any stack.
const SHALLOW: u32 = 64;

/// A place in all diagrams at once that was visited, and what came of it.
struct Visit {
    hash: u64,
    links: std::ops::Range<usize>,
    result: Link,
}

struct Walk<'a> {
    nodes: &'a [Node],
    meter: Meter<'a>,
    /// The places of all visits, one after another.
    links: Vec<Link>,
    seen: HashTable<Visit>,
    hasher: RandomState,
    reducer: Reducer,
    classes: Vec<Vec<u32>>,
}

impl Walk<'_> {
    /// Visits the place `links[from..]`. False branches come first, which numbers the classes by
    /// their least assignments.
    fn visit(&mut self, from: usize) -> Run<Link> {
        let (place, nodes) = (from..self.links.len(), self.nodes);
        let links = &self.links[from..];
        self.meter.tick(32 + links.len())?;
        let hash = self.hasher.hash_one(links);
        if let Some(known) = self.seen.find(hash, |visit| self.links[visit.links.clone()] == *links) {
            self.links.truncate(from);
            return Ok(known.result);
        }
        let inner = links.iter().filter_map(|&link| nodes.get(link as usize));
        let result = match inner.map(|node| node.variable).min() {
            None if self.classes.len() == MAX_CLASSES => return Err(Stop::Limit(Limit::Memory)),
            None => {
                self.meter.budget().grow(&mut self.classes, 1)?;
                self.classes.push(links.iter().map(|link| link & !LEAF).collect());
                LEAF | (self.classes.len() as Link - 1)
            }
            Some(variable) => {
                let mut branch = |value: bool| {
                    let next = self.links.len();
                    self.meter.budget().grow(&mut self.links, place.len())?;
                    for at in place.clone() {
                        let link = match nodes.get(self.links[at] as usize) {
                            Some(node) if node.variable == variable && value => node.high,
                            Some(node) if node.variable == variable => node.low,
                            _ => self.links[at],
                        };
                        if link != ABSENT {
                            self.links.push(link);
                        }
                    }
                    // The first look at the stack's bounds costs as much as loading a small file.
                    if variable < SHALLOW {
                        return self.visit(next);
                    }
                    stacker::maybe_grow(64 << 10, 1 << 20, || self.visit(next))
                };
                let (low, high) = (branch(false)?, branch(true)?);
                self.reducer.node(Node { variable, low, high })
            }
        };
        if self.seen.len() == self.seen.capacity() {
            self.meter.budget().reserve(self.seen.len() * 80)?;
        }
        self.seen.insert_unique(hash, Visit { hash, links: place, result }, |visit| visit.hash);
        Ok(result)
    }
}
