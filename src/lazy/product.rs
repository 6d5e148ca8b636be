//! The intersection of any number of generators.
//!
//! A tuple accepts the words that all of its parts accept, so it subsumes another if each of its
//! parts does. [`Factors`] works on tuples that the caller stores, as a search does; [`Product`]
//! interns them, which makes it a generator in turn.

use super::context::{Batch, Cursor};
use super::{AnyLazy, Context, Effort, Estimate, Lazy, Summary, Wanted};
use crate::alphabet::Class;
use crate::budget::Run;
use crate::nfa::{Edge, State, by_class};
use crate::sets::{Interner, Signature, mix};

/// The parts of a product. Each is asked only about classes that those before it can read, so
/// the ones with few edges should come first.
pub(crate) struct Factors {
    parts: Vec<AnyLazy>,
    /// For each part with a subsumption order, the signature bits that it may use.
    masks: Vec<Option<Signature>>,
    ordered: bool,
    /// The positions of the parts that have silent steps.
    silent: Vec<usize>,
}

impl Factors {
    /// There must be at least one part.
    pub(crate) fn new(parts: Vec<AnyLazy>) -> Self {
        let ordered = parts.iter().filter(|part| part.is_ordered()).count().min(64);
        let mut rank = 0;
        let mask = |part: &AnyLazy| {
            part.is_ordered().then(|| {
                rank += 1;
                Signature([(rank % ordered..64).step_by(ordered).fold(0, |mask, bit| mask | 1 << bit); 4])
            })
        };
        let silent = (0..parts.len()).filter(|&at| parts[at].has_silent()).collect();
        Factors { masks: parts.iter().map(mask).collect(), ordered: ordered > 0, silent, parts }
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn is_ordered(&self) -> bool {
        self.ordered
    }

    pub(crate) fn has_silent(&self) -> bool {
        !self.silent.is_empty()
    }

    /// Visits the tuples in which one part of `tuple` has taken a silent step.
    #[inline]
    pub(crate) fn silent<'a>(
        &self,
        tuple: &mut [State],
        cx: &mut Context<'a>,
        mut visit: impl FnMut(&[State], &mut Context<'a>) -> Run<()>,
    ) -> Run<()> {
        let mut targets = cx.words.take();
        for &at in &self.silent {
            let state = tuple[at];
            self.parts[at].silent(state, cx, &mut targets)?;
            for target in targets.drain(..) {
                tuple[at] = target;
                visit(tuple, cx)?;
            }
            tuple[at] = state;
        }
        cx.words.give(targets);
        Ok(())
    }

    /// Fills `batch` with the initial tuples, as if they were reached on class 0.
    pub(crate) fn initial(&self, batch: &mut Batch, cx: &mut Context<'_>) -> Run<()> {
        let mut states = cx.words.take();
        self.fill(batch, None, |_, part, _, edges| {
            part.initial(cx, &mut states)?;
            edges.extend(states.drain(..).map(|target| Edge { class: 0, target }));
            Ok(())
        })?;
        cx.words.give(states);
        Ok(())
    }

    /// Fills `batch` with the successors of `tuple`.
    #[inline]
    pub(crate) fn successors(
        &self,
        tuple: &[State],
        wanted: Wanted<'_>,
        batch: &mut Batch,
        cx: &mut Context<'_>,
    ) -> Run<()> {
        self.fill(batch, wanted, |at, part, wanted, edges| part.successors(tuple[at], wanted, cx, edges))
    }

    #[inline]
    fn fill(
        &self,
        batch: &mut Batch,
        wanted: Wanted<'_>,
        mut ask: impl FnMut(usize, &AnyLazy, Wanted<'_>, &mut Vec<Edge>) -> Run<()>,
    ) -> Run<()> {
        batch.edges.clear();
        batch.runs.clear();
        for (at, part) in self.parts.iter().enumerate() {
            let from = batch.edges.len();
            ask(at, part, if at == 0 { wanted } else { Some(&batch.classes) }, &mut batch.edges)?;
            batch.runs.push(Cursor { from, at: from, to: from, end: batch.edges.len() });
            batch.classes.clear();
            batch.classes.extend(by_class(&batch.edges[from..]).map(|run| run[0].class));
            if batch.classes.is_empty() {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn accepts(&self, tuple: &[State]) -> bool {
        self.parts.iter().zip(tuple).all(|(part, &state)| part.accepts(state))
    }

    #[inline]
    pub(crate) fn subsumes(
        &self,
        strong: impl Iterator<Item = State>,
        weak: impl Iterator<Item = State>,
        effort: &mut Effort,
    ) -> bool {
        effort.work += 6;
        let mut pairs = strong.zip(weak).zip(self.parts.iter().zip(&self.masks));
        pairs.all(|((strong, weak), (part, mask))| {
            strong == weak || mask.is_some() && part.subsumes(strong, weak, effort)
        })
    }

    /// Those of the last part with an order, which is where complements stand.
    pub(crate) fn conditions(&self, tuple: &[State], most: usize) -> Option<Vec<u32>> {
        let at = self.masks.iter().rposition(Option::is_some)?;
        self.parts[at].conditions(tuple[at], most)
    }

    #[inline]
    pub(crate) fn summary(&self, tuple: impl Iterator<Item = State>) -> Summary {
        let mut total = Summary::default();
        for ((part, mask), state) in self.parts.iter().zip(&self.masks).zip(tuple) {
            let mut key = state;
            if let Some(mask) = *mask {
                let summary = part.summary(state);
                (key, total.signature) = (summary.key, total.signature | summary.signature & mask);
            }
            total.key = mix(total.key, key);
        }
        total
    }

    #[inline]
    pub(crate) fn estimate(&self, tuple: impl Iterator<Item = State>) -> Estimate {
        self.parts.iter().zip(tuple).fold(Estimate::default(), |total, (part, state)| {
            let own = part.estimate(state);
            Estimate {
                distance: total.distance.saturating_add(own.distance),
                chances: total.chances.saturating_add(own.chances),
                burden: total.burden.saturating_add(own.burden),
            }
        })
    }
}

impl Batch {
    /// Visits each class and tuple, ascending by class, until `visit` returns false. This uses
    /// the batch up.
    #[inline]
    pub(crate) fn for_each<'a>(
        &mut self,
        cx: &mut Context<'a>,
        mut visit: impl FnMut(Class, &[State], &mut Context<'a>) -> Run<bool>,
    ) -> Run<()> {
        let Batch { edges, classes, runs, tuple } = self;
        for &class in classes.iter() {
            tuple.clear();
            let mut combinations = runs.len() as u64;
            for run in runs.iter_mut() {
                run.from = run.to;
                while edges[run.from].class < class {
                    run.from += 1;
                }
                (run.at, run.to) = (run.from, run.from + 1);
                while run.to < run.end && edges[run.to].class == class {
                    run.to += 1;
                }
                tuple.push(edges[run.at].target);
                combinations = combinations.saturating_mul((run.to - run.from) as u64);
            }
            // There can be exponentially many, and a round that cannot finish them need not start.
            // The demand is capped, so that quotas meet it before they overflow.
            let huge = combinations > 1 << 16;
            if huge {
                cx.meter.afford(combinations.min(1 << 40))?;
            }
            'tuples: loop {
                // Such a step could fill the memory before one of its tuples is explored.
                if huge {
                    cx.meter.count_state()?;
                }
                if !visit(class, tuple, cx)? {
                    return Ok(());
                }
                for (run, state) in runs.iter_mut().zip(tuple.iter_mut()) {
                    run.at = if run.at + 1 < run.to { run.at + 1 } else { run.from };
                    *state = edges[run.at].target;
                    if run.at != run.from {
                        continue 'tuples;
                    }
                }
                break;
            }
        }
        Ok(())
    }
}

struct Facts {
    summary: Summary,
    estimate: Estimate,
    accepts: bool,
    universal: bool,
}

/// A product that other generators can contain.
pub(crate) struct Product {
    factors: Factors,
    deterministic: bool,
    tuples: Interner<Facts>,
}

impl Product {
    /// There must be at least one part.
    pub(crate) fn new(parts: Vec<AnyLazy>) -> Self {
        let deterministic = parts.iter().all(|part| part.is_deterministic());
        let factors = Factors::new(parts);
        Product { deterministic, factors, tuples: Interner::new() }
    }

    fn intern(&self, tuple: &[State], cx: &mut Context<'_>) -> Run<State> {
        let (factors, states) = (&self.factors, || tuple.iter().copied());
        cx.meter.tick(16 + 2 * tuple.len())?;
        self.tuples.intern(tuple, cx.meter.budget(), || {
            Ok(Facts {
                summary: factors.summary(states()),
                estimate: factors.estimate(states()),
                accepts: factors.accepts(tuple),
                universal: factors.parts.iter().zip(states()).all(|(part, state)| part.is_universal(state)),
            })
        })
    }

    fn drain(&self, mut batch: Batch, cx: &mut Context<'_>, mut add: impl FnMut(Edge)) -> Run<()> {
        batch.for_each(cx, |class, tuple, cx| {
            add(Edge { class, target: self.intern(tuple, cx)? });
            Ok(true)
        })?;
        cx.batches.push(batch);
        Ok(())
    }
}

impl Lazy for Product {
    fn class_count(&self) -> u32 {
        self.factors.parts[0].class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut batch = cx.batches.pop().unwrap_or_default();
        self.factors.initial(&mut batch, cx)?;
        self.drain(batch, cx, |edge| out.push(edge.target))
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let mut batch = cx.batches.pop().unwrap_or_default();
        self.factors.successors(self.tuples.words(state), wanted, &mut batch, cx)?;
        self.drain(batch, cx, |edge| out.push(edge))
    }

    fn has_silent(&self) -> bool {
        self.factors.has_silent()
    }

    fn silent(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut tuple = cx.words.take();
        tuple.extend_from_slice(self.tuples.words(state));
        self.factors.silent(&mut tuple, cx, |tuple, cx| self.intern(tuple, cx).map(|id| out.push(id)))?;
        cx.words.give(tuple);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        self.tuples.fact(state).accepts
    }

    fn is_universal(&self, state: State) -> bool {
        self.tuples.fact(state).universal
    }

    fn is_deterministic(&self) -> bool {
        self.deterministic
    }

    fn is_ordered(&self) -> bool {
        self.factors.is_ordered()
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        let tuple = |state| self.tuples.words(state).iter().copied();
        self.factors.subsumes(tuple(strong), tuple(weak), effort)
    }

    fn summary(&self, state: State) -> Summary {
        self.tuples.fact(state).summary
    }

    fn estimate(&self, state: State) -> Estimate {
        self.tuples.fact(state).estimate
    }

    fn memory(&self) -> usize {
        self.tuples.memory()
    }
}
