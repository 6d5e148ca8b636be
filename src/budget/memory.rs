//! Whether a call may take more memory.
//!
//! The measure is the resident size of the process. That also holds what other calls use, and what
//! they have freed but the allocator has not yet given back. So that one hopeless question does not
//! fail the next ones, a call that starts in a swollen process waits a moment before it gives up.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::system;

/// Every machine has this much, which spares short runs the look at the system.
const ALWAYS_FREE: u64 = 24 << 20;

/// The time within which an allocator gives freed memory back. mimalloc takes a second.
const RELEASE_TIME: Duration = Duration::from_secs(2);

/// A change in the resident size that says nothing: allocators take a few huge pages at a time.
const NOISE: u64 = 4 << 20;

/// The resident size to which the process can be expected to shrink.
static FLOOR: AtomicU64 = AtomicU64::new(u64::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Room {
    Enough,
    /// Other calls may yet give enough back.
    Taken,
    Lacking,
}

/// One call's view of the memory.
#[derive(Debug)]
pub(super) struct Gauge {
    started: Instant,
    limit: Option<u64>,
    growth: Option<u64>,
    /// The least resident size that it has read, from which growth counts.
    lowest: AtomicU64,
    /// The resident size at the first reading.
    base: OnceLock<u64>,
}

impl Gauge {
    pub(super) fn new(started: Instant, limit: Option<u64>, growth: Option<u64>) -> Self {
        Gauge { started, limit, growth, lowest: AtomicU64::new(u64::MAX), base: OnceLock::new() }
    }

    /// The limit, as far as it matters to one who needs `needed` bytes in all.
    pub(super) fn limit(&self, needed: u64) -> u64 {
        let default = || if needed <= ALWAYS_FREE { ALWAYS_FREE } else { system::default_limit() };
        let Some(growth) = self.growth else { return self.limit.unwrap_or_else(default) };
        let held = self.lowest.load(Relaxed).min(needed);
        // The default is three quarters of what is held and free. What was held before counts in full.
        self.limit.unwrap_or_else(|| default().saturating_add(held / 4)).min(held.saturating_add(growth))
    }

    /// Whether `bytes` more fit, for which the call first `asked` at that time.
    pub(super) fn room(&self, bytes: u64, asked: Instant) -> Room {
        let usage = system::usage();
        let base = *self.base.get_or_init(|| usage.resident);
        self.lowest.fetch_min(usage.resident, Relaxed);
        let floor = FLOOR.fetch_min(usage.resident, Relaxed).min(usage.resident);
        let needed = usage.resident.saturating_add(bytes);
        let limit = self.limit(needed);
        let addressable = needed <= ALWAYS_FREE || system::fits_address_space(usage, bytes);
        if addressable && needed <= limit {
            return Room::Enough;
        }
        // Memory that comes back lowers a limit on growth with it, so waiting gains nothing.
        if self.growth.is_some()
            || base.min(usage.resident) <= floor + 2 * NOISE
            || floor.saturating_add(bytes) >= limit
        {
            return Room::Lacking;
        }
        if self.started.elapsed() < RELEASE_TIME {
            // Small work reuses what others have freed, and need not wait.
            let reusing = addressable && needed <= (base + NOISE).min(limit.saturating_add(limit / 8));
            return if reusing { Room::Enough } else { Room::Taken };
        }
        if asked - self.started < Duration::from_millis(10) {
            // This call has taken next to nothing, and nothing came back: later ones need not wait.
            FLOOR.store(base.min(usage.resident), Relaxed);
        }
        Room::Lacking
    }
}

/// Waits a moment for memory to come back. An allocator sees to that only when it is called.
pub(super) fn await_release() {
    std::thread::sleep(Duration::from_millis(5));
    let mut block = Vec::<u8>::new();
    block.try_reserve(1 << 20).ok();
    std::hint::black_box(block);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growth_counts_from_the_least_that_was_held() {
        const HELD: u64 = 1 << 40;
        let limit = |limit, growth| {
            let gauge = Gauge::new(Instant::now(), limit, Some(growth));
            gauge.lowest.store(HELD, Relaxed);
            gauge.limit(HELD + 1)
        };
        assert_eq!(limit(Some(2 * HELD), 100), HELD + 100);
        assert_eq!(limit(Some(HELD + 50), 100), HELD + 50);
        assert!(limit(None, u64::MAX) > HELD / 4);
    }
}
