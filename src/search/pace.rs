//! Tells whether threads speed a search up.
//!
//! Where tuples are cheap and all share one antichain, threads can lose more to each other's
//! caches than they gain. That depends on the machine and its load, so it is measured.

use std::time::Duration;

/// The work done in a second by recent waves, on one thread and on several.
#[derive(Debug, Default)]
pub(super) struct Pace {
    rates: [f64; 2],
    waves: u32,
}

impl Pace {
    /// Whether the next wave should be shared. Now and then one tries the slower way.
    pub(super) fn should_share(&mut self) -> bool {
        self.waves = self.waves.wrapping_add(1);
        let [alone, shared] = self.rates;
        (shared >= alone) != self.waves.is_multiple_of(24)
    }

    pub(super) fn record(&mut self, shared: bool, work: u64, time: Duration) {
        let (rate, now) = (&mut self.rates[usize::from(shared)], work as f64 / time.as_secs_f64().max(1e-9));
        // The shared rate is smoothed, so that one stalled wave does not send the threads home.
        *rate = if shared && *rate > 0.0 { (3.0 * *rate + now) / 4.0 } else { now };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn most_waves_take_the_faster_way_and_follow_when_that_changes() {
        let mut pace = Pace::default();
        let mut shared_of_hundred = |speedup: f64| {
            let wave = |_: &usize| {
                let shared = pace.should_share();
                pace.record(shared, 1000, Duration::from_secs(1).div_f64(if shared { speedup } else { 1.0 }));
                shared
            };
            (0..200).filter(wave).filter(|&at| at >= 100).count()
        };
        assert!(shared_of_hundred(1.7) > 90);
        assert!(shared_of_hundred(0.7) < 10);
        assert!(shared_of_hundred(1.7) > 90);
    }
}
