//! The one emptiness search, over a product of any generators, on one thread or many.
//!
//! It keeps each tuple at most once, and expands only those that no other subsumes. That loses no
//! word: among all tuples kept, one nearest to acceptance has a nearer successor, which is kept or
//! subsumed by a tuple at least as near. The argument holds for any order of expansion and for any
//! part of the subsumptions, so a search can stop, change its order or its threads, and go on.
//!
//! A round takes the best nodes through three phases, each on all threads:
//!
//! 1. Expand them, and keep the successors that the antichain, which stands still, does not subsume.
//! 2. File those in the antichain.
//! 3. Let each evict what it subsumes, the others of its round included.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::frontier::{Frontier, Order, Task};
use super::nodes::Node;
use super::pace::Pace;
use super::payoff::{Payoff, Tally};
use super::space::Space;
use super::worker::{AHEAD, Round, Worker};
use crate::alphabet::Class;
use crate::budget::{Budget, Run, threads};
use crate::lazy::{AnyLazy, Effort, Factors};
use crate::nfa::State;
use crate::sets::{Antichain, Entry};

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    pub(crate) tally: Tally,
    /// The tuples that wait, some of which may be subsumed by now.
    pub(crate) pending: u64,
    /// In the units of [`Budget::with_quota`].
    pub(crate) work: u64,
    /// The part of the work that was done in rounds which threads shared.
    pub(crate) shared_work: u64,
    /// How often it has given up subsumption.
    pub(crate) rests: u32,
    /// The time that threads stood idle while others worked on a phase.
    pub(crate) idle: Duration,
}

/// A search for a word that all of some generators accept.
pub(crate) struct Search {
    space: Space,
    frontier: Frontier,
    antichain: Antichain,
    /// The nodes that were kept while subsumption rested.
    unlisted: Vec<Node>,
    payoff: Payoff,
    pace: Pace,
    started: bool,
    progress: Progress,
}

/// Gives `items` to the `workers` in parts, until all are done or one worker fails. Returns the
/// position of the first item that none has taken, and adds to `idle`.
fn share<'a, T: Sync>(
    items: &[T],
    workers: &mut [Worker<'a>],
    idle: &mut Duration,
    job: impl Fn(&mut Worker<'a>, &[T]) -> Run<()> + Sync,
) -> (usize, Run<()>) {
    if let [only] = workers {
        return (items.len(), job(only, items));
    }
    let (started, next, size) =
        (Instant::now(), AtomicUsize::new(0), items.len().div_ceil(24 * workers.len()).max(1));
    let work = |worker: &mut Worker<'a>| {
        let (started, mut result) = (Instant::now(), Ok(()));
        while result.is_ok()
            && let Some(part) = items.chunks(size).nth(next.fetch_add(1, Relaxed))
        {
            result = job(worker, part);
        }
        worker.intake.tasks.sort_by_key(|task| task.0);
        (started.elapsed(), result)
    };
    let join = |a: (Duration, Run<()>), b: (Duration, Run<()>)| (a.0 + b.0, a.1.and(b.1));
    let (busy, result) =
        workers.par_iter_mut().with_max_len(1).map(work).reduce(|| (Duration::ZERO, Ok(())), join);
    *idle += (started.elapsed() * workers.len() as u32).saturating_sub(busy);
    (items.len().min(next.into_inner() * size), result)
}

impl Search {
    /// There must be at least one factor; see [`Factors`] for their order. With `shortest` the
    /// word found has the least length.
    pub(crate) fn new(factors: Vec<AnyLazy>, shortest: bool, budget: &Budget) -> Self {
        Search {
            space: Space::new(Factors::new(factors), shortest),
            frontier: Frontier::new(Order::Breadth),
            antichain: Antichain::new(budget.thresholds),
            unlisted: Vec::new(),
            payoff: Payoff::new(budget.thresholds),
            pace: Pace::new(budget.thresholds),
            started: false,
            progress: Progress::default(),
        }
    }

    /// Skips the tuples that are `hopeless`, which must accept no word.
    pub(crate) fn without(
        mut self,
        hopeless: impl Fn(&[State], &mut Effort) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.space.hopeless = Some(Box::new(hopeless));
        self
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress { pending: self.frontier.len() as u64, rests: self.payoff.rests, ..self.progress }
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
        let mut work = |threads: usize, until: u64| {
            let mut workers: Vec<Worker<'_>> = (0..threads).map(|_| Worker::new(budget)).collect();
            self.reorder(order, &mut workers)?;
            let result = self.run(&mut workers, until);
            if self.space.is_solved() { Ok(true) } else { result }
        };
        // A short search starts no thread. A long one moves into the pool, whose threads then stay awake.
        if !work(1, if threads > 1 { budget.thresholds.pick(1 << 20, 0) } else { u64::MAX })? {
            match threads::pool(threads) {
                Some(pool) => threads::install(&pool, budget, || work(threads, u64::MAX)),
                None => work(1, u64::MAX),
            }?;
        }
        Ok(self.space.word())
    }

    /// Only a limit stops it, since a search could not go on from half a frontier.
    fn reorder(&mut self, order: Order, workers: &mut [Worker<'_>]) -> Run<()> {
        if order == self.frontier.order {
            return Ok(());
        }
        let (nodes, space) =
            (std::mem::replace(&mut self.frontier, Frontier::new(order)).into_nodes(), &self.space);
        self.pace.reorder();
        let rank = |worker: &mut Worker<'_>, nodes: &[Node]| {
            for (at, &node) in nodes.iter().enumerate() {
                nodes.get(at + 2 * AHEAD).inspect(|&&node| space.nodes.prefetch(node));
                if at % 4096 == 4095 {
                    worker.cx.meter.budget().check()?;
                }
                let record = space.nodes.get(node);
                let priority = || (space.priority(order, record.depth(), record.tuple()), node);
                worker.intake.tasks.extend((!record.is_evicted()).then(priority));
            }
            Ok(())
        };
        let result = share(&nodes, workers, &mut self.progress.idle, rank).1;
        workers.iter_mut().for_each(|worker| self.frontier.extend(&std::mem::take(&mut worker.intake.tasks)));
        result
    }

    /// Does rounds until the search is over, which it returns, or has cost `until`.
    fn run(&mut self, workers: &mut [Worker<'_>], until: u64) -> Run<bool> {
        let (mut tasks, mut entries, before) = (Vec::new(), Vec::new(), self.progress.work);
        let thresholds = workers[0].cx.meter.budget().thresholds;
        while !self.space.is_solved() && (!self.started || self.frontier.len() > 0) {
            let Progress { tally, work, .. } = self.progress;
            if work >= until {
                return Ok(false);
            }
            tasks.clear();
            let shared = self.started
                && self.pace.plan(
                    &mut self.frontier,
                    (tally.expanded, work),
                    (workers.len(), self.space.shortest),
                    &mut tasks,
                );
            let crew = if shared { workers.len() } else { 1 };
            let result = self.round(&tasks, &mut entries, &mut workers[..crew]);
            self.progress.work = before + workers.iter().map(|worker| worker.cx.meter.total()).sum::<u64>();
            self.progress.shared_work += if shared { self.progress.work - work } else { 0 };
            result?;
            if self.payoff.review(self.progress.tally, self.progress.work, thresholds) {
                self.catch_up(&mut workers[0])?;
            }
        }
        Ok(true)
    }

    /// Expands `tasks` or, in the first round, keeps the initial tuples.
    #[inline]
    fn round(&mut self, tasks: &[Task], entries: &mut Vec<Entry>, workers: &mut [Worker<'_>]) -> Run<()> {
        let Search { space, frontier, antichain, unlisted, progress, .. } = self;
        let prunes = space.factors.is_ordered() && !self.payoff.is_resting();
        let (reach, is_large) =
            (self.payoff.reach, progress.tally.explored > self.pace.thresholds.pick(1 << 14, 2));
        let round =
            Round { space, antichain: prunes.then_some(antichain), order: frontier.order, reach, is_large };
        let (taken, mut result) = match self.started {
            true => share(tasks, workers, &mut progress.idle, |worker, tasks| worker.expand(tasks, round)),
            false => (0, workers[0].start(round)),
        };
        self.started |= result.is_ok();
        frontier.extend(&tasks[taken..]);
        entries.clear();
        for Worker { intake, .. } in workers.iter_mut() {
            frontier.extend(&intake.tasks);
            intake.tasks.clear();
            entries.append(&mut intake.entries);
            unlisted.append(&mut intake.unlisted);
        }
        if !entries.is_empty() && !space.is_solved() {
            antichain.insert(entries, space, if workers.len() > 1 { 2 * workers.len() } else { 1 });
            let strike =
                |worker: &mut Worker<'_>, entries: &[Entry]| worker.strike(entries, space, antichain, reach);
            result = result.and(share(entries, workers, &mut progress.idle, strike).1);
        }
        workers.iter_mut().for_each(|worker| progress.tally += std::mem::take(&mut worker.intake.tally));
        space.nodes.shed();
        result
    }

    /// Files the nodes that the antichain has missed.
    fn catch_up(&mut self, worker: &mut Worker<'_>) -> Run<()> {
        while let Some(member) = self.unlisted.pop() {
            let summary = self.space.factors.summary(self.space.nodes.get(member).tuple());
            self.antichain.insert(
                &[Entry { signature: summary.signature, key: summary.key, own_key: summary.key, member }],
                &self.space,
                1,
            );
            worker.cx.meter.tick(48)?;
        }
        Ok(())
    }
}

/// A word that all `factors` accept, found on the calling thread.
pub(crate) fn find_word(factors: Vec<AnyLazy>, budget: &Budget) -> Run<Option<Vec<Class>>> {
    Search::new(factors, false, budget).advance(Order::Smallest, 1, budget)
}
