//! One piece of work under one clock, from the first byte read to the report.

use std::time::{Duration, Instant};

use lazyfa::{Checker, Claim, Error, Job, Language, Limits, Loaded, Result, Source, Stats, Word};

use super::unused::Wishes;
use crate::options::flags::Reading;
use crate::output::report::{Answer, Cost, Failure, Outcome, Report};

/// A job of the library, and what its next report will tell.
pub(crate) struct Task {
    pub(crate) job: Job,
    // The rest counts from the last report.
    /// Each is safe to print.
    pub(crate) warnings: Vec<String>,
    pub(crate) wishes: Wishes,
    pub(crate) loading: Duration,
    stats: Stats,
    since: Instant,
    states_reported: u64,
}

impl Task {
    /// Starts the clock.
    pub(crate) fn start(limits: &Limits) -> Self {
        let (warnings, wishes, loading, stats) = Default::default();
        Task {
            job: limits.start(),
            warnings,
            wishes,
            loading,
            stats,
            since: Instant::now(),
            states_reported: 0,
        }
    }

    /// Runs `work`, whose time counts as loading.
    pub(crate) fn load<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (started, before) = (Instant::now(), self.loading);
        let result = work(self);
        self.loading = before + started.elapsed();
        result
    }

    pub(crate) fn read(&mut self, source: Source<'_>, reading: &Reading) -> Result<Loaded> {
        self.load(|task| reading.options(&task.job).load(source)).map(|loaded| self.admit(source, loaded))
    }

    /// Notes what came to light in reading `loaded`.
    pub(crate) fn admit(&mut self, source: Source<'_>, loaded: Loaded) -> Loaded {
        self.warnings.extend(loaded.warnings.iter().map(ToString::to_string));
        self.wishes.note(source, &loaded);
        loaded
    }

    /// Makes all the calls behind one report. Here and below, `checker` must have the job's limits.
    pub(crate) fn solve<T>(&mut self, checker: &Checker, work: impl FnOnce(&Checker) -> T) -> T {
        let result;
        (result, self.stats) = checker.measure(work);
        result
    }

    pub(crate) fn decide(&mut self, checker: &Checker, claim: &Claim<Language>) -> Result<Answer> {
        let report = checker.ask(claim.question());
        self.stats = report.stats;
        Ok(Answer::Verdict { property: claim.property(), verdict: report.verdict? })
    }

    pub(crate) fn run_word(&mut self, checker: &Checker, language: &Language, word: Word) -> Result<Answer> {
        let accepted = self.solve(checker, |checker| checker.member(language, &word))?;
        Ok(Answer::Member { rejected: (!accepted).then_some(word) })
    }

    /// Ends the work since the last report. Whatever time was not loading was solving.
    pub(crate) fn cost(&mut self) -> Cost {
        let (now, states) = (Instant::now(), self.job.explored());
        let load = std::mem::take(&mut self.loading) + self.stats.refining();
        let cost = Cost {
            load_seconds: load.as_secs_f64(),
            solve_seconds: (now - self.since).saturating_sub(load).as_secs_f64(),
            explored: states - self.states_reported,
            waiting_seconds: self.stats.waiting().as_secs_f64(),
        };
        (self.since, self.states_reported) = (now, states);
        cost
    }

    pub(crate) fn report(&mut self, result: Result<Answer>) -> Report {
        let (cost, stats) = (self.cost(), std::mem::take(&mut self.stats));
        if result.is_ok() {
            self.warnings.extend(std::mem::take(&mut self.wishes).into_warnings());
        }
        let outcome = match result {
            Ok(answer) => Outcome::Answered(answer),
            Err(Error::GaveUp(limit)) => Outcome::GaveUp { limit, phase: self.job.phase() },
            Err(error) => Outcome::Failed(Failure::from(&error)),
        };
        Report { line: None, outcome, warnings: std::mem::take(&mut self.warnings), cost, plan: stats }
    }
}
