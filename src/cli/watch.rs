//! What goes on beside long work: signals, and progress on a terminal.
//!
//! Signals only set the switch that every budget watches, so they need no thread, and an
//! interrupted run ends like one that met a limit.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use parking_lot::Mutex;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::report::Exit;
use crate::{Cancel, Job};

/// Whether the process may be stuck in a write, where no budget is consulted.
static BLOCKING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The switch that Ctrl-C triggers. Where a handler cannot be set, the signal keeps its default.
pub(super) fn interrupt() -> &'static Cancel {
    static CANCEL: LazyLock<Cancel> = LazyLock::new(|| {
        let cancel = Cancel::new();
        flag::register(SIGINT, cancel.0.clone()).ok();
        flag::register_conditional_shutdown(SIGINT, Exit::Unknown as i32, BLOCKING.clone()).ok();
        cancel
    });
    &CANCEL
}

/// Runs `write`, which may wait for a reader for ever. Meanwhile Ctrl-C ends the process at once.
pub(super) fn while_blocking<T>(write: impl FnOnce() -> T) -> T {
    BLOCKING.store(true, SeqCst);
    let result = write();
    BLOCKING.store(false, SeqCst);
    result
}

/// From now on a request to terminate acts like Ctrl-C, and a limit on the size of files makes a
/// write fail. Otherwise either would end the process and leave its temporary file.
pub(super) fn terminate_gently() {
    flag::register(SIGTERM, interrupt().0.clone()).ok();
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
}

enum Line {
    NotYet,
    Shown(ProgressBar),
    Ended,
}

/// A line on standard error that tells what long work is doing, if that is a terminal.
#[derive(Clone)]
pub(super) struct Progress(Option<Arc<Mutex<Line>>>);

impl Progress {
    pub(super) fn start(job: &Job, quiet: bool) -> Self {
        if quiet || !io::stderr().is_terminal() {
            return Progress(None);
        }
        let line = Arc::new(Mutex::new(Line::NotYet));
        let (shared, job) = (line.clone(), job.clone());
        Progress(std::thread::Builder::new().spawn(move || draw(&shared, &job)).ok().map(|_| line))
    }

    /// Takes the line away while `print` runs.
    pub(super) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.0.as_ref().map(|line| line.lock()).as_deref() {
            Some(Line::Shown(bar)) => bar.suspend(print),
            _ => print(),
        }
    }

    /// Takes the line away for good.
    pub(super) fn end(&self) {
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
