//! Which single rule covers which, among the rules of the same buffers. Rules go by their positions.

use super::auditor::Auditor;
use super::findings::Question;
use super::index::Index;
use super::matcher::Matcher;
use super::subject::Subject;
use crate::budget::{Budget, Run};

pub(super) struct Covers {
    pub(super) everything: Vec<usize>,
    /// For each rule, the others that are proved to cover it, ascending. For a first-match audit,
    /// one below it is tried only if the two may be equal.
    pub(super) by: Vec<Vec<usize>>,
    /// For each rule, whether one above it may match its first sample.
    pub(super) contested: Vec<bool>,
    pub(super) index: Index,
}

/// What one rule says of the samples of the others.
#[derive(Default)]
struct Screening {
    /// The rules of which it may match the first sample, and those of which it may match all.
    first: Vec<usize>,
    all: Vec<usize>,
    matches_empty_word: bool,
}

/// `hits` are the rules in whose first sample the index found a literal of this one.
fn screen(wide: usize, hits: &[usize], peers: &[Subject], budget: &Budget) -> Run<Screening> {
    budget.check()?;
    let counting = budget.with_quota(u64::MAX);
    let mut matcher = Matcher::new(&peers[wide], &counting)?;
    let mut screening =
        Screening { matches_empty_word: matcher.matches(&[])? != Some(false), ..Screening::default() };
    let all = 0..if peers[wide].required.is_none() { peers.len() } else { 0 };
    for narrow in all.chain(hits.iter().copied()).filter(|&narrow| narrow != wide) {
        let (subject, mut passed) = (&peers[narrow], 0);
        while passed < subject.samples.len() && matcher.matches(&[&subject.samples[passed]])? != Some(false) {
            passed += 1;
        }
        screening.first.extend((passed > 0 && wide < narrow).then_some(narrow));
        screening.all.extend((passed == subject.samples.len()).then_some(narrow));
    }
    Ok(screening)
}

impl Covers {
    pub(super) fn find(peers: &[Subject], auditor: &Auditor<'_>) -> Run<Self> {
        let (index, mut meter) = (Index::of(peers, auditor.budget)?, auditor.budget.meter());
        let mut hits = vec![Vec::new(); peers.len()];
        for (narrow, subject) in peers.iter().enumerate() {
            let found = index.hits(&subject.samples[0]);
            meter.tick(4 * subject.samples[0].len() + 16 * found.len())?;
            found.into_iter().for_each(|wide| hits[wide].push(narrow));
        }
        let screenings = auditor.map(peers.len(), |wide| screen(wide, &hits[wide], peers, auditor.budget));
        let screenings: Vec<Screening> = screenings.into_iter().collect::<Run<_>>()?;
        let universal = auditor.map(peers.len(), |at| {
            let rule = &peers[at];
            let ask = |budget: &Budget| auditor.matches_everything(rule, budget);
            screenings[at].matches_empty_word && auditor.decide(rule, Question::Everything, ask) == Some(true)
        });
        let (mut candidates, mut contested) = (Vec::new(), vec![false; peers.len()]);
        for (wide, screening) in screenings.iter().enumerate() {
            meter.tick(screening.first.len() + 8 * screening.all.len())?;
            screening.first.iter().for_each(|&narrow| contested[narrow] = true);
            let matters = |&&narrow: &&usize| {
                !auditor.options.first_match
                    || wide < narrow
                    || screenings[narrow].all.binary_search(&wide).is_ok()
            };
            auditor.budget.grow(&mut candidates, screening.all.len())?;
            candidates.extend(screening.all.iter().filter(matters).map(|&narrow| (narrow, wide)));
        }
        drop(screenings);
        let mut by = vec![Vec::new(); peers.len()];
        // In batches, so that a limit is not followed by a long walk over what is left.
        for batch in candidates.chunks(1 << 14) {
            if let Err(stop) = auditor.budget.check() {
                auditor.leave_all_open(peers, stop);
                break;
            }
            let proved = auditor.map(batch.len(), |at| {
                let (narrow, wide) = (&peers[batch[at].0], &peers[batch[at].1]);
                let ask = |budget: &Budget| auditor.uncovered_word(narrow, &[wide], budget);
                universal[batch[at].1]
                    || narrow
                        .language
                        .as_automaton()
                        .is_some_and(|own| wide.language.as_automaton() == Some(own))
                    || auditor.decide(narrow, Question::CoveredBy(wide.line), ask) == Some(None)
            });
            for (&(narrow, wide), proved) in batch.iter().zip(proved) {
                by[narrow].extend(proved.then_some(wide));
            }
        }
        Ok(Covers {
            everything: (0..peers.len()).filter(|&at| universal[at]).collect(),
            by,
            contested,
            index,
        })
    }

    /// Each rule joins the group of the first that covers it and is covered by it. This is not
    /// metered, so that what was proved before a limit is reported: it costs far less than the proofs.
    pub(super) fn groups(&self) -> Groups {
        let mut groups = Groups { of_rule: Vec::with_capacity(self.by.len()), members: Vec::new() };
        for (rule, by) in self.by.iter().enumerate() {
            let twin = by.iter().find(|&&other| other < rule && self.by[other].binary_search(&rule).is_ok());
            let group = twin.map_or(groups.members.len(), |&twin| groups.of_rule[twin]);
            groups.members.resize_with(groups.members.len().max(group + 1), Vec::new);
            groups.members[group].push(rule);
            groups.of_rule.push(group);
        }
        groups
    }
}

/// The rules, divided into groups of equal ones.
pub(super) struct Groups {
    of_rule: Vec<usize>,
    pub(super) members: Vec<Vec<usize>>,
}

impl Groups {
    /// Those of `others` that are not in the group of `rule`.
    pub(super) fn outside(&self, rule: usize, others: &[usize]) -> Vec<usize> {
        others.iter().copied().filter(|&other| self.of_rule[other] != self.of_rule[rule]).collect()
    }
}
