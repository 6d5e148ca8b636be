//! The eager oracle, random inputs, and the properties that tie lazyfa to the oracle.
//!
//! It sees only the public interface and shares no algorithm with `src/`. The seeded tests and the
//! fuzz targets run the same checks, and differ only in the [`Dice`] that draw their inputs.

pub mod census;
pub mod construction;
pub mod eager;
pub mod listing;
pub mod machine;
pub mod program;
pub mod question;
pub mod regex;
pub mod session;
pub mod shapes;
pub mod spelling;
pub mod thompson;

/// A source of choices. Each generator makes 0 its simplest choice, so that short inputs of a
/// fuzzer give small cases.
pub trait Dice {
    /// A number below `bound`, which is positive.
    fn below(&mut self, bound: usize) -> usize;

    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) + 1 == times
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

/// How a check that found no fault ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Holds,
    Fails,
    Built,
    /// The sequential or the gate method did not apply.
    Refused,
    GaveUp,
    /// The oracle's automata grew too large, and nothing was compared.
    TooLarge,
}
