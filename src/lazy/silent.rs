//! Following silent steps on demand, for those who need a generator without them.

use std::sync::Arc;

use super::context::Context;
use super::generator::{AnyLazy, Estimate, Lazy, Wanted};
use crate::budget::Run;
use crate::nfa::{Edge, State, by_class};

/// Adds to `states` all that silent steps lead to from them. Repeats may be dropped.
#[inline]
pub(crate) fn close<G: Lazy + ?Sized>(
    generator: &G,
    states: &mut Vec<State>,
    cx: &mut Context<'_>,
) -> Run<()> {
    if !generator.has_silent() {
        return Ok(());
    }
    let (mut seen, mut kept, mut next) = (cx.marks.pop().unwrap_or_default(), 0, 0);
    loop {
        let fresh = kept..states.len();
        for at in fresh {
            let state = states[at];
            if seen.len() <= state as usize {
                seen.grow(2 * state as usize + 64);
            }
            states[kept] = state;
            kept += usize::from(!seen.put(state as usize));
        }
        states.truncate(kept);
        if next == kept {
            break;
        }
        // Several at a time, so that their cache misses overlap.
        let end = kept.min(next + 64);
        (next..end).try_for_each(|at| generator.silent(states[at], cx, states))?;
        next = end;
    }
    states.iter().for_each(|&state| seen.remove(state as usize));
    cx.marks.push(seen);
    cx.meter.tick(2 * states.len())
}

/// A generator of the same language, whose edges lead on to wherever silent steps would.
pub(crate) fn without_silent(inner: AnyLazy) -> AnyLazy {
    if inner.has_silent() { Arc::new(Closed(inner)) } else { inner }
}

struct Closed(AnyLazy);

impl Lazy for Closed {
    fn class_count(&self) -> u32 {
        self.0.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut states = Vec::new();
        self.0.initial(cx, &mut states)?;
        close(&*self.0, &mut states, cx).map(|()| out.append(&mut states))
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let (mut edges, mut targets) = (cx.edges.take(), cx.words.take());
        self.0.successors(from, on, cx, &mut edges)?;
        for run in by_class(&edges) {
            targets.extend(run.iter().map(|edge| edge.target));
            close(&*self.0, &mut targets, cx)?;
            cx.meter.budget().grow(out, targets.len())?;
            out.extend(targets.drain(..).map(|target| Edge { class: run[0].class, target }));
        }
        cx.edges.give(edges);
        cx.words.give(targets);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        self.0.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        self.0.is_universal(state)
    }

    fn estimate(&self, state: State) -> Estimate {
        self.0.estimate(state)
    }
}
