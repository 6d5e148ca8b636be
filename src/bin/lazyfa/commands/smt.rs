//! `smt`: a conversation in SMT-LIB, or a JSON report for each of its `check-sat`s.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use lazyfa::{Checker, Error, Limits, ReadOptions, Result, SmtResponse, SmtSession, SmtVerdict, Stats};

use crate::options::flags::{Limiting, Reporting, Threads};
use crate::output::console::{self, harmless};
use crate::output::json;
use crate::output::report::{Cost, Exit, Failure, Report, limit_name};
use crate::work::signals;

#[derive(Args)]
pub(crate) struct Smt {
    /// The script; `-` is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    limiting: Limiting,
    /// Print only a line of JSON for each check-sat and each error
    #[arg(long, help_heading = "Report")]
    json: bool,
    /// Tell the planner's choices, counts and times on standard error
    #[arg(long, help_heading = "Report")]
    stats: bool,
}

pub(crate) fn run(args: &Smt) -> Exit {
    let mut exit = Exit::Holds;
    let end = match args.converse(&mut exit) {
        Ok(()) => Exit::Holds,
        Err(error @ Error::GaveUp(_)) => {
            console::tell(&format!("{error}\n"));
            Exit::Unknown
        }
        Err(error) => console::show(
            &Failure::from(&error).into(),
            Reporting { json: args.json, ..Reporting::default() },
            false,
        ),
    };
    exit.and(end)
}

impl Smt {
    fn converse(&self, exit: &mut Exit) -> Result<()> {
        let (interrupt, mut since) = (signals::interrupt(), Instant::now());
        let waiting = Limits::new().max_memory(u64::MAX).cancel_with(&interrupt);
        let script = ReadOptions::new().standard_input(true).limits(waiting).open(&self.file)?;
        let name = script.name().to_owned();
        let checker =
            Checker::new().threads(self.threads.count).limits(self.limiting.limits().cancel_with(&interrupt));
        // The end of the process frees it much faster.
        let session = Box::leak(Box::new(SmtSession::new(checker)));
        for response in session.run(script) {
            let response = response.map_err(|error| match error {
                Error::Io { source, .. } => Error::io(&name, source),
                other => other,
            })?;
            let mut report = Vec::new();
            match &response {
                SmtResponse::Checked(verdict, stats) => {
                    let cost = cost(stats, std::mem::replace(&mut since, Instant::now()));
                    if let SmtVerdict::Unknown(error) = verdict {
                        *exit = exit.and(Exit::Unknown);
                        console::tell(&format!("unknown: {}\n", reason(error)));
                    }
                    if self.stats {
                        console::tell(&format!("{}{cost}", harmless(&stats.to_string())));
                    }
                    if self.json {
                        report = format!(
                            "{{\"result\": \"{response}\"{}, \"stats\": {}}}\n",
                            details(verdict),
                            value(&cost)
                        )
                        .into();
                    }
                }
                SmtResponse::Failed(fault) => {
                    *exit = Exit::BadInput;
                    report =
                        json::line(&Report::from(Failure::from(&Error::from(fault.clone()).in_file(&name))));
                }
                _ => {}
            }
            let mut out = io::stdout().lock();
            if !self.json {
                // `echo` and the names in a model repeat the input.
                let line = format!("{response}\n");
                report = if out.is_terminal() { harmless(&line) } else { line }.into();
            }
            if let Err(error) = signals::while_blocking(|| out.write_all(&report).and_then(|()| out.flush()))
            {
                *exit = console::unprinted(&error, *exit);
                break;
            }
            if interrupt.is_cancelled() {
                *exit = exit.and(Exit::Unknown);
                break;
            }
        }
        Ok(())
    }
}

/// Whatever time `since` the last answer was not solving was loading.
fn cost(stats: &Stats, since: Instant) -> Cost {
    let solving = stats.time() - stats.refining();
    Cost {
        load_seconds: since.elapsed().saturating_sub(solving).as_secs_f64(),
        solve_seconds: solving.as_secs_f64(),
        explored: stats.explored(),
        waiting_seconds: stats.waiting().as_secs_f64(),
    }
}

fn reason(error: &Error) -> String {
    if let Error::GaveUp(limit) = error { limit.to_string() } else { error.to_string() }
}

fn value(value: &impl serde::Serialize) -> String {
    String::from_utf8_lossy(json::line(value).trim_ascii_end()).into()
}

/// The fields that go with a result, each after a comma.
fn details(verdict: &SmtVerdict) -> String {
    match verdict {
        SmtVerdict::Sat(model) => {
            let entries = model.iter().map(|(name, codes)| format!("{}: {}", value(name), text(codes)));
            format!(", \"model\": {{{}}}", Vec::from_iter(entries).join(", "))
        }
        SmtVerdict::Unsat => String::new(),
        SmtVerdict::Unknown(error @ Error::GaveUp(limit)) => {
            format!(", \"reason\": {}, \"gave_up\": \"{}\"", value(&reason(error)), limit_name(*limit))
        }
        SmtVerdict::Unknown(error) => format!(", \"reason\": {}", value(&reason(error))),
    }
}

/// A JSON string. It is written here because it may have surrogates, which no `str` can hold.
fn text(codes: &[u32]) -> String {
    let mut text = String::from('"');
    for &code in codes {
        match char::from_u32(code) {
            Some(special @ ('"' | '\\')) => text.extend(['\\', special]),
            Some(plain @ ' '..='~') => text.push(plain),
            Some(other) => {
                other.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(text, "\\u{unit:04x}"))
            }
            None => _ = write!(text, "\\u{code:04x}"),
        }
    }
    text + "\""
}
