//! Compression: drops from a set whatever another of its members simulates.
//!
//! It works on the quotient by simulation, where no two states simulate each other, so the maximal
//! members are well defined and accept all that the set does.

use std::sync::Arc;

use super::schemes::{Element, Normalise, Transitions};
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Nfa, Simulation};

/// Compresses sets of blocks, which are the states of the quotient.
pub(super) struct Compression(pub(super) Simulation);

impl Normalise for Compression {
    #[inline]
    fn normalise(&self, blocks: &mut Vec<Element>, cx: &mut Context<'_>) -> Run<()> {
        let mut scratch = cx.words.take();
        let kept = self.0.keep_maximal(blocks, |block| block, &mut scratch, &mut cx.meter)?;
        blocks.truncate(kept);
        cx.words.give(scratch);
        Ok(())
    }
}

/// Compresses sets of the quotient's transitions. Only those of one class are compared.
pub(super) struct TransitionCompression {
    pub(super) transitions: Arc<Transitions>,
    pub(super) simulation: Simulation,
}

impl Normalise for TransitionCompression {
    fn normalise(&self, elements: &mut Vec<Element>, cx: &mut Context<'_>) -> Run<()> {
        cx.meter.tick(4 * elements.len())?;
        cx.meter.budget().sort(elements)?;
        elements.dedup();
        let class = |element| self.transitions.get(element).map(|edge| edge.class);
        // Acceptance is alone in its run, so it is never asked for a target.
        let target = |element| self.transitions.get(element).map_or(0, |edge| edge.target);
        let (mut from, mut kept, mut scratch) = (0, 0, cx.words.take());
        while let Some(&first) = elements.get(from) {
            let run = elements[from..].iter().take_while(|&&element| class(element) == class(first)).count();
            let alike = &mut elements[from..from + run];
            let maximal = self.simulation.keep_maximal(alike, target, &mut scratch, &mut cx.meter)?;
            elements.copy_within(from..from + maximal, kept);
            (from, kept) = (from + run, kept + maximal);
        }
        elements.truncate(kept);
        cx.words.give(scratch);
        Ok(())
    }
}

/// The simulation on `nfa` and the quotient by it.
pub(super) fn simulate(nfa: &Nfa, budget: &Budget) -> Run<(Simulation, Arc<Nfa>)> {
    budget.enter("computing simulation");
    let simulation = Simulation::of(nfa, budget)?;
    let quotient = simulation.quotient(nfa, budget)?;
    Ok((simulation, Arc::new(quotient)))
}
