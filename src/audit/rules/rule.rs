//! One rule, and its automaton.

use memchr::memrchr;

use super::letters::{self, Buffers};
use crate::budget::Budget;
use crate::error::{InputError, Result};
use crate::nfa::Labelled;
use crate::pattern::pcre::{self, Flags};
use crate::pattern::{self, PatternOptions};

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) line: usize,
    /// The line, without the blanks around it if it is delimited.
    pub(super) text: Box<[u8]>,
    pub(super) delimited: bool,
    /// Whether the letters that PHP and Snort share are PHP's.
    pub(super) php: bool,
}

impl Rule {
    /// It counts as delimited if it starts with a slash, until its file says otherwise.
    pub(crate) fn new(line: usize, text: &[u8]) -> Self {
        Rule { line, text: text.into(), delimited: text.trim_ascii_start().starts_with(b"/"), php: false }
    }

    /// The rule as it was written.
    pub(crate) fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.text)
    }

    /// The pattern and the letters of a delimited rule that has its closing slash.
    pub(super) fn halves(&self) -> Option<(&[u8], &[u8])> {
        let text = self.text.trim_ascii().get(1..).filter(|_| self.delimited)?;
        memrchr(b'/', text).map(|closing| (&text[..closing], &text[closing + 1..]))
    }

    /// Whether its letters are all known, and one of `wanted` is among them.
    pub(super) fn has_any(&self, wanted: &[u8]) -> bool {
        self.halves().is_some_and(|(_, own)| {
            own.iter().any(|letter| wanted.contains(letter)) && letters::read(own, false).is_ok()
        })
    }

    /// The pattern, and what the letters after it say.
    fn parts(&self) -> Result<(&[u8], Flags, Buffers), InputError> {
        if !self.delimited {
            return Ok((&self.text, Flags::default(), Buffers::default()));
        }
        let fault = |at: usize, cause: &str| {
            let cause = format!("{cause}; for bare patterns, use --slashes literal");
            pcre::fault_at(&self.text, at, cause)
        };
        let (pattern, own) =
            self.halves().ok_or_else(|| fault(self.text.len(), "the closing slash is missing"))?;
        let unknown =
            |at: usize| fault(pattern.len() + 2 + at, &format!("unknown flag `{}`", own[at].escape_ascii()));
        let (flags, buffers) = letters::read(own, self.php).map_err(unknown)?;
        Ok((pattern, flags, buffers))
    }

    /// The automaton, over bytes, of the texts that the rule matches: anywhere with `search`, or
    /// else from their first byte to their last.
    pub(crate) fn compile(&self, search: bool, budget: &Budget) -> Result<(Labelled, Buffers)> {
        pattern::check_length(self.text.len())?;
        if self.text.contains(&0) {
            return Err(InputError::new("the line holds a NUL byte; in a rule, write \\x00").into());
        }
        let (text, flags, buffers) = self.parts()?;
        let (expr, sets) = pcre::parse(text, flags, search, budget)?;
        let search = search && !flags.unicode;
        Ok((pattern::automaton(expr, sets, PatternOptions { bytes: true, search }, budget)?, buffers))
    }
}
