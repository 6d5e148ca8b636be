//! From lines to rules, with what they decide together.

use ahash::AHashSet;

use super::guess::{self, Doubt};
use super::letters;
use super::options::{RuleOptions, Slashes};
use super::rule::Rule;
use crate::budget::Budget;
use crate::error::{Error, InputError, Result};
use crate::format::text::{Input, byte_lines};
use crate::pattern::{Combined, Dialect};

/// A warning names at most so many lines.
const NAMED_LINES: usize = 20;

#[derive(Debug, Default)]
pub(crate) struct RuleFile {
    pub(crate) name: String,
    /// By ascending line.
    pub(crate) rules: Vec<Rule>,
    /// The lines that start with `#`.
    pub(crate) comments: usize,
    pub(crate) warnings: Vec<InputError>,
    pub(crate) options: RuleOptions,
}

impl RuleFile {
    pub(crate) fn read(input: Input<'_>, options: RuleOptions, budget: &Budget) -> Result<Self> {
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
                Some(_) => {
                    budget.grow(&mut rules, 1)?;
                    rules.push(Rule::new(line, text));
                }
            }
        }
        if rules.is_empty() {
            return Err(Error::input("the file holds no rule").in_file(name));
        }
        Ok(RuleFile { comments, ..Self::of(name, rules, options, budget)? })
    }

    pub(crate) fn of(
        name: String,
        mut rules: Vec<Rule>,
        options: RuleOptions,
        budget: &Budget,
    ) -> Result<Self> {
        let mut meter = budget.meter();
        options.grammar()?;
        let (literal, of_slashes) = match (options.slashes, options.dialect) {
            (Slashes::Auto, None | Some(Dialect::Pcre | Dialect::JavaScript)) => {
                guess::slashes_are_literal(&rules)
            }
            (slashes, _) => (slashes != Slashes::Delimit, None),
        };
        rules.iter_mut().for_each(|rule| rule.delimited &= !literal);
        let (php, of_letters) = guess::letters_are_php(&rules);
        for rule in rules.iter_mut().filter(|rule| rule.delimited) {
            meter.tick(8 + rule.text.len() / 8)?;
            rule.text = rule.text.trim_ascii().into();
            rule.php = php || rule.has_any(letters::ONLY_PHP);
        }
        let doubts = [of_slashes, of_letters.filter(|_| options.dialect.is_none()), outer_blanks(&rules)];
        let placed = |(line, doubt)| InputError::new(doubt).at_line(line).in_file(&name);
        let warnings = doubts.into_iter().flatten().map(placed).collect();
        Ok(RuleFile { name, rules, comments: 0, warnings, options })
    }

    /// The texts that some rule matches. A rule that cannot be read is an error.
    pub(crate) fn union(&mut self, budget: &Budget) -> Result<Combined> {
        let translate = |rule: &Rule| {
            rule.translate(&self.options, budget).map_err(|error| match error {
                Error::Input(fault) => fault.at_line(rule.line).in_file(&self.name).into(),
                error => error,
            })
        };
        let (patterns, buffers): (Vec<_>, Vec<_>) =
            self.rules.iter().map(translate).collect::<Result<_>>()?;
        if let Some(at) = buffers.iter().position(|own| *own != buffers[0]) {
            let doubt = "its letters choose another buffer than the first rule's; in their union, all rules see one text";
            self.warnings.push(InputError::new(doubt).at_line(self.rules[at].line).in_file(&self.name));
        }
        Ok(Combined::union(patterns))
    }

    /// The [`union`](Self::union) of the rules that `other` lacks, unless it lacks them all.
    pub(crate) fn union_without(&self, other: &RuleFile, budget: &Budget) -> Result<Option<Combined>> {
        budget.meter().tick(64 * (self.rules.len() + other.rules.len()))?;
        let shared: AHashSet<_> =
            other.rules.iter().filter(|_| self.options == other.options).map(Rule::meaning).collect();
        let own = Vec::from_iter(self.rules.iter().filter(|rule| !shared.contains(&rule.meaning())));
        if own.len() == self.rules.len() {
            return Ok(None);
        }
        let patterns = own.iter().map(|rule| Ok(rule.translate(&self.options, budget)?.0));
        patterns.collect::<Result<_>>().map(Combined::union).map(Some)
    }
}

/// Names the rules with a blank at either end, which is often a slip unless a backslash protects it.
fn outer_blanks(rules: &[Rule]) -> Doubt {
    let has_one = |rule: &&Rule| {
        let kept = rule.text.trim_ascii_end();
        let backslashes = kept.iter().rev().take_while(|&&byte| byte == b'\\').count();
        rule.text.first().is_some_and(u8::is_ascii_whitespace)
            || kept.len() + backslashes % 2 < rule.text.len()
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
