//! Splits an automaton into components, and assembles their complements into one generator.
//!
//! The constructions are those of Holík, Lengál, Major, Štěpková and Strejček, "On Complementation
//! of Nondeterministic Finite Automata without Full Determinization"; the choice of partitions
//! follows its appendix F. Every automaton that comes in is trimmed and has no epsilon edges.

mod component;
mod conditions;
mod cuts;
#[cfg(test)]
pub(crate) mod fixtures;
mod forks;
mod gate;
mod min_cut;
mod partition;
mod race;
mod sequential;
#[cfg(test)]
mod tests;

use std::cell::Cell;

use crate::budget::{Budget, Run, Stop};
use crate::build::Materialisation;
use crate::error::Limit;
use crate::lazy::{AnyLazy, Lazy};
use crate::nfa::Nfa;
pub(crate) use forks::{suggests_gate, suggests_sequential};
pub(crate) use gate::Gate;
pub(crate) use partition::Partitioning;
pub(crate) use sequential::{cheapest_sequential, sequential};

/// How the components are treated. By default as few as possible are built.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    /// Whether a gate's components are built both ways, to keep the smaller.
    pub(crate) smallest: bool,
    /// Whether each powerset is built and minimised.
    pub(crate) minimize: bool,
    /// Whether the sequential complement is built one component at a time, and reduced each time.
    pub(crate) reduce: bool,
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
}

/// A result, or the condition that the automaton does not meet.
pub(crate) type Attempt<T> = Run<Result<T, String>>;

/// The first partition of `nfa` for the sequential complement, for people.
pub(crate) fn describe_sequential(nfa: &Nfa, budget: &Budget) -> Attempt<String> {
    let mut refusal = String::new();
    for partitioning in Partitioning::ALL {
        match partitioning.divide(nfa, budget)? {
            Ok(partition) => return Ok(Ok(format!("{}, {}", partitioning.name(), partition.describe()))),
            Err(reason) => refusal = reason,
        }
    }
    Ok(Err(refusal))
}

/// The partition of `nfa` for the gate complement, for people.
pub(crate) fn describe_gate(nfa: &Nfa, budget: &Budget) -> Attempt<String> {
    Ok(Gate::find_either_way(nfa, budget)?.map(|gate| gate.describe()))
}

/// Why neither method applies to an automaton with at most one strongly connected component.
fn indivisible(nfa: &Nfa) -> String {
    match nfa.state_count() {
        0 => "the language is empty, so there are no states to divide".into(),
        _ => "the automaton is strongly connected, so no cut has all its edges leading one way".into(),
    }
}
