//! Standard output and standard error. A reader that has gone away is no error.

use std::io::{self, ErrorKind, Write};

use super::flags::{Common, Reporting};
use super::job::Job;
use super::json;
use super::operands::Operands;
use super::report::{Answer, Exit, Outcome, Report};
use super::sentry;
use super::watch::{self, Progress};
use crate::error::{Result, printable};

/// Prints `bytes` and returns `exit`, unless they were lost.
pub(super) fn print(bytes: &[u8], exit: Exit) -> Exit {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_or_else(|error| unprinted(&error, exit), |()| exit)
}

/// The exit code of a run that would end with `exit`, but met `error` on standard output.
pub(super) fn unprinted(error: &io::Error, exit: Exit) -> Exit {
    if error.kind() == ErrorKind::BrokenPipe {
        return exit;
    }
    tell(&format!("error: standard output: {error}\n"));
    Exit::BadInput
}

/// Prints on standard error, with nowhere to report a failure.
pub(super) fn tell(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}

/// `text` with its lines and tabs, and nothing else that drives a terminal.
pub(super) fn harmless(text: &str) -> String {
    let line = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// Prints `report` in the way that was asked for. Where standard output is `taken` by an
/// automaton, words for people go to standard error.
pub(super) fn show(report: &Report, style: Reporting, taken: bool) -> Exit {
    if !style.quiet {
        report.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}\n")));
    }
    let mut exit = report.exit();
    match report.outcome {
        _ if style.json => exit = print(&json::line(report), exit),
        Outcome::Failed(_) => tell(&report.to_string()),
        _ if style.quiet => {}
        Outcome::Answered(_) if taken && !style.stats => {}
        _ if taken => tell(&report.to_string()),
        _ => exit = print(report.to_string().as_bytes(), exit),
    }
    if style.stats && exit != Exit::BadInput {
        tell(&format!("{}{}", harmless(&report.plan.to_string()), report.cost));
    }
    exit
}

/// A run of a subcommand that loads operands and reports on them.
pub(super) struct Session {
    pub(super) job: Job,
    pub(super) operands: Operands,
    pub(super) progress: Progress,
    pub(super) style: Reporting,
    /// Whether standard output is for an automaton.
    pub(super) taken: bool,
}

impl Session {
    /// A session is never freed: the end of the process does that much faster.
    pub(super) fn start(flags: &Common) -> &'static mut Self {
        let mut job = Job::start(
            &flags.limiting.limits().cancel_with(watch::interrupt()).on_progress(|_| sentry::wake()),
        );
        job.hiding.asked.extend(flags.reading.options().hidden());
        let progress = Progress::start(&job.running, flags.reporting.quiet);
        let operands = Operands::new(flags.reading.options());
        Box::leak(Box::new(Session { job, operands, progress, style: flags.reporting, taken: false }))
    }

    /// Does `work` and reports what came of it.
    pub(super) fn answer(flags: &Common, work: impl FnOnce(&mut Session) -> Result<Answer>) -> Exit {
        let session = Session::start(flags);
        sentry::post(session);
        let result = work(session);
        sentry::dismiss();
        session.progress.end();
        session.report(None, result)
    }

    pub(super) fn report(&mut self, line: Option<usize>, result: Result<Answer>) -> Exit {
        let report = Report { line, ..self.job.report(result) };
        self.progress.aside(|| watch::while_blocking(|| show(&report, self.style, self.taken)))
    }
}

/// `checker` for the one call of a process: it frees nothing, so the report does not wait for that.
pub(super) fn for_one_call(checker: crate::Checker) -> &'static crate::Checker {
    Box::leak(Box::new(checker.cache_capacity(usize::MAX)))
}
