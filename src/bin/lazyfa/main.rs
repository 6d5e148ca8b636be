//! The `lazyfa` command: arguments, output and exit codes. It holds no algorithm.
//!
//! The `args` choose one of the `commands`. Its `options` set up the `work`: a task whose one clock
//! covers loading the operands and solving. What comes of it is a report, which `output` prints for
//! people or as JSON.
//!
//! `python/` compiles this same file as a module, so that the wheel has the command too.

#![deny(unsafe_code)]

mod about;
pub(crate) mod args;
pub(crate) mod commands;
pub(crate) mod options;
pub(crate) mod output;
pub(crate) mod work;

use std::ffi::OsString;

use clap::Parser;

use args::Command;
use commands::{audit, batch, build, info, member, questions, smt, words};
use output::report::Exit;

// The Python package has no such feature, and keeps the allocator of its host.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[cfg(feature = "cli")]
fn main() -> std::process::ExitCode {
    run(&Vec::from_iter(std::env::args_os())).into()
}

/// Runs the command whose name is the first of the `arguments`, and gives its exit code. It takes the
/// process over: it handles signals, and may exit.
pub(crate) fn run(arguments: &[OsString]) -> u8 {
    let exit = match Command::try_parse_from(arguments) {
        Ok(command) => dispatch(command),
        Err(error) => about::explain(&error, arguments),
    };
    exit as u8
}

fn dispatch(command: Command) -> Exit {
    match command {
        Command::Include(args) => questions::include(&args),
        Command::Equiv(args) => questions::equiv(&args),
        Command::Empty(args) => questions::empty(&args),
        Command::Universal(args) => questions::universal(&args),
        Command::Member(args) => member::run(&args),
        Command::Check(args) => questions::check(&args),
        Command::Run(args) => questions::program(&args),
        Command::Audit(args) => audit::run(&args),
        Command::Batch(args) => batch::run(&args),
        Command::Smt(args) => smt::run(&args),
        Command::Complement(args) => build::complement(&args),
        Command::Determinize(args) => build::determinize(&args),
        Command::Minimize(args) => build::minimize(&args),
        Command::Reduce(args) => build::reduce(&args),
        Command::Build(args) => build::expression(&args),
        Command::Convert(args) => build::convert(&args),
        Command::Info(args) => info::run(&args),
        Command::Words(args) => words::words(&args),
        Command::Count(args) => words::count(&args),
        Command::Completions { shell } => about::completions(shell),
        Command::Man { subcommand } => about::man(subcommand.as_deref()),
    }
}
