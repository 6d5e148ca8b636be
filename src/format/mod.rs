//! Files to automata and back: a file or folder for each format.
//!
//! `read` and `write` choose among them. Every reader fills a `sketch`, and the writers of named
//! symbols share a `spelling`.

mod aldebaran;
mod att;
mod bundles;
mod dot;
mod hiding;
mod jflap;
mod kind;
mod mata;
mod names;
mod options;
mod rabit;
mod read;
mod regex;
pub(crate) mod rules;
mod sketch;
mod spelling;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod timbuk;
mod words;
mod write;

pub(crate) use hiding::Hidden;
pub use kind::Format;
pub use options::ReadOptions;
pub(crate) use read::read;
pub(crate) use regex::pattern;
pub use rules::Slashes;
pub use text::Stream;
pub(crate) use words::{read_words, write_words};
pub(crate) use write::write;
