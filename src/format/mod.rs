//! Text to automata and back: one file for each format.

mod aldebaran;
mod att;
mod bundles;
mod encoding;
pub(crate) mod expression;
mod graphviz;
pub(crate) mod input;
mod jflap;
mod kind;
mod language;
mod mata;
mod names;
mod printer;
#[cfg(feature = "cli")]
pub(crate) mod program;
mod rabit;
mod read;
mod replace;
#[cfg(feature = "cli")]
pub(crate) mod rules;
mod sketch;
pub(crate) mod source;
mod spelling;
#[cfg(test)]
mod tests;
mod timbuk;
#[cfg(feature = "cli")]
pub(crate) mod word;
mod words;
mod write;

pub use kind::Format;
pub use read::ReadOptions;
pub(crate) use read::{Loaded, read_bytes, read_path};
pub(crate) use replace::replace_file;
pub(crate) use words::{read_words, write_words};
pub(crate) use write::{write, write_path};
