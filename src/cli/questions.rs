//! The subcommands that answer yes or no.

use std::ffi::OsString;
use std::path::PathBuf;

use ahash::AHashSet;
use clap::{Args, ValueHint};

use super::console::{Session, for_one_call};
use super::flags::{Common, Searching, Symbols, Threads};
use super::help::OPERAND;
use super::operands::{Bindings, Source};
use super::report::{Answer, Exit};
use crate::error::{Result, printable};
use crate::format::expression::Claim;
use crate::format::input::{Content, Input};
use crate::format::program::{self, Load};
use crate::format::word::{Typed, Vocabulary};
use crate::{Checker, Language};

#[derive(Args)]
struct Asking {
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    common: Common,
}

impl Asking {
    /// Decides the claim that `load` makes of its operands.
    fn ask(&self, load: impl FnOnce(&mut Session) -> Result<Claim<Language>>) -> Exit {
        Session::answer(&self.common, |session| {
            let checker = for_one_call(self.searching.checker()?);
            let claim = load(session)?;
            session.operands.compare_symbols(&mut session.job);
            session.job.decide(checker, &claim)
        })
    }

    fn about(&self, claim: &Claim<&OsString>) -> Exit {
        self.ask(|Session { operands, job, .. }| claim.try_map(|operand| operands.language(operand, job)))
    }
}

#[derive(Args)]
pub(super) struct Pair {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// Likewise
    #[arg(value_hint = ValueHint::FilePath)]
    b: OsString,
    #[command(flatten)]
    asking: Asking,
}

pub(super) fn include(args: &Pair) -> Exit {
    args.asking.about(&Claim::Included(&args.a, &args.b))
}

pub(super) fn equiv(args: &Pair) -> Exit {
    args.asking.about(&Claim::Equivalent(&args.a, &args.b))
}

#[derive(Args)]
pub(super) struct Empty {
    #[arg(required = true, value_name = "OPERAND", help = OPERAND, value_hint = ValueHint::FilePath)]
    operands: Vec<OsString>,
    #[command(flatten)]
    asking: Asking,
}

pub(super) fn empty(args: &Empty) -> Exit {
    args.asking.ask(|Session { operands, job, .. }| {
        let mut all = operands.language(&args.operands[0], job)?;
        for operand in &args.operands[1..] {
            all = all.intersection(&operands.language(operand, job)?);
        }
        Ok(Claim::Empty(all))
    })
}

#[derive(Args)]
pub(super) struct Universal {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    asking: Asking,
}

pub(super) fn universal(args: &Universal) -> Exit {
    args.asking.about(&Claim::Universal(&args.a))
}

#[derive(Args)]
pub(super) struct Check {
    /// X <= Y, X >= Y, X == Y, empty(X), universal(X), finite(X) or cofinite(X), over expressions
    question: String,
    /// A name of the question, with the file, pattern or word list that it stands for
    #[arg(value_name = "NAME=OPERAND")]
    bindings: Vec<String>,
    #[command(flatten)]
    asking: Asking,
}

pub(super) fn check(args: &Check) -> Exit {
    args.asking.ask(|Session { operands, job, .. }| {
        job.load(|job| {
            let claim = Claim::parse(&args.question)?;
            let (mut bindings, mut used) = (Bindings::parse(&args.bindings)?, AHashSet::new());
            claim.try_map(|side| bindings.evaluate(side).map(|_| used.extend(side.names())))?;
            let widen = bindings.load(&used, operands, job)?;
            claim.try_map(|side| bindings.evaluate(side).map(&widen))
        })
    })
}

#[derive(Args)]
pub(super) struct Run {
    /// A .emp program, or `-` for standard input
    program: PathBuf,
    /// The automata that the program loads, in order [default: the files beside the program]
    #[arg(value_name = "OPERAND", value_hint = ValueHint::FilePath)]
    operands: Vec<OsString>,
    #[command(flatten)]
    asking: Asking,
}

pub(super) fn run(args: &Run) -> Exit {
    let session = Session::start(&args.asking.common);
    let Session { operands, job, .. } = session;
    let prepared = job.load(|job| {
        let (checker, budget) = (args.asking.searching.checker()?, job.budget.clone());
        operands.claim(Source::File(&args.program))?;
        let mut load = |load: Load| match load {
            Load::Given(position) => operands.language(&args.operands[position], job),
            Load::Beside(path) => {
                Ok(operands.load(path.as_ref(), Source::File(&path), job)?.language.clone())
            }
        };
        let questions = program::read(&args.program, args.operands.len(), &mut load, &budget)?;
        operands.compare_symbols(job);
        Ok((checker, questions))
    });
    let exit = match prepared {
        Ok((checker, questions)) => {
            let checker: &Checker = Box::leak(Box::new(checker));
            questions.iter().fold(Exit::Holds, |exit, (line, claim)| {
                let result = session.job.decide(checker, claim);
                exit.and(session.report(Some(*line), result))
            })
        }
        Err(error) => session.report(None, Err(error)),
    };
    session.progress.end();
    exit
}

#[derive(Args)]
pub(super) struct Member {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// A printed witness, a JSON array of symbols, or a plain word; several arguments are one
    /// symbol each
    #[arg(required_unless_present = "word_file", allow_negative_numbers = true)]
    word: Vec<String>,
    /// Read the word from this file, or from standard input for `-`
    #[arg(long, value_name = "FILE", conflicts_with = "word")]
    word_file: Option<PathBuf>,
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    common: Common,
}

pub(super) fn member(args: &Member) -> Exit {
    Session::answer(&args.common, |session| {
        let checker = for_one_call(args.symbols.checker()?.threads(args.threads.count));
        let language = session.operands.language(&args.a, &mut session.job)?;
        let vocabulary = Vocabulary::of(&language, checker.options.alphabet.codes, &session.job.budget)?;
        let word = args.read_word(vocabulary, session)?;
        let answer = session.job.run_word(checker, &language, word)?;
        if let Answer::Member { rejected: Some(word) } = &answer {
            session.job.warnings.extend(args.misreading(word, &language, vocabulary));
        }
        Ok(answer)
    })
}

impl Member {
    fn read_word(&self, vocabulary: Vocabulary, session: &mut Session) -> Result<Typed> {
        session.job.load(|job| match (&self.word_file, &self.word[..]) {
            (Some(path), _) => {
                session.operands.claim(Source::File(path))?;
                let input = Input::open(path, Content::Text, &job.budget)?;
                let (name, text) = (input.name().to_owned(), input.into_text()?);
                let word = Typed::parse(text.strip_suffix('\n').unwrap_or(&text), vocabulary);
                word.map_err(|error| error.in_file(name))
            }
            (None, [word]) => Typed::parse(word, vocabulary),
            (None, symbols) => Typed::Symbols(symbols.to_vec()).checked(vocabulary),
        })
    }

    /// A hint if the `rejected` word may not be the one that the user meant.
    fn misreading(&self, rejected: &Typed, language: &Language, vocabulary: Vocabulary) -> Option<String> {
        if matches!(&self.word[..], [word] if word.contains('\\') && !word.contains('"')) {
            return Some(r#"a backslash outside double quotes is itself; paste a witness as '"a\n"'"#.into());
        }
        let partition = &language.as_automaton().filter(|_| vocabulary != Vocabulary::Codes)?.partition;
        let foreign = rejected.symbols().find(|symbol| partition.class_of(symbol, true).is_none())?;
        Some(printable(&format!("the operand has no symbol `{foreign}`")))
    }
}
