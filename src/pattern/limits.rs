//! How large a pattern may be.

use crate::error::InputError;

/// The longest pattern, in bytes.
const MAX_LENGTH: usize = 1 << 20;

/// The deepest nesting of groups, classes and repetitions, as in the `regex` crate.
pub(super) const MAX_DEPTH: u32 = 250;

/// The most characters, classes and assertions in a pattern, with each counted repetition once.
const MAX_POSITIONS: u64 = 20_000_000;

/// The most that backreferences, calls and atomic groups may add to a pattern.
pub(super) const MAX_EXPANSION: u64 = 4_000_000;

/// The most words of a group that a backreference refers to.
pub(super) const MAX_CAPTURES: usize = 1024;

pub(super) fn check_length(bytes: usize) -> Result<(), InputError> {
    if bytes <= MAX_LENGTH { Ok(()) } else { Err(InputError::new("the pattern is longer than 1 MiB")) }
}

/// Fails with the cause if nothing more may be opened within so many levels.
pub(super) fn check_depth(depth: u32) -> Result<(), String> {
    if depth < MAX_DEPTH { Ok(()) } else { Err(format!("the pattern is nested more than {MAX_DEPTH} deep")) }
}

/// Fails with the cause if so many `positions` are too many to unroll.
pub(super) fn check_positions(positions: u64) -> Result<(), &'static str> {
    if positions <= MAX_POSITIONS {
        return Ok(());
    }
    Err(
        "the pattern is too large: a part that can match by an assertion alone is repeated to over 20 million positions",
    )
}
