//! Rule files: one PCRE pattern a line, bare or as `/pattern/flags`.
//!
//! Each rule is translated exactly or refused with the reason, and a refusal costs only that rule.

mod bytes;
mod guess;
mod letters;
mod pcre;
mod scanner;
#[cfg(test)]
mod tests;
mod unicode;

use memchr::memrchr;

use super::input::{Input, byte_lines};
use crate::budget::Budget;
use crate::error::{Error, InputError, Result, printable};
use crate::nfa::Labelled;
use crate::pattern::{self, PatternOptions};
use guess::Doubt;
pub(crate) use letters::Scope;
use pcre::Flags;

/// A warning names at most so many lines.
const NAMED_LINES: usize = 20;

/// What a slash at the start of a line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slashes {
    /// The start of `/pattern/flags`.
    Delimit,
    /// Part of a bare pattern, as in a route.
    Literal,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) line: usize,
    /// The line, without the blanks around it if it is delimited.
    text: Box<[u8]>,
    delimited: bool,
    /// Whether the letters that PHP and Snort share are PHP's.
    php: bool,
}

#[derive(Debug)]
pub(crate) struct RuleFile {
    pub(crate) rules: Vec<Rule>,
    /// The lines that start with `#`.
    pub(crate) comments: usize,
    /// Each is safe to print.
    pub(crate) warnings: Vec<String>,
}

impl RuleFile {
    /// Reads the rules. Without `slashes`, the lines that start with one decide what it is.
    pub(crate) fn read(input: Input<'_>, slashes: Option<Slashes>, budget: &Budget) -> Result<Self> {
        let name = input.name().to_owned();
        let mut meter = budget.meter();
        let (mut rules, mut comments) = (Vec::new(), 0);
        for (line, text) in byte_lines(&input.into_bytes()?) {
            meter.tick(8 + text.len() / 8)?;
            // A file that was joined from several can have a byte-order mark on any line.
            let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
            match text.trim_ascii_start().first() {
                None => {}
                Some(b'#') => comments += 1,
                Some(&first) => {
                    budget.grow(&mut rules, 1)?;
                    rules.push(Rule { line, text: text.into(), delimited: first == b'/', php: false });
                }
            }
        }
        if rules.is_empty() {
            return Err(Error::from(InputError::new("the file holds no rule")).in_file(name));
        }
        let (literal, of_slashes) = match slashes {
            Some(slashes) => (slashes == Slashes::Literal, None),
            None => guess::slashes_are_literal(&rules),
        };
        rules.iter_mut().for_each(|rule| rule.delimited &= !literal);
        let (php, of_letters) = guess::letters_are_php(&rules);
        for rule in rules.iter_mut().filter(|rule| rule.delimited) {
            meter.tick(8 + rule.text.len() / 8)?;
            rule.text = rule.text.trim_ascii().into();
            rule.php = php || rule.has_any(letters::ONLY_PHP);
        }
        let doubts = [of_slashes, of_letters, outer_blanks(&rules)].into_iter().flatten();
        let warnings = doubts.map(|(line, doubt)| format!("{}:{line}: {doubt}", printable(&name))).collect();
        Ok(RuleFile { rules, comments, warnings })
    }
}

/// Names the rules with a blank at either end, which is often a slip unless a backslash protects it.
fn outer_blanks(rules: &[Rule]) -> Doubt {
    let has_one = |rule: &&Rule| {
        let kept = rule.text.trim_ascii_end();
        let backslashes = kept.iter().rev().take_while(|&&byte| byte == b'\\').count();
        rule.text[0].is_ascii_whitespace() || kept.len() + backslashes % 2 < rule.text.len()
    };
    let mut lines = rules.iter().filter(has_one).map(|rule| rule.line);
    let first = lines.next()?;
    let others: Vec<String> = lines.by_ref().take(NAMED_LINES - 1).map(|line| line.to_string()).collect();
    let also = match (&others[..], lines.count()) {
        ([], _) => String::new(),
        ([only], _) => format!(", as on line {only}"),
        (_, 0) => format!(", as on lines {}", others.join(", ")),
        (_, more) => format!(", as on lines {} and {more} more", others.join(", ")),
    };
    Some((
        first,
        format!("a blank at an end of the line is part of the rule{also}; if it is meant, write [ ]"),
    ))
}

impl Rule {
    /// The rule as it was written.
    pub(crate) fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.text)
    }

    /// The pattern and the letters of a delimited rule that has its closing slash.
    fn halves(&self) -> Option<(&[u8], &[u8])> {
        let text = self.text.trim_ascii().get(1..).filter(|_| self.delimited)?;
        memrchr(b'/', text).map(|closing| (&text[..closing], &text[closing + 1..]))
    }

    /// Whether its letters are all known, and one of `wanted` is among them.
    fn has_any(&self, wanted: &[u8]) -> bool {
        self.halves().is_some_and(|(_, own)| {
            own.iter().any(|letter| wanted.contains(letter)) && letters::read(own, false).is_ok()
        })
    }

    /// The pattern, and what the letters after it say.
    fn parts(&self) -> Result<(&[u8], Flags, Scope), InputError> {
        if !self.delimited {
            return Ok((&self.text, Flags::default(), Scope::default()));
        }
        let fault = |at: usize, cause: &str| {
            let cause = format!("{cause}; for bare patterns, use --slashes literal");
            scanner::Scanner::new(&self.text).fault(at, cause)
        };
        let (pattern, own) =
            self.halves().ok_or_else(|| fault(self.text.len(), "the closing slash is missing"))?;
        let unknown =
            |at: usize| fault(pattern.len() + 2 + at, &format!("unknown flag `{}`", own[at].escape_ascii()));
        let (flags, scope) = letters::read(own, self.php).map_err(unknown)?;
        Ok((pattern, flags, scope))
    }

    /// The automaton, over bytes, of the texts that the rule matches: anywhere with `search`, or
    /// else from their first byte to their last.
    pub(crate) fn compile(&self, search: bool, budget: &Budget) -> Result<(Labelled, Scope)> {
        pattern::check_length(self.text.len())?;
        if self.text.contains(&0) {
            return Err(InputError::new("the line holds a NUL byte; in a rule, write \\x00").into());
        }
        let (text, flags, scope) = self.parts()?;
        let (expr, sets) = pcre::parse(text, flags, search, budget)?;
        let search = search && !flags.unicode;
        Ok((pattern::automaton(expr, sets, PatternOptions { bytes: true, search }, budget)?, scope))
    }
}
