//! The forward simulation preorder, and the quotient by it.
//!
//! A state simulates another if it accepts whenever the other does, and answers each of the
//! other's edges with one of the same class to a state that simulates the target. It then accepts
//! every word that the other accepts. Backward simulation is that of the reversed automaton.

mod maximal;
mod refinement;
mod row;
#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;

use super::{Block, Edge, Nfa, State, by_class};
use crate::budget::{Budget, Meter, Run};
use crate::util::ones;

/// The greatest simulation on an automaton, as a partial order on blocks of states that simulate
/// each other. Blocks are numbered in the order of their first states.
#[derive(Clone, Debug)]
pub(crate) struct Simulation {
    block_of: Vec<Block>,
    /// The first state of each block.
    firsts: Vec<State>,
    /// The blocks that simulate another.
    stronger: FixedBitSet,
    /// For each block, where in `bits` its row of the blocks below it begins.
    rows: Vec<usize>,
    /// Starts with one lone bit for each of the 64 places in a word, a row's length apart. A block
    /// that simulates only itself has a window on one of them as its row, which takes no memory.
    bits: Vec<u64>,
}

impl Simulation {
    /// The simulation on `nfa`, which has no epsilon edges. Each block that simulates another holds
    /// a bit for every block.
    pub(crate) fn of(nfa: &Nfa, budget: &Budget) -> Run<Self> {
        const UNSEEN: Block = Block::MAX;
        let mut meter = budget.meter();
        let (partition, above) = refinement::refine(nfa, &mut meter)?;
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
        let above = |block: usize| &above[partition.block_of(firsts[block]) as usize];
        let mut stronger = FixedBitSet::with_capacity(firsts.len());
        for small in 0..firsts.len() {
            meter.tick(1 + above(small).len() / 2)?;
            above(small).for_each(|big| {
                let big = block_of[big as usize] as usize;
                if big != small {
                    stronger.insert(big);
                }
            });
        }
        let words = firsts.len().div_ceil(64);
        let size = words.saturating_mul(65 + stronger.count_ones(..));
        meter.afford(size as u64 / 2)?;
        budget.reserve(size.saturating_mul(size_of::<u64>()))?;
        let mut bits = vec![0u64; size];
        let mut rows: Vec<usize> =
            (0..firsts.len()).map(|block| (block % 64 + 1) * words - block / 64).collect();
        for (block, row) in stronger.ones().zip(65..) {
            meter.tick(words / 2)?;
            rows[block] = row * words;
        }
        let mut bigs = Vec::new();
        for small in 0..firsts.len() {
            bigs.clear();
            above(small).for_each(|big| bigs.push(block_of[big as usize]));
            for &big in &bigs {
                // Each write may be the first to its page.
                meter.tick(2)?;
                bits[rows[big as usize] + small / 64] |= 1 << (small % 64);
            }
        }
        Ok(Simulation { block_of, firsts, stronger, rows, bits })
    }

    /// Whether no state simulates another.
    pub(crate) fn is_identity(&self) -> bool {
        self.stronger.is_clear() && self.block_count() == self.block_of.len()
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
        &self.bits[self.rows[block as usize]..][..self.block_count().div_ceil(64)]
    }

    /// Visits the blocks that `block` simulates, itself among them.
    pub(crate) fn for_each_below(&self, block: Block, mut visit: impl FnMut(Block)) {
        if !self.stronger.contains(block as usize) {
            return visit(block);
        }
        (0..).zip(self.below(block)).for_each(|(at, &word)| ones(word, 64 * at).for_each(&mut visit));
    }

    /// The bytes that it holds.
    pub(crate) fn memory(&self) -> usize {
        size_of_val(&*self.bits) + 16 * self.block_of.len()
    }

    /// Whether the states of block `big` simulate those of block `small`.
    #[inline]
    pub(crate) fn block_simulates(&self, big: Block, small: Block) -> bool {
        self.bits[self.rows[big as usize] + small as usize / 64] >> (small % 64) & 1 != 0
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
        let (mut maximal, mut scratch) = (Vec::new(), Vec::new());
        let mut prune = |states: &mut Vec<State>, meter: &mut Meter<'_>| {
            meter.tick(2 * states.len())?;
            states.iter_mut().for_each(|state| *state = self.block_of(*state));
            budget.sort(states)?;
            states.dedup();
            self.keep_maximal(states, |block| block, &mut scratch, meter).map(|kept| states.truncate(kept))
        };
        for (block, &first) in self.firsts.iter().enumerate() {
            meter.tick(1)?;
            accepting.set(block, nfa.accepts(first));
            for run in by_class(nfa.edges(first)) {
                maximal.extend(run.iter().map(|edge| edge.target));
                prune(&mut maximal, &mut meter)?;
                edges.extend(maximal.drain(..).map(|target| Edge { class: run[0].class, target }));
            }
            starts.push(edges.len() as u32);
        }
        maximal.extend_from_slice(nfa.initial());
        prune(&mut maximal, &mut meter)?;
        Ok(Nfa::from_rows(nfa.class_count(), starts, edges, maximal, accepting))
    }
}
