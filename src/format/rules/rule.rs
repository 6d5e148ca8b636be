//! One rule, and what it matches.

use memchr::memrchr;

use super::letters::{self, Buffers};
use super::options::RuleOptions;
use crate::budget::Budget;
use crate::error::{InputError, Result};
use crate::pattern::{Combined, Grammar, fault_at};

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

    /// All that its texts depend on, beside the options of its file.
    pub(super) fn meaning(&self) -> (&[u8], bool, bool) {
        (&self.text, self.delimited, self.php)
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
    fn parts(&self, options: &RuleOptions) -> Result<(&[u8], Grammar, Buffers)> {
        if !self.delimited {
            return Ok((&self.text, options.grammar()?, Buffers::default()));
        }
        let fault = |at: usize, cause: &str| {
            fault_at(&self.text, at, cause).advising("for bare patterns, use --slashes literal")
        };
        let (pattern, own) =
            self.halves().ok_or_else(|| fault(self.text.len(), "the closing slash is missing"))?;
        if let Some(dialect) = options.dialect {
            let grammar = Grammar::new(dialect, &format!("{}{}", options.flags, own.escape_ascii()));
            return Ok((
                pattern,
                grammar.map_err(|error| fault(pattern.len() + 2, &error.to_string()))?,
                Buffers::default(),
            ));
        }
        let unknown =
            |at: usize| fault(pattern.len() + 2 + at, &format!("unknown flag `{}`", own[at].escape_ascii()));
        let (flags, buffers) = letters::read(own, self.php).map_err(unknown)?;
        Ok((pattern, Grammar::of_rule(flags), buffers))
    }

    /// The texts that the rule matches, and where it looks for them.
    pub(crate) fn translate(&self, options: &RuleOptions, budget: &Budget) -> Result<(Combined, Buffers)> {
        if self.text.contains(&0) {
            return Err(InputError::new("the line holds a NUL byte; in a rule, write \\x00").into());
        }
        let (text, grammar, buffers) = self.parts(options)?;
        Ok((grammar.read(text, options.of_patterns(), budget)?, buffers))
    }
}
