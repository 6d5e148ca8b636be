//! The one emptiness search, over a product of any generators, on one thread or many.
//!
//! It keeps an antichain of the tuples met and expands only those that no other subsumes. That
//! loses no word: among all tuples kept, one nearest to acceptance has a nearer successor, which
//! is kept or subsumed by a tuple at least as near. The argument holds for any order of
//! expansion, so a search can stop, change its order or its threads, and go on.

mod congruence;
mod frontier;
mod nodes;
mod pace;
mod wave;
mod worker;

use std::time::Duration;

use crate::alphabet::Class;
use crate::budget::{Budget, Run, threads};
use crate::lazy::{AnyLazy, Factors};
use crate::nfa::State;
pub(crate) use congruence::Congruence;
use frontier::Frontier;
pub use frontier::Order;
use pace::Pace;
use worker::{Scratch, Space, Worker};

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// The tuples that were kept when they were met.
    pub(crate) explored: u64,
    pub(crate) expanded: u64,
    /// The tuples that wait, some of which may be subsumed by now.
    pub(crate) pending: u64,
    /// In the units of [`Budget::with_quota`].
    pub(crate) work: u64,
    /// The time that threads stood idle while others worked on a wave.
    pub(crate) idle: Duration,
}

/// A search for a word that all of some generators accept.
pub(crate) struct Search {
    space: Space,
    frontier: Frontier,
    started: bool,
    /// One for each thread that has worked on it.
    scratches: Vec<Scratch>,
    pace: Pace,
    progress: Progress,
}

impl Search {
    /// There must be at least one factor; see [`Factors`] for their order. With `shortest` the
    /// word found has the least length.
    pub(crate) fn new(factors: Vec<AnyLazy>, shortest: bool, budget: &Budget) -> Self {
        Search {
            space: Space::new(Factors::new(factors), shortest, budget),
            frontier: Frontier::new(Order::Breadth),
            started: false,
            scratches: vec![Scratch::default()],
            pace: Pace::default(),
            progress: Progress::default(),
        }
    }

    /// Skips the tuples that are `hopeless`, which must accept no word.
    pub(crate) fn without(mut self, hopeless: impl Fn(&[State]) -> bool + Send + Sync + 'static) -> Self {
        self.space.hopeless = Some(Box::new(hopeless));
        self
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress { pending: self.frontier.len() as u64, ..self.progress }
    }

    /// From now on, a search for a shortest word looks only for words below `length`, which is
    /// at least 1.
    pub(crate) fn stay_below(&mut self, length: usize) {
        debug_assert!(self.space.shortest && length > 0);
        self.space.deepest = u32::try_from(length - 1).unwrap_or(u32::MAX);
    }

    /// Searches until it has a word, in reading order, or knows that there is none. After
    /// [`Stop::Quota`](crate::budget::Stop::Quota) it can be called again.
    pub(crate) fn advance(
        &mut self,
        order: Order,
        threads: usize,
        budget: &Budget,
    ) -> Run<Option<Vec<Class>>> {
        let order = if self.space.shortest { Order::Breadth } else { order };
        self.frontier.reorder(order, |node| self.space.priority(order, node), budget)?;
        loop {
            let wave = self.work_alone(threads, budget)?;
            if let Some(word) = self.space.word() {
                return Ok(Some(word));
            }
            if self.frontier.len() == 0 {
                return Ok(None);
            }
            let Some(pool) = threads::pool(threads) else {
                return self.advance(order, 1, budget);
            };
            let result = self.spread(wave, &pool, budget);
            if let Some(word) = self.space.word() {
                return Ok(Some(word));
            }
            result?;
        }
    }

    /// Expands tuples until the search is over or a wave is worth its threads, and returns the
    /// size of that wave.
    fn work_alone(&mut self, threads: usize, budget: &Budget) -> Run<usize> {
        let Search { space, frontier, started, scratches, progress, .. } = self;
        let mut worker = Worker::new(space, frontier.order(), &mut scratches[0], budget);
        let mut run = || {
            if !*started {
                worker.start(|priority, node| frontier.push(priority, node))?;
                *started = true;
            }
            while !space.is_solved() {
                if threads > 1
                    && let Some(size) =
                        wave::size(&worker.added_to(progress), frontier, space.shortest, threads, budget)
                {
                    return Ok(size);
                }
                let Some((priority, node)) = frontier.pop() else { break };
                if let Err(stop) = worker.expand(node, |priority, node| frontier.push(priority, node)) {
                    frontier.push(priority, node);
                    return Err(stop);
                }
            }
            Ok(0)
        };
        let result = run();
        *progress = worker.added_to(progress);
        if space.is_solved() { Ok(0) } else { result }
    }
}

/// A word that all `factors` accept, found on the calling thread.
pub(crate) fn find_word(factors: Vec<AnyLazy>, budget: &Budget) -> Run<Option<Vec<Class>>> {
    Search::new(factors, false, budget).advance(Order::Smallest, 1, budget)
}
