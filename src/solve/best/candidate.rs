//! One construction in one direction, from the automaton to its finished complement.

use std::fmt;
use std::sync::Arc;

use super::floor::floor;
use crate::budget::{Budget, Run, Stop};
use crate::build::{self, Determinization};
use crate::error::{Error, Limit};
use crate::language::{Method, Passes};
use crate::lazy::{Direction, Stored, complement};
use crate::nfa::Nfa;
use crate::split::{self, Attempt, Gate, Partitioning, Recipe};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Construction {
    Powerset,
    Sequential(Partitioning),
    Gate,
}

/// A construction, on the automaton or on its reversal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate(Construction, Direction);

impl Candidate {
    /// Those of `method`, the powersets first.
    pub(super) fn all(method: Method) -> impl Iterator<Item = Candidate> {
        let sequential = Partitioning::ALL.map(Construction::Sequential);
        let constructions = [Construction::Powerset, Construction::Gate].into_iter().chain(sequential);
        constructions
            .flat_map(|construction| Direction::BOTH.map(|direction| Candidate(construction, direction)))
            .filter(move |candidate| method == Method::Best || candidate.method() == method)
    }

    pub(super) fn method(self) -> Method {
        match self {
            Candidate(Construction::Powerset, Direction::Forward) => Method::Forward,
            Candidate(Construction::Powerset, Direction::Backward) => Method::Reverse,
            Candidate(Construction::Sequential(_), _) => Method::Sequential,
            Candidate(Construction::Gate, _) => Method::Gate,
        }
    }

    pub(super) fn is_powerset(self) -> bool {
        self.0 == Construction::Powerset
    }
}

impl fmt::Display for Candidate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.method().name())?;
        if let Construction::Sequential(partitioning) = self.0 {
            write!(f, " by {}", partitioning.name())?;
        }
        f.write_str(if self.1 == Direction::Backward && !self.is_powerset() { ", reversed" } else { "" })
    }
}

/// How a candidate ended.
#[derive(Debug)]
pub(super) enum Outcome {
    /// With so many states, and how they came about.
    Finished(usize, Option<String>),
    Refused(String),
    /// It has at least so many states.
    Beaten(usize),
    /// It had built so many states.
    Outgrown(usize),
    Slow,
    Stopped(Stop),
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Finished(states, None) => write!(f, "{states} states"),
            Outcome::Finished(states, Some(how)) => write!(f, "{states} states, from {how}"),
            Outcome::Refused(reason) => write!(f, "does not apply: {reason}"),
            Outcome::Beaten(states) => write!(f, "stopped, as it needs at least {states} states"),
            Outcome::Outgrown(states) => write!(f, "given up at {states} states, far above the smallest"),
            Outcome::Slow => f.write_str("given up after far more work than the smallest took"),
            Outcome::Stopped(stop) => Error::from(*stop).fmt(f),
        }
    }
}

/// What all candidates work on.
pub(super) struct Job<'a> {
    /// The automaton in each direction.
    pub(super) nfas: [&'a Nfa; 2],
    pub(super) passes: Passes,
}

impl Job<'_> {
    /// The outcome, and the complement if there is one. It is of no use with more than `to_beat` states.
    pub(super) fn run(
        &self,
        Candidate(construction, direction): Candidate,
        to_beat: Option<usize>,
        budget: &Budget,
    ) -> Run<(Outcome, Option<Nfa>)> {
        let nfa = self.nfas[direction as usize];
        let built = match construction {
            Construction::Powerset => self.powerset(nfa, to_beat, budget)?.map(|nfa| (nfa, None)),
            Construction::Sequential(partitioning) => self.structured(nfa, to_beat, budget, |recipe| {
                split::sequential(nfa, partitioning, recipe, budget)
            })?,
            Construction::Gate => {
                self.structured(nfa, to_beat, budget, |recipe| match Gate::find(nfa, budget)? {
                    Ok(gate) => gate.complement(recipe, budget).map(Ok),
                    Err(reason) => Ok(Err(reason)),
                })?
            }
        };
        Ok(match built {
            Ok((nfa, how)) => {
                let nfa = if direction == Direction::Backward { nfa.reversed(budget)? } else { nfa };
                (Outcome::Finished(nfa.state_count(), how), Some(nfa))
            }
            Err(outcome) => (outcome, None),
        })
    }

    fn powerset(&self, nfa: &Nfa, to_beat: Option<usize>, budget: &Budget) -> Run<Result<Nfa, Outcome>> {
        // To reduce a deterministic automaton is to minimise it.
        let minimization = self.passes.minimize.or(self.passes.reduce.then(Default::default));
        budget.reserve(nfa.memory())?;
        let mut source = Arc::new(Stored::of(Arc::new(nfa.clone()), budget)?);
        if let Some(most) = to_beat
            && let Some(least) = floor(&source, minimization.is_some(), most, budget)?
        {
            return Ok(Err(Outcome::Beaten(least)));
        }
        if let Some(minimization) = minimization {
            // The complement of a minimal DFA is minimal.
            let minimal = build::minimize(nfa, minimization, Determinization::Auto, 1, budget)?;
            source = Arc::new(Stored::of(Arc::new(minimal), budget)?);
        }
        build::materialise(&*complement::powerset(source, budget), budget).map(Ok)
    }

    fn structured(
        &self,
        nfa: &Nfa,
        to_beat: Option<usize>,
        budget: &Budget,
        make: impl FnOnce(&Recipe) -> Attempt<split::Complement>,
    ) -> Run<Result<(Nfa, Option<String>), Outcome>> {
        /// How far trimming, minimisation and reduction are trusted to shrink an automaton.
        const SHRINKAGE: usize = 16;
        let ceiling = to_beat.map(|states| SHRINKAGE * states + 4 * nfa.state_count() + 1024);
        let recipe = Recipe { smallest: true, on_demand: false, ceiling, ..self.passes.recipe() };
        let result = make(&recipe).and_then(|attempt| match attempt {
            Ok(split::Complement { generator, description, .. }) => {
                let built = recipe.build(&*generator, budget)?;
                drop(generator);
                let nfa = if self.passes.reduce { build::reduce(&built, budget)? } else { built };
                Ok(Ok((nfa, Some(description))))
            }
            Err(reason) => Ok(Err(Outcome::Refused(reason))),
        });
        match (result, ceiling) {
            (Err(Stop::Limit(Limit::States)), Some(states)) if recipe.outgrown.get() => {
                Ok(Err(Outcome::Outgrown(states)))
            }
            (result, _) => result,
        }
    }
}
