//! The star of a cofinite language, by either algorithm of the paper's Theorem 1.
//!
//! The star contains the language, so it only drops words from the list: the empty one, and those
//! that split into words that are not listed.

use super::register::Register;
use super::revuz::{Unfolding, minimal};
use super::runs::{Runs, anchor};
use super::{Listed, follow, root};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Nfa, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StarAlgorithm {
    /// The subset construction, in which all sets with the accepting sink are one.
    Subsets,
    /// Dynamic programming over the ways to split each listed word.
    Splits,
}

/// Each node is the set of the runs that began where the word so far was in the star.
struct Subsets<'a> {
    runs: Runs<'a>,
    /// The first set is that of the empty word. No other word leads to it.
    sets: Register<'a>,
    keep_empty: bool,
    next: Vec<State>,
}

impl Unfolding for Subsets<'_> {
    type Node = u32;

    fn id(set: u32) -> Option<u32> {
        Some(set)
    }

    fn expand(&mut self, set: u32, out: &mut Vec<(Class, u32)>, cx: &mut Context<'_>) -> Run<bool> {
        let mut runs = cx.words.take();
        runs.extend_from_slice(self.sets.key(set));
        for edge in self.runs.narrowest(&runs).unwrap_or_default() {
            cx.meter.tick(8 + 4 * runs.len())?;
            if self.runs.advance(&runs, edge.class, &mut self.next)
                && (self.runs.all_listed(&self.next) || self.runs.begin(&mut self.next))
            {
                out.push((edge.class, self.sets.id(&self.next, anchor(&self.next))?));
            }
        }
        // A new run does not make the word listed again: it began because an older one is not.
        let missing = (set != 0 || self.keep_empty) && self.runs.all_listed(&runs);
        cx.words.give(runs);
        Ok(missing)
    }
}

/// The tree of the list, with what is known of each prefix of the current word.
struct Splits<'a> {
    list: &'a Nfa,
    keep_empty: bool,
    word: Vec<Class>,
    /// The lengths of the proper prefixes that are in the star, ascending and without 0.
    in_star: Vec<u32>,
}

impl Splits<'_> {
    /// Whether the word is a prefix that is in the star, followed by a word that is not listed.
    fn splits(&self, cx: &mut Context<'_>) -> Run<bool> {
        for &length in self.in_star.iter().rev() {
            let mut state = 0;
            for &class in &self.word[length as usize..] {
                cx.meter.tick(4)?;
                let Some(next) = follow(self.list.edges(state), class) else { return Ok(true) };
                state = next;
            }
            if !self.list.accepts(state) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Unfolding for Splits<'_> {
    /// A state of the list, with the length and the last class of the word that led to it.
    type Node = (State, u32, Class);

    fn id(_: Self::Node) -> Option<u32> {
        None
    }

    fn expand(
        &mut self,
        (state, length, last): Self::Node,
        out: &mut Vec<(Class, Self::Node)>,
        cx: &mut Context<'_>,
    ) -> Run<bool> {
        let edges = self.list.edges(state).iter();
        out.extend(edges.map(|edge| (edge.class, (edge.target, length + 1, edge.class))));
        if length == 0 {
            return Ok(self.keep_empty && self.list.accepts(state));
        }
        self.word.truncate(length as usize - 1);
        self.word.push(last);
        while self.in_star.pop_if(|prefix| *prefix >= length).is_some() {}
        let missing = self.list.accepts(state) && !self.splits(cx)?;
        if !missing {
            self.in_star.push(length);
        }
        Ok(missing)
    }
}

impl Listed {
    /// Splitting stores no sets but visits the whole tree, so it suits a list whose automaton is
    /// hardly smaller than its text.
    pub(crate) fn star_algorithm(&self, budget: &Budget) -> Run<StarAlgorithm> {
        let few_shared = self.size(budget)?.letters <= 2 * self.list.state_count() as u64;
        Ok(if few_shared { StarAlgorithm::Splits } else { StarAlgorithm::Subsets })
    }

    /// Any number of words of this cofinite language in a row, or `at_least_one`.
    pub(crate) fn repeat(&self, at_least_one: bool, algorithm: StarAlgorithm, budget: &Budget) -> Run<Self> {
        debug_assert!(self.except);
        let (root, classes, keep_empty) = (root(&self.list), self.list.class_count(), at_least_one);
        let list = match algorithm {
            StarAlgorithm::Subsets => {
                let (runs, mut sets) = (Runs::new(self, budget)?, Register::new(budget));
                let start = root.map(|root| sets.id(&[root], root)).transpose()?;
                minimal(Subsets { runs, sets, keep_empty, next: Vec::new() }, start, classes, budget)?
            }
            StarAlgorithm::Splits => {
                let splits = Splits { list: &self.list, keep_empty, word: Vec::new(), in_star: Vec::new() };
                minimal(splits, root.map(|root| (root, 0, 0)), classes, budget)?
            }
        };
        Ok(Self::new(list, true))
    }
}
