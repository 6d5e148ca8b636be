//! Questions, and what they return.

use std::fmt;
use std::time::Duration;

use super::{Language, Witness};
use crate::error::Result;
use crate::search::{Order, Progress, Tally};

/// A question for [`Checker::ask`](crate::Checker::ask).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Question<'a> {
    /// Is every word of the first language in the second?
    Included(&'a Language, &'a Language),
    /// Do both languages have the same words?
    Equivalent(&'a Language, &'a Language),
    /// Is there no word in the language?
    Empty(&'a Language),
    /// Is every word over the alphabet in the language?
    Universal(&'a Language),
    /// Has the language finitely many words?
    Finite(&'a Language),
    /// Does the language lack only finitely many words over the alphabet?
    Cofinite(&'a Language),
}

/// The answer to a question. An unknown answer is an error,
/// [`Error::GaveUp`](crate::Error::GaveUp), so that it cannot be taken for either.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// Yes.
    Holds,
    /// No, and this word shows it.
    Fails(Witness),
}

impl Verdict {
    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        matches!(self, Verdict::Holds)
    }

    /// The word that backs a no.
    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Verdict::Holds => None,
            Verdict::Fails(witness) => Some(witness),
        }
    }
}

/// An outcome together with what it cost. See [`Checker::ask`](crate::Checker::ask).
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The verdict, or why there is none.
    pub verdict: Result<Verdict>,
    /// The work done, also when there is no verdict.
    pub stats: Stats,
}

/// The work behind an answer. It displays as the planner's choices, one to a line, in words that
/// are meant for people and may change.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub(crate) explored: u64,
    /// The time to refine the operands' classes into one alphabet, which counts as loading.
    pub(crate) refining: Duration,
    pub(crate) solving: Duration,
    pub(crate) searches: Vec<Attempt>,
    pub(crate) notes: Vec<String>,
    pub(crate) found: Option<Witness>,
}

/// One search of a race.
#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    /// Which of the products that all have to be empty it searched, from 0.
    pub(crate) goal: usize,
    /// The words that describe its strategy.
    pub(crate) strategy: [&'static str; 4],
    /// The order of its last turn.
    pub(crate) order: Order,
    pub(crate) progress: Progress,
    pub(crate) won: bool,
}

impl Stats {
    /// The states explored or built, in all searches.
    pub fn explored(&self) -> u64 {
        self.explored
    }

    /// The time that the call took.
    pub fn time(&self) -> Duration {
        self.refining + self.solving
    }

    /// Where a limit ended the search for a [shortest](crate::Checker::shortest) witness, the best
    /// one found until then. A shorter one may exist.
    pub fn found(&self) -> Option<&Witness> {
        self.found.as_ref()
    }

    /// The part of [`time`](Self::time) that went into finding the operands' common alphabet.
    pub fn refining(&self) -> Duration {
        self.refining
    }

    /// Adds the work of a later call.
    pub(crate) fn extend(&mut self, later: Stats) {
        self.explored += later.explored;
        self.refining += later.refining;
        self.solving += later.solving;
        self.searches.extend(later.searches);
        self.notes.extend(later.notes);
        self.found = later.found;
    }

    /// The time that threads stood idle while others searched.
    pub fn waiting(&self) -> Duration {
        self.searches.iter().map(|attempt| attempt.progress.idle).sum()
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        for Attempt { goal, strategy, order, progress, won } in &self.searches {
            let (
                Progress {
                    tally: Tally { explored, expanded, pruned, .. }, work, shared_work, rests, ..
                },
                strategy,
            ) = (progress, strategy.concat());
            let (goal, order, end) = (goal + 1, order.name(), if *won { "finished" } else { "stopped" });
            write!(f, "goal {goal}, {strategy}, {order} first: {end} with {explored} states, ")?;
            write!(f, "{expanded} expanded, {pruned} subsumed, {work} units of work")?;
            if *shared_work > 0 {
                write!(f, ", {:.1}% of it on several threads", 100.0 * *shared_work as f64 / *work as f64)?;
            }
            writeln!(f, "{}", if *rests > 0 { ", partly without subsumption" } else { "" })?;
        }
        Ok(())
    }
}
