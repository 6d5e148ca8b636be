//! Union, concatenation and repetition of generators.
//!
//! What a state accepts here grows with what it accepts in its own part. So the part's
//! subsumption carries over.

use std::sync::OnceLock;

use super::{AnyLazy, Context, Estimate, Lazy, Summary, Wanted};
use crate::budget::{Budget, Run};
use crate::nfa::{Edge, State, by_class};
use crate::sets::{Interner, mix};

/// A part with its initial states, which are asked for when first needed.
struct Part {
    generator: AnyLazy,
    entry: OnceLock<Entry>,
}

struct Entry {
    states: Vec<State>,
    nullable: bool,
}

impl Part {
    fn new(generator: AnyLazy) -> Self {
        Part { generator, entry: OnceLock::new() }
    }

    fn entry(&self, cx: &mut Context<'_>) -> Run<&Entry> {
        if let Some(entry) = self.entry.get() {
            return Ok(entry);
        }
        let mut states = Vec::new();
        self.generator.initial(cx, &mut states)?;
        let nullable = states.iter().any(|&state| self.generator.accepts(state));
        Ok(self.entry.get_or_init(|| Entry { states, nullable }))
    }
}

/// Generators side by side, as a union, or one after another, as a concatenation.
pub(crate) struct Regular {
    parts: Vec<Part>,
    in_sequence: bool,
    classes: u32,
    ordered: bool,
    /// Each state is a part's position and a state of that part.
    states: Interner<()>,
}

impl Regular {
    pub(crate) fn union(parts: Vec<AnyLazy>, classes: u32, budget: &Budget) -> Self {
        let ordered = parts.iter().any(|part| part.is_ordered());
        let parts = parts.into_iter().map(Part::new).collect();
        Regular { parts, in_sequence: false, classes, ordered, states: Interner::new(budget.thresholds) }
    }

    /// There must be at least one part.
    pub(crate) fn concatenation(parts: Vec<AnyLazy>, classes: u32, budget: &Budget) -> Self {
        Regular { in_sequence: true, ..Self::union(parts, classes, budget) }
    }

    fn split(&self, state: State) -> (usize, &dyn Lazy, State) {
        let pair = self.states.words(state);
        (pair[0] as usize, &*self.parts[pair[0] as usize].generator, pair[1])
    }

    fn join(&self, position: usize, state: State) -> Run<State> {
        self.states.intern(&[position as u32, state], || ())
    }

    fn is_last(&self, position: usize) -> bool {
        !self.in_sequence || position + 1 == self.parts.len()
    }

    /// Visits the states in which a run can begin the parts from `first` on.
    fn enter(&self, first: usize, cx: &mut Context<'_>, mut visit: impl FnMut(State)) -> Run<()> {
        for (position, part) in self.parts.iter().enumerate().skip(first) {
            let entry = part.entry(cx)?;
            cx.meter.tick(4 + 8 * entry.states.len())?;
            for &state in &entry.states {
                visit(self.join(position, state)?);
            }
            if self.in_sequence && !entry.nullable {
                break;
            }
        }
        Ok(())
    }
}

impl Lazy for Regular {
    fn class_count(&self) -> u32 {
        self.classes
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.enter(0, cx, |state| out.push(state))
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let ((position, part, state), mut edges) = (self.split(state), cx.edges.take());
        part.successors(state, wanted, cx, &mut edges)?;
        for run in by_class(&edges) {
            let class = run[0].class;
            cx.meter.tick(8 * run.len())?;
            for edge in run {
                out.push(Edge { class, target: self.join(position, edge.target)? });
            }
            if !self.is_last(position) && run.iter().any(|edge| part.accepts(edge.target)) {
                self.enter(position + 1, cx, |target| out.push(Edge { class, target }))?;
            }
        }
        cx.edges.give(edges);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        let (position, part, state) = self.split(state);
        self.is_last(position) && part.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        let (position, part, state) = self.split(state);
        self.is_last(position) && part.is_universal(state)
    }

    fn is_ordered(&self) -> bool {
        self.ordered
    }

    fn subsumes(&self, strong: State, weak: State) -> bool {
        let ((position, part, strong), (other, _, weak)) = (self.split(strong), self.split(weak));
        position == other && part.subsumes(strong, weak)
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
        let ahead = if self.in_sequence { (self.parts.len() - 1 - position) as u32 } else { 0 };
        let estimate = part.estimate(state);
        Estimate { distance: estimate.distance.saturating_add(ahead.saturating_mul(PART)), ..estimate }
    }

    fn memory(&self) -> usize {
        self.states.memory()
    }
}

/// One or more words of a generator in a row. It has the generator's own states.
pub(crate) struct Plus(Part);

impl Plus {
    pub(crate) fn new(inner: AnyLazy) -> Self {
        Plus(Part::new(inner))
    }
}

impl Lazy for Plus {
    fn class_count(&self) -> u32 {
        self.0.generator.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        out.extend_from_slice(&self.0.entry(cx)?.states);
        Ok(())
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let (inner, mut edges) = (&self.0.generator, cx.edges.take());
        inner.successors(state, wanted, cx, &mut edges)?;
        for run in by_class(&edges) {
            let first = out.len();
            out.extend_from_slice(run);
            if run.iter().any(|edge| inner.accepts(edge.target)) {
                out.extend(
                    self.0.entry(cx)?.states.iter().map(|&target| Edge { class: run[0].class, target }),
                );
            }
            cx.meter.tick(2 * (out.len() - first))?;
        }
        cx.edges.give(edges);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        self.0.generator.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        self.0.generator.is_universal(state)
    }

    fn is_ordered(&self) -> bool {
        self.0.generator.is_ordered()
    }

    fn subsumes(&self, strong: State, weak: State) -> bool {
        self.0.generator.subsumes(strong, weak)
    }

    fn summary(&self, state: State) -> Summary {
        self.0.generator.summary(state)
    }

    fn estimate(&self, state: State) -> Estimate {
        self.0.generator.estimate(state)
    }
}
