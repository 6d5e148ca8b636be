//! Ends the process when work runs on past a limit.
//!
//! Work stops itself at its next look at the limits. But one step can be long: a huge table is
//! rehashed or freed, or a write waits for a reader. Then a second thread reports "unknown" in its
//! place. That thread starts only once the work has proved long, and it reports under the lock
//! that [`disarm`] takes, so there is never a second report.

use std::sync::Once;
use std::time::{Duration, Instant};

use lazyfa::{Job, Limit, Stats};
use parking_lot::Mutex;

use crate::options::flags::Reporting;
use crate::output::console::show;
use crate::output::progress::Progress;
use crate::output::report::{Cost, Outcome, Report};

/// How long work has to stop by itself, which gives the fuller report.
const GRACE: Duration = Duration::from_millis(25);

/// No process touches more fresh memory in a millisecond.
const FASTEST_GROWTH: u64 = 8 << 20;

/// The work to watch, and how to report in its place.
pub(super) struct Duty {
    pub(super) job: Job,
    pub(super) progress: Progress,
    pub(super) reporting: Reporting,
    pub(super) stdout_taken: bool,
}

static DUTY: Mutex<Option<Duty>> = Mutex::new(None);

/// From now on the process may end at any moment, with a report.
pub(super) fn arm(duty: Duty) {
    *DUTY.lock() = Some(duty);
}

/// From now on the work has something to report or to clean up, and ends by itself.
pub(crate) fn disarm() {
    *DUTY.lock() = None;
}

/// Starts the thread, if the system has one to give.
pub(crate) fn wake() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| drop(std::thread::Builder::new().name("lazyfa-watchdog".into()).spawn(patrol)));
}

fn patrol() {
    let mut overdue: Option<Instant> = None;
    loop {
        let guard = DUTY.lock();
        let Some(duty) = &*guard else { return };
        let (held, limit) = duty.job.memory();
        // So far over the limit, the work cannot have looked.
        let Some(margin) = limit.saturating_add(limit / 8 + (8 << 20)).checked_sub(held) else {
            duty.give_up(Limit::Memory)
        };
        if let Some(limit) = duty.job.overdue()
            && overdue.get_or_insert_with(Instant::now).elapsed() >= GRACE
        {
            duty.give_up(limit);
        }
        drop(guard);
        std::thread::sleep(Duration::from_millis((margin / FASTEST_GROWTH).clamp(1, 10)));
    }
}

impl Duty {
    fn give_up(&self, limit: Limit) -> ! {
        self.progress.end();
        let [load_seconds, solve_seconds] =
            [self.job.loading(), self.job.elapsed().saturating_sub(self.job.loading())]
                .map(|time| time.as_secs_f64());
        let report = Report {
            line: None,
            outcome: Outcome::GaveUp { limit, phase: self.job.phase() },
            warnings: Vec::new(),
            cost: Cost { load_seconds, solve_seconds, explored: self.job.explored(), ..Cost::default() },
            plan: Stats::default(),
        };
        std::process::exit(show(&report, self.reporting, self.stdout_taken) as i32)
    }
}
