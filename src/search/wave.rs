//! Spreads the best of the frontier over threads that steal from each other.
//!
//! A wave needs no protocol to end. Each of its nodes lies in the deque of one thread, a thread
//! leaves only when it finds nothing to take or has to stop, and whatever is left goes back to
//! the frontier. Nobody waits for anybody, so a panic or a limit in one thread hangs no other.

use std::time::{Duration, Instant};

use crossbeam::deque::{Steal, Stealer, Worker as Deque};
use parking_lot::Mutex;
use rayon::ThreadPool;

use super::frontier::Frontier;
use super::nodes::Node;
use super::worker::{Scratch, Space, Worker};
use super::{Order, Progress, Search};
use crate::budget::{Budget, Run, Thresholds};

/// A priority and a node.
type Task = (u32, Node);

/// How many nodes the next wave should have, if one is worth waking threads for.
#[inline]
pub(super) fn size(
    progress: &Progress,
    frontier: &Frontier,
    shortest: bool,
    threads: usize,
    budget: &Budget,
) -> Option<usize> {
    /// The work after which a search counts as long, and the least and most in a wave.
    const LONG: u64 = 1 << 20;
    const LEAST: u64 = 1 << 17;
    const MOST_EACH: u64 = 1 << 21;
    let lowest = budget.thresholds == Thresholds::Lowest;
    if !lowest && (progress.work < LONG || frontier.len() < 2 * threads) {
        return None;
    }
    let ready = if shortest { frontier.first_len() } else { frontier.len() } as u64;
    if lowest {
        return (ready > 1).then_some(ready as usize);
    }
    // A wave bends the order, so it stays a small part of the search.
    let work = (progress.work / 8).min(MOST_EACH * threads as u64);
    let each = 1 + progress.work / (1 + progress.expanded);
    let size = ready.min(work / each + 2 * threads as u64);
    (size > 1 && size * each >= LEAST).then_some(size as usize)
}

/// What the threads of a wave have in common.
struct Wave<'a> {
    space: &'a Space,
    order: Order,
    stealers: Vec<Stealer<Task>>,
    /// Successors with a priority below this would have been in the wave, and join it.
    horizon: u32,
    /// How many successors may join through one thread.
    joiners: usize,
    budget: &'a Budget,
}

/// What one thread hands back.
struct Share {
    tasks: Vec<Task>,
    progress: Progress,
    busy: Duration,
    result: Run<()>,
}

impl Search {
    /// Expands the best `size` nodes on the calling thread and those of `pool`.
    pub(super) fn spread(&mut self, size: usize, pool: &ThreadPool, budget: &Budget) -> Run<()> {
        let started = Instant::now();
        let (shared, before) =
            (self.pace.should_share() || budget.thresholds == Thresholds::Lowest, self.progress.work);
        let threads = if shared { pool.current_num_threads().min(size) } else { 1 };
        if self.scratches.len() < threads {
            self.scratches.resize_with(threads, Scratch::default);
        }
        let tasks: Vec<Task> = std::iter::from_fn(|| self.frontier.pop()).take(size).collect();
        let deques: Vec<Deque<Task>> = (0..threads).map(|_| Deque::new_lifo()).collect();
        // Neighbours tend to share sets, so they go to one thread.
        let stride = (size / threads / 8).clamp(1, 64);
        for (at, &task) in tasks.iter().enumerate().rev() {
            deques[at / stride % threads].push(task);
        }
        let wave = Wave {
            space: &self.space,
            order: self.frontier.order(),
            stealers: deques.iter().map(Deque::stealer).collect(),
            horizon: tasks.last().map_or(0, |task| task.0),
            joiners: size,
            budget,
        };
        let shares = Mutex::new(Vec::with_capacity(threads));
        let work = |(deque, scratch)| {
            let share = wave.work(deque, scratch);
            shares.lock().push(share);
        };
        pool.in_place_scope(|scope| {
            let mut hands = deques.into_iter().zip(&mut self.scratches);
            let own = hands.next();
            hands.for_each(|hand| scope.spawn(|_| work(hand)));
            own.map(work);
        });
        let (mut result, mut busy) = (Ok(()), Duration::ZERO);
        for share in shares.into_inner() {
            share.tasks.into_iter().for_each(|(priority, node)| self.frontier.push(priority, node));
            self.progress.explored += share.progress.explored;
            self.progress.expanded += share.progress.expanded;
            self.progress.work += share.progress.work;
            (result, busy) = (result.and(share.result), busy + share.busy);
        }
        self.pace.record(shared, self.progress.work - before, started.elapsed());
        self.progress.idle += (started.elapsed() * threads as u32).saturating_sub(busy);
        result
    }
}

impl Wave<'_> {
    fn work(&self, deque: Deque<Task>, scratch: &mut Scratch) -> Share {
        let started = Instant::now();
        let mut worker = Worker::new(self.space, self.order, scratch, self.budget);
        let (mut tasks, mut joiners, mut result) = (Vec::new(), self.joiners, Ok(()));
        while result.is_ok()
            && !self.space.is_solved()
            && let Some(task) = deque.pop().or_else(|| self.steal(&deque))
        {
            result = worker.expand(task.1, |priority, node| {
                if priority < self.horizon && joiners > 0 {
                    joiners -= 1;
                    deque.push((priority, node));
                } else {
                    tasks.push((priority, node));
                }
            });
            tasks.extend(result.is_err().then_some(task));
        }
        tasks.extend(std::iter::from_fn(|| deque.pop()));
        Share { tasks, progress: worker.added_to(&Progress::default()), busy: started.elapsed(), result }
    }

    fn steal(&self, deque: &Deque<Task>) -> Option<Task> {
        let attempt =
            || self.stealers.iter().map(|other| other.steal_batch_and_pop(deque)).collect::<Steal<Task>>();
        std::iter::repeat_with(attempt).find(|steal| !steal.is_retry())?.success()
    }
}
