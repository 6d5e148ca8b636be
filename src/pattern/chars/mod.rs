//! Sets of characters as the dialects know them: by name, by Unicode property, and up to case.

mod case;
pub(super) mod properties;
mod revisions;
mod set;

pub(super) use case::Case;
pub(crate) use set::CharSet;
pub(super) use set::{LATEST, Version};
