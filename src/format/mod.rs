//! Text to automata and back: one file for each format, patterns among them.

pub(crate) mod pattern;
