//! Time, memory and state limits, cancellation and progress.
//!
//! Every loop whose length the input controls ticks a [`Meter`], which consults the [`Budget`]
//! every few microseconds. A unit of work is about one edge or set element handled. The planner
//! also hands out work in these units, so that its choices do not depend on the clock.

mod limits;
mod memory;
mod sort;
mod system;
pub(crate) mod threads;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::error::{Error, Limit};
pub use limits::{Cancel, Limits};
use memory::{Gauge, Room};

/// Why budgeted work stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Limit(Limit),
    /// The quota of [`Budget::with_quota`] is spent. Whoever set it may try again with more.
    Quota,
}

/// The result of work that can only fail by running out of budget.
pub(crate) type Run<T> = Result<T, Stop>;

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Error::GaveUp(match stop {
            Stop::Limit(limit) => limit,
            Stop::Quota => Limit::States,
        })
    }
}

/// Thresholds between the code for small work and the code for large work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Thresholds {
    #[default]
    Tuned,
    /// As low as they go, so that tests reach every path with small inputs.
    Lowest,
}

impl Thresholds {
    pub(crate) fn pick<T>(self, tuned: T, lowest: T) -> T {
        match self {
            Thresholds::Tuned => tuned,
            Thresholds::Lowest => lowest,
        }
    }
}

/// What all budgets of one call have in common.
#[derive(Debug)]
struct Account {
    started: Instant,
    memory: Gauge,
    max_states: u64,
    states: AtomicU64,
    /// The meters made so far.
    meters: AtomicU64,
    reading_interval: u64,
    /// Microseconds after the start at which memory is next read.
    next_reading: AtomicU64,
    phase: Mutex<&'static str>,
    /// When the first phase, loading, ended.
    loaded: OnceLock<Instant>,
    when_long: OnceLock<fn()>,
}

#[derive(Debug)]
struct Quota {
    allowed: u64,
    spent: AtomicU64,
    outer: Option<Arc<Quota>>,
}

/// Running limits. Clones and narrowed budgets count into the same account.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    account: Arc<Account>,
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    quota: Option<Arc<Quota>>,
    pub(crate) thresholds: Thresholds,
}

/// Reading the resident size takes a system call, so it is done once in so many microseconds. The
/// default limit leaves far more to spare than one that the caller sets.
fn reading_interval(max_memory: Option<u64>) -> u64 {
    if max_memory.is_some() { 1000 } else { 5000 }
}

/// Beside work that has taken this long, the start of a thread costs nothing to speak of.
const LONG: Duration = Duration::from_millis(5);

impl Budget {
    /// Starts the clock.
    pub(crate) fn start(limits: &Limits) -> Self {
        let started = Instant::now();
        let account = Account {
            started,
            memory: Gauge::new(started, limits.max_memory),
            max_states: limits.max_states.unwrap_or(u64::MAX),
            states: AtomicU64::new(0),
            meters: AtomicU64::new(0),
            reading_interval: reading_interval(limits.max_memory),
            next_reading: AtomicU64::new(reading_interval(limits.max_memory)),
            phase: Mutex::new("loading"),
            loaded: OnceLock::new(),
            when_long: OnceLock::new(),
        };
        Budget {
            account: Arc::new(account),
            deadline: limits.timeout.and_then(|timeout| started.checked_add(timeout)),
            cancel: limits.cancel.clone(),
            quota: None,
            thresholds: Thresholds::Tuned,
        }
    }

    /// A budget with the default limits.
    pub(crate) fn unlimited() -> Self {
        Self::start(&Limits::default())
    }

    /// This budget, also ending with [`Stop::Quota`] after `work` units. Quotas nest.
    pub(crate) fn with_quota(&self, work: u64) -> Self {
        let quota = Quota { allowed: work, spent: AtomicU64::new(0), outer: self.quota.clone() };
        Budget { quota: Some(Arc::new(quota)), ..self.clone() }
    }

    /// This budget, also ending after `time` from now.
    pub(crate) fn with_timeout(&self, time: Duration) -> Self {
        let deadline = Instant::now().checked_add(time).into_iter().chain(self.deadline).min();
        Budget { deadline, ..self.clone() }
    }

    /// The stop that an [`Error::GaveUp`] under this budget came from: there, a spent quota shows
    /// as the limit on states.
    #[cfg(feature = "cli")]
    pub(crate) fn stop_behind(&self, limit: Limit) -> Stop {
        if limit == Limit::States && self.state_allowance() > 0 { Stop::Quota } else { Stop::Limit(limit) }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The work counted against the innermost quota.
    pub(crate) fn spent(&self) -> u64 {
        self.quota.as_ref().map_or(0, |quota| quota.spent.load(Relaxed))
    }

    /// The states explored or built so far.
    pub(crate) fn states(&self) -> u64 {
        self.account.states.load(Relaxed)
    }

    /// What the work is doing now, such as "searching", for progress and for reports of a limit.
    pub(crate) fn phase(&self) -> &'static str {
        *self.account.phase.lock()
    }

    pub(crate) fn enter(&self, phase: &'static str) {
        *self.account.phase.lock() = phase;
        self.account.loaded.get_or_init(Instant::now);
    }

    /// The time spent on loading, and the time since.
    pub(crate) fn times(&self) -> [Duration; 2] {
        let loaded = self.account.loaded.get().copied().unwrap_or_else(Instant::now);
        [loaded - self.account.started, loaded.elapsed()]
    }

    /// Has `notify` called now and then, once the work has proved long or large.
    pub(crate) fn when_long(&self, notify: fn()) {
        self.account.when_long.get_or_init(|| notify);
    }

    pub(crate) fn meter(&self) -> Meter<'_> {
        let interval = self.thresholds.pick(8192, 4);
        // Many small jobs in a row make a long one, though none fills its meter. So now and then a
        // meter looks at the limits at once.
        let due = if self.account.meters.fetch_add(1, Relaxed) % 32 == 31 { 0 } else { interval };
        Meter {
            due,
            budget: self,
            work: 0,
            reported: 0,
            interval,
            states: 0,
            state_allowance: self.state_allowance(),
        }
    }

    /// Fails if the work was cancelled, or the time or memory is used up.
    pub(crate) fn check(&self) -> Run<()> {
        let now = Instant::now();
        self.check_clock(now)?;
        let elapsed = (now - self.account.started).as_micros() as u64;
        if elapsed >= self.account.next_reading.load(Relaxed) {
            self.fit(0)?;
            self.account.next_reading.store(elapsed + self.account.reading_interval, Relaxed);
        }
        Ok(())
    }

    /// Fails if the work was cancelled or the time is up.
    pub(crate) fn check_clock(&self, now: Instant) -> Run<()> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Stop::Limit(Limit::Cancelled));
        }
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Limit(Limit::Timeout));
        }
        Ok(())
    }

    /// By how many bytes the process may grow before it is so far over the memory limit that the
    /// work cannot have looked. `None` if it is.
    pub(crate) fn memory_margin(&self) -> Option<u64> {
        let resident = system::usage().resident;
        let limit = self.account.memory.limit(resident);
        limit.saturating_add(limit / 8 + (8 << 20)).checked_sub(resident)
    }

    /// Fails unless `bytes` more fit under the memory limit. Call it before an allocation whose
    /// size the input controls; it is free for small ones.
    pub(crate) fn reserve(&self, bytes: usize) -> Run<()> {
        if bytes < 2 << 20 { Ok(()) } else { self.fit(bytes as u64) }
    }

    /// Makes room for `more` items in `vector`, if the copy that growing may need fits.
    #[inline]
    pub(crate) fn grow<T>(&self, vector: &mut Vec<T>, more: usize) -> Run<()> {
        if vector.capacity() - vector.len() < more {
            self.reserve(vector.len().saturating_add(more).saturating_mul(size_of::<T>()))?;
            vector.try_reserve(more).map_err(|_| Stop::Limit(Limit::Memory))?;
        }
        Ok(())
    }

    fn fit(&self, bytes: u64) -> Run<()> {
        let asked = Instant::now();
        if let Some(notify) = self.account.when_long.get()
            && (bytes > 0 || asked - self.account.started >= LONG)
        {
            notify();
        }
        loop {
            match self.account.memory.room(bytes, asked) {
                Room::Enough => return Ok(()),
                Room::Taken => memory::await_release(),
                Room::Lacking => return Err(Stop::Limit(Limit::Memory)),
            }
            self.check_clock(Instant::now())?;
        }
    }

    fn quotas(&self) -> impl Iterator<Item = &Quota> {
        std::iter::successors(self.quota.as_deref(), |quota| quota.outer.as_deref())
    }

    /// The work after which the first of its quotas is spent.
    pub(crate) fn quota_left(&self) -> u64 {
        let left = |quota: &Quota| quota.allowed.saturating_sub(quota.spent.load(Relaxed));
        self.quotas().map(left).min().unwrap_or(u64::MAX)
    }

    /// How many states a meter may count before it reports them.
    fn state_allowance(&self) -> u64 {
        self.account.max_states.saturating_sub(self.states()).min(256)
    }
}

/// One thread's counter of work and states, which reports to its budget in batches.
#[derive(Debug)]
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    work: u64,
    reported: u64,
    interval: u64,
    /// The work at which it next looks at the limits.
    due: u64,
    states: u64,
    state_allowance: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }

    /// Counts `work` units.
    #[inline]
    pub(crate) fn tick(&mut self, work: usize) -> Run<()> {
        self.work += work as u64;
        if self.work >= self.due { self.settle() } else { Ok(()) }
    }

    /// Counts one state explored or built.
    #[inline]
    pub(crate) fn count_state(&mut self) -> Run<()> {
        if self.states >= self.state_allowance {
            self.report();
            if self.state_allowance == 0 {
                return Err(Stop::Limit(Limit::States));
            }
        }
        self.states += 1;
        Ok(())
    }

    /// Fails, without spending anything, if a quota would end a job of `work` units half done.
    #[inline]
    pub(crate) fn afford(&self, work: u64) -> Run<()> {
        if work < self.interval || work <= self.budget.quota_left() { Ok(()) } else { Err(Stop::Quota) }
    }

    /// The work counted against the innermost quota, with what this meter has yet to report.
    #[inline]
    pub(crate) fn spent(&self) -> u64 {
        self.budget.spent() + self.work
    }

    /// All the work that this meter has counted.
    #[inline]
    pub(crate) fn total(&self) -> u64 {
        self.reported + self.work
    }

    #[cold]
    fn settle(&mut self) -> Run<()> {
        self.due = self.interval;
        // Where a quota ends must not depend on the meters of other threads.
        if self.work < self.interval {
            return self.budget.check();
        }
        self.report();
        self.budget.check()?;
        if self.budget.quota_left() == 0 { Err(Stop::Quota) } else { Ok(()) }
    }

    fn report(&mut self) {
        for quota in self.budget.quotas() {
            quota.spent.fetch_add(self.work, Relaxed);
        }
        if self.states > 0 {
            self.budget.account.states.fetch_add(self.states, Relaxed);
        }
        self.reported += self.work;
        (self.work, self.states) = (0, 0);
        self.state_allowance = self.budget.state_allowance();
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.report();
    }
}
