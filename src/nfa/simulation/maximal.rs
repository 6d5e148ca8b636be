//! The members of a set that no other member simulates. They accept all that the set does.

use super::Simulation;
use crate::budget::{Meter, Run};
use crate::nfa::Block;

impl Simulation {
    /// Moves to the front, in their order, the `items` whose block is below that of no other item,
    /// and returns how many they are. `stronger` is scratch space.
    #[inline]
    pub(crate) fn keep_maximal(
        &self,
        items: &mut [u32],
        block_of: impl Fn(u32) -> Block,
        stronger: &mut Vec<Block>,
        meter: &mut Meter<'_>,
    ) -> Run<usize> {
        if items.len() < 2 {
            return Ok(items.len());
        }
        stronger.clear();
        let blocks = items.iter().map(|&item| block_of(item));
        stronger.extend(blocks.filter(|&block| self.stronger.contains(block as usize)));
        let words = self.block_count().div_ceil(64);
        if stronger.is_empty() || items.len() <= meter.budget().thresholds.pick(8 + (words / 4).min(1024), 2)
        {
            meter.tick(items.len() * (1 + stronger.len() / 2))?;
            // No early exit: the reads are then independent, and their cache misses overlap.
            return Ok(keep(items, |item| {
                let small = block_of(item);
                let over = |big: Block| (big != small) & self.block_simulates(big, small);
                !stronger.iter().fold(false, |found, &big| found | over(big))
            }));
        }
        let mut covered = vec![0u64; words];
        let has = |bits: &[u64], block: Block| bits[block as usize / 64] >> (block % 64) & 1 != 0;
        for &big in &*stronger {
            // Whatever is below a covered block is covered already.
            if !has(&covered, big) {
                meter.tick(1 + words / 4)?;
                covered.iter_mut().zip(self.below(big)).for_each(|(word, row)| *word |= row);
                covered[big as usize / 64] ^= 1 << (big % 64);
            }
        }
        meter.tick(items.len())?;
        Ok(keep(items, |item| !has(&covered, block_of(item))))
    }
}

/// Moves the `items` that pass `stays` to the front, and returns how many they are.
#[inline]
fn keep(items: &mut [u32], stays: impl Fn(u32) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..items.len() {
        let item = items[at];
        items[kept] = item;
        kept += usize::from(stays(item));
    }
    kept
}
