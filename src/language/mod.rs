//! The values that callers hold: languages and automata, questions, options and answers.
//!
//! Nothing here searches or builds. The methods of [`Language`] that do are in `checker`.

mod alphabet;
mod automaton;
mod builder;
mod count;
mod expr;
mod facts;
mod options;
mod read;
mod report;
mod scanner;
mod trace;
mod witness;
mod word;
mod word_list;
mod write;

pub use alphabet::{Alphabet, AlphabetKind};
pub use automaton::{Automaton, Transition};
pub use builder::Builder;
pub use count::Count;
pub use expr::Language;
pub(crate) use expr::{Expr, Operand, leaves};
pub use facts::{Facts, Fit, Size};
pub(crate) use options::Options;
pub use options::{Method, Passes};
pub use read::{Loaded, Source};
pub(crate) use report::Attempt;
pub use report::{Question, Report, Stats, Verdict};
pub use trace::{StateName, Step};
pub(crate) use witness::Quoted;
pub use witness::{Side, Witness};
pub use word::Word;
pub(crate) use word::WordRef;
pub use word_list::WordList;
