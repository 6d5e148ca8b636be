//! The subcommands, each with its arguments.

pub(crate) mod audit;
pub(crate) mod batch;
pub(crate) mod build;
mod destination;
pub(crate) mod info;
pub(crate) mod member;
pub(crate) mod questions;
pub(crate) mod smt;
pub(crate) mod words;
