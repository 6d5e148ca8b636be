//! The values that callers hold: languages and automata, questions, options and answers.
//!
//! Nothing here searches or builds. The methods of [`Language`] that do are in `checker`.

mod automaton;
mod builder;
mod expr;
mod options;
mod report;
mod witness;
mod word;
mod word_list;

pub use automaton::{Automaton, Transition};
pub use builder::Builder;
pub use expr::Language;
pub(crate) use expr::{Expr, Operand, leaves};
pub(crate) use options::Options;
pub use options::{Method, Passes};
pub(crate) use report::Attempt;
pub use report::{Question, Report, Stats, Verdict};
#[cfg(feature = "cli")]
pub(crate) use witness::Quoted;
pub use witness::{Side, Witness};
pub(crate) use word::Word;
pub use word_list::WordList;
