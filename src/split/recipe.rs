//! What the constructions are asked to do, and what they give.

use std::cell::Cell;

use crate::budget::{Budget, Run, Stop};
use crate::build::Materialisation;
use crate::error::Limit;
use crate::lazy::{AnyLazy, Lazy};
use crate::nfa::Nfa;

/// How the components are treated.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    /// Whether a gate's components are built both ways, to keep the smaller.
    pub(crate) smallest: bool,
    /// Whether each powerset is built and minimised.
    pub(crate) minimize: bool,
    /// Whether the sequential complement is built one component at a time, and reduced each time.
    pub(crate) reduce: bool,
    /// Whether a rear whose reverse complement is dear is expanded forward on demand instead.
    pub(crate) on_demand: bool,
    /// The most states that any one automaton may have while it is built.
    pub(crate) ceiling: Option<usize>,
    /// Set when the ceiling ends a build, which then fails with [`Limit::States`].
    pub(crate) outgrown: Cell<bool>,
}

impl Recipe {
    /// The trimmed automaton of `generator`.
    pub(crate) fn build(&self, generator: &dyn Lazy, budget: &Budget) -> Run<Nfa> {
        let mut build = Materialisation::start(generator, 1, budget)?;
        if !build.advance(self.ceiling.unwrap_or(usize::MAX), budget)? {
            self.outgrown.set(true);
            return Err(Stop::Limit(Limit::States));
        }
        build.finish(budget)?.trimmed(budget)
    }
}

/// A complement that is ready to be expanded.
pub(crate) struct Complement {
    pub(crate) generator: AnyLazy,
    /// The partition, the variant and the states built for components, for people.
    pub(crate) description: String,
    pub(crate) rear_on_demand: bool,
}

/// A result, or the condition that the automaton does not meet.
pub(crate) type Attempt<T> = Run<Result<T, String>>;

/// Why neither method applies to an automaton with at most one strongly connected component.
pub(super) fn indivisible(nfa: &Nfa) -> String {
    match nfa.state_count() {
        0 => "the language is empty, so there are no states to divide".into(),
        _ => "the automaton is strongly connected, so no cut has all its edges leading one way".into(),
    }
}
