//! The two sides of a cut, and the conditions on its gates, decided by searches.

use std::sync::Arc;

use ahash::{AHashMap, AHashSet};
use fixedbitset::FixedBitSet;

use super::component::{part, size};
use super::race::race;
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{AnyLazy, Stored, complement};
use crate::nfa::{Nfa, State};
use crate::search::find_word;

/// What must hold of every two gates with the same symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    /// Their targets are reached through that symbol by the same words.
    Equal,
    /// If some word reaches both gates, their targets accept the same words.
    Disjoint,
}

/// An edge across a cut, with its states numbered within their sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Crossing {
    pub(super) class: Class,
    pub(super) target: State,
    pub(super) source: State,
}

pub(super) struct Sides {
    pub(super) front: Nfa,
    pub(super) rear: Nfa,
    /// In ascending order.
    pub(super) gates: Vec<Crossing>,
}

impl Sides {
    pub(super) fn of(nfa: &Nfa, in_front: &FixedBitSet, budget: &Budget) -> Run<Self> {
        let (front, sources) = part(nfa, |state| in_front.contains(state as usize), budget)?;
        let (rear, targets) = part(nfa, |state| !in_front.contains(state as usize), budget)?;
        let (mut meter, mut gates) = (budget.meter(), Vec::new());
        for state in in_front.ones() {
            let edges = nfa.edges(state as State);
            meter.tick(1 + edges.len())?;
            budget.grow(&mut gates, edges.len())?;
            gates.extend(edges.iter().filter(|edge| !in_front.contains(edge.target as usize)).map(|edge| {
                Crossing { class: edge.class, target: targets[edge.target as usize], source: sources[state] }
            }));
        }
        budget.sort(&mut gates)?;
        Ok(Sides { front, rear, gates })
    }

    /// The gates of each symbol.
    pub(super) fn by_symbol(&self) -> impl Iterator<Item = &[Crossing]> {
        self.gates.chunk_by(|a, b| a.class == b.class)
    }

    pub(super) fn meet(&self, condition: Condition, budget: &Budget) -> Run<bool> {
        let backward = self.front.reversed(budget)?;
        let (mut prefixes, mut suffixes) = (Slices::new(&backward, budget), Slices::new(&self.rear, budget));
        let (mut meter, mut checked) = (budget.meter(), AHashSet::new());
        for gates in self.by_symbol() {
            meter.tick(8 * gates.len())?;
            let entry = |run: &[Crossing]| (run[0].target, run.iter().map(|gate| gate.source).collect());
            let entries: Vec<(State, Vec<State>)> =
                gates.chunk_by(|a, b| a.target == b.target).map(entry).collect();
            if !checked.insert(entries.clone()) {
                continue;
            }
            // Equality is transitive, so one entry is compared with the rest.
            let firsts = if condition == Condition::Equal { 1 } else { entries.len() };
            for (at, (target, sources)) in entries.iter().enumerate().take(firsts) {
                for (other_target, other_sources) in &entries[at + 1..] {
                    meter.tick(8 + sources.len() + other_sources.len())?;
                    let holds = match condition {
                        Condition::Equal => prefixes.are_equal(sources, other_sources)?,
                        Condition::Disjoint => {
                            !prefixes.overlap(sources, other_sources)?
                                || suffixes.are_equal(&[*target], &[*other_target])?
                        }
                    };
                    if !holds {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}

/// A language and its complement, as generators for each direction.
type Forms = [[AnyLazy; 2]; 2];

/// The languages of one automaton from several sets of initial states.
struct Slices<'a> {
    nfa: &'a Nfa,
    made: AHashMap<Vec<State>, Forms>,
    budget: &'a Budget,
}

impl<'a> Slices<'a> {
    fn new(nfa: &'a Nfa, budget: &'a Budget) -> Self {
        Slices { nfa, made: AHashMap::new(), budget }
    }

    fn forms(&mut self, initial: &[State]) -> Run<Forms> {
        if let Some(forms) = self.made.get(initial) {
            return Ok(forms.clone());
        }
        let budget = self.budget;
        budget.reserve(self.nfa.memory())?;
        let slice = self.nfa.clone().starting_in(initial.to_vec()).trimmed(budget)?;
        let both = |nfa: Nfa| {
            let stored = Arc::new(Stored::of(Arc::new(nfa), budget)?);
            Run::Ok([stored.clone() as AnyLazy, complement::powerset(stored, budget)])
        };
        let forms = [both(slice.reversed(budget)?)?, both(slice)?];
        Ok(self.made.entry(initial.to_vec()).or_insert(forms).clone())
    }

    fn overlap(&mut self, one: &[State], other: &[State]) -> Run<bool> {
        let ([[one, _], _], [[other, _], _]) = (self.forms(one)?, self.forms(other)?);
        Ok(find_word(vec![one, other], self.budget)?.is_some())
    }

    fn are_equal(&mut self, one: &[State], other: &[State]) -> Run<bool> {
        if one == other {
            return Ok(true);
        }
        let (one, other) = (self.forms(one)?, self.forms(other)?);
        for (small, large) in [(&one, &other), (&other, &one)] {
            let search = |at: usize, budget: &Budget| {
                find_word(vec![small[at][0].clone(), large[at][1].clone()], budget)
            };
            if race((2, 0), size(self.nfa), self.budget, search)?[0].1.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
