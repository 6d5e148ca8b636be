//! State sets, their interning, and the antichain index.
//!
//! Everything here is shared between threads by reference, and nothing that is stored ever
//! moves or is freed before its owner is. So a `u32` id stays valid for good.

mod antichain;
mod arena;
mod catalog;
mod interner;
mod memo;
mod rows;
mod set;
mod signature;
mod table;
mod tree;

pub(crate) use antichain::{Antichain, Members};
pub(crate) use catalog::Catalog;
pub(crate) use interner::Interner;
pub(crate) use memo::Memo;
pub(crate) use rows::Rows;
pub(crate) use set::Universe;
pub(crate) use signature::{Signature, Signer};
pub(crate) use table::{hash_words, mix, widen};

/// Ids stay below this, which leaves the values above it for marks.
pub(crate) const MAX_ID: u32 = (1 << 31) - 16;
