//! The concatenation of two cofinite languages (Theorem 2 of the paper).
//!
//! A word is missing from it if, however it is cut in two, the first list has the first part or
//! the second list has the second. So a run through the second list begins after each prefix that
//! the first lacks. Once the word has left the first list, a run begins at every place, and one
//! run through the suffix-closed part of the second list stands for all of those (Lemma 10).
//!
//! Lemma 11 lets that one run stand for the earlier runs too. That is wrong, since these did not
//! begin at every place, and so is the bound `n₁ + n₂ + 3` that Lemma 12 draws from it; the tests
//! hold a counterexample to each. The earlier runs are therefore kept as a set.

use super::mirror::suffix_closed;
use super::register::Register;
use super::revuz::{Unfolding, minimal};
use super::runs::{Runs, anchor};
use super::{Listed, follow, root};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Nfa, State};

/// How far a word has come, apart from its runs through the second list.
#[derive(Clone, Copy)]
enum Front {
    First(State),
    /// It has left the first list, and is at this state of the suffix-closed part.
    Closed(State),
}

struct Concatenated<'a> {
    first: &'a Nfa,
    closed: &'a Nfa,
    runs: Runs<'a>,
    /// Each node is its runs, then its front with the kind in the lowest bit.
    nodes: Register<'a>,
    next: Vec<State>,
}

impl Concatenated<'_> {
    /// The front of a word that is at `state` of the first list, or has just left it.
    fn front(&self, state: Option<State>) -> Option<Front> {
        state.map(Front::First).or(root(self.closed).map(Front::Closed))
    }

    /// The node of `front` and the runs in `self.next`, unless every word from there is in the result.
    fn node(&mut self, front: Front) -> Run<Option<u32>> {
        let packed = match front {
            Front::First(state) if !self.first.accepts(state) && !self.runs.begin(&mut self.next) => {
                return Ok(None);
            }
            Front::First(state) => state << 1,
            // The word can go no further, so its runs no longer tell it from others.
            Front::Closed(state) if self.closed.edges(state).is_empty() => {
                if !self.runs.all_listed(&self.next) {
                    return Ok(None);
                }
                self.next.clear();
                state << 1 | 1
            }
            Front::Closed(state) => state << 1 | 1,
        };
        let anchor = if let Front::First(state) = front { state } else { anchor(&self.next) };
        self.next.push(packed);
        self.nodes.id(&self.next, anchor).map(Some)
    }
}

impl Unfolding for Concatenated<'_> {
    type Node = u32;

    fn id(node: u32) -> Option<u32> {
        Some(node)
    }

    fn expand(&mut self, node: u32, out: &mut Vec<(Class, u32)>, cx: &mut Context<'_>) -> Run<bool> {
        let mut words = cx.words.take();
        words.extend_from_slice(self.nodes.key(node));
        let (runs, packed) = (&words[..words.len() - 1], words[words.len() - 1]);
        let (state, has_left) = (packed >> 1, packed & 1 == 1);
        let own = if has_left { self.closed.edges(state) } else { self.first.edges(state) };
        let may_leave = !has_left && root(self.closed).is_some();
        let narrowest = self.runs.narrowest(runs).into_iter().chain((!may_leave).then_some(own));
        let mut classes = cx.words.take();
        match narrowest.min_by_key(|edges| edges.len()) {
            Some(edges) => classes.extend(edges.iter().map(|edge| edge.class)),
            None => classes.extend(0..self.first.class_count()),
        }
        for &class in &classes {
            cx.meter.tick(8 + 4 * runs.len())?;
            let target = follow(own, class);
            if let Some(front) = if has_left { target.map(Front::Closed) } else { self.front(target) }
                && self.runs.advance(runs, class, &mut self.next)
            {
                out.extend(self.node(front)?.map(|node| (class, node)));
            }
        }
        cx.words.give(classes);
        let missing = self.runs.all_listed(runs) && (!has_left || self.closed.accepts(state));
        cx.words.give(words);
        Ok(missing)
    }
}

impl Listed {
    /// A word of this cofinite language followed by one of the cofinite `second`.
    pub(crate) fn concatenate(&self, second: &Self, budget: &Budget) -> Run<Self> {
        debug_assert!(self.except && second.except);
        let mut concatenated = Concatenated {
            first: &self.list,
            closed: &suffix_closed(&second.list, budget)?,
            runs: Runs::new(second, budget)?,
            nodes: Register::new(budget),
            next: Vec::new(),
        };
        let start =
            concatenated.front(root(&self.list)).map_or(Ok(None), |front| concatenated.node(front))?;
        Ok(Self::new(minimal(concatenated, start, self.list.class_count(), budget)?, true))
    }
}
