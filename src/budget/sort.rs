//! Sorting that a limit can interrupt. A sort of millions of items takes seconds.
//!
//! A long slice is split around pivots, as in quicksort, until the parts are short enough for the
//! standard sort. The budget is consulted but no work is counted, so the planner's choices do not
//! depend on the pivots.

use std::cmp::Ordering;

use super::{Budget, Run};

impl Budget {
    /// Sorts `items`, which an error leaves in some other order.
    #[inline]
    pub(crate) fn sort<T: Ord>(&self, items: &mut [T]) -> Run<()> {
        self.sort_by(items, T::cmp)
    }

    /// Sorts `items` by `compare`. Equal ones may change places.
    #[inline]
    pub(crate) fn sort_by<T>(&self, items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) -> Run<()> {
        if items.len() > self.short_sort() {
            return self.sort_in_parts(items, &compare);
        }
        items.sort_unstable_by(compare);
        Ok(())
    }

    /// How many items are handled between two checks.
    #[inline]
    fn short_sort(&self) -> usize {
        self.thresholds.pick(1 << 15, 4)
    }

    #[cold]
    fn sort_in_parts<T>(&self, items: &mut [T], compare: &impl Fn(&T, &T) -> Ordering) -> Run<()> {
        let (mut parts, mut dice) = (vec![items], 0u64);
        while let Some(part) = parts.pop() {
            self.check()?;
            if part.len() <= self.short_sort() {
                part.sort_unstable_by(compare);
            } else if !self.is_sorted(part, compare)? {
                let mut samples = [0; 7].map(|_| {
                    dice = dice.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
                    (dice >> 24) as usize % part.len()
                });
                samples.sort_unstable_by(|&a, &b| compare(&part[a], &part[b]));
                part.swap(0, samples[3]);
                let (pivot, rest) = part.split_first_mut().expect("the part is long");
                let less = self.move_to_front(rest, |item| compare(item, pivot).is_lt())?;
                // If nothing is less, the pivot's equals are in place once they stand first.
                let equal = if less == 0 {
                    self.move_to_front(rest, |item| compare(item, pivot).is_eq())?
                } else {
                    0
                };
                part.swap(0, less);
                let (front, back) = part.split_at_mut(less);
                parts.extend([&mut back[1 + equal..], front]);
            }
        }
        Ok(())
    }

    fn is_sorted<T>(&self, items: &[T], compare: &impl Fn(&T, &T) -> Ordering) -> Run<bool> {
        for from in (0..items.len()).step_by(self.short_sort()) {
            self.check()?;
            let overlapping = &items[from..items.len().min(from + self.short_sort() + 1)];
            if !overlapping.is_sorted_by(|a, b| compare(a, b).is_le()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Moves the `wanted` items before the others, and counts them.
    fn move_to_front<T>(&self, items: &mut [T], wanted: impl Fn(&T) -> bool) -> Run<usize> {
        let mut count = 0;
        for from in (0..items.len()).step_by(self.short_sort()) {
            self.check()?;
            for at in from..items.len().min(from + self.short_sort()) {
                let is_wanted = wanted(&items[at]);
                items.swap(at, count);
                count += usize::from(is_wanted);
            }
        }
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::super::{Cancel, Stop, Thresholds};
    use super::*;
    use crate::error::Limit;

    #[test]
    fn the_order_is_that_of_the_standard_sort() {
        let mut budget = Budget::unlimited();
        budget.thresholds = Thresholds::Lowest;
        let mut dice = fastrand::Rng::with_seed(1);
        for round in 0..600 {
            let values = [1, 2, 5, 1000][round % 4];
            let mut items: Vec<u32> = (0..round / 3).map(|_| dice.u32(..values)).collect();
            items[..dice.usize(..=round / 3)].sort_unstable();
            let mut expected = items.clone();
            expected.sort_unstable();
            budget.sort(&mut items).unwrap();
            assert_eq!(items, expected);
        }
    }

    #[test]
    fn few_comparisons_follow_a_cancellation() {
        let (cancel, comparisons) = (Cancel::new(), Cell::new(0));
        let mut items: Vec<u32> = (0..400_000).rev().collect();
        let result = Budget::start(&crate::Limits::new().cancel_with(&cancel)).sort_by(&mut items, |a, b| {
            comparisons.set(comparisons.get() + 1);
            if comparisons.get() == 1000 {
                cancel.cancel();
            }
            a.cmp(b)
        });
        assert_eq!(result, Err(Stop::Limit(Limit::Cancelled)));
        assert!(comparisons.get() < 40_000);
    }
}
