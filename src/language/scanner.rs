//! The pieces of typed words and alphabets: quoted strings, escapes and lists.

use crate::error::{Error, InputError, Result};

/// Reads symbols between commas. A comma in quotes or within a bit vector separates nothing.
pub(super) fn symbol_list(text: &str) -> Result<Vec<String>> {
    let mut scanner = Scanner { text, rest: text, bytes: false };
    let mut symbols = Vec::new();
    while !scanner.rest.is_empty() {
        let rest = scanner.rest.trim_start();
        if rest.starts_with('"') {
            scanner.rest = rest;
            symbols.push(scanner.string()?);
        } else {
            let vector = rest.strip_prefix('{').and_then(|inner| inner.split_once('}'));
            let vector = vector.filter(|(inner, _)| !inner.split(',').any(str::is_empty));
            let tail = vector.map_or(rest, |(_, tail)| tail);
            let end = scanner.rest.len() - tail.len() + tail.find(',').unwrap_or(tail.len());
            let item = &scanner.rest[..end];
            if item.is_empty() {
                return Err(scanner.fault("a symbol is missing; write a comma as \",\""));
            }
            symbols.push(if item.trim().is_empty() { item } else { item.trim() }.to_owned());
            scanner.rest = &scanner.rest[end..];
        }
        if !scanner.eat(',') && !scanner.rest.is_empty() {
            return Err(scanner.fault("expected a comma"));
        }
    }
    Ok(symbols)
}

/// Appends the characters of `text` or, with `bytes`, one for each byte of its UTF-8.
pub(super) fn append(word: &mut String, text: &str, bytes: bool) {
    if bytes { word.extend(text.bytes().map(char::from)) } else { word.push_str(text) }
}

pub(super) struct Scanner<'t> {
    pub(super) text: &'t str,
    pub(super) rest: &'t str,
    /// Whether a quoted string is one of bytes.
    pub(super) bytes: bool,
}

impl Scanner<'_> {
    pub(super) fn fault(&self, cause: &str) -> Error {
        InputError::new(cause).pointing_at(self.text, self.text.len() - self.rest.len()).into()
    }

    /// Skips white space, and then `c` if it is next.
    fn eat(&mut self, c: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    /// Names between white space, quoted or not.
    pub(super) fn names(&mut self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        loop {
            self.rest = self.rest.trim_start();
            match self.rest.split(char::is_whitespace).next().unwrap_or_default() {
                "" => return Ok(names),
                name if name.starts_with('"') => names.push(self.string()?),
                name => {
                    names.push(name.to_owned());
                    self.rest = &self.rest[name.len()..];
                }
            }
        }
    }

    /// What follows the `[` of a list of strings.
    pub(super) fn list(&mut self) -> Result<Vec<String>> {
        let mut symbols = Vec::new();
        while !self.eat(']') {
            if !symbols.is_empty() && !self.eat(',') {
                return Err(self.fault("expected `,` or `]`"));
            }
            symbols.push(self.string()?);
        }
        if self.rest.trim().is_empty() { Ok(symbols) } else { Err(self.fault("text follows the list")) }
    }

    pub(super) fn string(&mut self) -> Result<String> {
        if !self.eat('"') {
            return Err(self.fault("expected a symbol in double quotes"));
        }
        let mut string = String::new();
        loop {
            let (plain, rest) = self.rest.split_at(self.rest.find(['"', '\\']).unwrap_or(self.rest.len()));
            append(&mut string, plain, self.bytes);
            self.rest = rest;
            if self.eat('"') {
                return Ok(string);
            }
            let rest = rest.strip_prefix('\\').ok_or_else(|| self.fault("the closing quote is missing"))?;
            let (c, rest) = escape(rest).ok_or_else(|| {
                self.fault(r#"this is no escape; there are \n, \r, \t, \0, \\, \", \xHH and \u{H}"#)
            })?;
            string.push(c);
            self.rest = rest;
        }
    }
}

/// The character of the Rust or JSON escape that `text` continues after its backslash, and the rest.
fn escape(text: &str) -> Option<(char, &str)> {
    fn hex((digits, rest): (&str, &'_ str)) -> Option<(u32, usize)> {
        let digits = Some(digits).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        Some((u32::from_str_radix(digits, 16).ok()?, rest.len()))
    }
    let tail = |length: usize| &text[text.len() - length..];
    let (kind, rest) = text.split_at_checked(1)?;
    let (code, left) = match kind {
        "x" => hex(rest.split_at_checked(2)?)?,
        "u" if rest.starts_with('{') => hex(rest[1..].split_once('}')?)?,
        "u" => match hex(rest.split_at_checked(4)?)? {
            (high @ 0xD800..0xDC00, left) => {
                let (low, left) = hex(tail(left).strip_prefix("\\u")?.split_at_checked(4)?)?;
                (char::decode_utf16([high as u16, low as u16]).next()?.ok()?.into(), left)
            }
            whole => whole,
        },
        _ => (b"\n\r\t\0\x08\x0C\\\"'/"["nrt0bf\\\"'/".find(kind)?].into(), rest.len()),
    };
    Some((char::from_u32(code)?, tail(left)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_in_quotes_and_bit_vectors_separate_nothing() {
        assert_eq!(
            symbol_list(r#"a, b, ,",",{x,y},{},{,}"#).unwrap(),
            ["a", "b", " ", ",", "{x,y}", "{}", "{", "}"]
        );
        assert!(symbol_list("").unwrap().is_empty());
        assert!(symbol_list("a,,b").is_err());
    }
}
