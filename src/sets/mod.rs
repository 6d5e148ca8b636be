//! State sets, their interning, and the antichain index.
//!
//! Threads share all of it by reference. Nothing that is interned ever moves or is freed before its
//! owner is, so a `u32` id stays valid for good.

mod antichain;
mod arena;
mod eviction;
mod hash;
mod interner;
mod lanes;
mod memo;
mod rows;
mod set;
mod signature;
mod sync;
mod table;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use antichain::{Antichain, Members, Probe};
pub(crate) use eviction::{EVICTED, evict};
pub(crate) use hash::{fold, hash_words, mix, widen};
pub(crate) use interner::{Catalog, Interner};
pub(crate) use lanes::MAX_ID;
pub(crate) use memo::Memo;
pub(crate) use rows::Rows;
pub(crate) use set::Universe;
pub(crate) use signature::{Signature, Signer};
pub(crate) use table::Table;
pub(crate) use tree::Entry;
