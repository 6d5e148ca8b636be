//! The paper's two schemes, on sets of states and on sets of transitions, as one generator with a
//! normalising function plugged in.
//!
//! A set accepts what its elements accept, and normalising keeps that language, so the generator
//! has the automaton's language whatever the function is. It remembers no successors and holds
//! nothing for subsumption: a build asks for each state once, and may ask for millions.

use std::sync::Arc;

use crate::alphabet::Class;
use crate::budget::{Budget, Run, Stop};
use crate::build::Materialisation;
use crate::error::Limit;
use crate::lazy::{Context, Lazy, Wanted};
use crate::nfa::{Edge, MAX_SIZE, Nfa, State, by_class};
use crate::sets::{Interner, Universe};

/// A member of a set: a state or a transition, as the scheme says.
pub(super) type Element = u32;

/// What the sets are made of.
pub(super) trait Scheme: Send + Sync + 'static {
    fn class_count(&self) -> u32;

    fn element_count(&self) -> usize;

    /// Appends the elements of the initial set to `out`.
    fn start(&self, out: &mut Vec<Element>);

    /// Adds the successors of `element` to `targets`, and returns how many they are.
    fn step(&self, element: Element, targets: &mut Targets) -> usize;

    fn accepts(&self, element: Element) -> bool;
}

/// A function on sets that keeps their language.
pub(super) trait Normalise: Send + Sync + 'static {
    /// Both before and after, `elements` may repeat and come in any order.
    fn normalise(&self, elements: &mut Vec<Element>, cx: &mut Context<'_>) -> Run<()>;
}

/// Leaves every set as it is.
pub(super) struct Identity;

impl Normalise for Identity {
    fn normalise(&self, _: &mut Vec<Element>, _: &mut Context<'_>) -> Run<()> {
        Ok(())
    }
}

/// The successors of a set, by class.
pub(super) struct Targets {
    buckets: Vec<Vec<Element>>,
    classes: Vec<Class>,
}

impl Targets {
    /// The bucket of `class`, to which the caller adds at least one element.
    #[inline]
    fn bucket(&mut self, class: Class) -> &mut Vec<Element> {
        let bucket = &mut self.buckets[class as usize];
        if bucket.is_empty() {
            self.classes.push(class);
        }
        bucket
    }

    /// Appends an edge for each class. Its target is the position, among these edges, of an earlier
    /// one with the same bucket if that is easily seen, and else its own. Over a large alphabet most
    /// classes lead to the same few sets, which are then normalised and looked up once.
    #[inline]
    fn list_twins(&self, out: &mut Vec<Edge>) {
        const SLOTS: usize = 32;
        if self.classes.len() <= 2 {
            return out.extend((0..).zip(&self.classes).map(|(target, &class)| Edge { class, target }));
        }
        let bucket = |position: u32| &self.buckets[self.classes[position as usize] as usize];
        let mut latest = [u32::MAX; SLOTS];
        for (position, &class) in (0..).zip(&self.classes) {
            let sum = bucket(position).iter().fold(0, |sum: u32, &element| sum.wrapping_add(element));
            let twin = &mut latest[sum as usize % SLOTS];
            if *twin == u32::MAX || bucket(*twin) != bucket(position) {
                *twin = position;
            }
            out.push(Edge { class, target: *twin });
        }
    }
}

/// Sets of states.
impl Scheme for Nfa {
    fn class_count(&self) -> u32 {
        self.class_count()
    }

    fn element_count(&self) -> usize {
        self.state_count()
    }

    fn start(&self, out: &mut Vec<Element>) {
        out.extend_from_slice(self.initial());
    }

    #[inline]
    fn step(&self, state: Element, targets: &mut Targets) -> usize {
        let edges = self.edges(state);
        edges.iter().for_each(|edge| targets.bucket(edge.class).push(edge.target));
        edges.len()
    }

    #[inline]
    fn accepts(&self, state: Element) -> bool {
        self.accepts(state)
    }
}

/// Sets of transitions, which are edges without their sources. One more element, the last, stands
/// for acceptance.
pub(super) struct Transitions {
    classes: u32,
    /// The distinct transitions in ascending order.
    all: Vec<Edge>,
    /// The elements that make up state `q` are `tuples[starts[q]..starts[q + 1]]`.
    starts: Vec<u32>,
    tuples: Vec<Element>,
    initial: Vec<State>,
}

impl Transitions {
    /// In `nfa`, every state accepts or has an edge.
    pub(super) fn of(nfa: &Nfa, budget: &Budget) -> Run<Arc<Self>> {
        if nfa.edge_count() + nfa.state_count() > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        // Reversal sorts the transitions in steps that a limit can end.
        let entering = nfa.reversed(budget)?;
        budget.reserve(2 * nfa.memory())?;
        let mut meter = budget.meter();
        let mut entered: Vec<Vec<State>> = vec![Vec::new(); nfa.class_count() as usize];
        for target in nfa.states() {
            meter.tick(1 + entering.edges(target).len())?;
            for run in by_class(entering.edges(target)) {
                entered[run[0].class as usize].push(target);
            }
        }
        let mut all = Vec::new();
        for (class, targets) in (0..).zip(entered) {
            meter.tick(1 + targets.len())?;
            all.extend(targets.into_iter().map(|target| Edge { class, target }));
        }
        let (mut starts, mut tuples) = (vec![0], Vec::new());
        for state in nfa.states() {
            meter.tick(1 + 16 * nfa.edges(state).len())?;
            tuples.extend(nfa.edges(state).iter().map(|edge| all.partition_point(|at| at < edge) as Element));
            tuples.extend(nfa.accepts(state).then_some(all.len() as Element));
            starts.push(tuples.len() as u32);
        }
        let (classes, initial) = (nfa.class_count(), nfa.initial().to_vec());
        Ok(Arc::new(Transitions { classes, all, starts, tuples, initial }))
    }

    /// The transition that `element` is, unless it stands for acceptance. Elements are in the
    /// order of their transitions.
    #[inline]
    pub(super) fn get(&self, element: Element) -> Option<Edge> {
        self.all.get(element as usize).copied()
    }

    #[inline]
    fn tuple(&self, state: State) -> &[Element] {
        &self.tuples[self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }
}

impl Scheme for Transitions {
    fn class_count(&self) -> u32 {
        self.classes
    }

    fn element_count(&self) -> usize {
        self.all.len() + 1
    }

    fn start(&self, out: &mut Vec<Element>) {
        self.initial.iter().for_each(|&state| out.extend_from_slice(self.tuple(state)));
    }

    #[inline]
    fn step(&self, element: Element, targets: &mut Targets) -> usize {
        let Some(Edge { class, target }) = self.get(element) else { return 0 };
        targets.bucket(class).extend_from_slice(self.tuple(target));
        self.tuple(target).len()
    }

    #[inline]
    fn accepts(&self, element: Element) -> bool {
        element as usize == self.all.len()
    }
}

/// A determinisation under way.
pub(in crate::build) type Build = Materialisation<Box<dyn Lazy>>;

/// Starts to build the sets of `scheme`, each normalised by `function`.
pub(super) fn start(
    scheme: Arc<impl Scheme>,
    function: impl Normalise,
    threads: usize,
    budget: &Budget,
) -> Run<Build> {
    let universe = Universe::new(scheme.element_count(), budget.thresholds);
    let generator = Normalised { scheme, function, universe, sets: Interner::new() };
    Build::start(Box::new(generator), threads, budget)
}

/// The deterministic generator of the normalised sets. The empty set is left out.
///
/// The work that it counts for a state does not depend on what other threads have done, so that
/// choices made by the work spent are the same on any number of threads.
struct Normalised<S, N> {
    scheme: Arc<S>,
    function: N,
    universe: Universe,
    /// With each set, whether it accepts.
    sets: Interner<bool>,
}

impl<S: Scheme, N: Normalise> Normalised<S, N> {
    /// The id of the normal form of `elements`, which are used up.
    #[inline]
    fn intern(&self, elements: &mut Vec<Element>, bits: &mut Vec<u32>, cx: &mut Context<'_>) -> Run<State> {
        self.function.normalise(elements, cx)?;
        let work = 16 + elements.len() / 2;
        let set = self.universe.encode(elements, bits);
        cx.meter.tick(work + set.len() / 4)?;
        self.sets.intern(set, cx.meter.budget(), || {
            let mut accepts = false;
            self.universe.for_each(set, |element| accepts = accepts || self.scheme.accepts(element));
            Ok(accepts)
        })
    }
}

impl<S: Scheme, N: Normalise> Lazy for Normalised<S, N> {
    fn class_count(&self) -> u32 {
        self.scheme.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut elements = Vec::new();
        self.scheme.start(&mut elements);
        if !elements.is_empty() {
            out.push(self.intern(&mut elements, &mut Vec::new(), cx)?);
        }
        Ok(())
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let mut targets = Targets { buckets: std::mem::take(&mut cx.buckets), classes: cx.words.take() };
        if targets.buckets.len() < self.class_count() as usize {
            targets.buckets.resize_with(self.class_count() as usize, Vec::new);
        }
        let mut scratch = cx.words.take();
        self.universe.for_each(self.sets.words(state), |element| scratch.push(element));
        for &element in &scratch {
            cx.meter.tick(1 + self.scheme.step(element, &mut targets))?;
        }
        targets.classes.sort_unstable();
        if let Some(wanted) = wanted {
            let unwanted = targets.classes.extract_if(.., |class| wanted.binary_search(class).is_err());
            unwanted.for_each(|class| targets.buckets[class as usize].clear());
        }
        let first = out.len();
        targets.list_twins(out);
        for at in first..out.len() {
            let Edge { class, target: twin } = out[at];
            let bucket = &mut targets.buckets[class as usize];
            out[at].target = match first + twin as usize {
                earlier if earlier < at => out[earlier].target,
                _ => self.intern(bucket, &mut scratch, cx)?,
            };
            bucket.clear();
        }
        cx.buckets = targets.buckets;
        cx.words.give(targets.classes);
        cx.words.give(scratch);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        *self.sets.fact(state)
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        self.sets.memory()
    }
}
