//! How budgeted work ends early, and how tests make small work take the paths of large work.

use crate::error::{Error, Limit};

/// Why budgeted work stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Limit(Limit),
    /// The quota of [`Budget::with_quota`](super::Budget::with_quota) is spent. Whoever set it may try again with more.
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
