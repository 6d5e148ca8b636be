//! The command: arguments, output and exit codes. It holds no algorithm.
//!
//! Arguments (`args`, `flags`) start a `job`, whose one budget covers loading the
//! `operands` and solving. What comes of it is a `report`, which the `console` prints for
//! people or as `json`.

mod args;
mod audit;
mod batch;
mod build;
mod console;
mod destination;
mod findings;
mod flags;
mod help;
mod hiding;
mod info;
mod job;
mod json;
mod operands;
mod questions;
mod report;
mod sentry;
mod values;
mod watch;

use std::process::ExitCode;

use clap::Parser;

use args::Command;
use report::Exit;

/// Runs the command with the arguments of the process. This is no part of the library's interface.
pub fn main() -> ExitCode {
    let exit = match Command::try_parse() {
        Ok(command) => dispatch(command),
        Err(error) => help::explain(&error),
    };
    ExitCode::from(exit as u8)
}

fn dispatch(command: Command) -> Exit {
    match command {
        Command::Include(args) => questions::include(&args),
        Command::Equiv(args) => questions::equiv(&args),
        Command::Empty(args) => questions::empty(&args),
        Command::Universal(args) => questions::universal(&args),
        Command::Member(args) => questions::member(&args),
        Command::Check(args) => questions::check(&args),
        Command::Run(args) => questions::run(&args),
        Command::Audit(args) => audit::run(&args),
        Command::Batch(args) => batch::run(&args),
        Command::Complement(args) => build::complement(&args),
        Command::Determinize(args) => build::determinize(&args),
        Command::Minimize(args) => build::minimize(&args),
        Command::Reduce(args) => build::reduce(&args),
        Command::Build(args) => build::expression(&args),
        Command::Convert(args) => build::convert(&args),
        Command::Info(args) => info::run(&args),
        Command::Completions { shell } => help::completions(shell),
        Command::Man { subcommand } => help::man(subcommand.as_deref()),
    }
}
