//! `batch`: JSON Lines in, JSON Lines out, on one checker that keeps its work.
//!
//! One thread reads the lines in order. It carries out definitions itself, and binds the names of
//! a question before it hands that to a worker. So a question sees exactly the definitions above
//! it, whenever it runs. The queue is bounded, and every line but a blank one gets one answer.

mod definition;
mod fields;
mod lines;
mod request;

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::OnceLock;

use ahash::AHashMap;
use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::flags::{Limiting, Reading, Reporting, Searching};
use super::job::Job;
use super::report::{Answer, Exit, Failure, Report};
use super::values::{self, bad};
use super::{console, json, watch};
use crate::budget::threads;
use crate::error::Result;
use crate::format::expression::unknown_name;
use crate::{Checker, Language, Limits, ReadOptions};
use fields::Fields;
use request::{Query, Request};

/// The questions that may wait for each worker.
const QUEUE: usize = 64;

#[derive(Args)]
pub(super) struct Batch {
    /// The requests, one JSON object a line; `-` is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    limiting: Limiting,
    /// Keep at most this much between questions [default: 512M, or a quarter of --max-memory]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Resources")]
    cache: Option<u64>,
}

/// What a line can build on: the settings of the command line, and the names defined so far.
struct Context {
    checker: Checker,
    reading: ReadOptions,
    names: AHashMap<String, Language>,
}

impl Context {
    fn known(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(String::as_str)
    }
}

/// What ties an answer to its request.
struct Ticket {
    id: Value,
    line: usize,
}

/// Standard output, shared by all threads. It holds the exit code once nothing more can be written.
#[derive(Default)]
struct Outlet(OnceLock<Exit>);

impl Outlet {
    fn send(&self, ticket: &Ticket, report: Report) {
        #[derive(Serialize)]
        struct Line<'a> {
            id: &'a Value,
            #[serde(flatten)]
            report: Report,
        }
        let line = json::line(&Line { id: &ticket.id, report: Report { line: Some(ticket.line), ..report } });
        let mut out = io::stdout().lock();
        if self.0.get().is_none()
            && let Err(error) = watch::while_blocking(|| out.write_all(&line).and_then(|()| out.flush()))
        {
            self.0.get_or_init(|| console::unprinted(&error, Exit::Holds));
            watch::interrupt().cancel();
        }
    }

    /// Sends what comes of `work`. A client waits for each answer, so a panic must give one too.
    fn answer(&self, ticket: &Ticket, limits: &Limits, work: impl FnOnce(&mut Job) -> Result<Answer>) {
        let mut job = Job::start(limits);
        let report = match catch_unwind(AssertUnwindSafe(|| work(&mut job))) {
            Ok(result) => job.report(result),
            Err(_) => {
                let cause = "a bug in lazyfa ended this request; see standard error";
                Failure::new("internal", cause.into(), cause.into()).into()
            }
        };
        self.send(ticket, report);
    }

    fn ask(&self, ticket: &Ticket, query: &Query) {
        self.answer(ticket, query.limits(), |job| query.answer(job));
    }
}

pub(super) fn run(args: &Batch) -> Exit {
    let outlet = Outlet::default();
    let served = args.context().and_then(|context| serve(args, Box::leak(Box::new(context)), &outlet));
    match (outlet.0.get(), served) {
        (Some(&exit), _) => exit,
        _ if watch::interrupt().is_cancelled() => Exit::Unknown,
        (None, Ok(())) => Exit::Holds,
        (None, Err(error)) => console::show(&Failure::from(&error).into(), Reporting::default(), false),
    }
}

impl Batch {
    fn context(&self) -> Result<Context> {
        let checker =
            self.searching.checker()?.limits(self.limiting.limits().cancel_with(watch::interrupt()));
        let checker = match self.cache {
            Some(bytes) => checker.cache_capacity(bytes.try_into().unwrap_or(usize::MAX)),
            None => checker,
        };
        Ok(Context { checker, reading: self.reading.options(), names: AHashMap::new() })
    }
}

fn serve(args: &Batch, context: &mut Context, outlet: &Outlet) -> Result<()> {
    let wanted = threads::count(args.searching.threads.count);
    let (queue, waiting) = crossbeam::channel::bounded::<(Ticket, Box<Query>)>(QUEUE * wanted);
    std::thread::scope(|scope| {
        let work = || waiting.iter().for_each(|(ticket, query)| outlet.ask(&ticket, &query));
        let start =
            |_: &usize| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work).is_ok();
        let workers = if wanted > 1 { (0..wanted).filter(start).count() } else { 0 };
        // The workers end when this closure, which owns the queue, is dropped.
        lines::for_each_line(&args.file, move |line, text| match admit(line, text, context, outlet) {
            Some((ticket, query)) if workers == 0 => outlet.ask(&ticket, &query),
            Some(task) => queue.send(task).expect("the receiver outlives the scope"),
            None => {}
        })
    })
}

/// Answers the line, unless it is a well-formed question.
fn admit(
    line: usize,
    text: Result<&[u8]>,
    context: &mut Context,
    outlet: &Outlet,
) -> Option<(Ticket, Box<Query>)> {
    let mut ticket = Ticket { id: Value::Null, line };
    let request = text.and_then(Fields::parse).and_then(|mut fields| {
        ticket.id = fields.take("id")?.unwrap_or_default();
        Request::read(fields, context)
    });
    match request {
        Ok(Request::Ask(query)) => return Some((ticket, query)),
        Ok(Request::Define { name, definition, limits }) => outlet.answer(&ticket, &limits, |job| {
            context.names.insert(name.clone(), definition.load(job)?);
            Ok(Answer::Done { what: "defined", name })
        }),
        Ok(Request::Drop(name)) => {
            outlet.answer(&ticket, &Limits::new(), |_| match context.names.remove(&name) {
                Some(_) => Ok(Answer::Done { what: "dropped", name }),
                None => Err(bad(unknown_name(&name, context.known()))),
            })
        }
        Err(error) => outlet.send(&ticket, Failure::from(&error).into()),
    }
    None
}
