//! Rule files: one PCRE pattern a line, bare or as `/pattern/flags`.
//!
//! Each rule is translated exactly or refused with the reason, and a refusal costs only that rule.

mod bytes;
mod pcre;
mod scanner;
#[cfg(test)]
mod tests;

use memchr::{memchr, memrchr};

use super::input::{Input, byte_lines};
use super::pattern::{self, PatternOptions};
use crate::budget::Budget;
use crate::error::{Error, InputError, Result};
use crate::nfa::Labelled;
use pcre::Flags;

/// Snort's letters that choose the buffer, the position or the limits of a match.
const SCOPE_LETTERS: &[u8] = b"BCDHIKMOPRSUY";

/// What a slash at the start of a line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slashes {
    /// The start of `/pattern/flags`.
    Delimit,
    /// Part of a bare pattern, as in a route.
    Literal,
}

/// A set of [`SCOPE_LETTERS`]. Rules of different scopes do not see the same text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Scope(u16);

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) line: usize,
    /// The line without the blanks around it.
    text: Box<[u8]>,
    delimited: bool,
}

#[derive(Debug)]
pub(crate) struct RuleFile {
    pub(crate) rules: Vec<Rule>,
    /// The lines that start with `#`.
    pub(crate) comments: usize,
    /// The first line that was read as a bare pattern by a guess, though it looks delimited.
    pub(crate) doubtful_line: Option<usize>,
}

impl RuleFile {
    /// Reads the rules. Without `slashes`, the lines that start with one decide by majority:
    /// `/users/` alone could be a route or a delimited pattern.
    pub(crate) fn read(input: Input<'_>, slashes: Option<Slashes>, budget: &Budget) -> Result<Self> {
        let name = input.name().to_owned();
        let mut meter = budget.meter();
        let (mut rules, mut comments) = (Vec::new(), 0);
        let (mut for_delimit, mut for_literal, mut first_delimited) = (0, 0, None);
        for (line, text) in byte_lines(&input.into_bytes()?) {
            meter.tick(8 + text.len() / 8)?;
            let text = trimmed(text);
            if text.is_empty() || text.starts_with(b"#") {
                comments += usize::from(!text.is_empty());
                continue;
            }
            let rule = Rule { line, text: text.into(), delimited: text.starts_with(b"/") };
            if rule.delimited && rule.parts().is_ok() {
                for_delimit += 1;
                first_delimited.get_or_insert(line);
            } else if rule.delimited {
                for_literal += 1;
            }
            budget.grow(&mut rules, 1)?;
            rules.push(rule);
        }
        if rules.is_empty() {
            return Err(Error::from(InputError::new("the file holds no rule")).in_file(name));
        }
        let literal = slashes.map_or(for_literal > for_delimit, |slashes| slashes == Slashes::Literal);
        rules.iter_mut().for_each(|rule| rule.delimited &= !literal);
        Ok(RuleFile {
            rules,
            comments,
            doubtful_line: first_delimited.filter(|_| literal && slashes.is_none()),
        })
    }
}

/// `line` without blanks around it, but for a last one that a backslash protects. A file that was
/// joined from several can have a byte-order mark on any line.
fn trimmed(line: &[u8]) -> &[u8] {
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line).trim_ascii_start();
    let kept = line.trim_ascii_end();
    let backslashes = kept.iter().rev().take_while(|&&byte| byte == b'\\').count();
    &line[..line.len().min(kept.len() + backslashes % 2)]
}

impl Rule {
    /// The rule as it was written.
    pub(crate) fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.text)
    }

    /// The pattern, and what the letters after it say.
    fn parts(&self) -> Result<(&[u8], Flags, Scope), InputError> {
        let (mut flags, mut scope) = (Flags::default(), Scope::default());
        if !self.delimited {
            return Ok((&self.text, flags, scope));
        }
        let fault = |at: usize, cause: String| scanner::Scanner::new(&self.text).fault(at, cause);
        let Some(closing) = memrchr(b'/', &self.text).filter(|&at| at > 0) else {
            return Err(fault(self.text.len(), "the closing slash is missing".into()));
        };
        for (at, &letter) in self.text.iter().enumerate().skip(closing + 1) {
            match (letter, memchr(letter, SCOPE_LETTERS)) {
                (_, Some(bit)) => scope.0 |= 1 << bit,
                (b'A', _) => flags.anchored = true,
                (b'E', _) => flags.dollar_end_only = true,
                // It swaps greedy and lazy quantifiers, which match the same texts.
                (b'G', _) => {}
                _ => {
                    let unknown = || fault(at, format!("unknown flag `{}`", letter.escape_ascii()));
                    *flags.named(letter).ok_or_else(unknown)? = true;
                }
            }
        }
        Ok((&self.text[1..closing], flags, scope))
    }

    /// The automaton, over bytes, of the texts that the rule matches: anywhere with `search`, or
    /// else from their first byte to their last.
    pub(crate) fn compile(&self, search: bool, budget: &Budget) -> Result<(Labelled, Scope)> {
        pattern::check_length(self.text.len())?;
        if self.text.contains(&0) {
            return Err(InputError::new("the line holds a NUL byte; in a rule, write \\x00").into());
        }
        let (text, flags, scope) = self.parts()?;
        let (expr, sets) = pcre::parse(text, flags, budget)?;
        Ok((pattern::automaton(expr, sets, PatternOptions { bytes: true, search }, budget)?, scope))
    }
}
