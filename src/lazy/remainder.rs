//! The quotient of one generator by another: what is left of its words without one of the other's.
//!
//! The part that is taken off is read by both generators together, in silent steps. Only the states
//! that read keep their subsumption, since a pair could subsume the one that it silently leads to.

use super::context::Context;
use super::effort::Effort;
use super::generator::{AnyLazy, Estimate, Lazy, Summary, Wanted};
use super::product::Factors;
use crate::budget::Run;
use crate::nfa::{Edge, State};
use crate::sets::Interner;

pub(crate) struct Remainder {
    whole: AnyLazy,
    part: AnyLazy,
    both: Factors,
    /// Whether the part comes off the end that is read first.
    first: bool,
    /// Each is a state of the whole, followed by one of the part while that is being read.
    states: Interner<()>,
}

impl Remainder {
    pub(crate) fn new(whole: AnyLazy, part: AnyLazy, first: bool) -> Self {
        let both = Factors::new(vec![whole.clone(), part.clone()]);
        Remainder { whole, part, both, first, states: Interner::new() }
    }

    fn intern(&self, words: &[State], cx: &mut Context<'_>) -> Run<State> {
        cx.meter.tick(16)?;
        // One closure can walk all pairs, so they count as explored.
        self.states.intern(words, cx.meter.budget(), || {
            if words.len() == 2 { cx.meter.count_state() } else { Ok(()) }
        })
    }

    /// Appends the states in which the whole is in `state`, and the part begins if `paired`.
    fn enter(&self, state: State, paired: bool, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        if !paired {
            return self.intern(&[state], cx).map(|id| out.push(id));
        }
        let first = out.len();
        self.part.initial(cx, out)?;
        out[first..].iter_mut().try_for_each(|own| self.intern(&[state, *own], cx).map(|id| *own = id))
    }
}

impl Lazy for Remainder {
    fn class_count(&self) -> u32 {
        self.whole.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut states = Vec::new();
        self.whole.initial(cx, &mut states)?;
        states.into_iter().try_for_each(|state| self.enter(state, self.first, cx, out))
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let (&[state], first) = (self.states.words(from), out.len()) else { return Ok(()) };
        self.whole.successors(state, on, cx, out)?;
        out[first..]
            .iter_mut()
            .try_for_each(|edge| self.intern(&[edge.target], cx).map(|id| edge.target = id))
    }

    fn has_silent(&self) -> bool {
        true
    }

    fn silent(&self, from: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let (words, first) = (self.states.words(from), out.len());
        let &[state, own] = words else {
            self.whole.silent(words[0], cx, out)?;
            out[first..].iter_mut().try_for_each(|state| self.intern(&[*state], cx).map(|id| *state = id))?;
            return if self.first { Ok(()) } else { self.enter(words[0], true, cx, out) };
        };
        let mut add = |pair: &[State], cx: &mut Context<'_>| self.intern(pair, cx).map(|id| out.push(id));
        let mut batch = cx.batches.pop().unwrap_or_default();
        self.both.silent(&mut [state, own], cx, &mut add)?;
        self.both.successors(words, None, &mut batch, cx)?;
        batch.for_each(cx, |_, pair, cx| add(pair, cx).map(|()| true))?;
        cx.batches.push(batch);
        if self.first && self.part.accepts(own) { add(&[state], cx) } else { Ok(()) }
    }

    fn accepts(&self, state: State) -> bool {
        match *self.states.words(state) {
            [state] => self.first && self.whole.accepts(state),
            ref pair => !self.first && self.both.accepts(pair),
        }
    }

    fn is_ordered(&self) -> bool {
        self.whole.is_ordered()
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        match (self.states.words(strong), self.states.words(weak)) {
            (&[strong], &[weak]) => self.whole.subsumes(strong, weak, effort),
            _ => strong == weak,
        }
    }

    fn summary(&self, state: State) -> Summary {
        match *self.states.words(state) {
            [state] => self.whole.summary(state),
            _ => Summary { key: !state, ..Summary::default() },
        }
    }

    fn estimate(&self, state: State) -> Estimate {
        self.both.estimate(self.states.words(state).iter().copied())
    }

    fn memory(&self) -> usize {
        self.states.memory()
    }
}
