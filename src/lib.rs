//! Decides questions about regular languages without building complements.

#![allow(dead_code, unused_imports)]

mod alphabet;
mod budget;
mod build;
mod error;
mod format;
mod nfa;

pub use budget::{Cancel, Limits};
pub use error::{Error, InputError, Limit, Result};
pub use format::{Format, ReadOptions};
