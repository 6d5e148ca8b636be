//! The subcommands that write an automaton.

use std::ffi::OsString;

use clap::{Args, ValueHint};
use lazyfa::{Checker, Determinization, Error, Expression, Language, Method, Minimization, Passes, Result};

use super::destination::{Destination, Product};
use crate::options::flags::{Common, Symbols, Threads};
use crate::options::help::OPERAND;
use crate::options::values::{DETERMINIZATIONS, METHODS, choice};
use crate::output::report::Exit;
use crate::work::bindings::Bindings;
use crate::work::invocation::Invocation;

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
        if self.minimize { Passes::new().minimize(Minimization::default()) } else { Passes::new() }
    }
}

impl Reducing {
    fn after(&self, passes: Passes) -> Passes {
        if self.reduce { passes.reduce() } else { passes }
    }
}

impl Building {
    /// Writes what `make` gives.
    fn deliver(&self, make: impl FnOnce(&mut Invocation, Checker) -> Result<Product>) -> Exit {
        Invocation::answer(&self.common, |invocation| {
            self.destination.prepare(invocation)?;
            let product = make(invocation, self.symbols.checker()?.threads(self.threads.count))?;
            // Like the invocation, it is left to the end of the process.
            self.destination.deliver(Box::leak(Box::new(product)), invocation)
        })
    }

    fn construct(
        &self,
        language: &Language,
        passes: Passes,
        checker: Checker,
        invocation: &mut Invocation,
    ) -> Result<Product> {
        let passes = if self.complete { passes.complete() } else { passes };
        let for_words = self.destination.is_for_words();
        if for_words && passes != Passes::new() {
            return Err(Error::input(
                "a list of words has no states to determinise, minimise, reduce or complete",
            ));
        }
        if self.complete && self.destination.is_for_a_pattern() {
            return Err(Error::input("a pattern has no states to complete"));
        }
        let language = &self.as_written(language, invocation)?;
        let (checker, task) = (invocation.enlist(checker), &mut invocation.task);
        let product = task.solve(checker, |checker| match for_words {
            true => list(language, checker),
            false => Ok(Product::Automaton(checker.build(language, passes)?.language())),
        })?;
        if let Product::Words { exceptions: true, .. } = product {
            let warning =
                "the language is cofinite, so the list has the words that it lacks; read it as except:FILE";
            task.warnings.push(warning.into());
        }
        Ok(product)
    }

    /// In a pattern names meet characters, which is where `--codes` applies.
    fn as_written(&self, language: &Language, invocation: &Invocation) -> Result<Language> {
        if !(self.symbols.codes && self.destination.is_for_a_pattern()) {
            return Ok(language.clone());
        }
        Ok(language.union(&self.common.reading.options(&invocation.task.job).words([""; 0])?))
    }

    /// Writes the automaton of one operand after `passes`.
    fn transform(&self, operand: &OsString, passes: Passes) -> Exit {
        self.deliver(|invocation, checker| {
            let language = invocation.operands.language(operand, &mut invocation.task)?;
            self.construct(&language, passes, checker, invocation)
        })
    }
}

/// The words of a finite language, or those that a cofinite one lacks.
fn list(language: &Language, checker: &Checker) -> Result<Product> {
    let endless = match checker.try_list(language)? {
        Ok(list) => return Ok(Product::Words { list, exceptions: false }),
        Err(witness) => witness,
    };
    let list = checker.try_list(&language.complement())?.map_err(|_| {
        Error::Refused(format!("the language is neither finite, as {endless} shows, nor cofinite"))
    })?;
    Ok(Product::Words { list, exceptions: true })
}

#[derive(Args)]
pub(crate) struct Complement {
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

pub(crate) fn complement(args: &Complement) -> Exit {
    args.building.deliver(|invocation, checker| {
        let language = invocation.operands.language(&args.a, &mut invocation.task)?;
        let passes = args.reducing.after(args.minimizing.passes());
        args.building.construct(&language.complement(), passes, checker.method(args.method), invocation)
    })
}

#[derive(Args)]
pub(crate) struct Determinize {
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

pub(crate) fn determinize(args: &Determinize) -> Exit {
    args.building
        .transform(&args.a, args.reducing.after(args.minimizing.passes().determinize(args.algorithm)))
}

#[derive(Args)]
pub(crate) struct Minimize {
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

pub(crate) fn minimize(args: &Minimize) -> Exit {
    args.building.transform(&args.a, args.reducing.after(args.algorithm))
}

#[derive(Args)]
pub(crate) struct Reduce {
    #[arg(help = OPERAND, value_hint = ValueHint::FilePath)]
    a: OsString,
    #[command(flatten)]
    minimizing: Minimizing,
    #[command(flatten)]
    building: Building,
}

pub(crate) fn reduce(args: &Reduce) -> Exit {
    args.building.transform(&args.a, args.minimizing.passes().reduce())
}

#[derive(Args)]
pub(crate) struct Build {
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

pub(crate) fn expression(args: &Build) -> Exit {
    args.building.deliver(|invocation, checker| {
        let language = invocation.task.load(|task| {
            let (expression, mut bindings) =
                (Expression::parse(&args.expression)?, Bindings::parse(&args.bindings)?);
            drop(bindings.evaluate(&expression)?);
            let widen = bindings.load(
                &expression.names().collect(),
                args.building.threads.count,
                &mut invocation.operands,
                task,
            )?;
            bindings.evaluate(&expression).map(widen)
        })?;
        let passes = args.reducing.after(args.minimizing.passes());
        args.building.construct(&language, passes, checker.method(args.method), invocation)
    })
}

#[derive(Args)]
pub(crate) struct Convert {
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
pub(crate) fn convert(args: &Convert) -> Exit {
    args.building.deliver(|invocation, checker| {
        let language = invocation.operands.language(&args.a, &mut invocation.task)?;
        let passes = args.reducing.after(args.minimizing.passes());
        if passes != Passes::new() || args.building.complete || args.building.destination.is_for_words() {
            return args.building.construct(&language, passes, checker, invocation);
        }
        let (checker, language) =
            (invocation.enlist(checker), args.building.as_written(&language, invocation)?);
        invocation.task.solve(checker, |checker| checker.stored(&language)).map(Product::Automaton)
    })
}
