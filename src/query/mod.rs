//! Language expressions, the planner, and the checker that keeps work between questions.
//!
//! A question flows one way. Its [`Language`]s are bound to one alphabet ([`scope`]) and lowered
//! to shared terms with the complements pushed inward ([`term`]). Terms compile to generators
//! for one reading direction ([`compile`]), and the [`planner`] races searches over them.

mod automaton;
mod best;
mod builder;
mod cache;
mod checker;
mod cofinite;
mod cofinite_cache;
mod compile;
mod construct;
mod finite;
mod joint;
mod language;
mod lower;
mod member;
mod planner;
mod prepared;
mod racer;
mod report;
mod scope;
mod structured;
mod term;
mod witness;
mod words;

pub use automaton::{Automaton, Transition};
pub use builder::Builder;
pub use checker::{Checker, Method, Question};
pub use construct::Passes;
pub use language::Language;
pub(crate) use member::Word;
pub use report::{Report, Stats, Verdict};
pub(crate) use scope::leaves;
#[cfg(feature = "cli")]
pub(crate) use witness::Quoted;
pub use witness::{Side, Witness};
pub use words::WordList;
