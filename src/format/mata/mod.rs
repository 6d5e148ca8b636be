//! Mata's formats, and VATA's, from which they descend.
//!
//! A file is one section of keys and transitions. Keys may stand anywhere, so labels are only
//! collected as text while reading, and each distinct text gets its meaning once at the end.

mod cubes;
mod formula;
mod guards;
mod intervals;
mod keys;
mod read;
mod state_sets;
mod tokens;

pub(super) use read::read;
