//! JFLAP's XML, for finite automata.

mod elements;
mod read;
mod version8;
mod write;

pub(super) use read::read;
pub(super) use write::write;
