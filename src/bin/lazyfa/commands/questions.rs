//! The subcommands that decide a claim.

use std::ffi::OsString;
use std::path::PathBuf;

use ahash::AHashSet;
use clap::{Args, ValueHint};
use lazyfa::{Checker, Claim, Language, Load, Result};

use crate::options::flags::{Common, Searching};
use crate::options::help::OPERAND;
use crate::output::report::Exit;
use crate::work::bindings::Bindings;
use crate::work::invocation::Invocation;

#[derive(Args)]
struct Asking {
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    common: Common,
}

impl Asking {
    /// Decides the claim that `load` makes of its operands.
    fn ask(
        &self,
        operands: &[&OsString],
        load: impl FnOnce(&mut Invocation) -> Result<Claim<Language>>,
    ) -> Exit {
        Invocation::answer(&self.common, |invocation| {
            let checker = invocation.enlist(self.searching.checker()?);
            let (texts, threads) =
                (operands.iter().map(|text| text.as_os_str()), self.searching.threads.count);
            invocation.operands.read_ahead(texts, threads, &mut invocation.task);
            let claim = load(invocation)?;
            invocation.operands.compare_symbols(&mut invocation.task);
            self.searching.solving.admit(&claim)?;
            invocation.task.decide(checker, &claim)
        })
    }

    fn about(&self, claim: &Claim<&OsString>) -> Exit {
        let mut sides = Vec::new();
        _ = claim.try_map(|&side| Ok(side).inspect(|&side| sides.push(side)));
        self.ask(&sides, |Invocation { operands, task, .. }| {
            claim.try_map(|operand| operands.language(operand, task))
        })
    }
}

#[derive(Args)]
pub(crate) struct Pair {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// Likewise
    #[arg(value_hint = ValueHint::FilePath)]
    b: OsString,
    #[command(flatten)]
    asking: Asking,
}

pub(crate) fn include(args: &Pair) -> Exit {
    args.asking.about(&Claim::Included(&args.a, &args.b))
}

pub(crate) fn equiv(args: &Pair) -> Exit {
    args.asking.about(&Claim::Equivalent(&args.a, &args.b))
}

#[derive(Args)]
pub(crate) struct Empty {
    #[arg(required = true, value_name = "OPERAND", help = OPERAND, value_hint = ValueHint::FilePath)]
    operands: Vec<OsString>,
    #[command(flatten)]
    asking: Asking,
}

pub(crate) fn empty(args: &Empty) -> Exit {
    args.asking.ask(&Vec::from_iter(&args.operands), |Invocation { operands, task, .. }| {
        let mut all = operands.language(&args.operands[0], task)?;
        for operand in &args.operands[1..] {
            all = all.intersection(&operands.language(operand, task)?);
        }
        Ok(Claim::Empty(all))
    })
}

#[derive(Args)]
pub(crate) struct Universal {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    asking: Asking,
}

pub(crate) fn universal(args: &Universal) -> Exit {
    args.asking.about(&Claim::Universal(&args.a))
}

#[derive(Args)]
pub(crate) struct Check {
    /// X <= Y, X >= Y, X == Y, empty(X), universal(X), finite(X) or cofinite(X), over expressions
    question: String,
    /// A name of the question, with the file, pattern or word list that it stands for
    #[arg(value_name = "NAME=OPERAND")]
    bindings: Vec<String>,
    #[command(flatten)]
    asking: Asking,
}

pub(crate) fn check(args: &Check) -> Exit {
    args.asking.ask(&[], |Invocation { operands, task, .. }| {
        task.load(|task| {
            let claim = Claim::parse(&args.question)?;
            let (mut bindings, mut used) = (Bindings::parse(&args.bindings)?, AHashSet::new());
            claim.try_map(|side| bindings.evaluate(side).map(|_| used.extend(side.names())))?;
            let widen = bindings.load(&used, args.asking.searching.threads.count, operands, task)?;
            claim.try_map(|side| bindings.evaluate(side).map(&widen))
        })
    })
}

#[derive(Args)]
pub(crate) struct Program {
    /// A .emp program, or `-` for standard input
    program: PathBuf,
    /// The automata that the program loads, in order [default: the files beside the program]
    #[arg(value_name = "OPERAND", value_hint = ValueHint::FilePath)]
    operands: Vec<OsString>,
    #[command(flatten)]
    asking: Asking,
}

pub(crate) fn program(args: &Program) -> Exit {
    let invocation = Invocation::start(&args.asking.common);
    let Invocation { operands, task, .. } = invocation;
    let prepared = task.load(|task| {
        let checker = args.asking.searching.checker()?.limits(task.job.limits());
        let options = operands.options_for(&args.program, task)?;
        operands.read_ahead(
            args.operands.iter().map(AsRef::as_ref),
            args.asking.searching.threads.count,
            task,
        );
        let questions = options.read_program(&args.program, args.operands.len(), |load| match load {
            Load::Given(position) => operands.language(&args.operands[position], task),
            Load::Beside(path) => Ok(operands.file(&path, task)?.language.clone()),
        })?;
        operands.compare_symbols(task);
        Ok((checker, questions))
    });
    let exit = match prepared {
        Ok((checker, questions)) => {
            let checker: &Checker = Box::leak(Box::new(checker));
            questions.iter().fold(Exit::Holds, |exit, (line, claim)| {
                let result = invocation.task.decide(checker, claim);
                exit.and(invocation.report(Some(*line), result))
            })
        }
        Err(error) => invocation.report(None, Err(error)),
    };
    invocation.progress.end();
    exit
}
