//! Decides inclusion, equivalence, universality and emptiness of regular languages, and backs each
//! "no" with a word that shows it. It builds only as much of a complement or a product as the
//! answer needs.
//!
//! ```
//! use lazyfa::{Language, Verdict};
//!
//! let spec = Language::pattern(r"[a-z]+@[a-z]+\.com")?;
//! let seen = Language::pattern(r"(ann|bob)@corp\.(com|org)")?;
//! match seen.included_in(&spec)? {
//!     Verdict::Holds => println!("covered"),
//!     Verdict::Fails(word) => println!("not covered: {word}"),
//! }
//! # Ok::<(), lazyfa::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | get a language from a pattern, a file or a list of words | [`Language`], [`ReadOptions`] |
//! | give an automaton edge by edge, or by code | [`Builder`], [`Generator`] |
//! | combine languages, and ask one question | [`Language`], [`Verdict`], [`Witness`] |
//! | ask many questions, or set options | [`Checker`] |
//! | bound or stop the work | [`Limits`], [`Cancel`] |
//! | build, inspect and write an automaton | [`Checker::build`], [`Automaton`], [`Format`] |
//!
//! The default feature `cli` builds the `lazyfa` command. The library needs none of it.

// A map of the modules. Each uses only those before it.
//
//   budget, error   limits, cancellation and progress; typed errors
//   alphabet        names, characters and bit vectors, refined into dense classes
//   nfa             the stored automaton, and what follows from its structure
//   sets            state sets, their interning, and the antichain
//   lazy            generators: products, unions and complements that are expanded on demand
//   search          the one emptiness search
//   build           on request only: store, determinise, minimise, reduce
//   split           partitions of an automaton for the sequential and the gate complement
//   cofinite        word lists and their complements
//   query           expressions, the planner and the checker
//   format          text to automata and back
//   audit, cli      rule files; the command

#![deny(unsafe_code)]
// The lower layers have some parts that only the command calls. The default build checks those.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod alphabet;
#[cfg(feature = "cli")]
mod audit;
mod budget;
mod build;
mod checker;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod cofinite;
mod compile;
mod error;
mod format;
#[cfg(all(fuzzing, feature = "cli"))]
#[doc(hidden)]
pub mod fuzzing;
mod language;
mod lazy;
mod nfa;
mod pattern;
mod search;
mod sets;
mod solve;
mod split;
mod util;

pub use budget::{Cancel, Job, Limits};
pub use build::{Determinization, Minimization};
pub use checker::Checker;
pub use error::{Error, InputError, Limit, Result};
pub use format::{Format, ReadOptions};
pub use language::{
    Automaton, Builder, Language, Method, Passes, Question, Report, Side, Stats, Transition, Verdict,
    Witness, WordList,
};
pub use lazy::Generator;
pub use search::Order;

/// The pages of the manual that have Rust in them, so that it runs with the other examples.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;

    #[doc = include_str!("../docs/library.md")]
    struct Library;

    #[doc = include_str!("../docs/word-lists.md")]
    struct WordLists;
}
