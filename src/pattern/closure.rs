//! From a graph to an automaton: silent edges and assertions are resolved together.
//!
//! A state is a node with the context of the symbol just read. Following silent edges from it,
//! each assertion narrows the contexts that the next symbol may have. Contexts that no assertion
//! within silent reach tells apart share a state, so the parts of a pattern that are away from
//! assertions are never copied.
//!
//! The walk from a state stops at a tick or at the check of a lookaround, which becomes an edge to a state that
//! remembers what the next symbol may be. Once the automaton has grown far beyond the graph, as for
//! `a?b?c?...`, it stops at forks too and leaves epsilon edges.

use ahash::AHashMap;
use fixedbitset::FixedBitSet;

use super::assertion::{Context, Contexts, Distinctions};
use super::graph::{Graph, Node, NodeId};
use crate::alphabet::Class;
use crate::budget::{Budget, Meter, Run, Stop};
use crate::error::Limit;
use crate::nfa::{EPSILON, Edge, MAX_SIZE, Nfa, State};

const UNNUMBERED: State = State::MAX;

/// A node, the symbol before it, and what may stand after it.
type Position = (NodeId, Context, Contexts);

/// What may stand after a symbol, as far as that symbol tells.
fn free_after(before: Context) -> Contexts {
    if before == Context::LastLineFeed { Context::Nothing.bit() } else { Context::ANY }
}

/// The states found so far.
struct States {
    /// What the assertions within silent reach of each node tell apart. Empty without assertions.
    distinctions: Vec<Distinctions>,
    /// By node, and then by context if there are assertions.
    numbers: Vec<State>,
    /// Those for which an assertion has narrowed what the next symbol may be.
    narrowed: AHashMap<Position, State>,
    found: Vec<Position>,
}

impl States {
    fn new(graph: &Graph, meter: &mut Meter<'_>) -> Run<Self> {
        let nodes = graph.nodes.len();
        let (distinctions, slots) = match graph.assertions[..] {
            [] => (Vec::new(), nodes),
            _ => (distinctions(graph, meter)?, nodes * Context::COUNT),
        };
        let found = Vec::with_capacity(nodes.min(1024));
        Ok(States {
            distinctions,
            numbers: filled(UNNUMBERED, slots, meter)?,
            narrowed: AHashMap::new(),
            found,
        })
    }

    #[inline]
    fn number(&mut self, node: NodeId, before: Context) -> State {
        let (slot, before) = match self.distinctions.get(node as usize) {
            None => (node as usize, Context::Other),
            Some(&distinctions) => {
                let before = before.representative(distinctions);
                (node as usize * Context::COUNT + before as usize, before)
            }
        };
        if self.numbers[slot] == UNNUMBERED {
            self.numbers[slot] = self.found.len() as State;
            self.found.push((node, before, free_after(before)));
        }
        self.numbers[slot]
    }

    fn number_within(&mut self, position @ (node, before, allowed): Position) -> State {
        if allowed == free_after(before) {
            return self.number(node, before);
        }
        *self.narrowed.entry(position).or_insert_with(|| {
            self.found.push(position);
            self.found.len() as State - 1
        })
    }
}

/// `count` copies of `value`, written under the meter.
fn filled<T: Copy>(value: T, count: usize, meter: &mut Meter<'_>) -> Run<Vec<T>> {
    let mut items = Vec::new();
    meter.budget().grow(&mut items, count)?;
    while items.len() < count {
        let more = (count - items.len()).min(1 << 16);
        meter.tick(more / 8)?;
        items.resize(items.len() + more, value);
    }
    Ok(items)
}

/// Each pass carries the distinctions round one more level of nested loops.
fn distinctions(graph: &Graph, meter: &mut Meter<'_>) -> Run<Vec<Distinctions>> {
    let own: Vec<Distinctions> = graph.assertions.iter().map(|assertion| assertion.distinctions()).collect();
    let mut reach = filled(0, graph.nodes.len(), meter)?;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, &node) in graph.nodes.iter().enumerate() {
            meter.tick(1)?;
            let told = match node {
                Node::Check { assertion, next } => own[assertion as usize] | reach[next as usize],
                Node::Fork(first, second) => reach[first as usize] | reach[second as usize],
                Node::Mark { next, .. } => reach[next as usize],
                Node::Dead | Node::Accept | Node::Read { .. } => 0,
            };
            changed |= std::mem::replace(&mut reach[at], told) != told;
        }
    }
    Ok(reach)
}

/// The trimmed automaton of `graph`. `cover` has the classes of each set, and `contexts` the set
/// of each context that an assertion notices. Checks and ticks get classes after the real ones.
pub(super) fn close(
    graph: &Graph,
    classes: u32,
    cover: &[Vec<Class>],
    contexts: &[(Context, u32)],
    budget: &Budget,
) -> Run<Nfa> {
    let mut meter = budget.meter();
    let mut context_of = vec![Context::Other; classes as usize];
    for &(context, set) in contexts {
        cover[set as usize].iter().for_each(|&class| context_of[class as usize] = context);
    }
    let mut states = States::new(graph, &mut meter)?;
    // As state 0, the tail sorts first among the targets of a class.
    let tail = graph.tail.map(|tail| states.number(tail, Context::Other));
    let initial = states.number(graph.start, Context::Nothing);
    // For each node, the last state that reached it, and with which contexts to follow.
    let mut visits: Vec<(State, Contexts)> = filled((UNNUMBERED, 0), graph.nodes.len(), &mut meter)?;
    let guess = graph.nodes.len().min(1024);
    let (mut starts, mut edges) = (Vec::with_capacity(guess), Vec::with_capacity(2 * guess));
    let (mut accepting, mut stack, mut row) = (FixedBitSet::new(), Vec::new(), Vec::new());
    let mut may_have_useless_states = !graph.assertions.is_empty() || cover.iter().any(Vec::is_empty);
    starts.push(0);
    let (mut stops, mut walked) = (Vec::new(), 0);
    let affordable = budget.thresholds.pick((1 << 18) + 16 * graph.nodes.len(), 24);
    while let Some(&(origin, before, allowed)) = states.found.get(starts.len() - 1) {
        let state = starts.len() as State - 1;
        let sparing = walked > affordable;
        stack.push((origin, allowed));
        while let Some((node, allowed)) = stack.pop() {
            meter.tick(2)?;
            walked += 1;
            let visit = &mut visits[node as usize];
            let seen = if visit.0 == state { visit.1 } else { 0 };
            *visit = (state, seen | allowed);
            let allowed = allowed & !seen;
            match graph.nodes[node as usize] {
                _ if allowed == 0 => {}
                Node::Accept if allowed & Context::Nothing.bit() != 0 => {
                    accepting.grow_and_insert(state as usize)
                }
                Node::Accept | Node::Dead => {}
                Node::Mark { offset, next } => stops.push((node, classes + offset, next)),
                Node::Fork(..) if sparing && node != origin => stops.push((node, EPSILON, node)),
                Node::Fork(first, second) => stack.extend([(second, allowed), (first, allowed)]),
                Node::Check { assertion, next } => {
                    stack.push((next, allowed & graph.assertions[assertion as usize].allows_after(before)));
                }
                Node::Read { set, next } => {
                    meter.tick(2 * cover[set as usize].len())?;
                    budget.grow(&mut row, cover[set as usize].len())?;
                    budget.grow(&mut states.found, Context::COUNT)?;
                    for &class in &cover[set as usize] {
                        let read = match context_of[class as usize] {
                            Context::LineFeed if allowed & Context::LineFeed.bit() == 0 => {
                                Context::LastLineFeed
                            }
                            context => context,
                        };
                        if allowed & read.bit() != 0 {
                            row.push(Edge { class, target: states.number(next, read) });
                        }
                    }
                }
            }
        }
        for (node, class, next) in stops.drain(..) {
            row.push(Edge { class, target: states.number_within((next, before, visits[node as usize].1)) });
        }
        budget.sort(&mut row)?;
        row.dedup();
        // Beside an edge to the tail, no other edge on its class adds a word.
        let before_pruning = row.len();
        row.dedup_by(|edge, kept| edge.class == kept.class && Some(kept.target) == tail);
        may_have_useless_states |= row.len() < before_pruning;
        if edges.len() + row.len() > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        budget.grow(&mut edges, row.len())?;
        budget.grow(&mut starts, 1)?;
        edges.append(&mut row);
        starts.push(edges.len() as u32);
    }
    drop((states, visits));
    let nfa = Nfa::from_rows(classes + graph.marks, starts, edges, vec![initial], accepting);
    if may_have_useless_states { nfa.trimmed(budget) } else { Ok(nfa) }
}
