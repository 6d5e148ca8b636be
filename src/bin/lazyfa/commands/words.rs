//! `words` and `count`: the words of an operand, and their number.

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind, Write};

use clap::{Args, ValueHint};
use lazyfa::{Checker, Error, Language, Result, Witness};

use crate::options::flags::{Common, Symbols, Threads};
use crate::options::help::OPERAND;
use crate::output::report::{Answer, Exit};
use crate::work::invocation::Invocation;
use crate::work::{signals, watchdog};

#[derive(Args)]
pub(crate) struct Words {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    common: Common,
}

// Which words are wanted, here and in `batch`.
#[derive(Args)]
#[command(next_help_heading = "Words")]
pub(super) struct Selection {
    /// Print at most this many words [default: 20]
    #[arg(long, value_name = "N")]
    pub(super) limit: Option<usize>,
    /// Leave out the words that have more symbols
    #[arg(long, value_name = "N")]
    pub(super) max_length: Option<u64>,
    /// Draw each word uniformly and independently; an infinite language needs --max-length
    #[arg(long)]
    pub(super) random: bool,
    /// Repeat the draws of an earlier run with this number [default: another for each run]
    #[arg(long, value_name = "N", requires = "random")]
    pub(super) seed: Option<u64>,
}

impl Selection {
    pub(super) fn of(
        &self,
        language: &Language,
        checker: &Checker,
    ) -> Result<impl Iterator<Item = Result<Witness>> + use<>> {
        use std::ops::Bound::{Included, Unbounded};
        let lengths = (Unbounded, self.max_length.map_or(Unbounded, Included));
        let words = match self.random {
            true => checker.sample(language, lengths, self.seed.unwrap_or_else(|| fastrand::u64(..))),
            false => checker.enumerate(language, lengths),
        };
        Ok(words?.take(self.limit.unwrap_or(20)))
    }

    pub(super) fn gather(&self, language: &Language, checker: &Checker) -> Result<Answer> {
        self.of(language, checker)?.collect::<Result<_>>().map(Answer::Words)
    }
}

pub(crate) fn words(args: &Words) -> Exit {
    Invocation::answer(&args.common, |invocation| {
        invocation.stdout_taken = true;
        invocation.arm_watchdog();
        let checker = invocation.enlist(args.symbols.checker()?.threads(args.threads.count));
        let language = invocation.operands.language(&args.a, &mut invocation.task)?;
        let Invocation { task, progress, reporting, has_timeout, .. } = invocation;
        task.solve(checker, |checker| {
            if reporting.json {
                return args.selection.gather(&language, checker);
            }
            if *has_timeout {
                // The very first write can wait for ever.
                watchdog::wake();
            }
            // Each word goes out at once, since the next may take long or meet a limit.
            let mut out = BufWriter::new(io::stdout());
            for word in args.selection.of(&language, checker)? {
                let word = word?;
                progress.end();
                match signals::while_blocking(|| writeln!(out, "{word}").and_then(|()| out.flush())) {
                    Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
                    written => written.map_err(|error| Error::io("standard output", error))?,
                }
            }
            Ok(Answer::Words(Vec::new()))
        })
    })
}

#[derive(Args)]
pub(crate) struct Count {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// Count only the words that have exactly this many symbols
    #[arg(long, value_name = "N", help_heading = "Words")]
    length: Option<u64>,
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    common: Common,
}

pub(super) fn count_of(language: &Language, length: Option<u64>, checker: &Checker) -> Result<Answer> {
    let count = match length {
        Some(length) => checker.count(language, length..=length),
        None => checker.count(language, ..),
    };
    Ok(Answer::Count(count?.to_string()))
}

pub(crate) fn count(args: &Count) -> Exit {
    Invocation::answer(&args.common, |invocation| {
        let checker = invocation.enlist(args.symbols.checker()?.threads(args.threads.count));
        let language = invocation.operands.language(&args.a, &mut invocation.task)?;
        invocation.task.solve(checker, |checker| count_of(&language, args.length, checker))
    })
}
