//! State elimination: each state in turn gives way to patterns on the edges round it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::tree::{EMPTY, ENDLESS, Id, MAX_DEPTH, Node, Tree};
use crate::budget::{Budget, Run};
use crate::nfa::{Nfa, State};

/// Which state goes next.
#[derive(Clone, Copy)]
pub(super) enum Order {
    /// The one that adds the least text, by the weight of Delgado and Morais, "Approximation to the
    /// Smallest Regular Expression for a Given Regular Language".
    Lightest,
    /// The lightest of the last component. A tree of words then stays a tree.
    Backward,
    /// The lightest of the first component.
    Forward,
    /// The lightest of those farthest from the start. A chain with exits then folds into a count, even
    /// within a loop.
    Farthest,
    /// The lightest, with the weights of each state distorted by this seed.
    Shaken(u64),
}

#[derive(Clone, Default)]
struct Vertex {
    /// Neither has the loop.
    sources: BTreeSet<State>,
    targets: BTreeMap<State, Id>,
    around: Option<Id>,
    /// The text on the edges that come in, and on those that go out.
    lengths: [usize; 2],
    is_gone: bool,
}

struct Graph<'a> {
    vertices: Vec<Vertex>,
    tree: &'a mut Tree,
}

impl Graph<'_> {
    /// Adds `label` to the edge, and gives all that it then reads.
    fn link(&mut self, source: State, label: Id, target: State) -> Id {
        let before = if source == target {
            self.vertices[source as usize].around
        } else {
            self.unlink(source, target)
        };
        let label = before.map_or(label, |before| self.tree.either(before, label));
        let (length, from) = (self.length(label), &mut self.vertices[source as usize]);
        if source == target {
            from.around = Some(label);
        } else {
            from.targets.insert(target, label);
            from.lengths[1] += length;
            self.vertices[target as usize].sources.insert(source);
            self.vertices[target as usize].lengths[0] += length;
        }
        label
    }

    fn unlink(&mut self, source: State, target: State) -> Option<Id> {
        let label = self.vertices[source as usize].targets.remove(&target)?;
        self.vertices[target as usize].sources.remove(&source);
        self.vertices[source as usize].lengths[1] -= self.length(label);
        self.vertices[target as usize].lengths[0] -= self.length(label);
        Some(label)
    }

    fn length(&self, label: Id) -> usize {
        if label == EMPTY { 0 } else { self.tree.length(label) }
    }

    /// The text that eliminating `state` adds, and the text round it. Where the first is the same, as
    /// along a chain, the second keeps the parts that are joined of like length.
    fn weight(&self, state: State) -> (usize, usize) {
        let Vertex { sources, targets, around, lengths: [into, out], .. } = &self.vertices[state as usize];
        let (ins, outs, around) =
            (sources.len(), targets.len(), around.map_or(0, |label| self.length(label)));
        let copies = [(*into, outs), (*out, ins), (around, ins * outs)];
        let added = copies.map(|(length, count)| length.saturating_mul(count.saturating_sub(1)));
        (added.into_iter().fold(0, usize::saturating_add), into + out)
    }
}

/// A pattern for the trimmed `nfa`, or for its reversal if it is `mirrored`. There is none if a part gets
/// longer than `longest`, or too deep.
pub(super) fn eliminate(
    nfa: &Nfa,
    mirrored: bool,
    order: Order,
    longest: usize,
    tree: &mut Tree,
    budget: &Budget,
) -> Run<Option<Id>> {
    let (mut meter, count) = (budget.meter(), nfa.state_count());
    meter.afford(256 * count as u64)?;
    budget.reserve(count * 4 * size_of::<Vertex>())?;
    let mut graph = Graph { vertices: vec![Vertex::default(); count + 2], tree };
    let turned = |source: State, target: State| if mirrored { (target, source) } else { (source, target) };
    let mut link = |graph: &mut Graph<'_>, (source, target), label| -> Run<bool> {
        let label = graph.link(source, label, target);
        meter.tick(64 + std::mem::take(&mut graph.tree.work))?;
        Ok(graph.tree.length(label) <= longest && graph.tree.depth(label) <= 2 * MAX_DEPTH)
    };
    let (start, end) = (count as State, count as State + 1);
    let entries = nfa.initial().iter().map(|&state| (start, state));
    for (source, target) in entries.chain(nfa.accepting().map(|state| (state, end))) {
        link(&mut graph, turned(source, target), EMPTY)?;
    }
    for state in nfa.states() {
        let mut edges = nfa.edges(state).to_vec();
        edges.sort_by_key(|edge| edge.target);
        for bundle in edges.chunk_by(|a, b| a.target == b.target) {
            let label = graph.tree.intern(Node::Set(bundle.iter().map(|edge| edge.class).collect()));
            link(&mut graph, turned(state, bundle[0].target), label)?;
        }
    }

    let (components, depths) = (nfa.components(budget)?.of_state, nfa.depths(budget)?);
    let rank = |graph: &Graph<'_>, state: State| {
        let ((added, near), component) = (graph.weight(state), components[state as usize]);
        let (stage, added) = match (order, mirrored) {
            (Order::Lightest, _) => (0, added),
            (Order::Backward, false) | (Order::Forward, true) => (component, added),
            (Order::Backward | Order::Forward, _) => (u32::MAX - component, added),
            (Order::Farthest, _) => (u32::MAX - depths[state as usize], added),
            (Order::Shaken(seed), _) => {
                let factor = fastrand::Rng::with_seed(seed << 32 | u64::from(state)).u32(1..=8);
                (0, added.saturating_add(4).saturating_mul(factor as usize))
            }
        };
        Reverse((stage, added, near, state))
    };
    let mut queue: BinaryHeap<_> = nfa.states().map(|state| rank(&graph, state)).collect();
    while let Some(next @ Reverse((.., state))) = queue.pop() {
        if graph.vertices[state as usize].is_gone || next != rank(&graph, state) {
            continue;
        }
        let Vertex { sources, targets, around, .. } = graph.vertices[state as usize].clone();
        graph.vertices[state as usize].is_gone = true;
        let around = around.map_or(EMPTY, |label| graph.tree.repeat(label, 0, ENDLESS));
        targets.keys().for_each(|&target| _ = graph.unlink(state, target));
        for &source in &sources {
            let into = graph.unlink(source, state).expect("a source has an edge");
            for (&target, &out) in &targets {
                let label = graph.tree.concat(&[into, around, out]);
                if !link(&mut graph, (source, target), label)? {
                    return Ok(None);
                }
            }
        }
        let neighbours = sources.iter().chain(targets.keys()).filter(|&&state| state < start);
        queue.extend(neighbours.map(|&state| rank(&graph, state)));
    }
    let (start, end) = turned(start, end);
    Ok(Some(graph.unlink(start, end).unwrap_or_else(|| graph.tree.intern(Node::Set([].into())))))
}
