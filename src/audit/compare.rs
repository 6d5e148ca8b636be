//! The course of an audit: compile the rules, then compare those that see the same text.

use super::auditor::Auditor;
use super::covers::Covers;
use super::findings::{Cover, Findings, Question};
use super::subject::Subject;
use super::{first_match, overlaps};
use crate::budget::{Run, threads};
use crate::error::{Error, Result};
use crate::format::rules::{Rule, RuleFile};

/// The rules that match something, by their buffers and then by line. The others go to `findings`.
pub(super) fn compile(
    RuleFile { rules, options: reading, .. }: &RuleFile,
    auditor: &Auditor<'_>,
    findings: &mut Findings,
) -> Result<Vec<Subject>> {
    let (options, budget) = (auditor.options, auditor.budget);
    budget.enter("compiling");
    budget.reserve(2 * rules.len() * size_of::<Subject>())?;
    let compiled = auditor.map(rules.len(), |at| {
        budget.check()?;
        Subject::new(&rules[at], reading, &auditor.checker, &budget.with_quota(options.quota))
    });
    let mut subjects = Vec::new();
    for (&Rule { line, .. }, subject) in rules.iter().zip(compiled) {
        match subject {
            Ok(subject) if subject.samples.is_empty() => findings.nothing.push(line),
            Ok(subject) => subjects.push(subject),
            Err(Error::Input(fault)) => findings.unreadable.push((line, fault)),
            Err(Error::GaveUp(limit)) => {
                auditor.leave_open(line, Question::Compiled, budget.stop_behind(limit))
            }
            Err(other) => return Err(other),
        }
    }
    subjects.sort_by_key(|subject| subject.buffers);
    Ok(subjects)
}

/// Completes `findings`. A limit is no error here: it leaves rules undecided.
pub(super) fn compare(subjects: Vec<Subject>, auditor: Auditor<'_>, findings: &mut Findings) {
    auditor.budget.enter("comparing");
    for peers in subjects.chunk_by(|a, b| a.buffers == b.buffers) {
        if let Err(stop) = compare_peers(peers, &auditor, findings) {
            auditor.leave_all_open(peers, stop);
        }
    }
    findings.everything.sort_unstable();
    findings.equal.sort_unstable();
    findings.covered.sort_unstable_by_key(|cover| cover.line);
    findings.never_fire.sort_unstable_by_key(|cover| cover.line);
    findings.overlaps.sort_by_key(|overlap| overlap.lines);
    (findings.undecided, findings.searches) = auditor.finish();
    threads::discard(subjects);
}

fn compare_peers(peers: &[Subject], auditor: &Auditor<'_>, findings: &mut Findings) -> Run<()> {
    let covers = Covers::find(peers, auditor)?;
    let lines = |positions: &[usize]| Vec::from_iter(positions.iter().map(|&at| peers[at].line));
    findings.everything.extend(lines(&covers.everything));
    let groups = covers.groups();
    findings.equal.extend(groups.members.iter().filter(|group| group.len() > 1).map(|group| lines(group)));
    let (found, list) = if auditor.options.first_match {
        let shadow = |at| first_match::shadow(at, peers, &covers, auditor);
        (auditor.map(peers.len(), shadow), &mut findings.never_fire)
    } else {
        (auditor.map(peers.len(), |at| groups.outside(at, &covers.by[at])), &mut findings.covered)
    };
    let found = peers.iter().zip(found).filter(|(_, by)| !by.is_empty());
    list.extend(found.map(|(subject, by)| Cover { line: subject.line, by: lines(&by) }));
    if auditor.options.overlaps {
        overlaps::find(peers, auditor, &mut findings.overlaps)?;
    }
    Ok(())
}
