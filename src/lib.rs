//! Decides questions about regular languages without building complements.

#![allow(dead_code, unused_imports)]
#![deny(unsafe_code)]

mod alphabet;
#[cfg(feature = "cli")]
mod audit;
mod budget;
mod build;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod cofinite;
mod error;
mod format;
mod lazy;
mod nfa;
mod query;
mod search;
mod sets;
mod split;

pub use budget::{Cancel, Limits};
pub use build::{Determinization, Minimization};
pub use error::{Error, InputError, Limit, Result};
pub use format::{Format, ReadOptions};
pub use lazy::Generator;
pub use query::{
    Automaton, Builder, Checker, Language, Method, Passes, Question, Report, Side, Stats, Verdict, Witness,
    WordList,
};
pub use search::Order;
