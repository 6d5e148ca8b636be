//! The limits that a caller sets.

use std::sync::Arc;
use std::time::Duration;

use super::cancel::Cancel;
use super::job::{Bounds, Job};

/// Bounds on one call. Reaching one gives "unknown", never a verdict.
///
/// By default there is no bound on time or states, and memory is bounded by three quarters of
/// what the machine or container has free.
///
/// ```
/// use lazyfa::Limits;
/// use std::time::Duration;
///
/// let limits = Limits::new().timeout(Duration::from_secs(5)).max_states(1_000_000);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    pub(crate) bounds: Bounds,
    /// The job that calls join, in place of starting their own.
    job: Option<Job>,
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the time of each call, counted from its start.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self::of(Bounds { timeout: Some(timeout), ..self.bounds })
    }

    /// Bounds the resident memory of the whole process, in bytes.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self::of(Bounds { max_memory: Some(bytes), ..self.bounds })
    }

    /// Bounds the bytes by which the resident memory of the process grows during a call. Neither this
    /// bound nor the default one then counts what the process held before, so `u64::MAX` leaves a call
    /// three quarters of what is free.
    ///
    /// Growth counts from the first look at the memory: about a millisecond into the call, or before
    /// its first large allocation. It includes what other threads take meanwhile.
    pub fn max_growth(self, bytes: u64) -> Self {
        Self::of(Bounds { max_growth: Some(bytes), ..self.bounds })
    }

    /// Bounds the states that a call explores or builds, summed over all its searches.
    pub fn max_states(self, states: u64) -> Self {
        Self::of(Bounds { max_states: Some(states), ..self.bounds })
    }

    /// Ends a call as soon as `cancel` is triggered.
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        Self::of(Bounds { cancel: Some(cancel.clone()), ..self.bounds })
    }

    /// Calls `listener` every few milliseconds once a call has proved long, from a thread that is
    /// doing the work. While the calling thread waits for others, it calls `listener` too.
    ///
    /// ```
    /// use lazyfa::{Cancel, Limits};
    ///
    /// let cancel = Cancel::new();
    /// let limits = Limits::new().cancel_with(&cancel).on_progress(move |job| {
    ///     if job.phase() == "building" && job.explored() > 1_000_000 {
    ///         cancel.cancel();
    ///     }
    /// });
    /// ```
    pub fn on_progress(self, listener: impl Fn(&Job) + Send + Sync + 'static) -> Self {
        Self::of(Bounds { on_progress: Some(Arc::new(listener)), ..self.bounds })
    }

    /// Starts the clock, so that several calls can share these limits. See [`Job`].
    pub fn start(&self) -> Job {
        self.job.clone().unwrap_or_else(|| Job::start(self.bounds.clone()))
    }

    fn of(bounds: Bounds) -> Self {
        Limits { bounds, job: None }
    }
}

impl Job {
    /// Limits under which a call is part of this job. Changing one of them makes them ordinary
    /// limits again, with a clock for each call.
    pub fn limits(&self) -> Limits {
        Limits { bounds: self.0.bounds.clone(), job: Some(self.clone()) }
    }
}
