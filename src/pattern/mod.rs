//! Patterns, in the syntax and meaning of the `regex` crate or of another engine.
//!
//! A `dialect` gives one `tree`, and `lower` makes an [`Expr`] of it, with lookaround as the only
//! thing beyond the textbook. Rust's own syntax goes there directly (`rust`). An expression becomes a
//! graph with silent edges (`graph`), and then an automaton (`closure`). Its size is known by
//! arithmetic, and `compile` leaves to a generator what would be large if it were written out.

mod assertion;
mod chars;
mod closure;
mod compile;
mod dialect;
mod encoding;
mod expr;
mod graph;
mod limits;
mod lower;
mod plan;
mod rewrite;
mod rust;
mod sets;
#[cfg(test)]
pub(crate) mod tests;
mod translation;
mod tree;

pub(crate) use chars::CharSet;
pub(crate) use compile::{Compiled, OnDemand};
pub use dialect::Dialect;
pub(crate) use dialect::{Flags, Grammar, fault_at};
pub(crate) use expr::Expr;
pub(crate) use sets::Sets;
pub(crate) use translation::{Combined, PatternOptions, Translation};
