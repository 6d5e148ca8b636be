//! A place in a pattern, which is a row of bytes, of UTF-16 code units or of characters.

use crate::error::{Error, InputError, Result};

/// What the symbols of a pattern's text are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbols {
    Bytes,
    Units,
    Characters,
}

/// The fault at byte `at` of `text`, which need not be UTF-8.
pub(crate) fn fault_at(text: &[u8], at: usize, cause: impl Into<String>) -> InputError {
    let offset = String::from_utf8_lossy(&text[..at]).len();
    InputError::new(cause).pointing_at(&String::from_utf8_lossy(text), offset)
}

pub(super) struct Scanner<'a> {
    text: &'a [u8],
    pub(super) kind: Symbols,
    symbols: Vec<u32>,
    pub(super) at: usize,
    /// Whether the place is between `\Q` and `\E`.
    pub(super) quoting: bool,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a [u8], kind: Symbols) -> Result<Self> {
        let symbols = match (kind, str::from_utf8(text)) {
            (Symbols::Bytes, _) => text.iter().map(|&byte| byte.into()).collect(),
            (Symbols::Units, Ok(text)) => text.encode_utf16().map(u32::from).collect(),
            (Symbols::Characters, Ok(text)) => text.chars().map(u32::from).collect(),
            (_, Err(error)) => {
                return Err(fault_at(text, error.valid_up_to(), "this pattern must be UTF-8").into());
            }
        };
        Ok(Scanner { text, kind, symbols, at: 0, quoting: false })
    }

    /// The fault at the symbol with this position.
    pub(super) fn fault(&self, at: usize, cause: impl Into<String>) -> Error {
        let length = |&code: &u32| match char::from_u32(code) {
            _ if self.kind == Symbols::Bytes => 1,
            Some(c) => c.len_utf8(),
            None => 2,
        };
        fault_at(self.text, self.symbols.iter().take(at).map(length).sum(), cause).into()
    }

    pub(super) fn rest(&self) -> &[u32] {
        &self.symbols[self.at..]
    }

    /// The next symbol as a character, unless it is quoted. A surrogate shows as U+FFFD.
    pub(super) fn peek(&self) -> Option<char> {
        self.rest().first().filter(|_| !self.quoting).map(|&code| as_char(code))
    }

    pub(super) fn next(&mut self) -> Option<u32> {
        self.rest().first().copied().inspect(|_| self.at += 1)
    }

    /// Whether `syntax`, which is ASCII, stands here.
    fn has(&self, syntax: &str) -> bool {
        self.rest().iter().copied().take(syntax.len()).eq(syntax.bytes().map(u32::from))
    }

    /// Whether `syntax` stands here unquoted.
    pub(super) fn sees(&self, syntax: &str) -> bool {
        !self.quoting && self.has(syntax)
    }

    /// Passes `syntax` if it stands here unquoted.
    pub(super) fn eat(&mut self, syntax: &str) -> bool {
        let found = self.sees(syntax);
        self.at += if found { syntax.len() } else { 0 };
        found
    }

    /// Passes the end of a quotation if it stands here.
    pub(super) fn unquote(&mut self) {
        if self.quoting && self.has(r"\E") {
            (self.at, self.quoting) = (self.at + 2, false);
        }
    }

    /// Passes at most `most` symbols while they pass `test`.
    pub(super) fn take_while(&mut self, most: usize, test: impl Fn(char) -> bool) -> String {
        let taken: String =
            self.rest().iter().take(most).map(|&code| as_char(code)).take_while(|&c| test(c)).collect();
        self.at += taken.chars().count();
        taken
    }

    /// Passes the text up to `end`, and `end` itself, unless there is none.
    pub(super) fn until(&mut self, end: char) -> Option<String> {
        let text = self.take_while(usize::MAX, |c| c != end);
        self.next().map(|_| text)
    }

    /// The value of from `least` to `most` digits, which saturates. With fewer, nothing is passed.
    pub(super) fn number(&mut self, radix: u32, least: usize, most: usize) -> Option<u64> {
        let digits = self.rest().iter().take(most).map_while(|&code| as_char(code).to_digit(radix));
        let add = |(value, count): (u64, usize), digit: u32| {
            (value.saturating_mul(radix.into()).saturating_add(digit.into()), count + 1)
        };
        let (value, count) = digits.fold((0, 0), add);
        (count >= least).then_some(value).inspect(|_| self.at += count)
    }

    pub(super) fn decimal(&mut self) -> Option<u64> {
        self.number(10, 1, usize::MAX)
    }
}

pub(super) fn as_char(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}
