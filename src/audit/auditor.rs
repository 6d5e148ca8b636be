//! Puts an audit's questions to the checker: each under its own quota, many at a time.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::findings::{Question, Undecided};
use super::samples::encoded;
use super::subject::Subject;
use crate::budget::{Budget, Run, Stop, threads};
use crate::checker::Checker;
use crate::error::Error;
use crate::language::{self, Stats};

#[derive(Clone, Copy, Debug)]
pub(super) struct AuditOptions {
    /// Only the first rule that matches a text fires, so only rules above a rule can cover it.
    pub(super) first_match: bool,
    /// Also find the pairs that share a word.
    pub(super) overlaps: bool,
    /// The units of work that one question may take.
    pub(super) quota: u64,
}

pub(super) struct Auditor<'a> {
    pub(super) options: AuditOptions,
    pub(super) budget: &'a Budget,
    pub(super) checker: Checker,
    pool: Option<Arc<ThreadPool>>,
    open: Mutex<BTreeMap<usize, Undecided>>,
    searches: AtomicU64,
}

impl<'a> Auditor<'a> {
    pub(super) fn new(options: AuditOptions, rules: usize, checker: &Checker, budget: &'a Budget) -> Self {
        let threads =
            if rules < budget.thresholds.pick(8, 0) { 1 } else { threads::count(checker.options.threads) };
        let pool = if threads > 1 { threads::pool(threads) } else { None };
        let checker = checker.clone().threads(1);
        Auditor { options, budget, checker, pool, open: Mutex::default(), searches: AtomicU64::new(0) }
    }

    /// `job` of each number below `count`, in parallel.
    pub(super) fn map<T: Send>(&self, count: usize, job: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
        match &self.pool {
            // Neighbours tend to be hard together, so no thread may take many at once.
            Some(pool) => threads::install(pool, self.budget, || {
                (0..count).into_par_iter().with_max_len(4).map(job).collect()
            }),
            None => (0..count).map(job).collect(),
        }
    }

    /// The answer that `ask` gives within one quota. Without one, `rule` is undecided.
    pub(super) fn decide<T>(
        &self,
        rule: &Subject,
        question: Question,
        ask: impl FnOnce(&Budget) -> Run<T>,
    ) -> Option<T> {
        let answer = self.budget.check().and_then(|()| ask(&self.budget.with_quota(self.options.quota)));
        answer.map_err(|stop| self.leave_open(rule.line, question, stop)).ok()
    }

    pub(super) fn leave_open(&self, line: usize, question: Question, stop: Stop) {
        let fresh = Undecided { line, question, stop, further: 0 };
        let add = |known: &mut Undecided| {
            let first = if question < known.question { fresh } else { *known };
            *known = Undecided { further: known.further + 1, ..first };
        };
        self.open.lock().entry(line).and_modify(add).or_insert(fresh);
    }

    /// Notes that the comparison of `peers` with each other was cut short.
    pub(super) fn leave_all_open(&self, peers: &[Subject], stop: Stop) {
        peers.iter().for_each(|subject| self.leave_open(subject.line, Question::Compared, stop));
    }

    /// The undecided rules, and the number of searches.
    pub(super) fn finish(self) -> (Vec<Undecided>, u64) {
        (self.open.into_inner().into_values().collect(), self.searches.into_inner())
    }

    pub(super) fn matches_everything(&self, rule: &Subject, budget: &Budget) -> Run<bool> {
        Ok(self.witness(rule, language::Question::Universal(&rule.language), budget)?.is_none())
    }

    /// A word of `rule` that none of `others`, of which there is at least one, matches.
    pub(super) fn uncovered_word(
        &self,
        rule: &Subject,
        others: &[&Subject],
        budget: &Budget,
    ) -> Run<Option<Vec<u8>>> {
        let union = others[1..].iter().fold(others[0].language.clone(), |all, one| all.union(&one.language));
        self.witness(rule, language::Question::Included(&rule.language, &union), budget)
    }

    pub(super) fn shared_word(&self, a: &Subject, b: &Subject, budget: &Budget) -> Run<Option<Vec<u8>>> {
        self.witness(a, language::Question::Empty(&a.language.intersection(&b.language)), budget)
    }

    fn witness(
        &self,
        rule: &Subject,
        question: language::Question<'_>,
        budget: &Budget,
    ) -> Run<Option<Vec<u8>>> {
        self.searches.fetch_add(1, Relaxed);
        match self.checker.under(budget).decide(question, &mut Stats::default()) {
            Ok(verdict) => Ok(verdict.witness().map(|word| encoded(&word.text(), rule.is_over_bytes))),
            Err(Error::GaveUp(limit)) => Err(budget.stop_behind(limit)),
            Err(other) => unreachable!("the rules of a file have a common alphabet, but: {other}"),
        }
    }
}
