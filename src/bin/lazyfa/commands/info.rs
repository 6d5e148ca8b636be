//! `info`: what an automaton is like, as it was read.

use std::ffi::OsString;

use clap::{Args, ValueHint};
use lazyfa::Checker;

use crate::options::flags::{Common, Threads};
use crate::options::help::OPERAND;
use crate::output::report::{Answer, Exit};
use crate::work::invocation::Invocation;

#[derive(Args)]
pub(crate) struct Info {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    common: Common,
}

pub(crate) fn run(args: &Info) -> Exit {
    Invocation::answer(&args.common, |invocation| {
        let checker = invocation.enlist(Checker::new().threads(args.threads.count));
        let Invocation { operands, task, .. } = invocation;
        let loaded = operands.operand(&args.a, task)?;
        let facts = task.solve(checker, |checker| checker.facts(&loaded.language))?;
        Ok(Answer::Facts(Box::new(facts), loaded.format))
    })
}
