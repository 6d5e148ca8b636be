//! How large a pattern may be.

use super::expr::Expr;
use crate::error::InputError;

/// The longest pattern, in bytes.
const MAX_LENGTH: usize = 1 << 20;

/// The deepest nesting of groups, classes and repetitions, as in the `regex` crate.
pub(crate) const MAX_DEPTH: u32 = 250;

/// The most characters, classes and assertions in a pattern with its repetitions written out.
const MAX_POSITIONS: u64 = 20_000_000;

pub(crate) fn check_length(bytes: usize) -> Result<(), InputError> {
    if bytes <= MAX_LENGTH { Ok(()) } else { Err(InputError::new("the pattern is longer than 1 MiB")) }
}

/// Fails with the cause if `expr` is too large to unroll.
pub(crate) fn check_size(expr: &Expr) -> Result<(), &'static str> {
    if expr.size() <= MAX_POSITIONS {
        return Ok(());
    }
    Err("the pattern is too large: with its repetitions written out it has over 20 million positions")
}

/// Fails with the cause if `expr` is too large even with counters.
pub(super) fn check_counted_size(expr: &Expr) -> Result<(), &'static str> {
    if expr.counted_size() <= MAX_POSITIONS {
        return Ok(());
    }
    Err(
        "the pattern is too large: a part that can match by an assertion alone is repeated to over 20 million positions",
    )
}
