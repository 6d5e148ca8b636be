//! Where an automaton or a list of words goes, and in which format.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lazyfa::{Checker, Error, Format, Language, Result, WordList, WriteOptions, Written};

use crate::options::values;
use crate::output::console::harmless;
use crate::output::report::Answer;
use crate::work::invocation::Invocation;
use crate::work::{signals, watchdog};

/// What a subcommand has made.
pub(crate) enum Product {
    /// A language that is stored.
    Automaton(Language),
    Words {
        list: WordList,
        exceptions: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Automaton(Format),
    Words,
}

#[derive(Args)]
#[command(next_help_heading = "Automaton")]
pub(crate) struct Destination {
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
    pub(crate) fn is_for_words(&self) -> bool {
        self.to == Some(Target::Words)
    }

    pub(crate) fn is_for_a_pattern(&self) -> bool {
        self.to == Some(Target::Automaton(Format::Regex))
    }

    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != "-")
    }

    /// Fails before a long build, rather than after it, if the file plainly cannot be written.
    pub(crate) fn prepare(&self, invocation: &mut Invocation) -> Result<()> {
        invocation.stdout_taken = self.file().is_none_or(|path| path == "/dev/stdout");
        invocation.arm_watchdog();
        let Some(file) = self.file() else { return Ok(()) };
        let fault = match file.parent().filter(|folder| *folder != "") {
            _ if file.is_dir() => Some(ErrorKind::IsADirectory.into()),
            folder => folder.and_then(|folder| folder.metadata().err()),
        };
        fault.map_or(Ok(()), |error| Err(Error::io(file.display(), error)))
    }

    /// Writes `product`, unless standard output is its only place and JSON has that. A pattern then
    /// goes into the report.
    pub(crate) fn deliver(&self, product: &Product, invocation: &mut Invocation) -> Result<Answer> {
        let is_wanted = self.file().is_some() || !invocation.reporting.json;
        if let (Product::Automaton(automaton), false) = (product, is_wanted)
            && self.is_for_a_pattern()
        {
            let checker = invocation.enlist(Checker::new());
            return Ok(Answer::Pattern(Some(checker.size(automaton)?), checker.to_pattern(automaton)?));
        }
        let written = match is_wanted.then(|| self.write(product, invocation)) {
            Some(Err(Error::Io { source, .. })) if source.kind() == ErrorKind::BrokenPipe => None,
            outcome => outcome.transpose()?.flatten(),
        };
        Ok(match (product, written) {
            (Product::Words { list, exceptions }, _) => {
                Answer::Listed { count: list.count(), exceptions: *exceptions }
            }
            (_, Some(written)) => {
                invocation.task.warnings.extend(written.warnings);
                Answer::Built(written.size)
            }
            (Product::Automaton(automaton), None) => {
                Answer::Built(invocation.enlist(Checker::new()).size(automaton)?)
            }
        })
    }

    fn write(&self, product: &Product, invocation: &Invocation) -> Result<Option<Written>> {
        let format = match self.to {
            Some(Target::Automaton(format)) => format,
            _ => self.file().and_then(Format::from_extension).unwrap_or(Format::Mata),
        };
        let options = WriteOptions::new().format(format).limits(invocation.task.job.limits());
        let print = |out: &mut dyn Write| match product {
            Product::Automaton(automaton) => options.write(automaton, out).map(Some),
            Product::Words { list, .. } => options.write_words(list, out).map(|()| None),
        };
        let save = |path| match product {
            Product::Automaton(automaton) => options.save(automaton, path).map(Some),
            Product::Words { list, .. } => options.save_words(list, path).map(|()| None),
        };
        if format == Format::Svg {
            // Graphviz must not outlive this process.
            watchdog::disarm();
        } else if invocation.has_timeout {
            // The very first write can wait for ever.
            watchdog::wake();
        }
        if invocation.stdout_taken {
            invocation.progress.end();
        }
        match self.file() {
            _ if invocation.stdout_taken && io::stdout().is_terminal() => print(&mut Terminal),
            Some(path) if path.metadata().map_or(true, |metadata| metadata.is_file()) => {
                watchdog::disarm();
                signals::terminate_gently();
                save(path)
            }
            Some(stream) => signals::while_blocking(|| save(stream)),
            None => signals::while_blocking(|| print(&mut io::stdout().lock())),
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
