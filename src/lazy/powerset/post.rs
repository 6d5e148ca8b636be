//! The targets of a set of states, class by class: the inner loop of every powerset.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{EPSILON, Nfa, State};
use crate::sets::Universe;

/// The edges ordered by class first, for asking about a few classes of a large set.
#[derive(Debug)]
struct Columns {
    /// For each class, the states that have an edge on it, as a dense set.
    sources: Vec<u32>,
    /// For each class and then state, where its targets begin.
    starts: Vec<u32>,
    targets: Vec<State>,
}

impl Columns {
    /// The words that the index takes.
    fn size(nfa: &Nfa) -> usize {
        nfa.class_count() as usize * nfa.state_count() + nfa.edge_count()
    }

    fn of(nfa: &Nfa, universe: Universe, budget: &Budget) -> Run<Self> {
        budget.reserve(4 * Self::size(nfa))?;
        let (states, words) = (nfa.state_count(), universe.dense_len());
        let mut sources = vec![0; nfa.class_count() as usize * words];
        let mut starts = vec![0; nfa.class_count() as usize * states + 2];
        let reading = |state: usize| nfa.edges(state as State).iter().filter(|edge| edge.class != EPSILON);
        for state in 0..states {
            for edge in reading(state) {
                sources[edge.class as usize * words + state / 32] |= 1 << (state % 32);
                starts[edge.class as usize * states + state + 2] += 1;
            }
        }
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut targets = vec![0; nfa.edge_count()];
        for state in 0..states {
            for edge in reading(state) {
                let next = &mut starts[edge.class as usize * states + state + 1];
                targets[*next as usize] = edge.target;
                *next += 1;
            }
        }
        Ok(Columns { sources, starts, targets })
    }
}

/// Computes targets for one automaton, and indexes it once scanning has wasted as much.
#[derive(Debug)]
pub(super) struct Post {
    columns: OnceLock<Columns>,
    /// The edges that scans passed over.
    wasted: AtomicUsize,
    /// The waste from which the index is built.
    worth: usize,
    /// The further work of fetching one state's edges, where the automaton outgrows the cache.
    latency: usize,
}

impl Post {
    pub(super) fn new(nfa: &Nfa, budget: &Budget) -> Self {
        // The index is built in one go, so its size is bounded for the sake of timeouts.
        let size = Columns::size(nfa);
        let affordable = size <= (64 * nfa.edge_count()).min(1 << 23);
        let worth = if affordable { budget.thresholds.pick(size, 8) } else { usize::MAX };
        Post {
            columns: OnceLock::new(),
            wasted: AtomicUsize::new(0),
            worth,
            latency: (nfa.memory() >> 20).min(6),
        }
    }

    /// Fills one bucket for each of the ascending `classes` with the targets of `set`, in any
    /// order and with repeats. `size` is the number of members.
    pub(super) fn gather(
        &self,
        nfa: &Nfa,
        universe: Universe,
        (set, size): (&[u32], usize),
        classes: &[Class],
        buckets: &mut [Vec<State>],
        cx: &mut Context<'_>,
    ) -> Run<()> {
        let states = nfa.state_count();
        let classes = &classes[..classes.partition_point(|&class| class < nfa.class_count())];
        let probes = classes.len() * if universe.is_dense(set) { set.len() / 2 } else { size };
        if let Some(columns) = self.columns.get()
            && probes * states <= size * (nfa.edge_count() + 2 * states)
        {
            let mut work = probes / 2;
            for (&class, bucket) in classes.iter().zip(buckets) {
                let sources =
                    &columns.sources[class as usize * universe.dense_len()..][..universe.dense_len()];
                let starts = &columns.starts[class as usize * states..][..=states];
                universe.for_each_among(set, sources, |state| {
                    let (from, to) = (starts[state as usize], starts[state as usize + 1]);
                    columns.targets[from as usize..to as usize]
                        .iter()
                        .for_each(|&target| bucket.push(target));
                });
                work += (1 + self.latency) * bucket.len();
            }
            return cx.meter.tick(work);
        }
        if cx.slots.len() < nfa.class_count() as usize {
            cx.slots.resize(nfa.class_count() as usize, 0);
        }
        let slots = &mut cx.slots[..];
        (1..).zip(classes).for_each(|(slot, &class)| slots[class as usize] = slot);
        let mut scanned = 0;
        universe.for_each(set, |state| {
            let edges = nfa.edges(state);
            scanned += edges.len() + 2;
            for edge in edges {
                if let Some(slot) = slots.get(edge.class as usize).and_then(|slot| slot.checked_sub(1)) {
                    buckets[slot as usize].push(edge.target);
                }
            }
        });
        classes.iter().for_each(|&class| slots[class as usize] = 0);
        if self.worth != usize::MAX && self.columns.get().is_none() {
            let wasted = scanned - buckets[..classes.len()].iter().map(Vec::len).sum::<usize>();
            if self.wasted.fetch_add(wasted, Relaxed) >= self.worth {
                let columns = Columns::of(nfa, universe, cx.meter.budget())?;
                self.columns.get_or_init(|| columns);
            }
        }
        cx.meter.tick(scanned / 2 + self.latency * size)
    }

    pub(super) fn memory(&self) -> usize {
        self.columns
            .get()
            .map_or(0, |columns| 4 * (columns.sources.len() + columns.starts.len() + columns.targets.len()))
    }
}
