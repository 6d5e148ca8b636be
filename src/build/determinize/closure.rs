//! Closure: adds to a set every state that brings no new word, as far as a preorder can tell.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::Acceptors;
use super::schemes::{Element, Normalise};
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Edge, Nfa, Simulation, State, by_class};
use crate::util::ones;

/// Closes sets of the quotient's states under simulation: a state joins if the set accepts whenever
/// it does, and answers each of its edges. Different members may give the answers.
pub(super) struct SimulationClosure {
    simulation: Simulation,
    quotient: Arc<Nfa>,
    reversed: Nfa,
    /// The states without edges, which all accept.
    ends: Vec<State>,
}

impl SimulationClosure {
    pub(super) fn new(simulation: Simulation, quotient: Arc<Nfa>, budget: &Budget) -> Run<Self> {
        let ends = quotient.states().filter(|&state| quotient.edges(state).is_empty()).collect();
        Ok(SimulationClosure { simulation, reversed: quotient.reversed(budget)?, quotient, ends })
    }
}

impl Normalise for SimulationClosure {
    fn normalise(&self, states: &mut Vec<Element>, cx: &mut Context<'_>) -> Run<()> {
        let accepts = states.iter().any(|&state| self.quotient.accepts(state));
        let (mut edges, mut answered) = (cx.edges.take(), cx.words.take());
        // The successor of a closed set is long, but its few maximal members answer as much.
        let kept = self.simulation.keep_maximal(states, |block| block, &mut answered, &mut cx.meter)?;
        states[..kept].iter().for_each(|&state| edges.extend_from_slice(self.quotient.edges(state)));
        cx.meter.tick(4 * edges.len() + self.quotient.state_count() / 64)?;
        cx.meter.budget().sort_by(&mut edges, |a, b| a.class.cmp(&b.class))?;
        states.clone_from(&self.ends);
        // For each state, how many of its edges are answered.
        answered.clear();
        answered.resize(self.quotient.state_count(), 0);
        let mut below = vec![0u64; self.quotient.state_count().div_ceil(64)];
        for run in by_class(&edges) {
            for &Edge { target, .. } in run {
                cx.meter.tick(1 + below.len() / 4)?;
                below.iter_mut().zip(self.simulation.below(target)).for_each(|(word, row)| *word |= row);
            }
            for (base, word) in (0..).step_by(64).zip(&mut below) {
                for state in ones(std::mem::take(word), base) {
                    let entering = self.reversed.edges(state);
                    cx.meter.tick(2 + entering.len())?;
                    for &Edge { target: source, .. } in
                        entering.iter().filter(|edge| edge.class == run[0].class)
                    {
                        answered[source as usize] += 1;
                        if answered[source as usize] as usize == self.quotient.edges(source).len() {
                            states.push(source);
                        }
                    }
                }
            }
        }
        states.retain(|&state| accepts || !self.quotient.accepts(state));
        cx.edges.give(edges);
        cx.words.give(answered);
        Ok(())
    }
}

/// Closes sets of states under language inclusion, so that equal languages have equal sets.
///
/// A state's language is within a set's unless the state is among the [acceptors](Acceptors) of a
/// word that no member accepts. So the closure is what remains after removing every member of the
/// basis that the set does not meet.
pub(super) struct LanguageClosure {
    states: usize,
    basis: Vec<FixedBitSet>,
}

impl LanguageClosure {
    pub(super) fn new(nfa: &Nfa, budget: &Budget) -> Run<Self> {
        let mut acceptors = Acceptors::start(nfa, budget)?;
        acceptors.advance(u64::MAX, budget)?;
        Ok(LanguageClosure { states: nfa.state_count(), basis: acceptors.members(budget)? })
    }
}

impl Normalise for LanguageClosure {
    fn normalise(&self, states: &mut Vec<Element>, cx: &mut Context<'_>) -> Run<()> {
        let mut members = FixedBitSet::with_capacity(self.states);
        members.extend(states.drain(..).map(|state| state as usize));
        let mut excluded = FixedBitSet::with_capacity(self.states);
        for acceptors in &self.basis {
            cx.meter.tick(1 + self.states / 512)?;
            if acceptors.is_disjoint(&members) {
                excluded.union_with(acceptors);
            }
        }
        states.extend(excluded.zeroes().map(|state| state as State));
        Ok(())
    }
}
