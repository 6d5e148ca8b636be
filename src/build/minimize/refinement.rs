//! The minimal automaton of a partial DFA, by partition refinement in O(m log n).
//!
//! This is Hopcroft's algorithm as Valmari and Lehtinen adapt it in "Efficient Minimization of DFAs
//! with Partial Transition Functions": no state is dead, every first block is a splitter, and
//! after that only the smaller part of a split is. Where they keep a second partition, of the
//! edges, a splitter's edges are grouped by class as it is used, which needs far less memory.
//!
//! A large DFA starts from the groups of its [fingerprints](super::fingerprints) instead. Only those
//! that may still split another are then the first splitters.

use fixedbitset::FixedBitSet;

use super::fingerprints::{Groups, group};
use crate::budget::{Budget, Run};
use crate::nfa::{Block, Buckets, Edge, Nfa, Refinable, Split, State, UNREACHABLE};

/// The minimal DFA of the language of `dfa`, which may be partial, and in which every state accepts
/// some word. `threads` is a setting, in which 0 is every core.
///
/// The result is numbered breadth-first with each state's edges taken by class, so equal languages
/// over the same classes give equal automata.
pub(crate) fn minimize_dfa(dfa: &Nfa, threads: usize, budget: &Budget) -> Run<Nfa> {
    debug_assert!(dfa.is_deterministic());
    budget.enter("minimising");
    let classes = equivalent_states(dfa, threads, budget)?;
    let mut meter = budget.meter();
    budget.reserve(3 * classes.len() * size_of::<State>())?;
    let (mut numbers, mut order) = (vec![UNREACHABLE; classes.len()], Vec::with_capacity(classes.len()));
    let mut number = |state: State, order: &mut Vec<State>| {
        let number = &mut numbers[classes[state as usize] as usize];
        if *number == UNREACHABLE {
            *number = order.len() as State;
            order.push(state);
        }
        *number
    };
    let initial = dfa.initial().iter().map(|&state| number(state, &mut order)).collect();
    let (mut starts, mut edges, mut accepting) = (vec![0], Vec::new(), FixedBitSet::new());
    while let Some(&state) = order.get(starts.len() - 1) {
        meter.tick(4 + 2 * dfa.edges(state).len())?;
        if dfa.accepts(state) {
            accepting.grow_and_insert(starts.len() - 1);
        }
        budget.grow(&mut edges, dfa.edges(state).len())?;
        edges.extend(
            dfa.edges(state).iter().map(|edge| Edge { target: number(edge.target, &mut order), ..*edge }),
        );
        starts.push(edges.len() as u32);
    }
    Ok(Nfa::from_rows(dfa.class_count(), starts, edges, initial, accepting))
}

/// For each state, a number below the count of states that only those with its language share.
fn equivalent_states(dfa: &Nfa, threads: usize, budget: &Budget) -> Run<Vec<u32>> {
    let mut meter = budget.meter();
    let (mut partition, mut splitters);
    if dfa.state_count() < budget.thresholds.pick(1 << 15, 4) {
        partition = Refinable::new(dfa.state_count(), &mut meter)?;
        dfa.accepting().for_each(|state| _ = partition.mark(state));
        partition.split(0);
        splitters = Vec::from_iter(0..partition.block_count() as Block);
    } else {
        let Groups { leaders, splitters: members } = group(dfa, threads, budget)?;
        if members.is_empty() {
            return Ok(leaders);
        }
        partition = Refinable::of_leaders(leaders, &mut meter)?;
        let blocks: FixedBitSet = members.iter().map(|&state| partition.block_of(state) as usize).collect();
        splitters = blocks.ones().map(|block| block as Block).collect();
    }
    let reversed = dfa.reversed(budget)?;
    budget.reserve(dfa.edge_count() * size_of::<State>())?;
    let mut sources = Buckets::new(dfa.class_count());
    let mut touched: Vec<Block> = Vec::new();
    while let Some(splitter) = splitters.pop().filter(|_| partition.block_count() < dfa.state_count()) {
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
    Ok(dfa.states().map(|state| partition.block_of(state)).collect())
}
