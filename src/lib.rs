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
//! | get a language from a pattern, a file or a list of words | [`Language`], [`ReadOptions`], [`Dialect`] |
//! | give an automaton edge by edge, or by code | [`Builder`], [`Generator`] |
//! | combine languages, and ask one question | [`Language`], [`Verdict`], [`Witness`] |
//! | ask many questions, or set options | [`Checker`] |
//! | bound or stop the work | [`Limits`], [`Cancel`] |
//! | build, inspect and write an automaton | [`Checker::build`], [`Automaton`], [`Facts`], [`WriteOptions`] |
//! | list, count or draw words, or get a pattern | [`Checker::enumerate`], [`Count`], [`Checker::sample`], [`Language::to_pattern`] |
//! | see by which states a word is accepted | [`Checker::trace`], [`Checker::trace_generator`] |
//! | read a typed expression, question or word | [`Expression`], [`Claim`], [`Word`] |
//! | solve regular constraints in SMT-LIB | [`SmtSession`] |
//! | find the redundant rules of a file | [`Audit`], [`Findings`] |
//!
//! The default feature `cli` builds the `lazyfa` command. The library needs none of it.

// A map of the modules. Each uses only those before it.
//
//   error, util     typed errors; two helpers
//   budget          limits, cancellation, progress and thread pools
//   alphabet        names, characters and bit vectors, refined into dense classes
//   nfa             the stored automaton, and what follows from its structure
//   sets            state sets, their interning, and the antichain
//   lazy            generators, expanded on demand: products, complements, counters, lookaround
//   search          the one emptiness search, on one thread or many; bisimulation up to congruence
//   build           on request only: store, determinise, minimise, reduce
//   split           partitions of an automaton for the sequential and the gate complement
//   census          the words of a generator: listed, counted, drawn at random
//   cofinite        word lists and their complements
//   pattern         the text of a pattern, in any dialect, to an automaton or a generator
//   format          files to automata and back; rule files; an automaton as a pattern
//   language        the public values: languages, automata, words, options and answers
//   compile         an expression over languages to generators, with what is kept between questions
//   solve           the planner and its race; membership, finiteness, counts, builds
//   checker         the entry point for all work
//   script, audit   expressions, claims, programs and SMT-LIB as text; the findings in a rule file
//
// The command, in `bin/lazyfa`, and the Python package, in `../python`, see only what is exported here.

#![deny(unsafe_code)]

mod alphabet;
mod audit;
mod budget;
mod build;
mod census;
mod checker;
mod cofinite;
mod compile;
mod error;
mod format;
mod language;
mod lazy;
mod nfa;
mod pattern;
mod script;
mod search;
mod sets;
mod solve;
mod split;
mod util;

pub use audit::{Audit, Cover, Findings, Overlap, Undecided};
pub use budget::{Cancel, Job, Limits};
pub use build::{Determinization, Minimization};
pub use checker::{Checker, Words, WriteOptions, Written};
pub use error::{Error, InputError, Limit, Result, printable};
pub use format::{Format, ReadOptions, Slashes, Stream};
pub use language::{
    Alphabet, AlphabetKind, Automaton, Builder, Count, Facts, Fit, Language, Loaded, Method, Passes,
    Question, Report, Side, Size, Source, StateName, Stats, Step, Transition, Verdict, Witness, Word,
    WordList,
};
pub use lazy::Generator;
pub use pattern::Dialect;
pub use script::{Claim, Expression, Load, SmtResponse, SmtSession, SmtVerdict};
pub use search::Order;

/// The pages of the manual that have Rust in them, so that it runs with the other examples.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;

    #[doc = include_str!("../docs/library.md")]
    struct Library;

    #[doc = include_str!("../docs/words.md")]
    struct Words;

    #[doc = include_str!("../docs/word-lists.md")]
    struct WordLists;
}
