//! What an audit found.

use std::time::Duration;

use crate::budget::Stop;
use crate::error::{InputError, Limit};
use crate::format::rules::RuleFile;

/// What an [`Audit`](crate::Audit) found. Rules go by their lines, and every list is in their order.
///
/// It displays as a report for people, in words that may change.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The rules that match nothing. They take no part in the other findings.
    pub nothing: Vec<usize>,
    /// The rules that match every text.
    pub everything: Vec<usize>,
    /// The groups of rules that match the same texts.
    pub equal: Vec<Vec<usize>>,
    /// Each rule with all those outside its group that cover it. Not for a first-match audit.
    pub covered: Vec<Cover>,
    /// In a first-match audit, each rule with some above it that cover it together.
    pub never_fire: Vec<Cover>,
    /// The pairs of rules that share a text, if they were asked for.
    pub overlaps: Vec<Overlap>,
    /// The rules that are malformed or have no exact translation, with the reason.
    pub unreadable: Vec<(usize, InputError)>,
    /// The rules about which a question stays open.
    pub undecided: Vec<Undecided>,
    /// The questions that needed a search.
    pub searches: u64,
    /// The time that reading and compiling the rules took.
    pub loading: Duration,
    pub(super) file: RuleFile,
    pub(super) warnings: Vec<String>,
}

impl Findings {
    /// `Some(false)` if there is a finding, which nothing that was left out could undo. Otherwise
    /// `None` if a rule is unreadable or undecided, and `Some(true)` if all are clean.
    pub fn holds(&self) -> Option<bool> {
        let lists = [self.nothing.len(), self.everything.len(), self.equal.len(), self.covered.len()];
        if lists != [0; 4] || !self.never_fire.is_empty() || !self.overlaps.is_empty() {
            return Some(false);
        }
        (self.unreadable.is_empty() && self.undecided.is_empty()).then_some(true)
    }

    /// The number of rules.
    pub fn rules(&self) -> usize {
        self.file.rules.len()
    }

    /// The number of lines that start with `#`.
    pub fn comments(&self) -> usize {
        self.file.comments
    }

    /// Where the rules were read in a way that their author may not have meant. Each is safe to print.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// A rule that others make redundant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cover {
    /// The rule.
    pub line: usize,
    /// The others.
    pub by: Vec<usize>,
}

/// Two rules that share a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap {
    /// The rules, the upper one first.
    pub lines: [usize; 2],
    /// A text that both match. If the rules have a [`dialect`](crate::Audit::dialect), it is UTF-8.
    pub text: Vec<u8>,
}

/// A rule about which some questions stay open. It displays as the reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undecided {
    /// The rule.
    pub line: usize,
    /// The first of the questions, and what ended it.
    pub(super) question: Question,
    pub(super) stop: Stop,
    pub(super) further: usize,
}

impl Undecided {
    /// The limit that ended the first of its questions, or `None` if that spent its
    /// [`effort`](crate::Audit::effort).
    pub fn limit(&self) -> Option<Limit> {
        if let Stop::Limit(limit) = self.stop { Some(limit) } else { None }
    }
}

/// What is asked about a rule. A number is the line of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Question {
    /// Its automaton.
    Compiled,
    /// Its comparison with the other rules, as a whole.
    Compared,
    Everything,
    CoveredBy(usize),
    Fires,
    Overlaps(usize),
}
