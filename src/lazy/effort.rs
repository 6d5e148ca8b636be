//! The cost of subsumption tests, and a bound on it.
//!
//! Nested powersets compare member by member at each level, which takes time exponential in the
//! nesting, in calls that no budget can stop. So the outermost test sets an allowance for all
//! tests below it, and the answer is no once that is spent, which is always sound. The relation is
//! then not transitive. A search ends all the same, since it keeps no tuple twice.

use crate::budget::{Meter, Run};

#[derive(Debug, Default)]
pub(crate) struct Effort {
    /// In the units of a budget.
    pub(crate) work: usize,
    /// The inner tests that the running test may still make.
    left: Option<usize>,
}

impl Effort {
    /// Runs a subsumption test on states that have `parts` parts between them.
    #[inline]
    pub(super) fn bounded(&mut self, parts: usize, test: impl FnOnce(&mut Effort) -> bool) -> bool {
        if self.left.is_some() {
            return self.spend() && test(self);
        }
        self.left = Some(512 + 8 * parts);
        let passed = test(self);
        self.left = None;
        passed
    }

    /// Whether the running test can afford one more inner test.
    #[inline]
    pub(super) fn spend(&mut self) -> bool {
        let left = self.left;
        (self.left, self.work) = (left.map(|left| left.saturating_sub(1)), self.work + 6);
        left != Some(0)
    }
}

/// Fills the empty `best` with those of `states` that no other subsumes. One gives way only to one
/// that is kept at that moment, so no circle can form.
pub(super) fn keep_maximal(
    states: impl Iterator<Item = u32>,
    subsumes: impl Fn(u32, u32, &mut Effort) -> bool,
    best: &mut Vec<u32>,
    meter: &mut Meter<'_>,
) -> Run<()> {
    for state in states {
        let effort = &mut Effort::default();
        if !best.iter().any(|&other| subsumes(other, state, effort)) {
            best.retain(|&other| !subsumes(state, other, effort));
            best.push(state);
        }
        meter.tick(4 + 8 * best.len() + effort.work)?;
    }
    Ok(())
}
