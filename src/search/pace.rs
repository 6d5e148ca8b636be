//! How many nodes a round takes, and whether threads share it.
//!
//! A round of many nodes lets cache misses overlap and gives threads enough to do. But it bends the
//! order, since no successor can overtake a node of its own round. So rounds stay a small part of
//! the search, and they shrink while the order is leading somewhere.

use super::frontier::{Frontier, Order, Task};
use crate::budget::Thresholds;

#[derive(Debug)]
pub(super) struct Pace {
    /// A round has reached down to this priority. What has overtaken it is taken before any other.
    horizon: u32,
    /// The least distance so far, and how many nodes were expanded until it was met.
    nearest: (u32, u64),
    pub(super) thresholds: Thresholds,
}

impl Pace {
    pub(super) fn new(thresholds: Thresholds) -> Self {
        Pace { horizon: u32::MAX, nearest: (u32::MAX, 0), thresholds }
    }

    /// Moves the nodes of the next round to the empty `tasks`, and returns whether to share them
    /// among `threads`. With `strict`, they all have one priority.
    #[inline]
    pub(super) fn plan(
        &mut self,
        frontier: &mut Frontier,
        (expanded, work): (u64, u64),
        (threads, strict): (usize, bool),
        tasks: &mut Vec<Task>,
    ) -> bool {
        /// The least work that is worth waking threads for, and the most that a round gives each.
        const LEAST: u64 = 1 << 15;
        const MOST_EACH: u64 = 1 << 20;
        let Some(best) = frontier.best() else { return false };
        if self.thresholds == Thresholds::Lowest {
            // Rounds of one, two and a few nodes in turn.
            frontier.take(1 + (work % 5) as usize, if strict { best } else { u32::MAX }, tasks);
            return threads > 1 && tasks.len() > 1;
        }
        let mut most = expanded / 16;
        if frontier.order == Order::Nearest {
            if best < self.nearest.0 {
                self.nearest = (best, expanded);
            }
            most = (expanded - self.nearest.1) / 64;
        }
        if threads > 1 && frontier.len() > 1 {
            let each = 1 + work / (1 + expanded);
            let count =
                ((work / 32).min(MOST_EACH * threads as u64) / each).max(4 * threads as u64).min(most);
            if count.min(frontier.len() as u64) * each >= LEAST && count > 1 {
                let worst = if strict {
                    best
                } else if best < self.horizon {
                    self.horizon - 1
                } else {
                    u32::MAX
                };
                frontier.take(count as usize, worst, tasks);
                self.horizon = match tasks[tasks.len() - 1].0 {
                    last if last > best => last,
                    _ if best < self.horizon => self.horizon,
                    _ => u32::MAX,
                };
                return tasks.len() > 1 && tasks.len() as u64 * each >= LEAST;
            }
        }
        frontier.take(1 + (most / 4).min(47) as usize, best, tasks);
        false
    }

    /// Forgets the priorities of the order before.
    pub(super) fn reorder(&mut self) {
        self.horizon = u32::MAX;
    }
}
