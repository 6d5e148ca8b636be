//! Mata's formats, and VATA's, from which they descend.
//!
//! A file is one section of keys and transitions. Keys may stand anywhere, so labels are only
//! collected as text while reading, and each distinct text gets its meaning once at the end.

mod cubes;
mod formula;
mod guards;
mod intervals;
mod keys;
mod phrase;
mod read;
mod section;
mod state_sets;
mod tokens;
mod transition;
mod write;

pub(super) use read::{read, read_labels};
pub(super) use tokens::{quote, quoted_length};
pub(super) use write::{label_text, write, write_vata};
