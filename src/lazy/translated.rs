//! An operand's generator, read over the finer classes of one question.
//!
//! The generator keeps working on its own classes, so what it has expanded serves every
//! question that it is part of.

use std::sync::Arc;

use super::{AnyLazy, Context, Effort, Estimate, Lazy, Summary, Wanted};
use crate::alphabet::ClassMap;
use crate::budget::Run;
use crate::nfa::{Edge, State, by_class};

/// `inner`, which has the local classes of `map`, over its joint classes.
pub(crate) fn translated(inner: AnyLazy, map: &Arc<ClassMap>) -> AnyLazy {
    debug_assert_eq!(inner.class_count(), map.local_count());
    if map.is_identity() { inner } else { Arc::new(Translated { inner, map: map.clone() }) }
}

struct Translated {
    inner: AnyLazy,
    map: Arc<ClassMap>,
}

impl Lazy for Translated {
    fn class_count(&self) -> u32 {
        self.map.joint_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.inner.initial(cx, out)
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let (first, mut edges) = (out.len(), cx.edges.take());
        if let Some(classes) = wanted {
            let mut locals = cx.words.take();
            locals.extend(classes.iter().map(|&class| self.map.local(class)));
            if !locals.is_sorted_by(|a, b| a < b) {
                locals.sort_unstable();
                locals.dedup();
            }
            self.inner.successors(state, Some(&locals), cx, &mut edges)?;
            cx.words.give(locals);
            // Each local class's slot is one more than where its edges begin.
            if cx.slots.len() < self.map.local_count() as usize {
                cx.slots.resize(self.map.local_count() as usize, 0);
            }
            edges
                .iter()
                .enumerate()
                .rev()
                .for_each(|(at, edge)| cx.slots[edge.class as usize] = at as u32 + 1);
            for &class in classes {
                let local = self.map.local(class);
                if let Some(from) = cx.slots[local as usize].checked_sub(1) {
                    let run = edges[from as usize..].iter().take_while(|edge| edge.class == local);
                    let before = out.len();
                    run.for_each(|edge| out.push(Edge { class, ..*edge }));
                    // One long run can be copied for very many classes.
                    if before >> 16 != out.len() >> 16 {
                        cx.meter.budget().check()?;
                    }
                }
            }
            edges.iter().for_each(|edge| cx.slots[edge.class as usize] = 0);
        } else {
            self.inner.successors(state, None, cx, &mut edges)?;
            for run in by_class(&edges) {
                let classes = self.map.joint(run[0].class);
                cx.meter.budget().grow(out, run.len().saturating_mul(classes.len()))?;
                for &class in classes {
                    run.iter().for_each(|edge| out.push(Edge { class, ..*edge }));
                }
            }
            if !out[first..].is_sorted_by_key(|edge| edge.class) {
                cx.meter.budget().sort(&mut out[first..])?;
            }
        }
        cx.edges.give(edges);
        cx.meter.tick(2 + wanted.map_or(0, <[_]>::len) + out.len() - first)
    }

    fn has_silent(&self) -> bool {
        self.inner.has_silent()
    }

    fn silent(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.inner.silent(state, cx, out)
    }

    fn accepts(&self, state: State) -> bool {
        self.inner.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        self.inner.is_universal(state)
    }

    fn is_deterministic(&self) -> bool {
        self.inner.is_deterministic()
    }

    fn is_ordered(&self) -> bool {
        self.inner.is_ordered()
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        self.inner.subsumes(strong, weak, effort)
    }

    fn summary(&self, state: State) -> Summary {
        self.inner.summary(state)
    }

    fn conditions(&self, state: State, most: usize) -> Option<Vec<u32>> {
        self.inner.conditions(state, most)
    }

    fn estimate(&self, state: State) -> Estimate {
        self.inner.estimate(state)
    }
}
