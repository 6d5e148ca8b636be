//! The forward simulation preorder, and the quotient by it.
//!
//! A state simulates another if it accepts whenever the other does, and answers each of the
//! other's edges with one of the same class to a state that simulates the target. It then accepts
//! every word that the other accepts. Backward simulation is that of the reversed automaton.

mod refinement;
mod row;
#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;

use super::{Block, Edge, Nfa, State, by_class};
use crate::budget::{Budget, Meter, Run};

/// The greatest simulation on an automaton, as a partial order on blocks of states that simulate
/// each other. Blocks are numbered in the order of their first states.
#[derive(Clone, Debug)]
pub(crate) struct Simulation {
    block_of: Vec<Block>,
    /// The first state of each block.
    firsts: Vec<State>,
    /// One row of bits for each block: the blocks that it simulates.
    below: Vec<u64>,
}

impl Simulation {
    /// The simulation on `nfa`, which has no epsilon edges. It holds a bit for each pair of blocks.
    pub(crate) fn of(nfa: &Nfa, budget: &Budget) -> Run<Self> {
        const UNSEEN: Block = Block::MAX;
        let mut meter = budget.meter();
        let (partition, rows) = refinement::refine(nfa, &mut meter)?;
        let mut numbers = vec![UNSEEN; partition.block_count()];
        let (mut block_of, mut firsts) = (Vec::with_capacity(nfa.state_count()), Vec::new());
        for state in nfa.states() {
            meter.tick(1)?;
            let number = &mut numbers[partition.block_of(state) as usize];
            if *number == UNSEEN {
                *number = firsts.len() as Block;
                firsts.push(state);
            }
            block_of.push(*number);
        }
        let words = firsts.len().div_ceil(64);
        let size = words.saturating_mul(firsts.len());
        meter.afford(size as u64 / 2)?;
        budget.reserve(size.saturating_mul(size_of::<u64>()))?;
        let mut below = vec![0u64; size];
        for (small, &first) in firsts.iter().enumerate() {
            let above = &rows[partition.block_of(first) as usize];
            meter.tick(words / 2 + above.len())?;
            above.for_each(|big| {
                below[block_of[big as usize] as usize * words + small / 64] |= 1 << (small % 64);
            });
        }
        Ok(Simulation { block_of, firsts, below })
    }

    #[inline]
    pub(crate) fn block_count(&self) -> usize {
        self.firsts.len()
    }

    #[inline]
    pub(crate) fn block_of(&self, state: State) -> Block {
        self.block_of[state as usize]
    }

    /// The blocks that `block` simulates, itself among them: block `b` is bit `b % 64` of word
    /// `b / 64`.
    #[inline]
    pub(crate) fn below(&self, block: Block) -> &[u64] {
        let words = self.block_count().div_ceil(64);
        &self.below[block as usize * words..][..words]
    }

    /// Whether the states of block `big` simulate those of block `small`.
    #[inline]
    pub(crate) fn block_simulates(&self, big: Block, small: Block) -> bool {
        self.below(big)[small as usize / 64] >> (small % 64) & 1 != 0
    }

    /// Whether state `big` simulates state `small`.
    #[inline]
    pub(crate) fn simulates(&self, big: State, small: State) -> bool {
        self.block_simulates(self.block_of(big), self.block_of(small))
    }

    /// Replaces the contents of `maximal` by the blocks of `states` that no other of their blocks
    /// simulates, in ascending order.
    fn maximal_blocks(
        &self,
        states: impl Iterator<Item = State>,
        maximal: &mut Vec<Block>,
        meter: &mut Meter<'_>,
    ) -> Run<()> {
        maximal.clear();
        for block in states.map(|state| self.block_of(state)) {
            meter.tick(1 + 2 * maximal.len())?;
            if !maximal.iter().any(|&kept| self.block_simulates(kept, block)) {
                maximal.retain(|&kept| !self.block_simulates(block, kept));
                maximal.push(block);
            }
        }
        maximal.sort_unstable();
        Ok(())
    }

    /// The automaton whose state `b` is block `b` of `nfa`, the automaton that this was computed on.
    ///
    /// Of the initial states, and of the targets of one state and class, only the maximal stay.
    /// Each block and its states simulate each other, so languages and the order carry over. Blocks
    /// can become unreachable.
    pub(crate) fn quotient(&self, nfa: &Nfa, budget: &Budget) -> Run<Nfa> {
        budget.reserve(nfa.memory())?;
        let mut meter = budget.meter();
        let (mut starts, mut edges) = (vec![0], Vec::new());
        let mut accepting = FixedBitSet::with_capacity(self.block_count());
        let mut maximal = Vec::new();
        for (block, &first) in self.firsts.iter().enumerate() {
            meter.tick(1)?;
            accepting.set(block, nfa.accepts(first));
            for run in by_class(nfa.edges(first)) {
                self.maximal_blocks(run.iter().map(|edge| edge.target), &mut maximal, &mut meter)?;
                edges.extend(maximal.iter().map(|&target| Edge { class: run[0].class, target }));
            }
            starts.push(edges.len() as u32);
        }
        self.maximal_blocks(nfa.initial().iter().copied(), &mut maximal, &mut meter)?;
        Ok(Nfa::from_rows(nfa.class_count(), starts, edges, maximal, accepting))
    }
}
