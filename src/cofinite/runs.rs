//! Sets of runs through the exceptions of a cofinite language, for its star and concatenation.
//!
//! A word is missing from those only if, wherever a last factor could begin, the rest is listed.
//! So all runs must stay in the list. A set of which one run leaves it is the paper's accepting
//! sink, and is never made.

use super::{Listed, follow, root};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::nfa::{Edge, Nfa, State};

/// The state that tells most about ascending `runs`: the first after the root.
pub(super) fn anchor(runs: &[State]) -> State {
    runs.iter().copied().find(|&state| state != 0).unwrap_or(0)
}

pub(super) struct Runs<'a> {
    list: &'a Nfa,
    /// Runs that began at different places must end in listed words of different lengths. A list
    /// of `n` letters has at most `√(2n) + 1` lengths, which bounds the size of a useful set.
    most: usize,
}

impl<'a> Runs<'a> {
    pub(super) fn new(language: &'a Listed, budget: &Budget) -> Run<Self> {
        let size = language.size(budget)?;
        let most = size.words.min(size.letters.saturating_mul(2).isqrt() + 1);
        Ok(Runs { list: &language.list, most: usize::try_from(most).unwrap_or(usize::MAX) })
    }

    /// Whether each run has read a listed word.
    pub(super) fn all_listed(&self, runs: &[State]) -> bool {
        runs.iter().all(|&state| self.list.accepts(state))
    }

    /// The edges of the run that has the fewest. No other class lets all runs go on.
    pub(super) fn narrowest(&self, runs: &[State]) -> Option<&'a [Edge]> {
        runs.iter().map(|&state| self.list.edges(state)).min_by_key(|edges| edges.len())
    }

    /// Fills `next` with the runs after `class`, and tells whether all of them go on.
    pub(super) fn advance(&self, runs: &[State], class: Class, next: &mut Vec<State>) -> bool {
        next.clear();
        next.extend(runs.iter().map_while(|&state| follow(self.list.edges(state), class)));
        let whole = next.len() == runs.len();
        if whole {
            next.sort_unstable();
            next.dedup();
        }
        whole
    }

    /// Adds a run that has read nothing yet, and tells whether all can still end in listed words.
    pub(super) fn begin(&self, runs: &mut Vec<State>) -> bool {
        root(self.list).is_some_and(|root| {
            runs.insert(0, root);
            runs.len() <= self.most
        })
    }
}
