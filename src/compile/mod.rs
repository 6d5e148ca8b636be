//! From an expression over languages to generators, with what is kept between questions.
//!
//! The languages are bound to one alphabet ([`BoundOperands`]) and lowered to shared [`Terms`] with
//! the complements pushed inward. A [`Compiler`] makes their generators under one [`Strategy`].

mod bound;
mod cache;
mod compiler;
mod folds;
pub(crate) mod joint;
mod lower;
mod prepared;
mod relabelled;
mod strategy;
pub(crate) mod structured;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use bound::BoundOperands;
pub(crate) use cache::Cache;
pub(crate) use compiler::{Compiler, generators, plain_generator};
pub(crate) use lower::{Lowering, Signed};
pub(crate) use prepared::Prepared;
pub(crate) use relabelled::relabel;
pub(crate) use strategy::{Halt, Help, Strategy, directions, has_complement, lazy_directions};
pub(crate) use term::{EMPTY_WORD, Id, NOTHING, Term, Terms};
