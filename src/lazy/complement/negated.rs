//! The complement of a deterministic generator: add a sink, then swap what accepts.
//!
//! Complementing two languages turns their inclusion round, and so subsumption turns round too.

use std::sync::Arc;

use crate::budget::Run;
use crate::lazy::{Context, Effort, Estimate, Lazy, Summary, Wanted, each_class};
use crate::nfa::{Edge, State};

/// The state after a missing edge. Every other state is the inner one plus one.
const SINK: State = 0;

pub(super) struct Negated<G: ?Sized> {
    inner: Arc<G>,
}

impl<G: Lazy + ?Sized> Negated<G> {
    pub(super) fn new(inner: Arc<G>) -> Self {
        debug_assert!(inner.is_deterministic());
        Negated { inner }
    }

    /// A state whose inner state accepts everything accepts nothing, and is left out.
    #[inline]
    fn wrap(&self, inner: Option<State>) -> Option<State> {
        inner.map_or(Some(SINK), |state| (!self.inner.is_universal(state)).then_some(state + 1))
    }
}

impl<G: Lazy + ?Sized> Lazy for Negated<G> {
    fn class_count(&self) -> u32 {
        self.inner.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let first = out.len();
        self.inner.initial(cx, out)?;
        let inner = out.drain(first..).next();
        out.extend(self.wrap(inner));
        Ok(())
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let (first, mut edges) = (out.len(), cx.edges.take());
        if state != SINK {
            self.inner.successors(state - 1, wanted, cx, &mut edges)?;
        }
        let mut present = edges.iter().peekable();
        for class in each_class(wanted, self.class_count()) {
            if let Some(target) =
                self.wrap(present.next_if(|edge| edge.class == class).map(|edge| edge.target))
            {
                out.push(Edge { class, target });
            }
        }
        cx.edges.give(edges);
        cx.meter.tick(2 + out.len() - first)
    }

    fn accepts(&self, state: State) -> bool {
        state == SINK || !self.inner.accepts(state - 1)
    }

    fn is_universal(&self, state: State) -> bool {
        state == SINK
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn is_ordered(&self) -> bool {
        self.inner.is_ordered()
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        strong == SINK || weak != SINK && self.inner.subsumes(weak - 1, strong - 1, effort)
    }

    fn summary(&self, state: State) -> Summary {
        if state == SINK || !self.inner.is_ordered() {
            return Summary { key: state, ..Summary::default() };
        }
        let Summary { key, signature } = self.inner.summary(state - 1);
        Summary { key, signature: !signature }
    }

    fn estimate(&self, state: State) -> Estimate {
        let inner = if state == SINK { Estimate::default() } else { self.inner.estimate(state - 1) };
        Estimate { distance: u32::from(!self.accepts(state)), chances: inner.burden, burden: inner.chances }
    }
}
