//! A sparser automaton for a small DFA, as a person would draw it.
//!
//! The DFA of `.*abc.*` falls back from each state on each mismatch, and those edges make its pattern long.
//! So first every edge also leads to each state that accepts only words of its target. That changes no
//! state's language (Denis, Lemay and Terlutte, "Residual Finite State Automata", call it saturation). Then
//! the edges between two states are dropped wherever the language does not need them.

use ahash::AHashSet;

use super::inclusions::Inclusions;
use crate::budget::{Budget, Meter, Run};
use crate::nfa::{Draft, Nfa, State};
use crate::util::ones;

/// A set of states, one to a bit.
type Set = u64;

/// The DFA is numbered breadth-first. There is nothing unless it is small.
pub(super) fn loosened(order: &Inclusions<'_>, budget: &Budget) -> Run<Option<Nfa>> {
    let (dfa, count, meter) = (order.dfa, order.dfa.state_count(), &mut budget.meter());
    if !(1..=Set::BITS as usize).contains(&count) {
        return Ok(None);
    }
    let classes = dfa.class_count() as usize;
    meter.afford((count * classes) as u64)?;
    let mut automaton = Loose { dfa, targets: vec![vec![0; classes]; count], allowed: vec![Set::MAX; count] };
    let edges =
        || dfa.states().flat_map(|state| dfa.edges(state).iter().map(move |edge| (state as usize, edge)));
    let within = Vec::from_iter(order.within.iter().map(|weak| weak.ones().map(|at| 1 << at).sum::<Set>()));
    edges().for_each(|(state, edge)| {
        automaton.targets[state][edge.class as usize] = within[edge.target as usize]
    });

    // Edges that fall back go first, and loops last. Of either kind, the farthest from the start go first.
    let mut pairs = Vec::new();
    for (source, row) in (0..).zip(&automaton.targets) {
        pairs
            .extend(ones(row.iter().fold(0, |all, targets| all | targets), 0).map(|target| (source, target)));
    }
    pairs.sort_by_key(|&(source, target): &(State, State)| {
        (source == target, source < target, !source, !target)
    });
    for (source, target) in pairs {
        automaton.allowed[source as usize] ^= 1 << target;
        if !automaton.is_whole(meter)? {
            automaton.allowed[source as usize] ^= 1 << target;
        }
    }
    let (initial, accepting) = (dfa.initial().to_vec(), dfa.accepting().collect());
    let mut draft = Draft { states: count as u32, edges: Vec::new(), initial, accepting };
    for (state, edge) in edges() {
        let targets = ones(automaton.after(state, edge.class as usize), 0);
        draft.edges.extend(targets.map(|target| (state as State, edge.class, target)));
    }
    draft.finish(dfa.class_count(), budget)?.trimmed(budget).map(Some)
}

/// Other edges on the states of a DFA.
struct Loose<'a> {
    dfa: &'a Nfa,
    /// By state and class.
    targets: Vec<Vec<Set>>,
    /// For each state, the targets that have not been dropped.
    allowed: Vec<Set>,
}

impl Loose<'_> {
    fn after(&self, state: usize, class: usize) -> Set {
        self.targets[state][class] & self.allowed[state]
    }

    /// Whether it accepts every word of the DFA.
    fn is_whole(&self, meter: &mut Meter<'_>) -> Run<bool> {
        let start = self.dfa.initial()[0];
        let (mut pending, mut seen) = (vec![(start, (1 as Set) << start)], AHashSet::new());
        while let Some((weak, states)) = pending.pop() {
            meter.tick((1 + self.dfa.edges(weak).len()) * (2 + states.count_ones() as usize / 4))?;
            if states == 0 || self.dfa.accepts(weak) && !ones(states, 0).any(|state| self.dfa.accepts(state))
            {
                return Ok(false);
            }
            for edge in self.dfa.edges(weak) {
                let next = ones(states, 0)
                    .fold(0, |all, state| all | self.after(state as usize, edge.class as usize));
                pending.extend(Some((edge.target, next)).filter(|&pair| seen.insert(pair)));
            }
        }
        Ok(true)
    }
}
