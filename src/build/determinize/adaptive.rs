//! The default determinisation: plain subsets, until they have cost as much as simulation does.
//!
//! The quotient by bisimulation, and then simulation, are tried at fixed numbers of states, with the
//! work counted until then as their quota. Nothing of that depends on the clock or on threads, so
//! neither does the result.

use std::sync::Arc;

use super::compression::{Compression, simulate};
use super::schemes::{Build, Identity, start};
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::nfa::Nfa;

/// The factor in states between two attempts at simulation.
const GROWTH: usize = 3;

/// A determinisation that can pause.
pub(in crate::build) struct Adaptive {
    nfa: Arc<Nfa>,
    threads: usize,
    build: Build,
    /// Counts the work of the builds, without that of bisimulation and simulation.
    counted: Budget,
    budget: Budget,
    /// The number of states at which simulation is next tried.
    next_attempt: usize,
    /// Whether the quotient by bisimulation has been computed.
    merged: bool,
}

impl Adaptive {
    /// `nfa` is trimmed.
    pub(in crate::build) fn start(nfa: Arc<Nfa>, threads: usize, budget: &Budget) -> Run<Self> {
        let counted = budget.with_quota(u64::MAX);
        Ok(Adaptive {
            build: start(nfa.clone(), Identity, threads, &counted)?,
            next_attempt: budget.thresholds.pick(2 * nfa.state_count() + 64, 1),
            budget: budget.clone(),
            merged: false,
            nfa,
            threads,
            counted,
        })
    }

    /// Builds until the sets far outnumber the states. Returns whether the DFA is complete.
    pub(in crate::build) fn begin(&mut self) -> Run<bool> {
        self.build.advance(self.next_attempt, &self.counted)
    }

    /// Builds a share more. Returns whether the DFA is complete.
    pub(in crate::build) fn step(&mut self) -> Run<bool> {
        if self.build.expanded() == self.next_attempt {
            self.next_attempt = self.next_attempt.saturating_mul(GROWTH);
            self.try_simulation()?;
        }
        self.build.advance(self.build.next_pause(&self.budget).min(self.next_attempt), &self.counted)
    }

    pub(in crate::build) fn finish(mut self) -> Run<Nfa> {
        while !self.build.is_complete() {
            self.step()?;
        }
        self.build.finish(&self.counted)
    }

    /// Starts again on the quotient by bisimulation, if that is much smaller. It costs far less than
    /// simulation, which then has less to do too.
    fn merge(&mut self, allowance: u64) -> Run<()> {
        if !self.merged {
            self.budget.reserve(self.nfa.memory())?;
            let quotient = (*self.nfa).clone().merged(&self.budget.with_quota(allowance))?;
            self.merged = true;
            if 8 * quotient.state_count() <= 7 * self.nfa.state_count() {
                self.nfa = Arc::new(quotient);
                self.build = start(self.nfa.clone(), Identity, self.threads, &self.counted)?;
            }
        }
        Ok(())
    }

    fn try_simulation(&mut self) -> Run<()> {
        let allowance = self.budget.thresholds.pick(1, 16) * self.counted.spent();
        match self.merge(allowance).and_then(|()| simulate(&self.nfa, &self.budget.with_quota(allowance))) {
            Ok((simulation, _)) if simulation.is_identity() => {}
            Ok((simulation, quotient)) => {
                self.build = start(quotient, Compression(simulation), self.threads, &self.counted)?;
            }
            // If an outer quota is what ran out, the build is about to fail too.
            Err(Stop::Quota) => return Ok(()),
            // The subsets may well fit where a bit for each pair of states does not.
            Err(Stop::Limit(Limit::Memory)) => {}
            Err(stop) => return Err(stop),
        }
        self.next_attempt = usize::MAX;
        Ok(())
    }
}
