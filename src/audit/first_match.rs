//! Whether the rules above a rule cover it together.
//!
//! The union of all of them is seldom needed. Starting from none, a search finds a word of the
//! rule outside the union so far, and the first rule above that matches that word joins it. This
//! ends with a word on which the rule fires, or with a few rules that explain why it never does.

use super::auditor::Auditor;
use super::covers::Covers;
use super::findings::Question;
use super::index::Index;
use super::matcher::Matcher;
use super::subject::Subject;
use crate::budget::{Budget, Run};

/// The positions of some rules above `peers[at]` that cover it. None are given if it can fire, or
/// if that stays open.
pub(super) fn shadow(at: usize, peers: &[Subject], covers: &Covers, auditor: &Auditor<'_>) -> Vec<usize> {
    match covers.by[at].first() {
        Some(&single) if single < at => vec![single],
        _ if !covers.contested[at] => Vec::new(),
        _ => {
            let ask = |budget: &Budget| grow_union(&peers[at], &peers[..at], &covers.index, auditor, budget);
            auditor.decide(&peers[at], Question::Fires, ask).unwrap_or_default()
        }
    }
}

fn grow_union(
    rule: &Subject,
    above: &[Subject],
    index: &Index,
    auditor: &Auditor<'_>,
    budget: &Budget,
) -> Run<Vec<usize>> {
    // The time that matching takes grows with the file, so it is not held against the quota.
    let counting = auditor.budget.with_quota(u64::MAX);
    let mut chosen: Vec<usize> = Vec::new();
    let mut word = rule.samples[0].clone();
    loop {
        let mut joining = None;
        for at in index.candidates(&word).into_iter().filter(|at| *at < above.len() && !chosen.contains(at)) {
            // A rule that is too costly to ask may join too: a larger union is still above.
            if word.len() >= above[at].shortest
                && Matcher::new(&above[at], &counting)?.matches(&[&word])? != Some(false)
            {
                joining = Some(at);
                break;
            }
        }
        let Some(joining) = joining else {
            return Ok(Vec::new());
        };
        chosen.push(joining);
        chosen.sort_unstable();
        let union: Vec<&Subject> = chosen.iter().map(|&at| &above[at]).collect();
        match auditor.uncovered_word(rule, &union, budget)? {
            Some(outside) => word = outside,
            None => return Ok(chosen),
        }
    }
}
