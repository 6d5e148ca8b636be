//! The budget of a piece of work, and the meters by which threads draw on it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::job::Job;
use super::limits::Limits;
use super::pages;
use super::stop::{Run, Stop, Thresholds};
use crate::error::Limit;

#[derive(Debug)]
struct Quota {
    allowed: u64,
    spent: AtomicU64,
    outer: Option<Arc<Quota>>,
}

/// A job's limits, perhaps narrowed. Clones and narrowed budgets count towards the same job.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub(super) job: Job,
    deadline: Option<Instant>,
    quota: Option<Arc<Quota>>,
    /// Whether the job is told of states and phases.
    reports: bool,
    pub(crate) thresholds: Thresholds,
}

impl Budget {
    /// Starts the clock, unless the limits are running already.
    pub(crate) fn start(limits: &Limits) -> Self {
        let job = limits.start();
        Budget { deadline: job.0.deadline, job, quota: None, reports: true, thresholds: Thresholds::Tuned }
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

    /// This budget for work that is part of reading an operand: its states and phases are not the job's.
    pub(crate) fn unreported(&self) -> Self {
        Budget { reports: false, ..self.clone() }
    }

    /// This budget, also ending after `time` from now.
    pub(crate) fn with_timeout(&self, time: Duration) -> Self {
        let deadline = Instant::now().checked_add(time).into_iter().chain(self.deadline).min();
        Budget { deadline, ..self.clone() }
    }

    /// The stop that an [`GaveUp`](crate::Error::GaveUp) under this budget came from: there, a spent quota shows
    /// as the limit on states.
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
        self.job.explored()
    }

    /// Notes what the work is doing now, for progress and for reports of a limit.
    pub(crate) fn enter(&self, phase: &'static str) {
        if self.reports {
            self.job.enter(phase);
        }
    }

    pub(crate) fn meter(&self) -> Meter<'_> {
        let interval = self.thresholds.pick(8192, 4);
        // Many small jobs in a row make a long one, though none fills its meter. So now and then a
        // meter looks at the limits at once.
        let due = if self.job.0.meters.fetch_add(1, Relaxed) % 32 == 31 { 0 } else { interval };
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
        self.job.check(now).map_err(Stop::Limit)?;
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            Err(Stop::Limit(Limit::Timeout))
        } else {
            Ok(())
        }
    }

    /// Fails unless `bytes` more fit under the memory limit. Call it before an allocation whose
    /// size the input controls; it is free for small ones.
    pub(crate) fn reserve(&self, bytes: usize) -> Run<()> {
        if bytes < 2 << 20 { Ok(()) } else { self.job.fit(bytes as u64).map_err(Stop::Limit) }
    }

    /// Makes room for `more` items in `vector`, if the copy that growing may need fits.
    #[inline]
    pub(crate) fn grow<T>(&self, vector: &mut Vec<T>, more: usize) -> Run<()> {
        if vector.capacity() - vector.len() < more {
            self.reserve(vector.len().saturating_add(more).saturating_mul(size_of::<T>()))?;
            vector.try_reserve(more).map_err(|_| Stop::Limit(Limit::Memory))?;
            pages::advise(vector.spare_capacity_mut());
        }
        Ok(())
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
        self.job
            .0
            .bounds
            .max_states
            .filter(|_| self.reports)
            .unwrap_or(u64::MAX)
            .saturating_sub(self.states())
            .min(256)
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
        if self.states > 0 && self.budget.reports {
            self.budget.job.0.states.fetch_add(self.states, Relaxed);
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
