//! The parts of a message about a file.

use memchr::memchr_iter;

use crate::error::Error;

/// Puts an input error that has no line yet on `line`.
pub(crate) fn placed(error: Error, line: usize) -> Error {
    match error {
        Error::Input(fault) if fault.line().is_none() => fault.at_line(line).into(),
        other => other,
    }
}

/// An input error that is yet to be placed.
#[cold]
pub(crate) fn fault(cause: impl Into<String>) -> Error {
    Error::input(cause)
}

/// `text` in backticks, cut short if it is long, for a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

pub(crate) fn count_lines(bytes: &[u8]) -> usize {
    memchr_iter(b'\n', bytes).count()
}
