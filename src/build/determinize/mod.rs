//! The subset construction and the variants of van Glabbeek and Ploeger, "Five Determinisation
//! Algorithms".
//!
//! The input is trimmed first. Every set but the empty one then accepts some word, so what is built
//! is trimmed too.

mod closure;
mod compression;
mod schemes;
#[cfg(test)]
mod tests;

use super::materialise::Materialisation;
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::nfa::{Nfa, Simulation};
use closure::{LanguageClosure, SimulationClosure};
use compression::{Compression, TransitionCompression};
use schemes::{Identity, Normalise, Normalised, Scheme, Transitions};

/// How an automaton is made deterministic. All give the same language; they differ in the number of
/// states, and in the time and memory that they take.
///
/// From the fewest states to the most, on any input: `LanguageClosure`; `SimulationClosure` and
/// `CompressedTransitionSets`, which give the same automaton; `Compression` and `TransitionSets`,
/// of which either can be smaller; `Subset`.
///
/// ```
/// assert_eq!(lazyfa::Determinization::default(), lazyfa::Determinization::Auto);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Determinization {
    /// Starts as `Subset`. Once the sets far outnumber the states and have cost as much as
    /// simulation does, it starts again as `Compression`.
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
    budget.reserve(nfa.memory())?;
    let nfa = &nfa.clone().trimmed(budget)?;
    let builder = Builder { threads, budget };
    match algorithm {
        Determinization::Auto => builder.adaptive(nfa),
        Determinization::Subset => builder.build(nfa, Identity),
        Determinization::TransitionSets => builder.build(&Transitions::of(nfa, budget)?, Identity),
        Determinization::LanguageClosure => builder.build(nfa, LanguageClosure::new(nfa, budget)?),
        Determinization::SimulationClosure => {
            let (simulation, quotient) = simulate(nfa, budget)?;
            builder.build(&quotient, SimulationClosure::new(&simulation, &quotient, budget)?)
        }
        Determinization::Compression => {
            let (simulation, quotient) = simulate(nfa, budget)?;
            builder.build(&quotient, Compression::new(&simulation, budget)?)
        }
        Determinization::CompressedTransitionSets => {
            let (simulation, quotient) = simulate(nfa, budget)?;
            let transitions = &Transitions::of(&quotient, budget)?;
            let targets = Compression::new(&simulation, budget)?;
            builder.build(transitions, TransitionCompression { transitions, targets })
        }
    }
}

/// The simulation on `nfa` and the quotient by it.
fn simulate(nfa: &Nfa, budget: &Budget) -> Run<(Simulation, Nfa)> {
    budget.enter("computing simulation");
    let simulation = Simulation::of(nfa, budget)?;
    let quotient = simulation.quotient(nfa, budget)?;
    Ok((simulation, quotient))
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    threads: usize,
    budget: &'a Budget,
}

impl Builder<'_> {
    fn build(self, scheme: &impl Scheme, function: impl Normalise + Send) -> Run<Nfa> {
        let generator = Normalised::new(scheme, function, self.budget);
        Materialisation::start(&generator, self.threads, self.budget)?.finish(self.budget)
    }

    /// Builds plain subsets in rounds. After each, simulation may spend what they have cost so far.
    fn adaptive(self, nfa: &Nfa) -> Run<Nfa> {
        const GROWTH: usize = 3;
        let counted = self.budget.with_quota(u64::MAX);
        let generator = Normalised::new(nfa, Identity, self.budget);
        let mut plain = Materialisation::start(&generator, self.threads, &counted)?;
        let mut states = self.budget.thresholds.pick(2 * nfa.state_count() + 64, 1);
        while !plain.advance(states, &counted)? {
            states = states.saturating_mul(GROWTH);
            let allowance = self.budget.thresholds.pick(1, 16) * counted.spent();
            let (simulation, quotient) = match simulate(nfa, &self.budget.with_quota(allowance)) {
                Ok(found) => found,
                // If an outer quota is what ran out, the next round fails too.
                Err(Stop::Quota) => continue,
                // The subsets may well fit where a bit for each pair of states does not.
                Err(Stop::Limit(Limit::Memory)) => break,
                Err(stop) => return Err(stop),
            };
            let compression = Compression::new(&simulation, self.budget)?;
            if compression.is_idle() && quotient.state_count() == nfa.state_count() {
                break;
            }
            drop(plain);
            drop(generator);
            return self.build(&quotient, compression);
        }
        plain.finish(self.budget)
    }
}
