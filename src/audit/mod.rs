//! Finds the rules of a file that match nothing or everything, or that others make redundant.
//!
//! Most questions about a pair never reach a search: a word of one rule that the other rejects
//! settles them. Such a filter only ever shows that a rule is *not* covered. Each question that is
//! left gets a quota of work of its own, and one that stays open is reported, never dropped.

mod auditor;
mod covers;
mod first_match;
mod matcher;
mod overlaps;
mod report;
mod samples;
mod subject;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Run, threads};
use crate::checker::Checker;
use crate::error::{Error, Result};
use crate::format::rules::Rule;
use auditor::Auditor;
pub(crate) use report::{Cover, Question, Report, RuleId, Undecided};
use subject::Subject;

#[derive(Clone, Copy, Debug)]
pub(crate) struct AuditOptions {
    /// A rule must match a text from its first byte to its last.
    pub(crate) whole: bool,
    /// Only the first rule that matches a text fires, so only rules above a rule can cover it.
    pub(crate) first_match: bool,
    /// Also find the pairs that share a word.
    pub(crate) overlaps: bool,
    /// The units of work that one question may take.
    pub(crate) quota: u64,
}

/// An audit whose rules are compiled. A limit is no error in it: it leaves rules undecided.
pub(crate) struct Audit<'a> {
    auditor: Auditor<'a>,
    /// The rules that match something, by scope and then in the order of the file.
    subjects: Vec<Subject>,
    report: Report,
}

impl<'a> Audit<'a> {
    /// Compiles `rules`. The audit uses the threads and the cache of `checker`, which must have no
    /// alphabet and no method that can be refused.
    pub(crate) fn new(
        rules: &[Rule],
        options: AuditOptions,
        checker: &Checker,
        budget: &'a Budget,
    ) -> Result<Self> {
        let auditor = Auditor::new(options, rules.len(), checker, budget);
        let (mut subjects, mut report) = (Vec::new(), Report::default());
        budget.enter("compiling");
        budget.reserve(2 * rules.len() * size_of::<Subject>())?;
        let compiled = auditor.map(rules.len(), |id| {
            budget.check()?;
            Subject::new(id, &rules[id], !options.whole, &budget.with_quota(options.quota))
        });
        for (id, subject) in compiled.into_iter().enumerate() {
            match subject {
                Ok(subject) if subject.samples.is_empty() => report.nothing.push(id),
                Ok(subject) => subjects.push(subject),
                Err(Error::Input(fault)) => report.unreadable.push((id, fault)),
                Err(Error::GaveUp(limit)) => {
                    auditor.leave_open(id, Question::Compiled, budget.stop_behind(limit))
                }
                Err(other) => return Err(other),
            }
        }
        subjects.sort_by_key(|subject| subject.scope);
        Ok(Audit { auditor, subjects, report })
    }

    pub(crate) fn run(self) -> Report {
        let Audit { auditor, subjects, mut report } = self;
        auditor.budget.enter("comparing");
        for peers in subjects.chunk_by(|a, b| a.scope == b.scope) {
            if let Err(stop) = compare(peers, &auditor, &mut report) {
                auditor.leave_all_open(peers, stop);
            }
        }
        report.everything.sort_unstable();
        report.equal.sort_unstable();
        report.covered.sort_unstable_by_key(|cover| cover.rule);
        report.never_fire.sort_unstable_by_key(|cover| cover.rule);
        report.overlaps.sort_by_key(|overlap| overlap.rules);
        (report.undecided, report.searches) = auditor.finish();
        threads::discard(subjects);
        report
    }
}

/// Adds the findings about `peers`, the rules of one scope in the order of the file.
fn compare(peers: &[Subject], auditor: &Auditor<'_>, report: &mut Report) -> Run<()> {
    let covers = covers::Covers::find(peers, auditor)?;
    let ids = |positions: &[usize]| positions.iter().map(|&at| peers[at].id).collect::<Vec<RuleId>>();
    report.everything.extend(ids(&covers.everything));
    let groups = covers.groups();
    report.equal.extend(groups.members.iter().filter(|group| group.len() > 1).map(|group| ids(group)));
    let (found, list) = if auditor.options.first_match {
        (
            auditor.map(peers.len(), |at| first_match::shadow(at, peers, &covers, auditor)),
            &mut report.never_fire,
        )
    } else {
        (auditor.map(peers.len(), |at| groups.outside(at, &covers.by[at])), &mut report.covered)
    };
    let found = peers.iter().zip(found).filter(|(_, by)| !by.is_empty());
    list.extend(found.map(|(subject, by)| Cover { rule: subject.id, by: ids(&by) }));
    if auditor.options.overlaps {
        overlaps::find(peers, auditor, &mut report.overlaps)?;
    }
    Ok(())
}
