//! Words as callers give them.

/// A word as a caller gives it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Word<'a> {
    /// As [`Witness::symbols`](super::Witness::symbols) has them.
    Symbols(&'a [String]),
    /// Characters. Where numeric names are codes, a digit is still itself.
    Text(&'a str),
}
