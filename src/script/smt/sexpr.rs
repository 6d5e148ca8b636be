//! One command as a flat list of tokens, so that no depth of nesting needs a stack.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, InputError, Result, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    List,
    Symbol,
    /// A symbol between bars, which is never a reserved word.
    Quoted,
    Keyword,
    Numeral,
    /// A decimal, hexadecimal or binary constant.
    Constant,
    Literal,
}

/// A line and a column, each from 1.
pub(super) type Place = (usize, usize);

pub(super) fn fault_at((line, column): Place, cause: impl Into<String>) -> Error {
    InputError::new(cause).at_line(line).at_column(column).into()
}

pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) place: Place,
    /// Its content in [`Tokens::text`], without quotes or bars.
    pub(super) text: Range<usize>,
    /// The position after it and all that it holds.
    pub(super) end: usize,
}

#[derive(Default)]
pub(super) struct Tokens {
    pub(super) tokens: Vec<Token>,
    pub(super) text: String,
}

/// A token of a command, with all that it holds.
#[derive(Clone, Copy)]
pub(super) struct Sexpr<'a> {
    pub(super) command: &'a Arc<Tokens>,
    pub(super) at: usize,
}

pub(super) fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte)
}

/// A message as a string literal that cannot drive a terminal.
pub(super) fn quoted(message: &str) -> String {
    format!("\"{}\"", printable(message).replace('"', "\"\""))
}

impl<'a> Sexpr<'a> {
    fn token(self) -> &'a Token {
        &self.command.tokens[self.at]
    }

    pub(super) fn kind(self) -> Kind {
        self.token().kind
    }

    pub(super) fn place(self) -> Place {
        self.token().place
    }

    pub(super) fn text(self) -> &'a str {
        &self.command.text[self.token().text.clone()]
    }

    /// Its text if it is a plain symbol or a keyword, and otherwise nothing.
    pub(super) fn word(self) -> &'a str {
        if matches!(self.kind(), Kind::Symbol | Kind::Keyword) { self.text() } else { "" }
    }

    /// The items of a list. An atom has none.
    pub(super) fn items(self) -> Vec<Self> {
        let within = |at: usize| (at < self.token().end).then_some(Sexpr { at, ..self });
        std::iter::successors(within(self.at + 1), |item| within(item.token().end)).collect()
    }

    pub(super) fn fault(self, cause: impl Into<String>) -> Error {
        fault_at(self.place(), cause)
    }

    pub(super) fn unexpected(self, wanted: &str) -> Error {
        self.fault(format!("expected {wanted}, found `{}`", self.excerpt()))
    }

    pub(super) fn list(self) -> Result<Vec<Self>> {
        if self.kind() == Kind::List { Ok(self.items()) } else { Err(self.unexpected("a list")) }
    }

    /// The two items of a binding or a parameter, of which the first is a name.
    pub(super) fn pair(self, wanted: &str) -> Result<(&'a str, Self)> {
        let [name, value] = self.items()[..] else { return Err(self.unexpected(wanted)) };
        Ok((name.symbol()?, value))
    }

    pub(super) fn symbol(self) -> Result<&'a str> {
        let is_symbol = matches!(self.kind(), Kind::Symbol | Kind::Quoted);
        if is_symbol { Ok(self.text()) } else { Err(self.unexpected("a symbol")) }
    }

    /// `None` if it is too large to count to.
    pub(super) fn numeral(self) -> Result<Option<u64>> {
        if self.kind() != Kind::Numeral {
            return Err(self.unexpected("a numeral"));
        }
        Ok(self.text().parse().ok().filter(|&number| number < u64::MAX - 1))
    }

    /// Its beginning, for a message.
    pub(super) fn excerpt(self) -> String {
        const LONGEST: usize = 120;
        let mut text = self.written(4 * LONGEST);
        if let Some((end, _)) = text.char_indices().nth(LONGEST) {
            text.replace_range(end.., "...");
        }
        text
    }

    /// It as it was written but for white space, up to the token that passes `most` bytes.
    pub(super) fn written(self, most: usize) -> String {
        let (mut out, mut ends) = (String::new(), Vec::new());
        for item in (self.at..self.token().end).map(|at| Sexpr { at, ..self }) {
            if out.len() > most {
                break;
            }
            out.push_str(if out.is_empty() || out.ends_with('(') { "" } else { " " });
            match item.kind() {
                Kind::List => {
                    out.push('(');
                    ends.push(item.token().end);
                }
                Kind::Quoted => out.extend(["|", item.text(), "|"]),
                Kind::Literal => out.extend(["\"", &item.text().replace('"', "\"\""), "\""]),
                _ => out.push_str(item.text()),
            }
            while ends.pop_if(|end| *end == item.at + 1).is_some() {
                out.push(')');
            }
        }
        out
    }
}
