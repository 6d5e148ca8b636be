//! Limits that are running, and how far the work under them has come.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::cancel::Cancel;
use super::memory::{self, Gauge, Room};
use super::system;
use crate::error::Limit;

/// What [`Limits`](super::Limits) say.
#[derive(Clone, Default)]
pub(crate) struct Bounds {
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) max_growth: Option<u64>,
    pub(crate) max_states: Option<u64>,
    pub(crate) cancel: Option<Cancel>,
    pub(super) on_progress: Option<Arc<Listener>>,
}

type Listener = dyn Fn(&Job) + Send + Sync;

impl fmt::Debug for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Bounds { timeout, max_memory, max_growth, max_states, cancel, .. } = self;
        let mut bounds = f.debug_struct("Bounds");
        bounds.field("timeout", timeout).field("max_memory", max_memory).field("max_states", max_states);
        bounds.field("max_growth", max_growth).field("cancel", cancel).finish_non_exhaustive()
    }
}

/// Work under limits whose clock is running: one call, or all calls that get its
/// [`limits`](Self::limits). Clones are the same job, and any thread may look at it.
///
/// ```
/// use lazyfa::{Checker, Limits, ReadOptions};
/// use std::time::Duration;
///
/// // Reading and asking have five seconds between them.
/// let job = Limits::new().timeout(Duration::from_secs(5)).start();
/// let language = ReadOptions::new().limits(job.limits()).pattern("a{10}")?;
/// assert!(!Checker::new().limits(job.limits()).empty(&language)?.holds());
/// assert!(job.explored() > 10);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Job(pub(super) Arc<Account>);

#[derive(Debug)]
pub(super) struct Account {
    pub(super) bounds: Bounds,
    started: Instant,
    pub(super) deadline: Option<Instant>,
    memory: Gauge,
    pub(super) states: AtomicU64,
    /// The meters made so far.
    pub(super) meters: AtomicU64,
    /// Microseconds after the start at which memory is next read.
    next_reading: AtomicU64,
    phase: Mutex<&'static str>,
    /// When the first phase, loading, ended.
    loaded: OnceLock<Instant>,
}

/// Reading the resident size takes a system call, so it is done once in so many microseconds. The
/// default limit leaves far more to spare than one that the caller sets.
fn reading_interval(bounds: &Bounds) -> u64 {
    if bounds.max_memory.is_some() || bounds.max_growth.is_some_and(|bytes| bytes < u64::MAX) {
        1000
    } else {
        5000
    }
}

impl Job {
    pub(super) fn start(bounds: Bounds) -> Self {
        let started = Instant::now();
        Job(Arc::new(Account {
            started,
            deadline: bounds.timeout.and_then(|timeout| started.checked_add(timeout)),
            memory: Gauge::new(started, bounds.max_memory, bounds.max_growth),
            states: AtomicU64::new(0),
            meters: AtomicU64::new(0),
            next_reading: AtomicU64::new(reading_interval(&bounds)),
            phase: Mutex::new("loading"),
            loaded: OnceLock::new(),
            bounds,
        }))
    }

    /// What it is doing, such as "loading" or "searching". The words are for people and may change.
    pub fn phase(&self) -> &'static str {
        *self.0.phase.lock()
    }

    /// The states explored or built so far.
    pub fn explored(&self) -> u64 {
        self.0.states.load(Relaxed)
    }

    /// The time since its start.
    pub fn elapsed(&self) -> Duration {
        self.0.started.elapsed()
    }

    /// The part of [`elapsed`](Self::elapsed) before it did anything but read.
    pub fn loading(&self) -> Duration {
        self.0.loaded.get().copied().unwrap_or_else(Instant::now) - self.0.started
    }

    /// The reason why it should have ended by now, if it was cancelled or its time is up.
    pub fn overdue(&self) -> Option<Limit> {
        self.overdue_at(Instant::now())
    }

    /// The bytes that the process holds, and the bytes that it may hold.
    pub fn memory(&self) -> (u64, u64) {
        let resident = system::usage().resident;
        (resident, self.0.memory.limit(resident))
    }

    pub(super) fn enter(&self, phase: &'static str) {
        *self.0.phase.lock() = phase;
        self.0.loaded.get_or_init(Instant::now);
    }

    /// Short work reports no progress, unless it is `large`.
    pub(super) fn report_progress(&self, large: bool) {
        const LONG: Duration = Duration::from_millis(5);
        if let Some(listener) = &self.0.bounds.on_progress
            && (large || self.elapsed() >= LONG)
        {
            listener(self);
        }
    }

    fn overdue_at(&self, now: Instant) -> Option<Limit> {
        if self.0.bounds.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Some(Limit::Cancelled);
        }
        self.0.deadline.is_some_and(|deadline| now >= deadline).then_some(Limit::Timeout)
    }

    /// Fails if the work was cancelled, or the time or memory is used up.
    pub(super) fn check(&self, now: Instant) -> Result<(), Limit> {
        self.overdue_at(now).map_or(Ok(()), Err)?;
        let elapsed = (now - self.0.started).as_micros() as u64;
        if elapsed >= self.0.next_reading.load(Relaxed) {
            self.fit(0)?;
            self.0.next_reading.store(elapsed + reading_interval(&self.0.bounds), Relaxed);
        }
        Ok(())
    }

    /// Fails unless `bytes` more fit under the memory limit.
    pub(super) fn fit(&self, bytes: u64) -> Result<(), Limit> {
        let asked = Instant::now();
        self.report_progress(bytes > 0);
        loop {
            match self.0.memory.room(bytes, asked) {
                Room::Enough => return Ok(()),
                Room::Taken => memory::await_release(),
                Room::Lacking => return Err(Limit::Memory),
            }
            self.overdue().map_or(Ok(()), Err)?;
        }
    }
}
