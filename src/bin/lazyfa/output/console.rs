//! Standard output and standard error. A reader that has gone away is no error.

use std::io::{self, ErrorKind, Write};

use lazyfa::printable;

use super::json;
use super::report::{Exit, Outcome, Report};
use crate::options::flags::Reporting;

/// Prints `bytes` and returns `exit`, unless they were lost.
pub(crate) fn print(bytes: &[u8], exit: Exit) -> Exit {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_or_else(|error| unprinted(&error, exit), |()| exit)
}

/// The exit code of a run that would end with `exit`, but met `error` on standard output.
pub(crate) fn unprinted(error: &io::Error, exit: Exit) -> Exit {
    if error.kind() == ErrorKind::BrokenPipe {
        return exit;
    }
    tell(&format!("error: standard output: {error}\n"));
    Exit::BadInput
}

/// Prints on standard error, with nowhere to report a failure.
pub(crate) fn tell(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}

/// `text` with its lines and tabs, and nothing else that drives a terminal.
pub(crate) fn harmless(text: &str) -> String {
    let line = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// Prints `report` in the way that was asked for. Where standard output is `taken` by an
/// automaton, words for people go to standard error.
pub(crate) fn show(report: &Report, reporting: Reporting, taken: bool) -> Exit {
    if !reporting.quiet {
        report.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}\n")));
    }
    let mut exit = report.exit();
    match report.outcome {
        _ if reporting.json => exit = print(&json::line(report), exit),
        Outcome::Failed(_) => tell(&report.to_string()),
        _ if reporting.quiet => {}
        Outcome::Answered(_) if taken && !reporting.stats => {}
        _ if taken => tell(&report.to_string()),
        _ => exit = print(report.to_string().as_bytes(), exit),
    }
    if reporting.stats && exit != Exit::BadInput {
        tell(&format!("{}{}", harmless(&report.plan.to_string()), report.cost));
    }
    exit
}
