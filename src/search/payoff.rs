//! Whether subsumption earns its keep.
//!
//! Where it prunes next to nothing and costs much, the search goes on with its table of tuples
//! alone. It tries again whenever its work has trebled, so the trials cost a bounded share.
//!
//! Where signatures tell little, a query can run to thousands of comparisons. The likeliest come
//! first, so it gives up after those that find nearly all that is ever found.

use crate::budget::Thresholds;

/// One query in so many never gives up.
pub(super) const SAMPLE: u32 = 32;

/// What some rounds have done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// The tuples that were kept when they were met.
    pub(crate) explored: u64,
    pub(crate) expanded: u64,
    /// The new tuples that were held against the antichain, and the work of that.
    pub(super) compared: u64,
    pub(super) comparing: u64,
    /// The tuples that were subsumed, on arrival or later.
    pub(crate) pruned: u64,
    /// Those of them that took more than a quarter of the reach, and more than all of it.
    pub(super) pruned_late: u64,
    pub(super) pruned_beyond: u64,
}

impl std::ops::AddAssign for Tally {
    #[inline]
    fn add_assign(&mut self, more: Tally) {
        self.explored += more.explored;
        self.expanded += more.expanded;
        self.compared += more.compared;
        self.comparing += more.comparing;
        self.pruned += more.pruned;
        self.pruned_late += more.pruned_late;
        self.pruned_beyond += more.pruned_beyond;
    }
}

#[derive(Debug)]
pub(super) struct Payoff {
    /// The tally and the work with which the current trial began.
    since: (Tally, u64),
    /// While subsumption rests, the work at which it is tried again.
    resumes_at: Option<u64>,
    pub(super) rests: u32,
    /// The comparisons after which a query gives up.
    pub(super) reach: u32,
}

impl Payoff {
    pub(super) fn new(thresholds: Thresholds) -> Self {
        Payoff { since: Default::default(), resumes_at: None, rests: 0, reach: thresholds.pick(1 << 10, 2) }
    }

    #[inline]
    pub(super) fn is_resting(&self) -> bool {
        self.resumes_at.is_some()
    }

    /// Ends a trial or a rest that is over. Returns whether a trial has just shown real pruning.
    #[inline]
    pub(super) fn review(&mut self, tally: Tally, work: u64, thresholds: Thresholds) -> bool {
        if let Some(end) = self.resumes_at {
            if work >= end {
                (self.resumes_at, self.since) = (None, (tally, work));
            }
            return false;
        }
        let (before, started) = self.since;
        let (cost, (least, rarest)) =
            (tally.comparing - before.comparing, thresholds.pick((1 << 19, 128), (128, 4)));
        if cost < (started / 24).max(least) {
            return false;
        }
        self.since = (tally, work);
        let pruned = tally.pruned - before.pruned;
        if 50 * u64::from(SAMPLE) * (tally.pruned_beyond - before.pruned_beyond) > pruned {
            self.reach = self.reach.saturating_mul(4);
        } else if 50 * (tally.pruned_late - before.pruned_late) < pruned {
            self.reach = (self.reach / 4).max(self.reach.min(16));
        }
        let prunes = pruned * rarest >= tally.compared - before.compared;
        if !prunes && 6 * cost > work - started {
            (self.resumes_at, self.rests) = (Some(work.saturating_mul(3)), self.rests + 1);
        }
        prunes
    }
}
