//! `audit`: what is wrong with the rules of a file.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::options::flags::{Limiting, Reporting, Rules, Threads};
use crate::output::console::{self, tell};
use crate::output::findings::AuditReport;
use crate::output::json;
use crate::output::progress::Progress;
use crate::output::report::Exit;
use crate::work::signals;
use crate::work::task::Task;

#[derive(Args)]
pub(crate) struct Audit {
    /// One pattern a line, bare or as /pattern/flags; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    rules: PathBuf,
    /// Only the first matching rule fires: report the rules that those above cover together
    #[arg(long)]
    first_match: bool,
    /// Also report each pair of rules that share a text, with that text
    #[arg(long)]
    overlaps: bool,
    #[command(flatten)]
    reading: Rules,
    /// Leave a question undecided after this much work, in millions of steps
    #[arg(long, value_name = "N", default_value = "200", help_heading = "Resources")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    effort: u64,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    limiting: Limiting,
    #[command(flatten)]
    reporting: Reporting,
}

pub(crate) fn run(args: &Audit) -> Exit {
    let mut task = Task::start(&args.limiting.limits().cancel_with(&signals::interrupt()));
    let progress = Progress::start(&task.job, args.reporting.quiet);
    let Rules { dialect, whole, slashes } = &args.reading;
    let audit = lazyfa::Audit::new().whole(*whole).first_match(args.first_match).overlaps(args.overlaps);
    let audit = audit.effort(args.effort).slashes(slashes.unwrap_or_default()).standard_input(true);
    let audit = dialect.iter().fold(audit, |audit, (name, flags)| audit.dialect(*name).flags(flags));
    // Neither its cache nor the findings are freed: the end of the process does that faster.
    let audit = Box::leak(Box::new(audit.threads(args.threads.count).limits(task.job.limits())));
    let result = task.load(|_| audit.file(&args.rules));
    progress.end();
    signals::while_blocking(|| match result {
        Ok(findings) => {
            task.loading = findings.loading;
            let report = AuditReport { findings, is_over_bytes: dialect.is_none(), cost: task.cost() };
            show(Box::leak(Box::new(report)), args.reporting)
        }
        Err(error) => console::show(&task.report(Err(error)), args.reporting, false),
    })
}

/// A report can run to a line for each pair of rules, so it is written as it is made.
fn show(report: &AuditReport, reporting: Reporting) -> Exit {
    let (AuditReport { findings, cost, .. }, exit) = (report, report.exit());
    if reporting.quiet {
        return exit;
    }
    findings.warnings().iter().for_each(|warning| tell(&format!("warning: {warning}\n")));
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = if reporting.json { json::write(report, &mut out) } else { write!(out, "{findings}") };
    let exit =
        written.and_then(|()| out.flush()).map_or_else(|error| console::unprinted(&error, exit), |()| exit);
    if reporting.stats {
        tell(&format!("searches: {}\n{cost}", findings.searches));
    }
    exit
}
