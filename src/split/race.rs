//! Tries alternatives of which any may be hopeless, in rounds of growing quota.

use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;

/// The results of those of `count` alternatives that finish, with their numbers: at least one.
///
/// An alternative starts afresh in each round, with four times the quota. After the first has
/// finished, the others get `extra_tries` more tries between them. One that runs into a limit on
/// states is out. `size` is that of the input.
pub(super) fn race<T>(
    (count, extra_tries): (usize, usize),
    size: usize,
    budget: &Budget,
    mut attempt: impl FnMut(usize, &Budget) -> Run<T>,
) -> Run<Vec<(usize, T)>> {
    let mut quota = budget.thresholds.pick(16_384 + 64 * size as u64, 256);
    let (mut open, mut finished, mut extra_tries): (Vec<usize>, _, _) =
        ((0..count).collect(), Vec::new(), extra_tries);
    while !open.is_empty() {
        if let ([last], []) = (&open[..], &finished[..]) {
            return Ok(vec![(*last, attempt(*last, budget)?)]);
        }
        for number in std::mem::take(&mut open) {
            if !finished.is_empty() {
                let Some(left) = extra_tries.checked_sub(1) else {
                    return Ok(finished);
                };
                extra_tries = left;
            }
            match attempt(number, &budget.with_quota(quota)) {
                Ok(result) => finished.push((number, result)),
                Err(Stop::Quota) => open.push(number),
                Err(Stop::Limit(Limit::States)) => {}
                Err(stop) => return Err(stop),
            }
        }
        // Else it is the caller's quota that ran out.
        if finished.is_empty() && !open.is_empty() {
            budget.meter().afford(quota)?;
        }
        quota = quota.saturating_mul(4);
    }
    if finished.is_empty() { Err(Stop::Limit(Limit::States)) } else { Ok(finished) }
}
