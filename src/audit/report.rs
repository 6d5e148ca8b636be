//! What an audit found. Every list is in the order of the file.

use crate::budget::Stop;
use crate::error::InputError;

/// A rule, by its position among the rules of the file.
pub(crate) type RuleId = usize;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Report {
    /// These take no part in the findings below.
    pub(crate) nothing: Vec<RuleId>,
    pub(crate) everything: Vec<RuleId>,
    pub(crate) equal: Vec<Vec<RuleId>>,
    /// Each rule with all those outside its group that cover it. Not for a first-match audit.
    pub(crate) covered: Vec<Cover>,
    /// Each rule with some above it that cover it together.
    pub(crate) never_fire: Vec<Cover>,
    pub(crate) overlaps: Vec<Overlap>,
    pub(crate) unreadable: Vec<(RuleId, InputError)>,
    pub(crate) undecided: Vec<Undecided>,
    /// The questions that passed the filters and went to a search.
    pub(crate) searches: u64,
}

impl Report {
    /// Whether it proved anything about a rule.
    pub(crate) fn has_findings(&self) -> bool {
        let lists = [self.nothing.len(), self.everything.len(), self.equal.len(), self.covered.len()];
        lists != [0; 4] || !self.never_fire.is_empty() || !self.overlaps.is_empty()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Cover {
    pub(crate) rule: RuleId,
    pub(crate) by: Vec<RuleId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Overlap {
    pub(crate) rules: [RuleId; 2],
    pub(crate) word: Vec<u8>,
}

/// A rule about which some questions stay open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Undecided {
    pub(crate) rule: RuleId,
    /// The first of them, and what ended it.
    pub(crate) question: Question,
    pub(crate) stop: Stop,
    pub(crate) further: usize,
}

/// What is asked about a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Question {
    /// Its automaton.
    Compiled,
    /// Its comparison with the other rules, as a whole.
    Compared,
    Everything,
    CoveredBy(RuleId),
    Fires,
    Overlaps(RuleId),
}
