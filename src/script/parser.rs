//! The syntax of expressions.
//!
//! From tightest to loosest: `X*`, `X+`, `X?` and `rev(X)`; `~X`; `X . Y`; `X & Y` and `X - Y`;
//! `X ^ Y`; `X | Y`. Binary operators group from the left. Text becomes postfix steps, so a fault
//! is found before any operand is loaded, and only parentheses make the parser recurse.

use std::ops::Range;

use crate::error::{Error, InputError, Result};
use crate::format::text::quoted;
use crate::language::Language;
use crate::util::with_room;

/// The deepest nesting of parentheses.
pub(super) const MAX_DEPTH: usize = 500;

/// The longest text, in bytes. It bounds the work of parsing, which has no budget.
pub(super) const MAX_LENGTH: usize = 4 << 20;

type Unary = fn(&Language) -> Language;
type Binary = fn(&Language, &Language) -> Language;

const POSTFIX: [(&str, Unary); 3] = [("*", Language::star), ("+", Language::plus), ("?", Language::optional)];

/// Each with its strength: a higher one binds tighter.
const INFIX: [(&str, u8, Binary); 7] = [
    (".", 5, Language::concat),
    ("/", 4, Language::right_quotient_by),
    ("\\", 4, |prefixes, whole| whole.left_quotient_by(prefixes)),
    ("&", 3, Language::intersection),
    ("-", 3, Language::difference),
    ("^", 2, Language::symmetric_difference),
    ("|", 1, Language::union),
];

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// Where it stands in the text.
    Name(Range<usize>),
    Unary(Unary),
    Binary(Binary),
    /// The least count, and the greatest if there is one.
    Repeat(u64, Option<u64>),
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn fault_at(text: &str, at: usize, cause: String) -> Error {
    InputError::new(cause).pointing_at(text, at).into()
}

pub(super) struct Parser<'t> {
    text: &'t str,
    pub(super) at: usize,
    depth: usize,
    steps: Vec<Step>,
}

impl<'t> Parser<'t> {
    pub(super) fn new(text: &'t str) -> Result<Self, InputError> {
        if text.len() > MAX_LENGTH {
            return Err(InputError::new("the expression is longer than 4 MiB"));
        }
        Ok(Parser { text, at: 0, depth: 0, steps: Vec::new() })
    }

    /// The text from the next token on.
    pub(super) fn rest(&mut self) -> &'t str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Reads a name, which is empty if there is none.
    pub(super) fn name(&mut self) -> &'t str {
        let name = self.rest().split(|c| !is_name_character(c)).next().unwrap_or_default();
        self.at += name.len();
        name
    }

    pub(super) fn expected(&mut self, wanted: &str) -> Error {
        let (rest, at) = (self.rest(), self.at);
        let found = match (self.name(), rest.chars().next()) {
            (_, None) => "the end".into(),
            ("", Some(c)) => format!("`{c}`"),
            (name, _) => quoted(name),
        };
        fault_at(self.text, at, format!("expected {wanted}, found {found}"))
    }

    /// The steps that were read since the last call.
    pub(super) fn take(&mut self) -> Vec<Step> {
        std::mem::take(&mut self.steps)
    }

    pub(super) fn end(&mut self, wanted: &str) -> Result<Vec<Step>> {
        if self.rest().is_empty() { Ok(self.take()) } else { Err(self.expected(wanted)) }
    }

    /// Reads operands joined by operators that are stronger than `floor`.
    pub(super) fn infix(&mut self, floor: u8) -> Result<()> {
        self.operand()?;
        while let Some(&(_, strength, apply)) =
            INFIX.iter().find(|&&(token, strength, _)| strength > floor && self.eat(token))
        {
            self.infix(strength)?;
            self.steps.push(Step::Binary(apply));
        }
        Ok(())
    }

    fn operand(&mut self) -> Result<()> {
        let mut negated = false;
        while self.eat("~") {
            negated = !negated;
        }
        let name = self.name();
        let at = self.at - name.len();
        match (name, self.rest().starts_with('(')) {
            ("", true) => self.group()?,
            ("", false) => return Err(self.expected("a name, `~`, `rev(` or `(`")),
            ("rev", true) => {
                self.group()?;
                self.steps.push(Step::Unary(Language::reverse));
            }
            (_, true) => {
                let cause = format!(
                    "{} is no operator here; only `rev` takes parentheses, and `.` concatenates",
                    quoted(name)
                );
                return Err(fault_at(self.text, at, cause));
            }
            (_, false) => self.steps.push(Step::Name(at..at + name.len())),
        }
        loop {
            let step = match POSTFIX.iter().find(|(token, _)| self.eat(token)) {
                Some(&(_, apply)) => Step::Unary(apply),
                None if self.eat("{") => self.counts()?,
                None => break,
            };
            self.steps.push(step);
        }
        self.steps.extend(negated.then_some(Step::Unary(Language::complement)));
        Ok(())
    }

    /// Reads what follows the brace of `{n}`, `{n,}` or `{n,m}`.
    fn counts(&mut self) -> Result<Step> {
        let opening = self.at - 1;
        let count = |parser: &mut Self| {
            let (at, count) = (parser.at, parser.name().parse());
            count.map_err(|_| {
                parser.at = at;
                parser.expected("a count below 2^64")
            })
        };
        let min = count(self)?;
        let max = match self.eat(",") {
            true => (!self.rest().starts_with('}')).then(|| count(self)).transpose()?,
            false => Some(min),
        };
        if max.is_some_and(|max| max < min) {
            return Err(fault_at(self.text, opening, "the counts in braces are out of order".into()));
        }
        if self.eat("}") { Ok(Step::Repeat(min, max)) } else { Err(self.expected("`}`")) }
    }

    /// Reads an expression in parentheses, of which the first is next.
    pub(super) fn group(&mut self) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Err(fault_at(self.text, self.at, format!("parentheses nest more than {MAX_DEPTH} deep")));
        }
        (self.at, self.depth) = (self.at + 1, self.depth + 1);
        with_room(|| self.infix(0))?;
        self.depth -= 1;
        if self.eat(")") { Ok(()) } else { Err(self.expected("an operator or `)`")) }
    }
}
