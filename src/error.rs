//! What can go wrong: bad input, a request with no sound answer, or a limit.

use std::fmt;

/// The result of a fallible call into this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, pattern, expression or word is malformed or not supported.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A file could not be read or written.
    #[error("{}: {source}", printable(path))]
    #[non_exhaustive]
    Io {
        /// The file's name.
        path: String,
        /// What the system reported.
        source: std::io::Error,
    },
    /// The inputs are well formed, but the request has no sound reading or the chosen method
    /// does not apply to them.
    #[error("{}", printable(.0))]
    Refused(String),
    /// A limit was reached first. The answer is unknown.
    #[error("unknown: {0}")]
    GaveUp(Limit),
}

impl Error {
    /// An [`Input`](Self::Input) error that has no place yet.
    pub fn input(cause: impl Into<String>) -> Self {
        InputError::new(cause).into()
    }

    /// An [`Io`](Self::Io) error.
    pub fn io(path: impl fmt::Display, source: std::io::Error) -> Self {
        let path = path.to_string();
        Error::Io { path, source }
    }

    /// Names the file of an input error that does not have one yet.
    pub fn in_file(self, file: impl fmt::Display) -> Self {
        match self {
            Error::Input(error) => Error::Input(error.in_file(file)),
            other => other,
        }
    }
}

/// The limit that ended a piece of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time was up.
    #[error("the time limit was reached")]
    Timeout,
    /// The process held as much memory as it may.
    #[error("the memory limit was reached")]
    Memory,
    /// As many states as allowed were explored.
    #[error("the limit on states was reached")]
    States,
    /// Another thread cancelled the work.
    #[error("the work was cancelled")]
    Cancelled,
}

/// A fault in the input, with its place.
///
/// Its `Display` form escapes control characters, so it is safe to print on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: Option<String>,
    line: Option<usize>,
    /// Where there is no excerpt to tell it.
    column: Option<usize>,
    /// The text that holds the fault, and the fault's byte offset in it.
    excerpt: Option<Box<(String, usize)>>,
    cause: String,
}

impl InputError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        InputError { file: None, line: None, column: None, excerpt: None, cause: cause.into() }
    }

    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    pub(crate) fn at_column(mut self, column: usize) -> Self {
        self.column = Some(column);
        self
    }

    /// Points at the byte `offset` of a one-line `text`, such as a pattern.
    pub(crate) fn pointing_at(mut self, text: &str, offset: usize) -> Self {
        let offset = (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        self.excerpt = Some(Box::new((text.to_owned(), offset.unwrap_or(0))));
        self
    }

    /// Adds to the cause what could be done about it.
    pub(crate) fn advising(mut self, advice: &str) -> Self {
        self.cause = format!("{}; {advice}", self.cause);
        self
    }

    /// Whether it says nothing of where the fault is.
    pub(crate) fn has_no_place(&self) -> bool {
        self.file.is_none() && self.line.is_none() && self.excerpt.is_none()
    }

    /// The file that holds the fault, if the input was a file.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The character at which a pattern, an expression or a line of SMT-LIB is wrong, counted from 1.
    pub fn column(&self) -> Option<usize> {
        let Some((text, offset)) = self.excerpt.as_deref() else { return self.column };
        Some(text[..*offset].chars().count() + 1)
    }

    /// What is wrong, without the place. It may quote the input unescaped.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CONTEXT: usize = 40;
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", printable(file))?,
            (Some(file), None) => write!(f, "{}: ", printable(file))?,
            (None, Some(line)) => match self.column {
                Some(column) => write!(f, "line {line}, column {column}: ")?,
                None => write!(f, "line {line}: ")?,
            },
            (None, None) => {}
        }
        f.write_str(&printable(&self.cause))?;
        if let Some((text, offset)) = self.excerpt.as_deref() {
            let (before, after) = text.split_at(*offset);
            let start = before.char_indices().nth_back(CONTEXT).map_or(0, |(at, _)| at);
            let end = after.char_indices().nth(CONTEXT).map_or(after.len(), |(at, _)| at);
            let (before, after) = (printable(&before[start..]), printable(&after[..end]));
            write!(f, "\n    {before}{after}\n    {}^", " ".repeat(before.chars().count()))?;
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}

/// Whether a terminal shows `c` as itself: it is no control, format or combining character.
pub(crate) fn is_printable(c: char) -> bool {
    matches!(c, '\\' | '"' | '\'') || c.escape_debug().len() == 1
}

/// `text` with everything escaped that could drive a terminal, as in this crate's own messages.
///
/// ```
/// assert_eq!(lazyfa::printable("é\x1B[2J\n"), r"é\u{1b}[2J\n");
/// ```
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_printable(c) {
            safe.push(c);
        } else {
            safe.extend(c.escape_debug());
        }
    }
    safe
}
