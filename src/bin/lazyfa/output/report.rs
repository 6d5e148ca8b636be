//! What came of a task, as JSON and in words. The JSON field names are a promise to scripts.

use std::fmt;

use lazyfa::{Error, Facts, Format, Limit, Side, Size, Stats, Verdict, Witness, Word};
use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use super::facts::{self, counted};
use super::json::Each;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    /// It holds, or the work is done.
    Holds = 0,
    Fails = 1,
    BadInput = 2,
    Unknown = 3,
}

impl Exit {
    /// The code of a run with both results: an error outweighs an unknown, and that a "no".
    pub(crate) fn and(self, other: Exit) -> Exit {
        let gravest = [Exit::BadInput, Exit::Unknown, Exit::Fails];
        gravest.into_iter().find(|&exit| exit == self || exit == other).unwrap_or(Exit::Holds)
    }
}

pub(crate) enum Answer {
    /// `property` completes "it is ...", as "empty" does.
    Verdict {
        property: &'static str,
        verdict: Verdict,
    },
    Member {
        rejected: Option<Word>,
    },
    Built(Size),
    /// The words of a finite language, or the exceptions of a cofinite one.
    Listed {
        count: Option<u128>,
        exceptions: bool,
    },
    /// A pattern, with the size of its automaton if one was asked for.
    Pattern(Option<Size>, String),
    /// The words that have not been printed yet.
    Words(Vec<Witness>),
    /// In decimal, or "infinite".
    Count(String),
    /// With the format of its file, if it has one.
    Facts(Box<Facts>, Option<Format>),
    /// A name of a batch was "defined" or "dropped".
    Done {
        what: &'static str,
        name: String,
    },
}

pub(crate) enum Outcome {
    Answered(Answer),
    GaveUp { limit: Limit, phase: &'static str },
    Failed(Failure),
}

#[derive(Serialize)]
pub(crate) struct Failure {
    kind: &'static str,
    /// The place and the cause, safe to print.
    pub(crate) message: String,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    cause: String,
}

impl Failure {
    /// A failure that has no place.
    pub(crate) fn new(kind: &'static str, message: String, cause: String) -> Self {
        Failure { kind, message, file: None, line: None, column: None, cause }
    }
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        let message = error.to_string();
        match error {
            Error::Input(fault) => Failure {
                file: fault.file().map(str::to_owned),
                line: fault.line(),
                column: fault.column(),
                ..Failure::new("input", message, fault.cause().to_owned())
            },
            Error::Io { path, source, .. } => {
                Failure { file: Some(path.clone()), ..Failure::new("io", message, source.to_string()) }
            }
            Error::Refused(cause) => Failure::new("refused", message, cause.clone()),
            _ => Failure::new("refused", message.clone(), message),
        }
    }
}

#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Cost {
    pub(crate) load_seconds: f64,
    pub(crate) solve_seconds: f64,
    pub(crate) explored: u64,
    pub(crate) waiting_seconds: f64,
}

pub(crate) struct Report {
    /// The line that asked, in a program or a batch.
    pub(crate) line: Option<usize>,
    pub(crate) outcome: Outcome,
    pub(crate) warnings: Vec<String>,
    pub(crate) cost: Cost,
    pub(crate) plan: Stats,
}

impl From<Failure> for Report {
    fn from(failure: Failure) -> Self {
        let outcome = Outcome::Failed(failure);
        Report { line: None, outcome, warnings: Vec::new(), cost: Cost::default(), plan: Stats::default() }
    }
}

impl Report {
    pub(crate) fn exit(&self) -> Exit {
        match &self.outcome {
            Outcome::Answered(
                Answer::Verdict { verdict: Verdict::Fails(_), .. } | Answer::Member { rejected: Some(_) },
            ) => Exit::Fails,
            Outcome::Answered(_) => Exit::Holds,
            Outcome::GaveUp { .. } => Exit::Unknown,
            Outcome::Failed(_) => Exit::BadInput,
        }
    }
}

/// The value of `gave_up`.
pub(crate) fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Timeout => "timeout",
        Limit::Memory => "memory",
        Limit::States => "states",
        Limit::Cancelled => "cancelled",
        _ => "other",
    }
}

fn side_name(side: Side) -> &'static str {
    match side {
        Side::Left => "left",
        Side::Right => "right",
    }
}

fn witness_fields<M: SerializeMap>(witness: &Witness, map: &mut M) -> Result<(), M::Error> {
    map.serialize_entry("witness", witness.symbols())?;
    if let Some(part) = witness.repeatable() {
        map.serialize_entry("repeatable", &part)?;
    }
    witness.side().map_or(Ok(()), |side| map.serialize_entry("side", side_name(side)))
}

/// The lines that follow a witness.
fn describe_witness(witness: &Witness, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if let Some(part) = witness.repeatable() {
        writeln!(f, "repeatable: {}, from symbol {} on", witness.part(part.clone()), part.start + 1)?;
    }
    witness.side().map_or(Ok(()), |side| writeln!(f, "only the {} side has it", side_name(side)))
}

/// A witness that a limit kept from being proved shortest.
struct Found<'a>(&'a Witness);

impl Serialize for Found<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        witness_fields(self.0, &mut map)?;
        map.end()
    }
}

impl Answer {
    fn fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        match self {
            Answer::Verdict { verdict: Verdict::Holds, .. } | Answer::Member { rejected: None } => {
                map.serialize_entry("holds", &true)
            }
            Answer::Verdict { verdict: Verdict::Fails(witness), .. } => {
                map.serialize_entry("holds", &false)?;
                witness_fields(witness, map)
            }
            Answer::Member { rejected: Some(word) } => {
                map.serialize_entry("holds", &false)?;
                map.serialize_entry("witness", &Each(word.symbols()))
            }
            Answer::Built(Size { states, transitions, .. }) => {
                map.serialize_entry("states", states)?;
                map.serialize_entry("transitions", transitions)
            }
            Answer::Listed { count, exceptions } => {
                map.serialize_entry(if *exceptions { "exceptions" } else { "words" }, count)
            }
            Answer::Pattern(size, pattern) => {
                size.iter().try_for_each(|&size| Answer::Built(size).fields(map))?;
                map.serialize_entry("pattern", pattern)
            }
            Answer::Words(words) => map.serialize_entry("words", &Each(words.iter().map(Witness::symbols))),
            Answer::Count(count) => map.serialize_entry("count", count),
            Answer::Facts(facts, format) => facts::fields(facts, *format, map),
            Answer::Done { what, name } => map.serialize_entry(what, name),
        }
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(line) = self.line {
            map.serialize_entry("line", &line)?;
        }
        match &self.outcome {
            Outcome::Answered(answer) => answer.fields(&mut map)?,
            Outcome::GaveUp { limit, phase } => {
                map.serialize_entry("holds", &None::<bool>)?;
                map.serialize_entry("gave_up", limit_name(*limit))?;
                map.serialize_entry("phase", phase)?;
                if let Some(witness) = self.plan.found() {
                    map.serialize_entry("found", &Found(witness))?;
                }
            }
            Outcome::Failed(failure) => map.serialize_entry("error", failure)?,
        }
        if !self.warnings.is_empty() {
            map.serialize_entry("warnings", &self.warnings)?;
        }
        if self.exit() != Exit::BadInput {
            map.serialize_entry("stats", &self.cost)?;
        }
        map.end()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Verdict { property, verdict: Verdict::Holds } => writeln!(f, "{property}"),
            Answer::Verdict { property, verdict: Verdict::Fails(witness) } => {
                writeln!(f, "not {property}\nwitness: {witness}")?;
                describe_witness(witness, f)
            }
            Answer::Member { rejected: None } => writeln!(f, "accepted"),
            Answer::Member { rejected: Some(_) } => writeln!(f, "not accepted"),
            Answer::Built(Size { states, transitions, .. }) => {
                writeln!(f, "{}, {}", counted(*states as u64, "state"), counted(*transitions, "transition"))
            }
            Answer::Listed { count, exceptions } => {
                let count = count.and_then(|count| count.try_into().ok()).unwrap_or(u64::MAX);
                writeln!(f, "{}", counted(count, if *exceptions { "exception" } else { "word" }))
            }
            Answer::Pattern(_, line) | Answer::Count(line) => writeln!(f, "{line}"),
            Answer::Words(words) => words.iter().try_for_each(|word| writeln!(f, "{word}")),
            Answer::Facts(facts, format) => facts::describe(facts, *format, f),
            Answer::Done { what, name } => writeln!(f, "{what} {name}"),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        match &self.outcome {
            Outcome::Answered(answer) => answer.fmt(f),
            Outcome::GaveUp { limit, phase } => {
                let Cost { load_seconds, solve_seconds, explored, .. } = self.cost;
                let (states, seconds) = (counted(explored, "state"), load_seconds + solve_seconds);
                writeln!(f, "unknown: {limit} while {phase}, after {states} and {seconds:.2} s")?;
                let Some(witness) = self.plan.found() else { return Ok(()) };
                writeln!(f, "found a witness, but a shorter one may exist: {witness}")?;
                describe_witness(witness, f)
            }
            Outcome::Failed(failure) => writeln!(f, "error: {}", failure.message),
        }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Cost { load_seconds, solve_seconds, explored, waiting_seconds } = self;
        writeln!(f, "explored: {}", counted(*explored, "state"))?;
        writeln!(f, "load: {load_seconds:.6} s\nsolve: {solve_seconds:.6} s")?;
        writeln!(f, "threads waiting: {waiting_seconds:.6} s")
    }
}
