//! A head start for the refinement of a large DFA, which threads can share.
//!
//! After k rounds, a state's fingerprint is a hash of its words of up to k symbols, as in Moore's
//! algorithm. Equivalent states have equal fingerprints, so the groups part none of them. A round
//! reads only the last one's results and numbers nothing. Rounds go on while the groups multiply.
//! Whatever is left, or was hidden by a collision, shows in an exact comparison at the end.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::budget::{Budget, Meter, Run, pages, threads};
use crate::nfa::{Nfa, State};
use crate::sets::{Table, fold};

/// The states of a DFA in groups.
pub(super) struct Groups {
    /// For each state, the one that stands for its group.
    pub(super) leaders: Vec<State>,
    /// A member of each group that may still split another. With none, the groups are the classes.
    pub(super) splitters: Vec<State>,
}

/// Shares passes over the states among threads.
struct Sweeps<'a> {
    threads: usize,
    budget: &'a Budget,
}

impl Sweeps<'_> {
    /// Visits each state with its item, and gathers what the visits leave in their vector.
    fn each<T: Send>(
        &self,
        items: &mut [T],
        visit: impl Fn(State, &mut T, &mut Vec<State>, &mut Meter<'_>) -> Run<()> + Sync,
    ) -> Run<Vec<State>> {
        let size = self.budget.thresholds.pick(1 << 13, 3);
        let part = |(number, items): (usize, &mut [T])| {
            let (mut found, mut meter) = (Vec::new(), self.budget.meter());
            let mut states = ((number * size) as State..).zip(items);
            states.try_for_each(|(state, item)| visit(state, item, &mut found, &mut meter)).map(|()| found)
        };
        let parts: Run<Vec<_>> = match threads::pool(if self.threads > 1 { self.threads } else { 0 }) {
            Some(pool) => threads::install(&pool, self.budget, || {
                items.par_chunks_mut(size).enumerate().map(part).collect()
            }),
            None => items.chunks_mut(size).enumerate().map(part).collect(),
        };
        Ok(parts?.concat())
    }

    fn fingerprints(&self, dfa: &Nfa) -> Run<Vec<u64>> {
        let (mut last, mut next) = (pages::filled(0, dfa.state_count()), pages::filled(0, dfa.state_count()));
        let mut counts = vec![0u64; 3];
        while counts[counts.len() - 1] >= counts[counts.len() - 3] * 3 / 2 + counts.len() as u64 / 4 {
            // About a thousand distinct fingerprints pass the sieve, and each sets a bit.
            let (scale, seen) = (1 + counts[counts.len() - 1] / 1024, [const { AtomicU64::new(0) }; 256]);
            let sieve = u64::MAX / scale;
            self.each(&mut next, |state, print, _, meter| {
                let edges = dfa.edges(state);
                let terms = edges.iter().map(|edge| fold(last[edge.target as usize] ^ u64::from(edge.class)));
                *print = fold(terms.fold(dfa.accepts(state).into(), u64::wrapping_add));
                let (word, bit) = (&seen[(*print / 64 % 256) as usize], 1 << (*print % 64));
                if *print <= sieve && word.load(Relaxed) & bit == 0 {
                    word.fetch_or(bit, Relaxed);
                }
                meter.tick(1 + edges.len() / 2)
            })?;
            counts.push(
                scale * seen.iter().map(|word| u64::from(word.load(Relaxed).count_ones())).sum::<u64>(),
            );
            std::mem::swap(&mut last, &mut next);
        }
        Ok(last)
    }
}

/// Every state of `dfa` accepts some word. `threads` is a setting, in which 0 is every core.
pub(super) fn group(dfa: &Nfa, threads: usize, budget: &Budget) -> Run<Groups> {
    budget.reserve(32 * dfa.state_count())?;
    let passes = Sweeps { threads: threads::useful(threads, budget.thresholds), budget };
    let (prints, table) = (passes.fingerprints(dfa)?, Table::default());
    let mut leaders = pages::filled(0, dfa.state_count());
    passes.each(&mut leaders, |state, leader, _, meter| {
        prints.get(state as usize + 16).inspect(|&&print| table.prefetch(print as u32));
        let own = prints[state as usize];
        let is_like =
            |other: State| prints[other as usize] == own && dfa.accepts(other) == dfa.accepts(state);
        *leader = table.insert((own as u32, state), is_like, budget)?;
        meter.tick(8)
    })?;
    drop((prints, table));
    let row = |state| dfa.edges(state).iter().map(|edge| (edge.class, leaders[edge.target as usize]));
    let splitters = passes.each(&mut vec![(); leaders.len()], |state, (), splitters, meter| {
        let leader = leaders[state as usize];
        if leader != state && !row(state).eq(row(leader)) {
            splitters.extend(row(state).chain(row(leader)).map(|(_, target)| target));
        }
        meter.tick(1 + dfa.edges(state).len())
    })?;
    Ok(Groups { leaders, splitters })
}
