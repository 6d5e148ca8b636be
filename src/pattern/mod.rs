//! Patterns with the syntax and meaning of the `regex` crate.
//!
//! A pattern goes from text to an [`Expr`] (`syntax`), to a graph with silent edges (`graph`), to
//! an automaton without them (`closure`). Its size is known by arithmetic from the expression,
//! before any repetition is unrolled.

mod assertion;
mod closure;
mod expr;
mod graph;
pub(crate) mod pcre;
mod syntax;
#[cfg(test)]
pub(crate) mod tests;

use crate::alphabet::{Domain, Labels};
use crate::budget::{Budget, Run};
use crate::error::{InputError, Result};
use crate::nfa::Labelled;
pub(crate) use assertion::Assertion;
use expr::End;
pub(crate) use expr::{Expr, Sets};
use graph::Graph;

/// The longest pattern, in bytes.
const MAX_LENGTH: usize = 1 << 20;

/// The deepest nesting of groups, classes and repetitions, as in the `regex` crate.
pub(crate) const MAX_DEPTH: u32 = 250;

/// The most characters, classes and assertions in a pattern with its repetitions written out.
const MAX_POSITIONS: u64 = 20_000_000;

/// How a pattern is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PatternOptions {
    /// Words are made of bytes, and the flag `u` is off until the pattern sets it.
    pub(crate) bytes: bool,
    /// The pattern may match anywhere in a word, instead of the whole of it.
    pub(crate) search: bool,
}

impl PatternOptions {
    fn domain(self) -> Domain {
        if self.bytes { Domain::Bytes } else { Domain::Unicode }
    }
}

/// The automaton of the words that `pattern` matches. It is trimmed and has no epsilon edge.
pub(crate) fn compile(pattern: &str, options: PatternOptions, budget: &Budget) -> Result<Labelled> {
    check_length(pattern.len())?;
    let (expr, sets) = syntax::parse(pattern, options.bytes, budget)?;
    Ok(automaton(expr, sets, options, budget)?)
}

pub(crate) fn check_length(bytes: usize) -> Result<(), InputError> {
    if bytes <= MAX_LENGTH { Ok(()) } else { Err(InputError::new("the pattern is longer than 1 MiB")) }
}

/// Fails with the cause if `expr` is too large to unroll.
pub(crate) fn check_size(expr: &Expr) -> Result<(), &'static str> {
    if expr.size() <= MAX_POSITIONS {
        return Ok(());
    }
    Err("the pattern is too large: with its repetitions written out it has over 20 million positions")
}

/// The automaton of an expression that has passed [`check_size`].
pub(crate) fn automaton(
    mut expr: Expr,
    mut sets: Sets,
    options: PatternOptions,
    budget: &Budget,
) -> Run<Labelled> {
    let domain = options.domain();
    // The set of all symbols, at each end where the match may stop short of the word.
    let mut padding = [None; 2];
    for (end, padding) in [End::Front, End::Back].into_iter().zip(&mut padding) {
        if !expr.strip_anchor(end) && options.search {
            expr = expr.shortened(end);
            *padding = Some(sets.intern(domain.ranges()));
        }
    }
    let graph = Graph::unroll(&expr, padding, budget)?;
    drop(expr);
    let contexts = assertion::contexts_told_apart(&graph.assertions);
    let contexts: Vec<_> = contexts.map(|context| (context, sets.intern(context.members()))).collect();
    let (partition, cover) = Labels::Ranges(domain, sets.into_ranges()).refine(budget)?;
    let nfa = closure::close(&graph, partition.class_count(), &cover, &contexts, budget)?;
    Labelled::with_twins_merged(nfa, partition, budget)
}
