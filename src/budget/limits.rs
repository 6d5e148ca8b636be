//! The limits that a caller sets.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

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
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) max_states: Option<u64>,
    pub(crate) cancel: Option<Cancel>,
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the time of each call, counted from its start.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Bounds the resident memory of the whole process, in bytes.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = Some(bytes);
        self
    }

    /// Bounds the states that a call explores or builds, summed over all its searches.
    pub fn max_states(mut self, states: u64) -> Self {
        self.max_states = Some(states);
        self
    }

    /// Ends a call as soon as `cancel` is triggered.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }
}

/// A switch with which one thread stops the work of others. Clones share the switch.
///
/// ```
/// let cancel = lazyfa::Cancel::new();
/// let limits = lazyfa::Limits::new().cancel_with(&cancel);
/// cancel.cancel();
/// assert!(cancel.is_cancelled());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Arc<AtomicBool>);

impl Cancel {
    /// A switch that is not triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every call that watches this switch, now and in future.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
