//! Comparing sets of states by simulation (Abdulla, Chen, Holík, Mayr and Vojnar, "When
//! Simulation Meets Antichains").
//!
//! A state accepts the words of every state that it simulates. So a set needs only its maximal
//! members, and accepts the words of any set whose members are each simulated by one of its own.

use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Nfa, Simulation, State};
use crate::sets::{Signature, Signer};

/// The simulation order on the states of a quotient automaton.
#[derive(Debug)]
pub(crate) struct Dominance {
    simulation: Simulation,
    /// For each state, that of the set of states that it simulates.
    signatures: Vec<Signature>,
}

impl Dominance {
    /// `simulation` was computed on `nfa`. Returns the order on its quotient, and that quotient.
    pub(crate) fn on_quotient(simulation: Simulation, nfa: &Nfa, budget: &Budget) -> Run<(Self, Nfa)> {
        let quotient = simulation.quotient(nfa, budget)?;
        budget.reserve(quotient.state_count() * size_of::<Signature>())?;
        let (signer, mut meter) = (Signer::new(quotient.state_count(), budget.thresholds), budget.meter());
        let mut signatures = vec![Signature::EMPTY; quotient.state_count()];
        for (state, signature) in (0..).zip(&mut signatures) {
            let mut work = 2;
            simulation.for_each_below(state, |weaker| {
                signer.add(signature, weaker);
                work += 1;
            });
            meter.tick(if work > 3 { work + quotient.state_count() / 128 } else { work })?;
        }
        Ok((Dominance { simulation, signatures }, quotient))
    }

    /// The state of the quotient that a state of the original automaton became.
    pub(crate) fn image(&self, state: State) -> State {
        self.simulation.block_of(state)
    }

    #[inline]
    pub(super) fn simulates(&self, strong: State, weak: State) -> bool {
        self.simulation.block_simulates(strong, weak)
    }

    #[inline]
    pub(super) fn signature(&self, state: State) -> Signature {
        self.signatures[state as usize]
    }

    /// Leaves only the maximal `states`, each once.
    pub(super) fn compress(&self, states: &mut Vec<State>, cx: &mut Context<'_>) -> Run<()> {
        cx.meter.tick(2 * states.len())?;
        cx.meter.budget().sort(states)?;
        states.dedup();
        let mut scratch = cx.words.take();
        let kept = self.simulation.keep_maximal(states, |state| state, &mut scratch, &mut cx.meter)?;
        states.truncate(kept);
        cx.words.give(scratch);
        Ok(())
    }

    pub(crate) fn memory(&self) -> usize {
        self.simulation.memory() + size_of_val(&*self.signatures)
    }
}
