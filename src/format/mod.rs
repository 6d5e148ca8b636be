//! Text to automata and back: one file for each format, patterns among them.

mod encoding;
pub(crate) mod input;
mod kind;
mod mata;
mod names;
pub(crate) mod pattern;
mod read;
pub(crate) mod rules;
mod sketch;
mod source;

pub use kind::Format;
pub use read::ReadOptions;
pub(crate) use read::{Loaded, read_bytes, read_path};
