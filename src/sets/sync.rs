//! The primitives of the files that hand data between threads without a lock. `tests/schedules.rs`
//! compiles those files against a model checker's primitives in place of these.

pub(super) use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
pub(super) use std::thread::yield_now;

pub(super) use crate::budget::pages::{prefetch, zeros};

/// The slots that one thread moves at a time when a table grows.
pub(super) const CHUNK: usize = 1 << 12;
