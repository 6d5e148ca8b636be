//! Bounds the cost of one subsumption test.
//!
//! Nested powersets compare member by member at each level, which takes time exponential in the
//! nesting, in calls that no budget can stop. So the outermost test sets an allowance for all
//! tests below it, and the answer is no once that is spent, which is always sound.

use std::cell::Cell;

thread_local! {
    /// The inner tests that the running test may still make.
    static LEFT: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Ends the outermost test, also if a user's generator panics in it.
struct Outermost;

impl Drop for Outermost {
    fn drop(&mut self) {
        LEFT.set(None);
    }
}

/// Runs a subsumption test on states that have `parts` parts between them.
#[inline]
pub(super) fn bounded(parts: usize, test: impl FnOnce() -> bool) -> bool {
    if LEFT.get().is_some() {
        return spend() && test();
    }
    LEFT.set(Some(512 + 8 * parts));
    let _outermost = Outermost;
    test()
}

/// Whether the running test can afford one more inner test.
#[inline]
pub(super) fn spend() -> bool {
    let left = LEFT.get();
    LEFT.set(left.map(|left| left.saturating_sub(1)));
    left != Some(0)
}
