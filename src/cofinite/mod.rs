//! Finite and cofinite languages: a list of words, or everything but a list.
//!
//! After Bassino, Giambruno and Nicaud, "Complexity of Operations on Cofinite Languages". Only the
//! list is ever stored, as its minimal automaton, so a cofinite language has no edge for the
//! symbols that lead out of it. The paper works on the tree of the list's prefixes. The operations
//! here work on the minimal automaton and visit each combination of states once. That is never
//! more than the tree has nodes, and stays small where a result lists exponentially many words.

mod boolean;
mod concatenation;
mod finiteness;
mod mirror;
mod quotient;
mod register;
mod revuz;
mod runs;
mod spelling;
mod star;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::alphabet::Class;
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::lazy::complement::powerset;
use crate::lazy::{AnyLazy, Stored};
use crate::nfa::{Edge, MAX_SIZE, Nfa, State, UNREACHABLE};
pub(crate) use finiteness::{Pump, Walk, without_prefix};
pub(crate) use star::StarAlgorithm;
pub(crate) use tree::Words;

/// A finite or cofinite language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Listed {
    /// Minimal and trimmed. State 0 is initial, and every edge leads to a higher state.
    list: Arc<Nfa>,
    /// Whether the language is every word but the listed ones.
    except: bool,
}

/// How large a list is. Each figure stops at the maximum of its type.
#[derive(Clone, Copy, Debug, Default)]
struct Size {
    words: u64,
    /// The sum of the words' lengths, which is the paper's measure.
    letters: u64,
}

impl Listed {
    fn new(list: Nfa, except: bool) -> Self {
        Listed { list: Arc::new(list), except }
    }

    /// The finite language of what [`list`](Self::list) gave.
    pub(crate) fn of_list(list: Arc<Nfa>) -> Self {
        Listed { list, except: false }
    }

    /// The minimal automaton of the words or, for a cofinite language, of the exceptions.
    pub(crate) fn list(&self) -> &Arc<Nfa> {
        &self.list
    }

    /// Whether the listed words are the ones that the language lacks.
    pub(crate) fn is_except(&self) -> bool {
        self.except
    }

    /// The classes that occur in listed words, each once.
    pub(crate) fn used_classes(&self) -> impl Iterator<Item = Class> {
        let mut seen = FixedBitSet::with_capacity(self.list.class_count() as usize);
        let edges = self.list.states().flat_map(|state| self.list.edges(state));
        edges.map(|edge| edge.class).filter(move |&class| !seen.put(class as usize))
    }

    pub(crate) fn complement(&self) -> Self {
        Listed { list: self.list.clone(), except: !self.except }
    }

    /// The language as a deterministic generator. For a cofinite one this is the paper's tree
    /// automaton with equal subtrees merged: any other symbol than a state's own leads to a sink
    /// that accepts everything, by an edge that is made when it is asked for.
    pub(crate) fn generator(&self, budget: &Budget) -> Run<AnyLazy> {
        let list = Arc::new(Stored::of(self.list.clone(), budget)?);
        Ok(if self.except { powerset(list, budget) } else { list })
    }

    /// The minimal DFA of the language, trimmed and numbered breadth-first. For a cofinite
    /// language it has an edge for each state and class.
    pub(crate) fn automaton(&self, budget: &Budget) -> Run<Nfa> {
        let (list, classes) = (&*self.list, self.list.class_count());
        let sink = list.state_count() as State;
        let total = if self.except { (sink as usize + 1) * classes as usize } else { list.edge_count() };
        if total > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        budget.reserve(total * size_of::<Edge>() + 12 * sink as usize)?;
        let mut meter = budget.meter();
        let accepts = |state| (state != sink && list.accepts(state)) != self.except;
        // The sink is state 0 of an empty list. Without edges, only the empty word can be accepted.
        let mut order: Vec<State> = if total > 0 || accepts(0) { vec![0] } else { Vec::new() };
        let initial = order.clone();
        let mut numbers = vec![UNREACHABLE; sink as usize + 1];
        numbers[0] = 0;
        let (mut starts, mut edges, mut accepting) = (vec![0], Vec::with_capacity(total), FixedBitSet::new());
        while let Some(&state) = order.get(starts.len() - 1) {
            meter.count_state()?;
            if accepts(state) {
                accepting.grow_and_insert(starts.len() - 1);
            }
            let (first, own) = (edges.len(), if state == sink { &[][..] } else { list.edges(state) });
            if self.except {
                edges.extend((0..classes).map(|class| Edge { class, target: sink }));
                own.iter().for_each(|&edge| edges[first + edge.class as usize] = edge);
            } else {
                edges.extend_from_slice(own);
            }
            meter.tick(4 + edges.len() - first)?;
            for edge in &mut edges[first..] {
                let number = &mut numbers[edge.target as usize];
                if *number == UNREACHABLE {
                    *number = order.len() as State;
                    order.push(edge.target);
                }
                edge.target = *number;
            }
            starts.push(edges.len() as u32);
        }
        Ok(Nfa::from_rows(classes, starts, edges, initial, accepting))
    }

    /// The value of the list's initial state, where `value` makes that of a state from those of
    /// the states after it. An empty list has the value `empty`.
    fn evaluate<T: Copy>(&self, empty: T, value: impl Fn(State, &[T]) -> T, budget: &Budget) -> Run<T> {
        budget.reserve(self.list.state_count() * size_of::<T>())?;
        let mut meter = budget.meter();
        let mut values = vec![empty; self.list.state_count()];
        for state in self.list.states().rev() {
            meter.tick(2 + 2 * self.list.edges(state).len())?;
            values[state as usize] = value(state, &values);
        }
        Ok(values.first().copied().unwrap_or(empty))
    }

    fn size(&self, budget: &Budget) -> Run<Size> {
        let size = |state, sizes: &[Size]| {
            let own = Size { words: self.list.accepts(state).into(), letters: 0 };
            self.list.edges(state).iter().map(|edge| sizes[edge.target as usize]).fold(own, |sum, part| {
                Size {
                    words: sum.words.saturating_add(part.words),
                    letters: sum.letters.saturating_add(part.letters).saturating_add(part.words),
                }
            })
        };
        self.evaluate(Size::default(), size, budget)
    }
}

/// The initial state of a list that is not empty.
fn root(list: &Nfa) -> Option<State> {
    list.initial().first().copied()
}

/// Where the edge of `class` among a deterministic state's `edges` leads.
#[inline]
fn follow(edges: &[Edge], class: Class) -> Option<State> {
    edges.binary_search_by_key(&class, |edge| edge.class).ok().map(|at| edges[at].target)
}
