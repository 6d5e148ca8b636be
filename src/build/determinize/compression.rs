//! Compression: drops from a set whatever another of its members simulates.
//!
//! It works on the quotient by simulation, where no two states simulate each other, so the maximal
//! members are well defined and accept all that the set does.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::schemes::{Element, Normalise, Transitions};
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Block, Simulation};

/// Compresses sets of blocks, which are the states of the quotient.
pub(super) struct Compression {
    simulation: Simulation,
    /// The blocks that simulate another.
    stronger: FixedBitSet,
    /// A set with more members than this is compressed by rows instead of by pairs.
    pairwise_limit: usize,
}

impl Compression {
    pub(super) fn new(simulation: Simulation, budget: &Budget) -> Run<Self> {
        let (mut meter, blocks) = (budget.meter(), simulation.block_count());
        let mut stronger = FixedBitSet::with_capacity(blocks);
        for block in 0..blocks {
            let row = simulation.below(block as Block);
            meter.tick(1 + row.len() / 4)?;
            let mut words = row.iter().filter(|&&word| word != 0);
            stronger
                .set(block, words.next().is_some_and(|word| word.count_ones() > 1) || words.next().is_some());
        }
        Ok(Compression { simulation, stronger, pairwise_limit: budget.thresholds.pick(8 + blocks / 256, 2) })
    }

    /// Whether it leaves every set as it is.
    pub(super) fn is_idle(&self) -> bool {
        self.stronger.is_clear()
    }

    /// Moves the maximal `elements` to the front, in their order, and returns how many they are.
    #[inline]
    fn keep_maximal(
        &self,
        elements: &mut [Element],
        block_of: impl Fn(Element) -> Block,
        cx: &mut Context<'_>,
    ) -> Run<usize> {
        if elements.len() < 2 {
            return Ok(elements.len());
        }
        let mut stronger = cx.words.take();
        let blocks = elements.iter().map(|&element| block_of(element));
        stronger.extend(blocks.filter(|&block| self.stronger.contains(block as usize)));
        let kept = if elements.len().min(4 * stronger.len()) <= self.pairwise_limit {
            cx.meter.tick(elements.len() * (1 + stronger.len() / 2))?;
            // No early exit: the reads are then independent, and their cache misses overlap.
            keep(elements, |element| {
                let small = block_of(element);
                let over = |big: Block| (big != small) & self.simulation.block_simulates(big, small);
                !stronger.iter().fold(false, |found, &big| found | over(big))
            })
        } else {
            let mut covered = vec![0u64; self.simulation.block_count().div_ceil(64)];
            let has = |bits: &[u64], block: Block| bits[block as usize / 64] >> (block % 64) & 1 != 0;
            for &big in &stronger {
                cx.meter.tick(1)?;
                if !has(&covered, big) {
                    cx.meter.tick(covered.len() / 4)?;
                    covered.iter_mut().zip(self.simulation.below(big)).for_each(|(word, row)| *word |= row);
                    covered[big as usize / 64] ^= 1 << (big % 64);
                }
            }
            keep(elements, |element| !has(&covered, block_of(element)))
        };
        cx.words.give(stronger);
        Ok(kept)
    }
}

/// Moves the `elements` that pass `stays` to the front, and returns how many they are.
#[inline]
fn keep(elements: &mut [Element], stays: impl Fn(Element) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..elements.len() {
        let element = elements[at];
        elements[kept] = element;
        kept += usize::from(stays(element));
    }
    kept
}

impl Normalise for Compression {
    #[inline]
    fn normalise(&self, blocks: &mut Vec<Element>, cx: &mut Context<'_>) -> Run<()> {
        let kept = self.keep_maximal(blocks, |block| block, cx)?;
        blocks.truncate(kept);
        Ok(())
    }
}

/// Compresses sets of the quotient's transitions. Only those of one class are compared.
pub(super) struct TransitionCompression {
    pub(super) transitions: Arc<Transitions>,
    pub(super) targets: Compression,
}

impl Normalise for TransitionCompression {
    fn normalise(&self, elements: &mut Vec<Element>, cx: &mut Context<'_>) -> Run<()> {
        cx.meter.tick(4 * elements.len())?;
        elements.sort_unstable();
        elements.dedup();
        let class = |element| self.transitions.get(element).map(|edge| edge.class);
        // Acceptance is alone in its run, so it is never asked for a target.
        let target = |element| self.transitions.get(element).map_or(0, |edge| edge.target);
        let (mut from, mut kept) = (0, 0);
        while let Some(&first) = elements.get(from) {
            let run = elements[from..].iter().take_while(|&&element| class(element) == class(first)).count();
            let maximal = self.targets.keep_maximal(&mut elements[from..from + run], target, cx)?;
            elements.copy_within(from..from + maximal, kept);
            (from, kept) = (from + run, kept + maximal);
        }
        elements.truncate(kept);
        Ok(())
    }
}
