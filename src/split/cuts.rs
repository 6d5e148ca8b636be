//! Finds the cuts of an automaton whose crossing symbols occur nowhere before the cut.
//!
//! The front of such a cut is closed under two rules: it holds the predecessors of its states, and
//! if a class occurs inside it, then it holds the target of each of its edges on that class. Both
//! rules only ever add states, so each set has a least closed superset. Every front is reached by
//! closing again and again, each time after adding an initial state or the targets of one class.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ahash::AHashSet;
use fixedbitset::FixedBitSet;

use super::component::size;
use crate::budget::{Budget, Meter, Run};
use crate::nfa::{Nfa, State};

/// The fronts of an automaton, in no useful order.
pub(super) struct Fronts {
    pub(super) found: Vec<FixedBitSet>,
    /// There can be exponentially many, so the search is bounded. This tells if it saw them all.
    pub(super) exhaustive: bool,
}

/// A closed set, with the distinct sets of states that its crossing classes lead to.
struct Closed {
    states: FixedBitSet,
    beyond: Vec<Vec<State>>,
}

/// The fronts with at least one crossing edge. Those that hold every initial state are sought
/// first, and among them those near half of the automaton.
pub(super) fn fronts(nfa: &Nfa, reversed: &Nfa, budget: &Budget) -> Run<Fronts> {
    let allowance = ((1 << 22) / (1 + size(nfa) + nfa.class_count() as usize)).clamp(64, 2048);
    let mut meter = budget.meter();
    let (mut seen, mut fronts) = (AHashSet::new(), Fronts { found: Vec::new(), exhaustive: true });
    let singles: Vec<Vec<State>> = nfa.initial().iter().map(|&state| vec![state]).collect();
    for seeds in [vec![nfa.initial().to_vec()], singles] {
        let mut sets = vec![Closed { states: FixedBitSet::new(), beyond: seeds.clone() }];
        let (mut queue, mut left) = (BinaryHeap::from([Reverse((0, 0))]), allowance);
        'search: while let Some(Reverse((_, at))) = queue.pop() {
            let base = std::mem::take(&mut sets[at].states);
            let mut steps = std::mem::take(&mut sets[at].beyond);
            if at > 0 {
                meter.tick(seeds.len())?;
                steps.extend(
                    seeds
                        .iter()
                        .filter(|seed| seed.iter().any(|&state| !base.contains(state as usize)))
                        .cloned(),
                );
            }
            for step in steps {
                if left == 0 {
                    fronts.exhaustive = false;
                    break 'search;
                }
                left -= 1;
                let states = base.ones().map(|state| state as State).chain(step).collect();
                let closed = close(states, nfa, reversed, &mut meter)?;
                if seen.insert(closed.states.clone()) {
                    fronts.found.extend((!closed.beyond.is_empty()).then(|| closed.states.clone()));
                    queue.push(Reverse((imbalance(&closed.states), sets.len())));
                    sets.push(closed);
                }
            }
        }
    }
    Ok(fronts)
}

/// The difference between the numbers of states in `front` and outside it.
pub(super) fn imbalance(front: &FixedBitSet) -> usize {
    front.len().abs_diff(2 * front.count_ones(..))
}

fn close(mut open: Vec<State>, nfa: &Nfa, reversed: &Nfa, meter: &mut Meter<'_>) -> Run<Closed> {
    meter.tick(nfa.class_count() as usize + nfa.state_count() / 16)?;
    let mut states = FixedBitSet::with_capacity(nfa.state_count());
    // For each class, its targets so far; `None` once it occurs inside.
    let mut targets = vec![Some(Vec::new()); nfa.class_count() as usize];
    while let Some(state) = open.pop() {
        if states.put(state as usize) {
            continue;
        }
        let edges = reversed.edges(state).len() + nfa.edges(state).len();
        meter.tick(2 + 2 * edges)?;
        meter.budget().grow(&mut open, edges)?;
        for edge in reversed.edges(state) {
            open.push(edge.target);
            open.extend(targets[edge.class as usize].take().into_iter().flatten());
        }
        for edge in nfa.edges(state) {
            targets[edge.class as usize].as_mut().unwrap_or(&mut open).push(edge.target);
        }
    }
    let mut beyond: Vec<Vec<State>> = targets.into_iter().flatten().filter(|set| !set.is_empty()).collect();
    for set in &mut beyond {
        meter.tick(4 * set.len())?;
        meter.budget().sort(set)?;
        set.dedup();
    }
    beyond.sort_unstable();
    beyond.dedup();
    Ok(Closed { states, beyond })
}
