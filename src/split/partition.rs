//! The three ways to divide an automaton into a sequence of components.
//!
//! Each component is a union of strongly connected ones, and no edge leads to an earlier one.

use ahash::AHashMap;

use super::component::part;
use super::min_cut::min_cut;
use super::{Attempt, indivisible};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::nfa::{Components, Nfa, State, by_class};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Partitioning {
    /// As long as it can, each component stays deterministic.
    Deterministic,
    /// The last component is deterministic when read backward, and the others as above.
    ReverseDeterministicRear,
    /// Two components with the fewest edges between them.
    MinimumCut,
}

/// At least two components, none of them empty.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Partition {
    pub(super) of_state: Vec<u32>,
    pub(super) count: u32,
}

impl Partitioning {
    pub(crate) const ALL: [Partitioning; 3] =
        [Partitioning::Deterministic, Partitioning::ReverseDeterministicRear, Partitioning::MinimumCut];

    pub(crate) fn name(self) -> &'static str {
        ["deterministic components", "reverse-deterministic rear", "minimum cut"][self as usize]
    }

    pub(crate) fn divide(self, nfa: &Nfa, budget: &Budget) -> Attempt<Partition> {
        budget.enter("finding a partition");
        let components = nfa.components(budget)?;
        if components.count < 2 {
            return Ok(Err(indivisible(nfa)));
        }
        let partition = match self {
            Partitioning::Deterministic => deterministic(nfa, budget)?,
            Partitioning::ReverseDeterministicRear => {
                let backward = deterministic(&nfa.reversed(budget)?, budget)?;
                let in_front = |state: State| backward.of_state[state as usize] > 0;
                let (front, numbers) = part(nfa, in_front, budget)?;
                let Partition { of_state, count } = deterministic(&front, budget)?;
                let place =
                    |state| if in_front(state) { of_state[numbers[state as usize] as usize] } else { count };
                Partition { of_state: nfa.states().map(place).collect(), count: count + 1 }
            }
            Partitioning::MinimumCut => {
                let in_front = min_cut(nfa, &components, budget)?;
                let place = |&component: &u32| u32::from(!in_front[component as usize]);
                Partition { of_state: components.of_state.iter().map(place).collect(), count: 2 }
            }
        };
        let reading = if self == Partitioning::Deterministic { "" } else { " when read backward" };
        Ok(if partition.count < 2 {
            Err(format!("the automaton is deterministic{reading}, so it is a single component"))
        } else {
            Ok(partition)
        })
    }
}

impl Partition {
    /// Whether `state` is outside the last component.
    pub(super) fn is_in_front(&self, state: State) -> bool {
        self.of_state[state as usize] + 1 < self.count
    }

    /// The states of each component, shortened if there are many.
    pub(crate) fn describe(&self) -> String {
        const SHOWN: usize = 8;
        let mut sizes = vec![0; self.count as usize];
        self.of_state.iter().for_each(|&component| sizes[component as usize] += 1);
        let last = sizes.pop().unwrap_or(0);
        let first: String = sizes.iter().take(SHOWN).map(|size| format!("{size} + ")).collect();
        let gap = if sizes.len() > SHOWN { "... + " } else { "" };
        format!("{} components of {first}{gap}{last} states", self.count)
    }
}

/// Puts each strongly connected component, in topological order, on the first level that follows
/// its predecessors and stays deterministic with it. Even levels are the deterministic components.
/// On an odd level, each nondeterministic strongly connected component stands alone.
fn deterministic(nfa: &Nfa, budget: &Budget) -> Run<Partition> {
    let Components { of_state, count } = nfa.components(budget)?;
    let component = |state: State| of_state[state as usize] as usize;
    budget.reserve(32 * count + 16 * nfa.edge_count())?;
    let mut meter = budget.meter();
    let (mut initial, mut branches) = (vec![0u32; count], vec![false; count]);
    nfa.initial().iter().for_each(|&state| initial[component(state)] += 1);
    // For each state and class with several targets, whether one is on the state's level yet.
    let mut forks: AHashMap<(State, Class), bool> = AHashMap::new();
    let mut incoming: Vec<Vec<(State, Class)>> = vec![Vec::new(); count];
    for state in nfa.states() {
        meter.tick(1 + 4 * nfa.edges(state).len())?;
        for run in by_class(nfa.edges(state)) {
            let mut inside = 0;
            for edge in run {
                if component(edge.target) == component(state) {
                    inside += 1;
                } else {
                    incoming[component(edge.target)].push((state, edge.class));
                }
            }
            branches[component(state)] |= inside > 1;
            if run.len() > 1 {
                forks.insert((state, run[0].class), inside > 0);
            }
        }
    }
    let (mut levels, mut next_start) = (vec![0u32; count], 0);
    for (at, incoming) in incoming.into_iter().enumerate().rev() {
        meter.tick(4 + 8 * incoming.len())?;
        let least = incoming.iter().map(|&(source, _)| levels[component(source)]).max().unwrap_or(0);
        if branches[at] || initial[at] > 1 {
            levels[at] = least | 1;
            continue;
        }
        let mut level = least.next_multiple_of(2).max(if initial[at] > 0 { next_start } else { 0 });
        let near = || incoming.iter().filter(|&&(source, _)| levels[component(source)] == level);
        let twice = near().zip(near().skip(1)).any(|(one, next)| one == next);
        if twice || near().any(|fork| forks.get(fork) == Some(&true)) {
            level += 2;
        } else {
            for &fork in near() {
                forks.entry(fork).and_modify(|taken| *taken = true);
            }
        }
        if initial[at] > 0 {
            next_start = level + 2;
        }
        levels[at] = level;
    }
    // Levels number no more than twice the components, so they are ranked by counting.
    let mut firsts = vec![0u32; 2 * count + 3];
    for &level in &levels {
        let slot = &mut firsts[level as usize + 1];
        *slot = if level % 2 == 0 { 1 } else { *slot + 1 };
    }
    (1..firsts.len()).for_each(|level| firsts[level] += firsts[level - 1]);
    let total = firsts[2 * count + 2];
    for level in levels.iter_mut().rev() {
        meter.tick(2)?;
        let (first, step) = (&mut firsts[*level as usize], *level % 2);
        *level = *first;
        *first += step;
    }
    Ok(Partition { of_state: nfa.states().map(|state| levels[component(state)]).collect(), count: total })
}
