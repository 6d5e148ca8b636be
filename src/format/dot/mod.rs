//! Pictures: Graphviz source in both directions, and SVG that is drawn from it.

mod graph;
mod label;
mod read;
mod tokens;
mod write;

pub(super) use read::read;
pub(super) use write::{draw, write};
