//! The subset construction and the variants of van Glabbeek and Ploeger, "Five Determinisation
//! Algorithms".
//!
//! The input is trimmed first. Every set but the empty one then accepts some word, so what is built
//! is trimmed too.

mod acceptors;
mod adaptive;
mod closure;
mod compression;
mod schemes;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::budget::{Budget, Run};
use crate::nfa::Nfa;
pub(super) use acceptors::Acceptors;
pub(super) use adaptive::Adaptive;
use closure::{LanguageClosure, SimulationClosure};
use compression::{Compression, TransitionCompression, simulate};
use schemes::{Build, Identity, Transitions, start};

/// How an automaton is made deterministic. All give the same language; they differ in the number of
/// states, and in the time and memory that they take.
///
/// From the fewest states to the most, on any input: `LanguageClosure`; `SimulationClosure` and
/// `CompressedTransitionSets`, which give the same automaton; `Compression` and `TransitionSets`,
/// of which either can be smaller; `Subset`.
///
/// ```
/// use lazyfa::{Checker, Determinization, Language, Passes};
///
/// // The first branch covers the second, which only the plain subsets keep track of.
/// let language = Language::pattern("[ab]*|[ab]*a[ab]{9}")?;
/// let states = |algorithm| {
///     Checker::new().build(&language, Passes::new().determinize(algorithm)).map(|dfa| dfa.state_count())
/// };
/// assert!(states(Determinization::Subset)? > 1000);
/// assert_eq!(states(Determinization::Compression)?, 1);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Determinization {
    /// Starts as `Subset`. Once the sets far outnumber the states, it merges bisimilar states if
    /// those are many. Once they have cost as much as simulation does, it starts again as `Compression`.
    #[default]
    Auto,
    /// The plain subset construction.
    Subset,
    /// Sets of transitions in place of sets of states, so that sets with the same edges are one.
    TransitionSets,
    /// Adds to each set every state whose language it includes. The result is minimal, but deciding
    /// these inclusions can take exponential time.
    LanguageClosure,
    /// Adds to each set every state that it simulates.
    SimulationClosure,
    /// Drops from each set every state that another member simulates.
    Compression,
    /// Sets of transitions, without those that another member simulates.
    CompressedTransitionSets,
}

/// A trimmed DFA of the language of `nfa`, which has no epsilon edges, numbered breadth-first.
/// The result does not depend on `threads`, where 0 is every core.
pub(crate) fn determinize(
    nfa: &Nfa,
    algorithm: Determinization,
    threads: usize,
    budget: &Budget,
) -> Run<Nfa> {
    let nfa = trimmed(nfa, budget)?;
    let build = match algorithm {
        Determinization::Auto => return Adaptive::start(nfa, threads, budget)?.finish(),
        Determinization::Subset => start(nfa, Identity, threads, budget),
        Determinization::TransitionSets => start(Transitions::of(&nfa, budget)?, Identity, threads, budget),
        Determinization::LanguageClosure => {
            let closure = LanguageClosure::new(&nfa, budget)?;
            start(nfa, closure, threads, budget)
        }
        Determinization::SimulationClosure => {
            let (simulation, quotient) = simulate(&nfa, budget)?;
            start(quotient.clone(), SimulationClosure::new(simulation, quotient, budget)?, threads, budget)
        }
        Determinization::Compression => {
            let (simulation, quotient) = simulate(&nfa, budget)?;
            start(quotient, Compression(simulation), threads, budget)
        }
        Determinization::CompressedTransitionSets => {
            let (simulation, quotient) = simulate(&nfa, budget)?;
            let transitions = Transitions::of(&quotient, budget)?;
            start(transitions.clone(), TransitionCompression { transitions, simulation }, threads, budget)
        }
    };
    build?.finish(budget)
}

/// Starts the plain subset construction on `nfa`, in which every state accepts some word.
pub(super) fn plain_subsets(nfa: Nfa, threads: usize, budget: &Budget) -> Run<Build> {
    start(Arc::new(nfa), Identity, threads, budget)
}

/// A trimmed copy of `nfa`.
pub(super) fn trimmed(nfa: &Nfa, budget: &Budget) -> Run<Arc<Nfa>> {
    budget.reserve(nfa.memory())?;
    nfa.clone().trimmed(budget).map(Arc::new)
}
