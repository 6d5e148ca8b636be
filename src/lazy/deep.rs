//! A generator with many others below it, which must not overflow the caller's stack.
//!
//! Generators call their parts, so the stack would grow with the nesting of an expression. This
//! wrapper moves each such call to a fresh stack when the current one runs low.

use std::sync::Arc;

use super::{AnyLazy, Context, Effort, Estimate, Lazy, Summary, Wanted};
use crate::budget::Run;
use crate::nfa::{Edge, State};
use crate::util::with_room;

/// Up to this depth, generators fit in the room that [`with_room`] leaves.
const SHALLOW: usize = 12;

/// `inner`, which has `depth` levels of generators below it, made safe to call.
pub(crate) fn guarded(inner: AnyLazy, depth: usize) -> AnyLazy {
    if depth <= SHALLOW { inner } else { Arc::new(Deep(Some(inner))) }
}

/// It is `None` only while it is dropped.
struct Deep(Option<AnyLazy>);

impl Deep {
    fn call<T>(&self, method: impl FnOnce(&dyn Lazy) -> T) -> T {
        with_room(|| method(self.0.as_deref().expect("a generator is not used after it was dropped")))
    }
}

impl Drop for Deep {
    fn drop(&mut self) {
        with_room(|| self.0 = None);
    }
}

impl Lazy for Deep {
    fn class_count(&self) -> u32 {
        self.call(|inner| inner.class_count())
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.call(|inner| inner.initial(cx, out))
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        self.call(|inner| inner.successors(state, wanted, cx, out))
    }

    fn has_silent(&self) -> bool {
        self.call(|inner| inner.has_silent())
    }

    fn silent(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.call(|inner| inner.silent(state, cx, out))
    }

    fn accepts(&self, state: State) -> bool {
        self.call(|inner| inner.accepts(state))
    }

    fn is_universal(&self, state: State) -> bool {
        self.call(|inner| inner.is_universal(state))
    }

    fn is_deterministic(&self) -> bool {
        self.call(|inner| inner.is_deterministic())
    }

    fn is_ordered(&self) -> bool {
        self.call(|inner| inner.is_ordered())
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        strong == weak || effort.bounded(2, |effort| self.call(|inner| inner.subsumes(strong, weak, effort)))
    }

    fn summary(&self, state: State) -> Summary {
        self.call(|inner| inner.summary(state))
    }

    fn estimate(&self, state: State) -> Estimate {
        self.call(|inner| inner.estimate(state))
    }

    fn memory(&self) -> usize {
        self.call(|inner| inner.memory())
    }
}
