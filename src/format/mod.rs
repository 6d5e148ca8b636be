//! Text to automata and back: one file for each format.

mod actions;
mod aldebaran;
mod att;
mod bundles;
mod dot;
mod encoding;
pub(crate) mod expression;
mod graphviz;
pub(crate) mod input;
mod jflap;
mod jflap8;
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

#[cfg(feature = "cli")]
pub(crate) use actions::Hidden;
pub use kind::Format;
pub use read::ReadOptions;
pub(crate) use read::{Loaded, read_bytes, read_path};
pub(crate) use replace::replace_file;
pub(crate) use words::{read_words, write_words};
#[cfg(feature = "cli")]
pub(crate) use write::Written;
pub(crate) use write::{write, write_path};
