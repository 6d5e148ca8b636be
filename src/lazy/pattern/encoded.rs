//! A generator over code units, read over the characters that they spell.

use std::sync::Arc;

use crate::alphabet::Class;
use crate::budget::Run;
use crate::lazy::{AnyLazy, Context, Direction, Effort, Estimate, Lazy, Summary, Wanted, close, each_class};
use crate::nfa::{Edge, State, of_class};

/// The one or two classes of the inner generator that a class stands for.
pub(crate) type Spelling = (Class, Option<Class>);

pub(crate) struct Encoded {
    pub(crate) inner: AnyLazy,
    /// By class, from left to right. There is no edge on a class beyond it.
    pub(crate) spellings: Arc<[Spelling]>,
    pub(crate) classes: u32,
    pub(crate) direction: Direction,
}

impl Encoded {
    /// The `wanted` classes, each with its units in the order in which they are read.
    fn units(&self, wanted: Wanted<'_>) -> impl Iterator<Item = (Class, Spelling)> {
        each_class(wanted, self.classes).map_while(|class| match *self.spellings.get(class as usize)? {
            (first, Some(second)) if self.direction == Direction::Backward => {
                Some((class, (second, Some(first))))
            }
            spelling => Some((class, spelling)),
        })
    }
}

impl Lazy for Encoded {
    fn class_count(&self) -> u32 {
        self.classes
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.inner.initial(cx, out)
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let (mut words, mut edges, mut further) = (cx.words.take(), cx.edges.take(), cx.edges.take());
        if on.is_some() {
            words.extend(self.units(on).map(|(_, (first, _))| first));
            words.sort_unstable();
            words.dedup();
        }
        self.inner.successors(from, on.map(|_| &words[..]), cx, &mut edges)?;
        for (class, (first, second)) in self.units(on) {
            let mut run = of_class(&edges, first);
            if let (Some(second), [_, ..]) = (second, run) {
                words.clear();
                words.extend(run.iter().map(|edge| edge.target));
                close(&*self.inner, &mut words, cx)?;
                further.clear();
                words.iter().try_for_each(|&midway| {
                    self.inner.successors(midway, Some(&[second]), cx, &mut further)
                })?;
                run = &further;
            }
            cx.meter.tick(2 + run.len())?;
            out.extend(run.iter().map(|edge| Edge { class, ..*edge }));
        }
        cx.words.give(words);
        cx.edges.give(edges);
        cx.edges.give(further);
        Ok(())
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
        self.classes as usize == self.spellings.len() && self.inner.is_universal(state)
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

    fn estimate(&self, state: State) -> Estimate {
        self.inner.estimate(state)
    }

    fn memory(&self) -> usize {
        self.inner.memory()
    }
}
