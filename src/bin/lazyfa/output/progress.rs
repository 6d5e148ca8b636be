//! Progress on a terminal.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use lazyfa::Job;
use parking_lot::Mutex;

enum Line {
    NotYet,
    Shown(ProgressBar),
    Ended,
}

/// A line on standard error that tells what long work is doing, if that is a terminal.
#[derive(Clone)]
pub(crate) struct Progress(Option<Arc<Mutex<Line>>>);

impl Progress {
    pub(crate) fn start(job: &Job, quiet: bool) -> Self {
        if quiet || !io::stderr().is_terminal() {
            return Progress(None);
        }
        let line = Arc::new(Mutex::new(Line::NotYet));
        let (shared, job) = (line.clone(), job.clone());
        Progress(std::thread::Builder::new().spawn(move || draw(&shared, &job)).ok().map(|_| line))
    }

    /// Takes the line away while `print` runs.
    pub(crate) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.0.as_ref().map(|line| line.lock()).as_deref() {
            Some(Line::Shown(bar)) => bar.suspend(print),
            _ => print(),
        }
    }

    /// Takes the line away for good.
    pub(crate) fn end(&self) {
        if let Some(line) = &self.0
            && let Line::Shown(bar) = std::mem::replace(&mut *line.lock(), Line::Ended)
        {
            bar.finish_and_clear();
        }
    }
}

fn draw(line: &Mutex<Line>, job: &Job) {
    let started = Instant::now();
    std::thread::sleep(Duration::from_millis(500));
    loop {
        std::thread::sleep(Duration::from_millis(100));
        let (phase, seconds) = (job.phase(), started.elapsed().as_secs());
        match &mut *line.lock() {
            line @ Line::NotYet => {
                *line = Line::Shown(ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner()));
            }
            Line::Shown(bar) => {
                bar.set_message(match job.explored() {
                    0 => format!("{phase}, {seconds} s"),
                    states => format!("{phase}, {} states, {seconds} s", HumanCount(states)),
                });
                bar.tick();
            }
            Line::Ended => return,
        }
    }
}
