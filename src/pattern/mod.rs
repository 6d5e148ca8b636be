//! Patterns with the syntax and meaning of the `regex` crate.
//!
//! A pattern goes from text to an [`Expr`] (`syntax`), to a graph with silent edges (`graph`), to an
//! automaton (`closure`). Its size is known by arithmetic from the expression, and long repetitions
//! get counters in place of copies.

mod assertion;
mod closure;
mod compile;
mod expr;
mod graph;
mod limits;
pub(crate) mod pcre;
mod rewrite;
mod syntax;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use assertion::Assertion;
pub(crate) use compile::{Compiled, Counted, PatternOptions, automaton, compile, of_expr};
pub(crate) use expr::{Expr, Sets};
pub(crate) use limits::{MAX_DEPTH, check_length, check_size};
