//! The minimal automaton of a partial DFA, by partition refinement in O(m log n).
//!
//! This is Hopcroft's algorithm as Valmari and Lehtinen adapt it in "Efficient Minimization of DFAs
//! with Partial Transition Functions": dead states are set aside, every first block is a splitter,
//! and after that only the smaller part of a split is. Where they keep a second partition, of the
//! edges, a splitter's edges are grouped by class as it is used, which needs far less memory.

use fixedbitset::FixedBitSet;

use crate::budget::{Budget, Run};
use crate::nfa::{Block, Buckets, Edge, Nfa, Refinable, Split, State, UNREACHABLE};

/// The minimal DFA of the language of `dfa`, which is deterministic and may be partial.
///
/// The result is trimmed, and numbered breadth-first with each state's edges taken by class, so
/// equal languages over the same classes give equal automata.
pub(crate) fn minimize_dfa(dfa: &Nfa, budget: &Budget) -> Run<Nfa> {
    debug_assert!(dfa.is_deterministic());
    budget.enter("minimising");
    let (partition, live) = equivalent_states(dfa, budget)?;
    let mut meter = budget.meter();
    budget.reserve(partition.block_count() * size_of::<State>())?;
    let mut numbers = vec![UNREACHABLE; partition.block_count()];
    let mut order: Vec<State> = Vec::with_capacity(partition.block_count());
    let mut number = |state: State, order: &mut Vec<State>| {
        let number = &mut numbers[partition.block_of(state) as usize];
        if *number == UNREACHABLE {
            *number = order.len() as State;
            order.push(state);
        }
        *number
    };
    let is_live = |state: State| live.contains(state as usize);
    let initial = dfa.initial().iter().filter(|&&state| is_live(state));
    let initial = initial.map(|&state| number(state, &mut order)).collect();
    let (mut starts, mut edges) = (Vec::with_capacity(partition.block_count() + 1), Vec::new());
    starts.push(0);
    let mut accepting = FixedBitSet::new();
    while let Some(&state) = order.get(starts.len() - 1) {
        meter.tick(4 + 2 * dfa.edges(state).len())?;
        if dfa.accepts(state) {
            accepting.grow_and_insert(starts.len() - 1);
        }
        budget.grow(&mut edges, dfa.edges(state).len())?;
        let useful = dfa.edges(state).iter().filter(|edge| is_live(edge.target));
        edges.extend(useful.map(|edge| Edge { target: number(edge.target, &mut order), ..*edge }));
        starts.push(edges.len() as u32);
    }
    Ok(Nfa::from_rows(dfa.class_count(), starts, edges, initial, accepting))
}

/// The states grouped by language, and those whose language is not empty.
fn equivalent_states(dfa: &Nfa, budget: &Budget) -> Run<(Refinable, FixedBitSet)> {
    let reversed = dfa.reversed(budget)?;
    let distances = reversed.depths(budget)?;
    let mut meter = budget.meter();
    let mut live = FixedBitSet::with_capacity(dfa.state_count());
    let mut partition = Refinable::new(dfa.state_count(), &mut meter)?;
    for (state, distance) in dfa.states().zip(distances) {
        meter.tick(2)?;
        if distance != UNREACHABLE {
            live.insert(state as usize);
            partition.mark(state);
        }
    }
    if live.is_clear() {
        return Ok((partition, live));
    }
    // No dead state has an edge to a live one, so their block is never touched again.
    let mut splitters = vec![partition.split(0).map_or(0, |split| split.marked)];
    for state in dfa.accepting() {
        meter.tick(2)?;
        partition.mark(state);
    }
    splitters.extend(partition.split(splitters[0]).map(Split::smaller));

    budget.reserve(dfa.edge_count() * size_of::<State>())?;
    let mut sources = Buckets::new(dfa.class_count());
    let mut touched: Vec<Block> = Vec::new();
    while let Some(splitter) = splitters.pop() {
        if partition.block_count() == dfa.state_count() {
            break;
        }
        for &state in partition.members(splitter) {
            meter.tick(2 + reversed.edges(state).len())?;
            reversed.edges(state).iter().for_each(|&edge| sources.push(edge));
        }
        for &class in sources.classes() {
            for chunk in sources.targets(class).chunks(1024) {
                meter.tick(2 * chunk.len())?;
                touched.extend(chunk.iter().filter_map(|&source| partition.mark(source)));
            }
            for block in touched.drain(..) {
                meter.tick(2)?;
                splitters.extend(partition.split(block).map(Split::smaller));
            }
        }
        sources.clear();
    }
    Ok((partition, live))
}
