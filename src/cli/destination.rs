//! Where an automaton or a list of words goes, and in which format.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::{Session, harmless};
use super::info::transition_count;
use super::report::Answer;
use super::{sentry, values, watch};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::format::{Written, replace_file, write, write_words};
use crate::nfa::Labelled;
use crate::{Format, WordList};

/// What a subcommand has made.
pub(super) enum Product {
    Automaton(Labelled),
    Words { list: WordList, exceptions: bool },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Automaton(Format),
    Words,
}

#[derive(Args)]
#[command(next_help_heading = "Automaton")]
pub(super) struct Destination {
    /// Write to this file, which is replaced whole or left alone [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write in this format [default: by the extension of the file, else mata]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = targets())]
    to: Option<Target>,
}

fn targets() -> impl TypedValueParser<Value = Target> {
    let names = values::formats(|_| true).into_iter().chain(["words".into()]);
    PossibleValuesParser::new(names).map(|name| name.parse().map_or(Target::Words, Target::Automaton))
}

impl Destination {
    pub(super) fn is_for_words(&self) -> bool {
        self.to == Some(Target::Words)
    }

    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != "-")
    }

    /// Fails before a long build, rather than after it, if the file plainly cannot be written.
    pub(super) fn prepare(&self, session: &mut Session) -> Result<()> {
        session.taken = self.file().is_none_or(|path| path == "/dev/stdout");
        sentry::post(session);
        let Some(file) = self.file() else { return Ok(()) };
        let fault = match file.parent().filter(|folder| *folder != "") {
            _ if file.is_dir() => Some(ErrorKind::IsADirectory.into()),
            folder => folder.and_then(|folder| folder.metadata().err()),
        };
        fault.map_or(Ok(()), |error| Err(Error::io(file.display(), error)))
    }

    fn format(&self) -> Format {
        match self.to {
            Some(Target::Automaton(format)) => format,
            _ => self.file().and_then(Format::from_extension).unwrap_or(Format::Mata),
        }
    }

    /// Writes `product`, unless standard output is its only place and JSON has that.
    pub(super) fn deliver(&self, product: &Product, session: &mut Session) -> Result<Answer> {
        let mut written = None;
        if self.file().is_some() || !session.style.json {
            match self.write(product, session, &mut written) {
                Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {}
                outcome => outcome?,
            }
        }
        session.job.warnings.extend(written.iter_mut().flat_map(|written| written.warnings.drain(..)));
        Ok(match product {
            Product::Automaton(automaton) => Answer::Built {
                states: automaton.nfa.state_count(),
                transitions: match written {
                    Some(written) if !self.format().is_picture() => written.transitions,
                    // The file is in place, so no limit may take the answer back.
                    Some(_) => transition_count(automaton, &Budget::unlimited())?,
                    None => transition_count(automaton, &session.job.budget)?,
                },
            },
            Product::Words { list, exceptions } => {
                Answer::Listed { count: list.count(), exceptions: *exceptions }
            }
        })
    }

    fn write(&self, product: &Product, session: &Session, written: &mut Option<Written>) -> Result<()> {
        let (format, budget) = (self.format(), &session.job.budget);
        let mut fill = |out: &mut dyn Write| match product {
            Product::Automaton(automaton) => {
                write(automaton, format, out, budget).map(|told| *written = Some(told))
            }
            Product::Words { list, .. } => write_words(list, out, budget),
        };
        budget.enter("writing");
        if format == Format::Svg {
            // Graphviz must not outlive this process.
            sentry::dismiss();
        } else if budget.time_left().is_some() {
            // The very first write can wait for ever.
            sentry::wake();
        }
        if session.taken {
            session.progress.end();
        }
        match self.file() {
            _ if session.taken && io::stdout().is_terminal() => fill(&mut Terminal),
            Some(path) if path.metadata().map_or(true, |metadata| metadata.is_file()) => {
                sentry::dismiss();
                watch::terminate_gently();
                replace_file(path, fill)
            }
            stream => watch::while_blocking(|| replace_file(stream.unwrap_or("-".as_ref()), fill)),
        }
    }
}

/// Standard output where a person reads it. Names in an automaton can hold anything.
struct Terminal;

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(harmless(&String::from_utf8_lossy(bytes)).as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
