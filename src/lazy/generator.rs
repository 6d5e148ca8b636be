//! What every generator can do, and the hints that it may give.

use std::sync::Arc;

use super::context::Context;
use super::effort::Effort;
use crate::alphabet::Class;
use crate::budget::Run;
use crate::nfa::{Edge, State};
use crate::sets::Signature;

/// A generator that several others, and several threads, can use.
pub(crate) type AnyLazy = Arc<dyn Lazy>;

/// The ascending classes that a caller asks about, or `None` for all.
pub(crate) type Wanted<'a> = Option<&'a [Class]>;

/// The direction in which a generator reads words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub(crate) const BOTH: [Direction; 2] = [Direction::Forward, Direction::Backward];

    pub(crate) fn opposite(self) -> Direction {
        Direction::BOTH[1 - self as usize]
    }

    pub(crate) fn name(self) -> &'static str {
        ["forward", "backward"][self as usize]
    }
}

/// What the antichain needs to find the states that may subsume a state.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    /// States are only compared if their keys are equal.
    pub(crate) key: u32,
    /// A state that subsumes this one should have a signature within this one.
    pub(crate) signature: Signature,
}

/// Guesses about a state that steer the order of a search. They cannot change a verdict.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    /// The symbols still to read before acceptance.
    pub(crate) distance: u32,
    /// The runs of which one has to accept.
    pub(crate) chances: u32,
    /// The runs that all have to fail. The fewer, the more states this one subsumes.
    pub(crate) burden: u32,
}

/// An automaton whose states are small ids, made on demand.
///
/// Ids are dense enough to index an array. Each call gives the same answer every time, so a call
/// that a budget cut short can simply be made again; what it appended by then is to be dropped.
pub(crate) trait Lazy: Send + Sync {
    fn class_count(&self) -> u32;

    /// Appends the initial states to `out`.
    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()>;

    /// Appends the edges of `state` on the `wanted` classes to `out`, sorted by class.
    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()>;

    /// False only if no state has a silent step.
    fn has_silent(&self) -> bool {
        false
    }

    /// Appends to `out` the states that `state` leads to in one step without reading.
    fn silent(&self, _state: State, _: &mut Context<'_>, _out: &mut Vec<State>) -> Run<()> {
        Ok(())
    }

    /// Whether `state` itself accepts, without a silent step.
    fn accepts(&self, state: State) -> bool;

    /// True only if `state` accepts every word, and takes no silent step for that.
    fn is_universal(&self, _state: State) -> bool {
        false
    }

    /// True only if there is at most one initial state, at most one edge for each class, and no
    /// silent step.
    fn is_deterministic(&self) -> bool {
        false
    }

    /// Whether [`subsumes`](Self::subsumes) says more than equality does.
    fn is_ordered(&self) -> bool {
        false
    }

    /// True only if `strong` accepts every word that `weak` accepts, and needs no more silent steps
    /// to begin it. Otherwise a state could subsume the very one that its silent step leads to.
    fn subsumes(&self, strong: State, weak: State, _: &mut Effort) -> bool {
        strong == weak
    }

    fn summary(&self, state: State) -> Summary {
        Summary { key: state, signature: Signature::EMPTY }
    }

    /// Numbers of which a state that subsumes this one has only some, if there are at most `most`.
    /// They say what a signature says, but exactly.
    fn conditions(&self, _state: State, _most: usize) -> Option<Vec<u32>> {
        None
    }

    fn estimate(&self, state: State) -> Estimate {
        Estimate { distance: u32::from(!self.accepts(state)), chances: 1, burden: 0 }
    }

    /// The bytes that it has filled while being expanded, without those of its operands.
    fn memory(&self) -> usize {
        0
    }
}

/// Visits the `wanted` classes, out of `count`, in ascending order.
#[inline]
pub(crate) fn each_class(wanted: Wanted<'_>, count: u32) -> impl Iterator<Item = Class> {
    let length = wanted.map_or(count, |classes| classes.len() as u32);
    (0..length).map(move |at| wanted.map_or(at, |classes| classes[at as usize]))
}

/// Appends those of the sorted `edges` that are `wanted` to `out`.
#[inline]
pub(crate) fn select(mut edges: &[Edge], wanted: Wanted<'_>, out: &mut Vec<Edge>) {
    let Some(classes) = wanted else {
        return out.extend_from_slice(edges);
    };
    if edges.len() * 8 < classes.len() {
        return out.extend(edges.iter().filter(|edge| classes.binary_search(&edge.class).is_ok()));
    }
    let far_apart = edges.len() > 8 * classes.len();
    for &class in classes {
        if far_apart {
            edges = &edges[edges.partition_point(|edge| edge.class < class)..];
        }
        while let [edge, rest @ ..] = edges
            && edge.class <= class
        {
            if edge.class == class {
                out.push(*edge);
            }
            edges = rest;
        }
    }
}
