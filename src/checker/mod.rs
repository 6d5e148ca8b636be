//! [`Checker`], the entry point for all work, and the verbs of a language that borrow one.

mod builds;
mod inside;
mod questions;
mod settings;
mod verbs;
mod writing;

pub use inside::Words;
pub use settings::Checker;
pub use writing::{WriteOptions, Written};
