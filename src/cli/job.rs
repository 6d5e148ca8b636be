//! One piece of work under one budget, from the first byte read to the report.

use std::time::{Duration, Instant};

use super::hiding::Hiding;
use super::report::{Answer, Cost, Failure, Outcome, Report};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::format::expression::Claim;
use crate::format::word::Typed;
use crate::{Checker, Language, Limits, Question, Stats};

pub(super) struct Job {
    pub(super) budget: Budget,
    pub(super) running: crate::Job,
    // The rest counts from the last report.
    pub(super) stats: Stats,
    /// Each is safe to print.
    pub(super) warnings: Vec<String>,
    pub(super) hiding: Hiding,
    since: Instant,
    loading: Duration,
    states_reported: u64,
}

impl Job {
    /// Starts the clock.
    pub(super) fn start(limits: &Limits) -> Self {
        let running = limits.start();
        Job {
            budget: Budget::start(&running.limits()),
            running,
            stats: Stats::default(),
            warnings: Vec::new(),
            hiding: Hiding::default(),
            since: Instant::now(),
            loading: Duration::ZERO,
            states_reported: 0,
        }
    }

    /// Runs `work`, whose time counts as loading.
    pub(super) fn load<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (started, before) = (Instant::now(), self.loading);
        let result = work(self);
        self.loading = before + started.elapsed();
        result
    }

    pub(super) fn decide(&mut self, checker: &Checker, claim: &Claim<Language>) -> Result<Answer> {
        let (property, question) = match claim {
            Claim::Included(a, b) => ("included", Question::Included(a, b)),
            Claim::Equivalent(a, b) => ("equivalent", Question::Equivalent(a, b)),
            Claim::Empty(a) => ("empty", Question::Empty(a)),
            Claim::Universal(a) => ("universal", Question::Universal(a)),
            Claim::Finite(a) => ("finite", Question::Finite(a)),
            Claim::Cofinite(a) => ("cofinite", Question::Cofinite(a)),
        };
        if matches!(claim, Claim::Finite(_) | Claim::Cofinite(_)) && checker.options.order.is_some() {
            return Err(Error::Refused(
                "a cycle is searched for in one order only; ask without --order".into(),
            ));
        }
        self.budget.enter("preparing");
        let verdict = checker.under(&self.budget).decide(question, &mut self.stats)?;
        Ok(Answer::Verdict { property, verdict })
    }

    pub(super) fn run_word(&mut self, checker: &Checker, language: &Language, word: Typed) -> Result<Answer> {
        let accepted = checker.under(&self.budget).accepts(language, word.as_word(), &mut self.stats)?;
        Ok(Answer::Member { rejected: (!accepted).then_some(word) })
    }

    /// Ends the work since the last report. Whatever time was not loading was solving.
    pub(super) fn cost(&mut self) -> Cost {
        let (now, states) = (Instant::now(), self.budget.states());
        let load = std::mem::take(&mut self.loading) + self.stats.refining;
        let cost = Cost {
            load_seconds: load.as_secs_f64(),
            solve_seconds: (now - self.since).saturating_sub(load).as_secs_f64(),
            explored: states - self.states_reported,
            waiting_seconds: self.stats.waiting().as_secs_f64(),
        };
        (self.since, self.states_reported) = (now, states);
        cost
    }

    pub(super) fn report(&mut self, result: Result<Answer>) -> Report {
        let (cost, stats) = (self.cost(), std::mem::take(&mut self.stats));
        if result.is_ok() {
            self.warnings.extend(std::mem::take(&mut self.hiding).into_warnings());
        }
        let outcome = match result {
            Ok(answer) => Outcome::Answered(answer),
            Err(Error::GaveUp(limit)) => Outcome::GaveUp { limit, phase: self.running.phase() },
            Err(error) => Outcome::Failed(Failure::from(&error)),
        };
        Report { line: None, outcome, warnings: std::mem::take(&mut self.warnings), cost, plan: stats }
    }
}
