//! The symmetric difference of any number of deterministic generators.
//!
//! The parts run in lockstep, and a tuple accepts if an odd number of them do. Spelling that out
//! with unions and complements would double the initial states with each part. A part that
//! grows can make the whole shrink, so a tuple subsumes only itself.

use super::{AnyLazy, Context, Lazy, Wanted, each_class};
use crate::budget::{Budget, Run};
use crate::nfa::{Edge, State, of_class};
use crate::sets::Interner;

/// The state of a part whose run has ended.
const ENDED: State = State::MAX;

pub(crate) struct Parity {
    parts: Vec<AnyLazy>,
    /// With whether each accepts.
    tuples: Interner<bool>,
}

impl Parity {
    /// There must be at least one part.
    pub(crate) fn new(parts: Vec<AnyLazy>) -> Self {
        debug_assert!(parts.iter().all(|part| part.is_deterministic()));
        Parity { parts, tuples: Interner::new() }
    }

    fn intern(&self, tuple: &[State], budget: &Budget) -> Run<Option<State>> {
        let running = || self.parts.iter().zip(tuple).filter(|&(_, &state)| state != ENDED);
        let odd = || running().filter(|&(part, &state)| part.accepts(state)).count() % 2 == 1;
        running().next().map(|_| self.tuples.intern(tuple, budget, || Ok(odd()))).transpose()
    }
}

impl Lazy for Parity {
    fn class_count(&self) -> u32 {
        self.parts[0].class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut tuple = Vec::with_capacity(self.parts.len());
        for (at, part) in self.parts.iter().enumerate() {
            part.initial(cx, &mut tuple)?;
            tuple.resize(at + 1, ENDED);
        }
        out.extend(self.intern(&tuple, cx.meter.budget())?);
        Ok(())
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let (mut edges, mut bounds, mut tuple) = (cx.edges.take(), cx.words.take(), cx.words.take());
        bounds.push(0);
        for (part, &state) in self.parts.iter().zip(self.tuples.words(state)) {
            if state != ENDED {
                part.successors(state, wanted, cx, &mut edges)?;
            }
            bounds.push(edges.len() as u32);
        }
        for class in each_class(wanted, self.class_count()) {
            cx.meter.tick(16 + 4 * self.parts.len())?;
            let runs = bounds.windows(2).map(|own| of_class(&edges[own[0] as usize..own[1] as usize], class));
            tuple.clear();
            tuple.extend(runs.map(|run| run.first().map_or(ENDED, |edge| edge.target)));
            out.extend(self.intern(&tuple, cx.meter.budget())?.map(|target| Edge { class, target }));
        }
        cx.edges.give(edges);
        cx.words.give(bounds);
        cx.words.give(tuple);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        *self.tuples.fact(state)
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        self.tuples.memory()
    }
}
