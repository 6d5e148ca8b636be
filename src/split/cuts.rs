//! Finds the cuts of an automaton whose crossing symbols occur nowhere before the cut.
//!
//! The front of such a cut is closed under two rules: it holds the predecessors of its states, and
//! if a class occurs inside it, then it holds the target of each of its edges on that class. Both
//! rules only ever add states, so each set has a least closed superset. Every front is reached by
//! closing again and again, each time after adding an initial state or the targets of one class.
//!
//! Most steps swallow the whole automaton. The class or state of such a step is *fatal* for all
//! supersets too, so a later closure that takes it in is dropped at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ahash::AHashSet;
use fixedbitset::FixedBitSet;

use super::component::size;
use crate::alphabet::Class;
use crate::budget::{Budget, Meter, Run};
use crate::nfa::{Nfa, State};

/// The fronts of an automaton, in no useful order.
pub(super) struct Fronts {
    pub(super) found: Vec<FixedBitSet>,
    /// There can be exponentially many, so the search is bounded. This tells if it saw them all.
    pub(super) exhaustive: bool,
}

/// States to be added, and the crossing classes that lead to exactly these.
struct Step {
    states: Vec<State>,
    classes: Vec<Class>,
}

/// A closed set, with a step for its crossing classes.
#[derive(Default)]
struct Closed {
    states: FixedBitSet,
    steps: Vec<Step>,
}

/// What no superset of some closed set can have inside without being the whole automaton.
#[derive(Clone, Default)]
struct Fatal {
    states: FixedBitSet,
    classes: FixedBitSet,
}

/// The fronts with at least one crossing edge. Those that hold every initial state are sought
/// first, and among them those near half of the automaton.
pub(super) fn fronts(nfa: &Nfa, reversed: &Nfa, budget: &Budget) -> Run<Fronts> {
    let pass = 1 + size(nfa) + nfa.class_count() as usize;
    let most = ((1 << 22) / pass).clamp(64, 2048);
    let (mut seen, mut fronts) = (AHashSet::new(), Fronts { found: Vec::new(), exhaustive: true });
    let seed = |states: &[State]| Step { states: states.to_vec(), classes: Vec::new() };
    for seeds in [vec![seed(nfa.initial())], nfa.initial().chunks(1).map(seed).collect()] {
        let counted = budget.with_quota(u64::MAX);
        let mut meter = counted.meter();
        // Each set waits with the number of what is fatal for the set that it came from.
        let (mut sets, mut lessons) = (vec![Closed::default()], vec![Fatal::default()]);
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
        'search: while let Some(Reverse((_, at, lesson))) = queue.pop() {
            let (base, mut fatal) = (std::mem::take(&mut sets[at]), lessons[lesson].clone());
            meter.tick(seeds.len())?;
            let is_new =
                |step: &&Step| step.states.iter().any(|&state| !base.states.contains(state as usize));
            for step in base.steps.iter().chain(seeds.iter().filter(is_new)) {
                if sets.len() > most || meter.spent() > (4 * most * pass) as u64 {
                    fronts.exhaustive = false;
                    break 'search;
                }
                let states =
                    base.states.ones().map(|state| state as State).chain(step.states.iter().copied());
                let Some(closed) = close(states.collect(), [nfa, reversed], &fatal, &mut meter)? else {
                    step.classes.iter().for_each(|&class| fatal.classes.grow_and_insert(class as usize));
                    if let [state] = step.states[..] {
                        fatal.states.grow_and_insert(state as usize);
                    }
                    continue;
                };
                if seen.insert(closed.states.clone()) {
                    fronts.found.extend((!closed.steps.is_empty()).then(|| closed.states.clone()));
                    queue.push(Reverse((imbalance(&closed.states), sets.len(), lessons.len())));
                    sets.push(closed);
                }
            }
            lessons.push(fatal);
        }
    }
    Ok(fronts)
}

/// The difference between the numbers of states in `front` and outside it.
pub(super) fn imbalance(front: &FixedBitSet) -> usize {
    front.len().abs_diff(2 * front.count_ones(..))
}

/// The least closed set with the `open` states, unless that is the whole automaton.
fn close(
    mut open: Vec<State>,
    [nfa, reversed]: [&Nfa; 2],
    fatal: &Fatal,
    meter: &mut Meter<'_>,
) -> Run<Option<Closed>> {
    meter.tick(open.len() + nfa.class_count() as usize + nfa.state_count() / 16)?;
    let mut states = FixedBitSet::with_capacity(nfa.state_count());
    // For each class, its targets so far; `None` once it occurs inside.
    let mut targets = vec![Some(Vec::new()); nfa.class_count() as usize];
    while let Some(state) = open.pop() {
        if fatal.states.contains(state as usize) {
            return Ok(None);
        }
        if states.put(state as usize) {
            continue;
        }
        let edges = reversed.edges(state).len() + nfa.edges(state).len();
        meter.tick(2 + 2 * edges)?;
        meter.budget().grow(&mut open, edges)?;
        for edge in reversed.edges(state) {
            open.push(edge.target);
            if let Some(waiting) = targets[edge.class as usize].take() {
                if fatal.classes.contains(edge.class as usize) {
                    return Ok(None);
                }
                open.extend(waiting);
            }
        }
        for edge in nfa.edges(state) {
            targets[edge.class as usize].as_mut().unwrap_or(&mut open).push(edge.target);
        }
    }
    let mut beyond = Vec::new();
    for (class, set) in (0..).zip(targets) {
        if let Some(mut set) = set.filter(|set| !set.is_empty()) {
            meter.tick(4 * set.len())?;
            meter.budget().sort(&mut set)?;
            set.dedup();
            beyond.push((set, class));
        }
    }
    beyond.sort_unstable();
    let step = |run: &[(Vec<State>, Class)]| Step {
        states: run[0].0.clone(),
        classes: run.iter().map(|&(_, class)| class).collect(),
    };
    let steps = beyond.chunk_by(|a, b| a.0 == b.0).map(step).collect();
    Ok((!states.is_full()).then_some(Closed { states, steps }))
}
