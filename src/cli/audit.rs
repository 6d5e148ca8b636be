//! `audit`: what is wrong with the rules of a file.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::console::{self, tell};
use super::findings::Findings;
use super::flags::{Limiting, Reporting, Threads};
use super::job::Job;
use super::json;
use super::report::Exit;
use super::values::{Names, choice};
use super::watch::{self, Progress};
use crate::Checker;
use crate::audit::{self, AuditOptions, Report};
use crate::error::Result;
use crate::format::input::{Content, Input};
use crate::format::rules::{RuleFile, Slashes};

const SLASHES: Names<Option<Slashes>> =
    &[("auto", None), ("delimit", Some(Slashes::Delimit)), ("literal", Some(Slashes::Literal))];

/// The units of work in one unit of `--effort`.
const EFFORT_UNIT: u64 = 1_000_000;

#[derive(Args)]
pub(super) struct Audit {
    /// One PCRE pattern a line, bare or as /pattern/flags; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    rules: PathBuf,
    /// A rule matches whole texts, as a route or a token does, not anywhere in them
    #[arg(long)]
    whole: bool,
    /// Only the first matching rule fires: report the rules that those above cover together
    #[arg(long)]
    first_match: bool,
    /// Also report each pair of rules that share a text, with that text
    #[arg(long)]
    overlaps: bool,
    /// Whether a slash at the start of a line opens /pattern/flags or is part of the pattern
    #[arg(long, value_name = "ROLE", default_value = "auto", value_parser = choice(SLASHES))]
    // The full path keeps clap from taking the flag for an optional one.
    slashes: std::option::Option<Slashes>,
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

pub(super) fn run(args: &Audit) -> Exit {
    let limits = args.limiting.limits().cancel_with(watch::interrupt());
    let mut job = Job::start(&limits);
    let progress = Progress::start(&job.running, args.reporting.quiet);
    // Neither the cache nor the findings are freed: the end of the process does that faster.
    let checker = Box::leak(Box::new(Checker::new().threads(args.threads.count).limits(limits)));
    let result = examine(args, checker, &mut job);
    progress.end();
    watch::while_blocking(|| match result {
        Ok((name, file, report)) => {
            let findings = Findings { name, file, report, cost: job.cost() };
            show(Box::leak(Box::new(findings)), args.reporting)
        }
        Err(error) => console::show(&job.report(Err(error)), args.reporting, false),
    })
}

fn examine(args: &Audit, checker: &Checker, job: &mut Job) -> Result<(String, RuleFile, Report)> {
    let Audit { whole, first_match, overlaps, .. } = *args;
    let options =
        AuditOptions { whole, first_match, overlaps, quota: args.effort.saturating_mul(EFFORT_UNIT) };
    let budget = job.budget.clone();
    let (name, file, audit) = job.load(|_| -> Result<_> {
        let input = Input::open(&args.rules, Content::Bytes, &budget)?;
        let name = input.name().to_owned();
        let file = RuleFile::read(input, args.slashes, &budget)?;
        let audit = audit::Audit::new(&file.rules, options, checker, &budget)?;
        Ok((name, file, audit))
    })?;
    Ok((name, file, audit.run()))
}

/// A report can run to a line for each pair of rules, so it is written as it is made.
fn show(findings: &Findings, style: Reporting) -> Exit {
    let exit = findings.exit();
    if style.quiet {
        return exit;
    }
    findings.file.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}\n")));
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = if style.json { json::write(findings, &mut out) } else { write!(out, "{findings}") };
    let exit =
        written.and_then(|()| out.flush()).map_or_else(|error| console::unprinted(&error, exit), |()| exit);
    if style.stats {
        tell(&format!("searches: {}\n{}", findings.report.searches, findings.cost));
    }
    exit
}
