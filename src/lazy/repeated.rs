//! Counted repetition of any generator.
//!
//! A state is one of the body, the number of its copy, and whether that copy has read anything. A
//! run begins the next copy by a silent step, and only after a copy that has read, so no silent
//! path crosses a copy. Counts are ordered as for a [`Counter`].

use super::context::Context;
use super::effort::Effort;
use super::generator::{AnyLazy, Estimate, Lazy, Summary, Wanted};
use super::pattern::Counter;
use super::silent::close;
use crate::budget::{Budget, Run};
use crate::nfa::{Edge, State};
use crate::sets::{Interner, mix};

/// At least one copy, whatever the counter's minimum.
pub(crate) struct Repeated {
    body: AnyLazy,
    entry: Vec<State>,
    counter: Counter,
    /// Each is a state of the body, its count, and 1 if the copy has read.
    states: Interner<()>,
}

impl Repeated {
    pub(crate) fn new(body: AnyLazy, mut counter: Counter, budget: &Budget) -> Run<Self> {
        let (mut cx, mut entry) = (Context::new(budget), Vec::new());
        body.initial(&mut cx, &mut entry)?;
        if counter.min > 1 {
            // Empty copies make up for any that are missing.
            let mut reached = entry.clone();
            close(&*body, &mut reached, &mut cx)?;
            counter.min = if reached.iter().any(|&state| body.accepts(state)) { 1 } else { counter.min };
        }
        Ok(Repeated { body, entry, counter, states: Interner::new() })
    }

    fn split(&self, state: State) -> [u32; 3] {
        self.states.words(state).try_into().expect("a state has three words")
    }

    /// Turns `states` of the body into states of the copy `count`.
    fn join<'a>(
        &self,
        states: impl Iterator<Item = &'a mut State>,
        [count, has_read]: [u32; 2],
        cx: &mut Context<'_>,
    ) -> Run<()> {
        // Where no count matters, neither does a silent way round.
        let has_read = has_read | u32::from(self.counter.min <= 1 && self.counter.max.is_none());
        for state in states {
            cx.meter.tick(10)?;
            *state = self.states.intern(&[*state, count, has_read], cx.meter.budget(), || Ok(()))?;
        }
        Ok(())
    }

    fn enter(&self, count: u32, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let first = out.len();
        out.extend_from_slice(&self.entry);
        self.join(out[first..].iter_mut(), [count, 0], cx)
    }
}

impl Lazy for Repeated {
    fn class_count(&self) -> u32 {
        self.body.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.enter(1, cx, out)
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let ([state, count, _], first) = (self.split(from), out.len());
        self.body.successors(state, on, cx, out)?;
        self.join(out[first..].iter_mut().map(|edge| &mut edge.target), [count, 1], cx)
    }

    fn has_silent(&self) -> bool {
        true
    }

    fn silent(&self, from: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let ([state, count, has_read], first) = (self.split(from), out.len());
        self.body.silent(state, cx, out)?;
        self.join(out[first..].iter_mut(), [count, has_read], cx)?;
        match self.counter.after(count) {
            Some(next) if has_read == 1 && self.body.accepts(state) => self.enter(next, cx, out),
            _ => cx.meter.tick(4),
        }
    }

    fn accepts(&self, state: State) -> bool {
        let [state, count, _] = self.split(state);
        u64::from(count) >= self.counter.min && self.body.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        let [state, count, _] = self.split(state);
        u64::from(count) >= self.counter.min && self.body.is_universal(state)
    }

    fn is_ordered(&self) -> bool {
        self.body.is_ordered() || self.counter.min > 1 || self.counter.max.is_some()
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        let ([strong, better, has_read], [weak, worse, also]) = (self.split(strong), self.split(weak));
        has_read == also && self.counter.allows_all(better, worse) && self.body.subsumes(strong, weak, effort)
    }

    fn summary(&self, state: State) -> Summary {
        let [state, count, has_read] = self.split(state);
        let summary = self.body.summary(state);
        Summary { key: mix(summary.key, 2 * self.counter.group(count) + has_read), ..summary }
    }

    fn estimate(&self, state: State) -> Estimate {
        let [state, count, _] = self.split(state);
        let copy =
            self.entry.first().map_or(1, |&entry| self.body.estimate(entry).distance.saturating_add(1));
        let owed = self.counter.min.saturating_sub(count.into()).saturating_mul(copy.into());
        let estimate = self.body.estimate(state);
        Estimate {
            distance: estimate.distance.saturating_add(owed.try_into().unwrap_or(u32::MAX)),
            ..estimate
        }
    }

    fn memory(&self) -> usize {
        self.states.memory()
    }
}
