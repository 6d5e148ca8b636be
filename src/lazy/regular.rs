//! Union and concatenation of generators.
//!
//! A run goes on to the next part by a silent step from an accepting state.
//! What a state accepts here grows with what it accepts in its own part. So the part's
//! subsumption carries over.

use std::sync::OnceLock;

use super::{AnyLazy, Context, Effort, Estimate, Lazy, Summary, Wanted};
use crate::budget::Run;
use crate::nfa::{Edge, State};
use crate::sets::{Interner, mix};

/// How the parts of a [`Regular`] are put together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Union,
    /// There must be at least one part.
    Concatenation,
}

pub(crate) struct Regular {
    /// Each with its initial states, once they were asked for.
    parts: Vec<(AnyLazy, OnceLock<Vec<State>>)>,
    operator: Operator,
    classes: u32,
    ordered: bool,
    silent: bool,
    /// Each state is a part's position and a state of that part.
    states: Interner<()>,
}

impl Regular {
    pub(crate) fn new(operator: Operator, parts: Vec<AnyLazy>, classes: u32) -> Self {
        let ordered = parts.iter().any(|part| part.is_ordered());
        let silent = operator != Operator::Union || parts.iter().any(|part| part.has_silent());
        let parts = parts.into_iter().map(|part| (part, OnceLock::new())).collect();
        Regular { parts, operator, classes, ordered, silent, states: Interner::new() }
    }

    fn split(&self, state: State) -> (usize, &dyn Lazy, State) {
        let pair = self.states.words(state);
        (pair[0] as usize, &*self.parts[pair[0] as usize].0, pair[1])
    }

    /// Turns `states` of the part at `position` into states of the whole.
    fn join<'a>(
        &self,
        position: usize,
        states: impl Iterator<Item = &'a mut State>,
        cx: &mut Context<'_>,
    ) -> Run<()> {
        for state in states {
            cx.meter.tick(10)?;
            *state = self.states.intern(&[position as u32, *state], cx.meter.budget(), || Ok(()))?;
        }
        Ok(())
    }

    /// Appends the states in which a run begins the part at `position`.
    fn enter(&self, position: usize, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let (part, entry) = &self.parts[position];
        let states = match entry.get() {
            Some(states) => states,
            None => {
                let mut states = Vec::new();
                part.initial(cx, &mut states)?;
                self.join(position, states.iter_mut(), cx)?;
                entry.get_or_init(|| states)
            }
        };
        out.extend_from_slice(states);
        cx.meter.tick(4 + states.len())
    }

    /// The parts that a word has to pass after the one at `position`.
    fn ahead(&self, position: usize) -> usize {
        if self.operator == Operator::Concatenation { self.parts.len() - 1 - position } else { 0 }
    }
}

impl Lazy for Regular {
    fn class_count(&self) -> u32 {
        self.classes
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        (0..self.parts.len() - self.ahead(0)).try_for_each(|position| self.enter(position, cx, out))
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let ((position, part, state), first) = (self.split(from), out.len());
        part.successors(state, on, cx, out)?;
        self.join(position, out[first..].iter_mut().map(|edge| &mut edge.target), cx)
    }

    fn has_silent(&self) -> bool {
        self.silent
    }

    fn silent(&self, from: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let ((position, part, state), first) = (self.split(from), out.len());
        part.silent(state, cx, out)?;
        self.join(position, out[first..].iter_mut(), cx)?;
        if self.ahead(position) > 0 && part.accepts(state) {
            self.enter(position + 1, cx, out)
        } else {
            cx.meter.tick(4)
        }
    }

    fn accepts(&self, state: State) -> bool {
        let (position, part, state) = self.split(state);
        self.ahead(position) == 0 && part.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        let (position, part, state) = self.split(state);
        self.ahead(position) == 0 && part.is_universal(state)
    }

    fn is_ordered(&self) -> bool {
        self.ordered
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        let ((position, part, strong), (other, _, weak)) = (self.split(strong), self.split(weak));
        position == other && part.subsumes(strong, weak, effort)
    }

    fn summary(&self, state: State) -> Summary {
        let (position, part, state) = self.split(state);
        let summary = part.summary(state);
        Summary { key: mix(position as u32, summary.key), ..summary }
    }

    fn estimate(&self, state: State) -> Estimate {
        /// A guess at the length of a part that is still ahead.
        const PART: u32 = 64;
        let (position, part, state) = self.split(state);
        let (ahead, estimate) = (self.ahead(position) as u32, part.estimate(state));
        Estimate { distance: estimate.distance.saturating_add(ahead.saturating_mul(PART)), ..estimate }
    }

    fn memory(&self) -> usize {
        self.states.memory()
    }
}
