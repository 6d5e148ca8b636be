//! `batch`: JSON Lines in, JSON Lines out, on one checker that keeps its work.
//!
//! One thread reads the lines in order. It carries out definitions itself, and binds the names of
//! a question before it hands that to a worker. So a question sees exactly the definitions above
//! it, whenever it runs. The queue is bounded, and every line but a blank one gets one answer.

mod context;
mod definition;
mod fields;
mod lines;
mod request;

use std::io::{self, Write};
use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::OnceLock;

use ahash::AHashMap;
use clap::Args;
use lazyfa::{Error, Limits, Result};
use serde::Serialize;
use serde_json::Value;

use crate::options::flags::{Limiting, Reading, Reporting, Searching};
use crate::options::values;
use crate::output::report::{Answer, Exit, Failure, Report};
use crate::output::{console, json};
use crate::work::signals;
use crate::work::task::Task;
use context::Context;
use fields::Fields;
use request::{Query, Request};

/// The questions that may wait for each worker.
const QUEUE: usize = 64;

/// More workers than this are never started, whatever was asked for.
const MAX_WORKERS: usize = 256;

#[derive(Args)]
pub(crate) struct Batch {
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
            && let Err(error) = signals::while_blocking(|| out.write_all(&line).and_then(|()| out.flush()))
        {
            self.0.get_or_init(|| console::unprinted(&error, Exit::Holds));
            signals::interrupt().cancel();
        }
    }

    /// Sends what comes of `work`. A client waits for each answer, so a panic must give one too.
    fn answer(&self, ticket: &Ticket, limits: &Limits, work: impl FnOnce(&mut Task) -> Result<Answer>) {
        let mut task = Task::start(limits);
        let report = match catch_unwind(AssertUnwindSafe(|| work(&mut task))) {
            Ok(result) => task.report(result),
            Err(_) => {
                let cause = "a bug in lazyfa ended this request; see standard error";
                Failure::new("internal", cause.into(), cause.into()).into()
            }
        };
        self.send(ticket, report);
    }

    fn ask(&self, ticket: &Ticket, query: &Query) {
        self.answer(ticket, &query.limits, |task| query.answer(task));
    }
}

pub(crate) fn run(args: &Batch) -> Exit {
    let outlet = Outlet::default();
    let served = args.context().and_then(|context| serve(args, Box::leak(Box::new(context)), &outlet));
    match (outlet.0.get(), served) {
        (Some(&exit), _) => exit,
        _ if signals::interrupt().is_cancelled() => Exit::Unknown,
        (None, Ok(())) => Exit::Holds,
        (None, Err(error)) => console::show(&Failure::from(&error).into(), Reporting::default(), false),
    }
}

impl Batch {
    fn context(&self) -> Result<Context> {
        let checker = self.searching.checker()?;
        let checker = match self.cache {
            Some(bytes) => checker.cache_capacity(bytes.try_into().unwrap_or(usize::MAX)),
            None => checker,
        };
        let limits = self.limiting.limits().cancel_with(&signals::interrupt());
        let (solving, reading) = (self.searching.solving, self.reading.clone());
        Ok(Context { checker, limits, solving, reading, names: AHashMap::new() })
    }
}

fn serve(args: &Batch, context: &mut Context, outlet: &Outlet) -> Result<()> {
    let wanted = match args.searching.threads.count {
        0 => std::thread::available_parallelism().map_or(1, NonZero::get),
        count => count.min(MAX_WORKERS),
    };
    let (queue, waiting) = crossbeam::channel::bounded::<(Ticket, Box<Query>)>(QUEUE * wanted);
    std::thread::scope(|scope| {
        let work = || waiting.iter().for_each(|(ticket, query)| outlet.ask(&ticket, &query));
        let start =
            |_: &usize| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work).is_ok();
        let workers = if wanted > 1 { (0..wanted).filter(start).count() } else { 0 };
        // The workers end when this closure, which owns the queue, is dropped.
        lines::for_each_line(&args.file, move |line, text| match admit(line, text, context, outlet) {
            Some((ticket, query)) if workers == 0 => outlet.ask(&ticket, &query),
            Some(question) => queue.send(question).expect("the receiver outlives the scope"),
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
        Ok(Request::Define { name, definition, limits }) => outlet.answer(&ticket, &limits, |task| {
            context.names.insert(name.clone(), definition.load(task)?);
            Ok(Answer::Done { what: "defined", name })
        }),
        Ok(Request::Drop(name)) => {
            outlet.answer(&ticket, &Limits::new(), |_| match context.names.remove(&name) {
                Some(_) => Ok(Answer::Done { what: "dropped", name }),
                None => Err(Error::unknown_name(&name, context.known())),
            })
        }
        Err(error) => outlet.send(&ticket, Failure::from(&error).into()),
    }
    None
}
