//! Seeded properties of the library, checked through its public interface.
//!
//! `LAZYFA_SEED=n` starts at the case with seed `n`: one that failed, or with a large `n` new ones.

#[path = "../oracle/mod.rs"]
mod oracle;

mod checker;
mod devices;
mod differential;
mod expressions;
mod generators;
mod inside;
mod laziness;
mod parallel;
mod planner;
mod questions;

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use lazyfa::{Language, Method};
use oracle::{Dice, Outcome};

/// The command's allocator. The system's takes a fifth of a differential run.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

impl Dice for Rng {
    fn below(&mut self, bound: usize) -> usize {
        self.u32(..bound as u32) as usize
    }
}

/// The outcomes of many checks, which show that the cases were not all trivial or skipped.
struct Tally(Vec<(Method, Outcome)>);

impl Tally {
    #[track_caller]
    fn expect(&self, percent: usize, outcome: Outcome) -> &Self {
        let count = self.0.iter().filter(|entry| entry.1 == outcome).count();
        assert!(100 * count >= percent * self.0.len(), "{outcome:?} in {count} of {}", self.0.len());
        self
    }

    fn of(&self, method: Method) -> Tally {
        Tally(self.0.iter().copied().filter(|entry| entry.0 == method).collect())
    }

    /// Both verdicts are common, and the methods that always apply nearly always answer.
    #[track_caller]
    fn expect_verdicts(&self) {
        for method in [Method::Auto, Method::Forward, Method::Reverse] {
            self.of(method).expect(10, Outcome::Holds).expect(45, Outcome::Fails);
        }
    }
}

fn first_seed() -> u64 {
    std::env::var("LAZYFA_SEED").map_or(0, |seed| seed.parse().unwrap())
}

/// Checks the case that `seed` draws, and prints it if it fails.
fn check_case<C: Debug, O>(seed: u64, draw: impl Fn(&mut Rng) -> C, check: impl FnOnce(&C) -> O) -> O {
    let case = draw(&mut Rng::with_seed(seed));
    catch_unwind(AssertUnwindSafe(|| check(&case))).unwrap_or_else(|_| panic!("seed {seed}: {case:?}"))
}

fn for_cases<C: Debug, O: IntoIterator<Item = (Method, Outcome)>>(
    count: u64,
    draw: impl Fn(&mut Rng) -> C,
    check: impl Fn(&C) -> O,
) -> Tally {
    Tally((first_seed()..).take(count as usize).flat_map(|seed| check_case(seed, &draw, &check)).collect())
}

fn pattern(text: &str) -> Language {
    Language::pattern(text).unwrap()
}

/// The words over `a` and `b` whose letter number `n` from the end is `a`.
fn nth_from_end(n: u32) -> Language {
    let mut builder = Language::builder();
    builder.initial(0).edge(0, "a", 0).edge(0, "b", 0).edge(0, "a", 1).accepting(n);
    (1..n)
        .fold(&mut builder, |builder, at| builder.edge(at, "a", at + 1).edge(at, "b", at + 1))
        .finish()
        .unwrap()
}

/// An empty language that no search here finishes with: its tuples are distinct and far too many
/// in both directions, and a parity has no subsumption.
fn hopeless() -> Language {
    let hard = |n| nth_from_end(n).symmetric_difference(&nth_from_end(n + 1).reverse());
    hard(60).symmetric_difference(&hard(70)).symmetric_difference(&hard(70).symmetric_difference(&hard(60)))
}
