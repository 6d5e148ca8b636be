//! [`Checker`], the entry point for all work, and the verbs of a language that borrow one.

mod builds;
mod questions;
mod settings;
mod verbs;

pub use settings::Checker;
