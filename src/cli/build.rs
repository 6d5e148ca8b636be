//! The subcommands that write an automaton.

use std::ffi::OsString;

use clap::{Args, ValueHint};

use super::console::{Session, for_one_call};
use super::destination::{Destination, Product};
use super::flags::{Common, Symbols, Threads};
use super::help::OPERAND;
use super::job::Job;
use super::operands::Bindings;
use super::report::Exit;
use super::values::{DETERMINIZATIONS, METHODS, bad, choice};
use crate::error::{Error, Result};
use crate::format::expression::Expression;
use crate::{Checker, Determinization, Language, Method, Minimization, Passes};

// What every one of these subcommands takes.
#[derive(Args)]
#[command(next_help_heading = "Automaton")]
struct Building {
    /// Add the dead state, so that every state has an edge for every symbol
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Automaton")]
struct Minimizing {
    /// Minimise each deterministic construction, in the direction in which it reads
    #[arg(long)]
    minimize: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Automaton")]
struct Reducing {
    /// Shrink the result by simulation; it may then be nondeterministic
    #[arg(long)]
    reduce: bool,
}

impl Minimizing {
    fn passes(&self) -> Passes {
        Passes { minimize: self.minimize.then(Minimization::default), ..Passes::new() }
    }
}

impl Reducing {
    fn after(&self, passes: Passes) -> Passes {
        Passes { reduce: self.reduce, ..passes }
    }
}

impl Building {
    /// Writes what `make` gives.
    fn deliver(&self, make: impl FnOnce(&mut Session, Checker) -> Result<Product>) -> Exit {
        Session::answer(&self.common, |session| {
            self.destination.prepare(session)?;
            let product = make(session, self.symbols.checker()?.threads(self.threads.count))?;
            // Like the session, it is left to the end of the process.
            self.destination.deliver(Box::leak(Box::new(product)), session)
        })
    }

    fn construct(
        &self,
        language: &Language,
        passes: Passes,
        checker: Checker,
        session: &mut Session,
    ) -> Result<Product> {
        let (passes, checker) = (Passes { complete: self.complete, ..passes }, for_one_call(checker));
        let Job { budget, stats, warnings, .. } = &mut session.job;
        budget.enter("preparing");
        if !self.destination.is_for_words() {
            return checker.under(budget).construct(language, passes, stats).map(Product::Automaton);
        }
        if passes != Passes::new() {
            return Err(bad("a list of words has no states to determinise, minimise, reduce or complete"));
        }
        let endless = match checker.under(budget).enumerate(language, stats)? {
            Ok(list) => return Ok(Product::Words { list, exceptions: false }),
            Err(witness) => witness,
        };
        let list = checker.under(budget).enumerate(&language.complement(), stats)?.map_err(|_| {
            Error::Refused(format!("the language is neither finite, as {endless} shows, nor cofinite"))
        })?;
        warnings.push(
            "the language is cofinite, so the list has the words that it lacks; read it as except:FILE"
                .into(),
        );
        Ok(Product::Words { list, exceptions: true })
    }

    /// Writes the automaton of one operand after `passes`.
    fn transform(&self, operand: &OsString, passes: Passes) -> Exit {
        self.deliver(|session, checker| {
            let language = session.operands.language(operand, &mut session.job)?;
            self.construct(&language, passes, checker, session)
        })
    }
}

#[derive(Args)]
pub(super) struct Complement {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// The construction; `auto` keeps the powerset that finishes first, and `best` the smallest
    /// of all that finish before --timeout
    #[arg(long, default_value = "auto", value_parser = choice(constructions()), help_heading = "Automaton")]
    method: Method,
    #[command(flatten)]
    minimizing: Minimizing,
    #[command(flatten)]
    reducing: Reducing,
    #[command(flatten)]
    building: Building,
}

fn constructions() -> Vec<(&'static str, Method)> {
    [METHODS, &[("best", Method::Best)]].concat()
}

pub(super) fn complement(args: &Complement) -> Exit {
    args.building.deliver(|session, checker| {
        let language = session.operands.language(&args.a, &mut session.job)?;
        let passes = args.reducing.after(args.minimizing.passes());
        args.building.construct(&language.complement(), passes, checker.method(args.method), session)
    })
}

#[derive(Args)]
pub(super) struct Determinize {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// The construction; `auto` pays for simulation only when the subsets grow
    #[arg(long, default_value = "auto", value_parser = choice(DETERMINIZATIONS), help_heading = "Automaton")]
    algorithm: Determinization,
    #[command(flatten)]
    minimizing: Minimizing,
    #[command(flatten)]
    reducing: Reducing,
    #[command(flatten)]
    building: Building,
}

pub(super) fn determinize(args: &Determinize) -> Exit {
    args.building
        .transform(&args.a, args.reducing.after(args.minimizing.passes().determinize(args.algorithm)))
}

#[derive(Args)]
pub(super) struct Minimize {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    /// Partition refinement, double reversal, or refinement after this determinisation
    #[arg(long, default_value = "refinement", value_parser = choice(minimizers()), help_heading = "Automaton")]
    algorithm: Passes,
    #[command(flatten)]
    reducing: Reducing,
    #[command(flatten)]
    building: Building,
}

fn minimizers() -> Vec<(&'static str, Passes)> {
    let passes = |first, second| Passes::new().determinize(first).minimize(second);
    let own = [("refinement", Minimization::Refinement), ("brzozowski", Minimization::Brzozowski)];
    let own = own.map(|(name, second)| (name, passes(Determinization::Auto, second)));
    let refined =
        DETERMINIZATIONS.iter().map(|&(name, first)| (name, passes(first, Minimization::Refinement)));
    own.into_iter().chain(refined).collect()
}

pub(super) fn minimize(args: &Minimize) -> Exit {
    args.building.transform(&args.a, args.reducing.after(args.algorithm))
}

#[derive(Args)]
pub(super) struct Reduce {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    minimizing: Minimizing,
    #[command(flatten)]
    building: Building,
}

pub(super) fn reduce(args: &Reduce) -> Exit {
    args.building.transform(&args.a, args.minimizing.passes().reduce())
}

#[derive(Args)]
pub(super) struct Build {
    /// An expression over the names
    expression: String,
    /// A name of the expression, with the file, pattern or word list that it stands for
    #[arg(value_name = "NAME=OPERAND")]
    bindings: Vec<String>,
    /// The construction for complements
    #[arg(long, default_value = "auto", value_parser = choice(METHODS), help_heading = "Automaton")]
    method: Method,
    #[command(flatten)]
    minimizing: Minimizing,
    #[command(flatten)]
    reducing: Reducing,
    #[command(flatten)]
    building: Building,
}

pub(super) fn expression(args: &Build) -> Exit {
    args.building.deliver(|session, checker| {
        let language = session.job.load(|job| {
            let (expression, mut bindings) =
                (Expression::parse(&args.expression)?, Bindings::parse(&args.bindings)?);
            drop(bindings.evaluate(&expression)?);
            let widen = bindings.load(&expression.names().collect(), &mut session.operands, job)?;
            bindings.evaluate(&expression).map(widen)
        })?;
        let passes = args.reducing.after(args.minimizing.passes());
        args.building.construct(&language, passes, checker.method(args.method), session)
    })
}

#[derive(Args)]
pub(super) struct Convert {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    minimizing: Minimizing,
    #[command(flatten)]
    reducing: Reducing,
    #[command(flatten)]
    building: Building,
}

/// Unless a flag asks for a change, the automaton keeps all its states, the useless ones too.
pub(super) fn convert(args: &Convert) -> Exit {
    args.building.deliver(|session, checker| {
        let language = session.operands.language(&args.a, &mut session.job)?;
        let passes = args.reducing.after(args.minimizing.passes());
        let same =
            passes == Passes::new() && !args.building.complete && checker.options.alphabet.symbols.is_none();
        match language.as_automaton() {
            Some(automaton) if same && !args.building.destination.is_for_words() => {
                Ok(Product::Automaton(automaton.clone()))
            }
            _ => args.building.construct(&language, passes, checker, session),
        }
    })
}
