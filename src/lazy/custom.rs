//! Generators that users write, and their adaptation to ids and classes.

use std::hash::Hash;
use std::sync::Arc;

use super::{AnyLazy, Context, Direction, Effort, Estimate, Lazy, Summary, Wanted};
use crate::alphabet::{Class, Labels, Partition};
use crate::budget::{Budget, Run};
use crate::nfa::{Edge, State};
use crate::sets::{Catalog, mix};

/// An automaton given by code. Only the states that a question needs are ever made.
///
/// Every method must give the same answer each time, and may be called from several threads.
/// A panic in one of them reaches the caller of the question.
///
/// ```
/// use lazyfa::{Generator, Language};
///
/// /// Brackets that are balanced and nest at most this deep.
/// struct Brackets(u32);
///
/// impl Generator for Brackets {
///     type State = u32;
///
///     fn symbols(&self) -> Vec<String> {
///         vec!["<".into(), ">".into()]
///     }
///     fn initial(&self) -> Vec<u32> {
///         vec![0]
///     }
///     fn successors(&self, &depth: &u32, out: &mut Vec<(usize, u32)>) {
///         out.extend((depth < self.0).then(|| (0, depth + 1)));
///         out.extend((depth > 0).then(|| (1, depth - 1)));
///     }
///     fn accepts(&self, &depth: &u32) -> bool {
///         depth == 0
///     }
/// }
///
/// let nested = Language::generated(Brackets(1_000_000_000))?;
/// let flat = Language::pattern("(<>)*")?;
/// assert!(flat.included_in(&nested)?.holds());
/// assert!(!nested.included_in(&flat)?.holds());
/// # Ok::<(), lazyfa::Error>(())
/// ```
pub trait Generator: Send + Sync + 'static {
    /// A state. Each distinct one that is met is stored once.
    type State: Eq + Hash + Send + Sync + 'static;

    /// The names of the symbols. A name of one character is that character.
    fn symbols(&self) -> Vec<String>;

    /// The initial states.
    fn initial(&self) -> Vec<Self::State>;

    /// Appends the edges of `state` to `out`, in any order, each as a position in
    /// [`symbols`](Self::symbols) and a target. A position past the last symbol causes a panic.
    fn successors(&self, state: &Self::State, out: &mut Vec<(usize, Self::State)>);

    /// Appends to `out` the states that `state` leads to in one silent step, which reads nothing and
    /// adds nothing to a witness. Such steps may form cycles. By default there are none.
    fn silent(&self, _state: &Self::State, _out: &mut Vec<Self::State>) {}

    /// Whether `state` accepts.
    fn accepts(&self, state: &Self::State) -> bool;

    /// A number that comparable states share. [`subsumes`](Self::subsumes) is asked only about
    /// states with the same key. By default no state has one.
    fn key(&self, _state: &Self::State) -> Option<u64> {
        None
    }

    /// True only if `strong` accepts every word that `weak` accepts, so that a search may skip
    /// `weak`. The relation must be transitive. A wrong `true` gives wrong verdicts. A `strong` with
    /// silent steps is never taken to subsume another.
    fn subsumes(&self, _strong: &Self::State, _weak: &Self::State) -> bool {
        false
    }

    /// A guess at how many symbols `state` is from acceptance. It only steers the search.
    fn distance(&self, _state: &Self::State) -> u32 {
        0
    }
}

/// An operand that is given by code, such as a user's generator of any type.
pub(crate) trait Source: Send + Sync {
    fn partition(&self) -> &Arc<Partition>;

    /// Whether it can also be started backward.
    fn is_reversible(&self) -> bool {
        false
    }

    /// A generator that has met no state yet, over `classes` classes, which begin with its own.
    fn start(self: Arc<Self>, direction: Direction, classes: u32, budget: &Budget) -> Run<AnyLazy>;
}

struct Custom<G> {
    generator: G,
    partition: Arc<Partition>,
    /// The class of each symbol.
    classes: Vec<Class>,
}

pub(crate) fn source(generator: impl Generator, budget: &Budget) -> Run<Arc<dyn Source>> {
    let (partition, cover) = Labels::Names(generator.symbols()).refine(budget)?;
    Ok(Arc::new(Custom { generator, partition: Arc::new(partition), classes: cover.concat() }))
}

impl<G: Generator> Source for Custom<G> {
    fn partition(&self) -> &Arc<Partition> {
        &self.partition
    }

    fn start(self: Arc<Self>, _: Direction, classes: u32, _: &Budget) -> Run<AnyLazy> {
        Ok(Arc::new(Running { custom: self, classes, states: Catalog::new() }))
    }
}

struct Running<G: Generator> {
    custom: Arc<Custom<G>>,
    classes: u32,
    states: Catalog<G::State>,
}

/// The work that one call into a user's code is taken to be.
const CALL: usize = 64;

impl<G: Generator> Lazy for Running<G> {
    fn class_count(&self) -> u32 {
        self.classes
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        for state in self.custom.generator.initial() {
            cx.meter.tick(CALL)?;
            out.push(self.states.intern(state, cx.meter.budget())?);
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
        let (first, mut edges) = (out.len(), Vec::new());
        self.custom.generator.successors(self.states.get(state), &mut edges);
        cx.meter.tick(CALL * (1 + edges.len()))?;
        for (symbol, target) in edges {
            let Some(&class) = self.custom.classes.get(symbol) else {
                panic!(
                    "a generator with {} symbols gave an edge on symbol {symbol}",
                    self.custom.classes.len()
                );
            };
            if wanted.is_none_or(|classes| classes.binary_search(&class).is_ok()) {
                out.push(Edge { class, target: self.states.intern(target, cx.meter.budget())? });
            }
        }
        out[first..].sort_unstable();
        Ok(())
    }

    fn has_silent(&self) -> bool {
        true
    }

    fn silent(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let mut targets = Vec::new();
        self.custom.generator.silent(self.states.get(state), &mut targets);
        cx.meter.tick(4 + CALL * targets.len())?;
        targets
            .into_iter()
            .try_for_each(|target| self.states.intern(target, cx.meter.budget()).map(|id| out.push(id)))
    }

    fn accepts(&self, state: State) -> bool {
        self.custom.generator.accepts(self.states.get(state))
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        strong == weak || {
            let (generator, strong, weak) =
                (&self.custom.generator, self.states.get(strong), self.states.get(weak));
            let is_stable = || {
                let mut targets = Vec::new();
                generator.silent(strong, &mut targets);
                targets.is_empty()
            };
            effort.work += 8;
            generator.key(strong).is_some_and(|key| generator.key(weak) == Some(key))
                && generator.subsumes(strong, weak)
                && is_stable()
        }
    }

    fn summary(&self, state: State) -> Summary {
        let key = self.custom.generator.key(self.states.get(state));
        Summary { key: key.map_or(state, |key| mix((key >> 32) as u32, key as u32)), ..Summary::default() }
    }

    fn estimate(&self, state: State) -> Estimate {
        Estimate { distance: self.custom.generator.distance(self.states.get(state)), chances: 1, burden: 0 }
    }

    fn memory(&self) -> usize {
        self.states.memory()
    }
}
