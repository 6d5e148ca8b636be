//! Words and lists of symbols as people type them.
//!
//! Whatever a [`Witness`](crate::Witness) displays, or a JSON report holds, reads back as the same
//! word, against any operand of the question that gave it.

use crate::alphabet::{Domain, OTHER, SymbolKind};
use crate::budget::Budget;
use crate::error::{Error, InputError, Result};
use crate::language::{Language, Word, leaves};

/// A word that owns its symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Typed {
    Symbols(Vec<String>),
    Text(String),
}

/// What the symbols of a language are, which settles how a word without quotes is cut up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    Characters(Domain),
    Bits,
    Names,
    /// Names of one character each, which need no spaces between them.
    Letters,
    /// Names that number characters.
    Codes,
}

impl Vocabulary {
    pub(crate) fn of(language: &Language, codes: bool, budget: &Budget) -> Result<Self> {
        let mut letters = true;
        for (_, operand) in leaves(&[language], budget)? {
            let partition = operand.partition();
            match partition.kind() {
                SymbolKind::Characters(domain) => return Ok(Vocabulary::Characters(domain)),
                SymbolKind::Bits => return Ok(Vocabulary::Bits),
                SymbolKind::Names => {
                    letters &=
                        partition.names().iter().all(|name| name.chars().count() == 1 || &**name == OTHER)
                }
            }
        }
        Ok(match (codes, letters) {
            (true, _) => Vocabulary::Codes,
            (_, true) => Vocabulary::Letters,
            _ => Vocabulary::Names,
        })
    }
}

impl Typed {
    /// Reads a list such as `["a", "b"]`, one quoted string of characters, or a plain word.
    pub(crate) fn parse(text: &str, vocabulary: Vocabulary) -> Result<Self> {
        let mut scanner = Scanner { text, rest: text.trim_start(), vocabulary };
        if let Some(inner) = scanner.rest.strip_prefix('[').map(str::trim_start)
            && (inner.starts_with('"') || inner.trim_end() == "]")
        {
            // A list has one character for each byte, as a JSON report does.
            scanner = Scanner { text, rest: inner, vocabulary: Vocabulary::Names };
            return Typed::Symbols(scanner.list()?).checked(vocabulary);
        }
        if scanner.rest.starts_with('"') {
            let first = scanner.string()?;
            if scanner.rest.trim().is_empty() {
                return Typed::Text(first).checked(vocabulary);
            } else if let Vocabulary::Characters(_) = vocabulary {
                return Err(scanner.fault("text follows the closing quote"));
            }
        }
        if let Vocabulary::Characters(_) = vocabulary {
            return Ok(Typed::literal(text, vocabulary));
        }
        scanner.rest = text;
        let names = scanner.names()?;
        let is_number = |name: &String| name.bytes().all(|byte| byte.is_ascii_digit());
        match (vocabulary, &names[..]) {
            (Vocabulary::Letters, [only]) if !only.starts_with('{') => Ok(Typed::Text(only.clone())),
            (Vocabulary::Codes, _) if !names.iter().all(is_number) => Ok(Typed::Text(text.to_owned())),
            _ => Typed::Symbols(names).checked(vocabulary),
        }
    }

    /// The characters of `text` or, for a language over bytes, its UTF-8.
    pub(crate) fn literal(text: &str, vocabulary: Vocabulary) -> Self {
        let mut word = String::new();
        append(&mut word, text, vocabulary);
        Typed::Text(word)
    }

    /// Fails if the word cannot be meant for this vocabulary.
    pub(crate) fn checked(self, vocabulary: Vocabulary) -> Result<Self> {
        let is_vector = |symbol: &str| symbol.starts_with('{') && symbol.ends_with('}');
        if vocabulary == Vocabulary::Bits && !self.symbols().all(is_vector) {
            let cause = "the language reads bit vectors: write each as its true variables in braces, \
                         with quotes against the shell, as '{a1,a2} {}'";
            return Err(InputError::new(cause).into());
        }
        Ok(self)
    }

    pub(crate) fn as_word(&self) -> Word<'_> {
        match self {
            Typed::Symbols(symbols) => Word::Symbols(symbols),
            Typed::Text(text) => Word::Text(text),
        }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = &str> {
        let (symbols, text) = match self {
            Typed::Symbols(symbols) => (&symbols[..], ""),
            Typed::Text(text) => (&[][..], text.as_str()),
        };
        symbols.iter().map(String::as_str).chain(text.split_inclusive(|_| true))
    }
}

/// Reads symbols between commas. A comma in quotes or within a bit vector separates nothing.
pub(crate) fn symbol_list(text: &str) -> Result<Vec<String>> {
    let mut scanner = Scanner { text, rest: text, vocabulary: Vocabulary::Names };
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

fn append(word: &mut String, text: &str, vocabulary: Vocabulary) {
    match vocabulary {
        Vocabulary::Characters(Domain::Bytes) => word.extend(text.bytes().map(char::from)),
        _ => word.push_str(text),
    }
}

struct Scanner<'t> {
    text: &'t str,
    rest: &'t str,
    vocabulary: Vocabulary,
}

impl Scanner<'_> {
    fn fault(&self, cause: &str) -> Error {
        InputError::new(cause).pointing_at(self.text, self.text.len() - self.rest.len()).into()
    }

    /// Skips white space, and then `c` if it is next.
    fn eat(&mut self, c: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    /// Names between white space, quoted or not.
    fn names(&mut self) -> Result<Vec<String>> {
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
    fn list(&mut self) -> Result<Vec<String>> {
        let mut symbols = Vec::new();
        while !self.eat(']') {
            if !symbols.is_empty() && !self.eat(',') {
                return Err(self.fault("expected `,` or `]`"));
            }
            symbols.push(self.string()?);
        }
        if self.rest.trim().is_empty() { Ok(symbols) } else { Err(self.fault("text follows the list")) }
    }

    fn string(&mut self) -> Result<String> {
        if !self.eat('"') {
            return Err(self.fault("expected a symbol in double quotes"));
        }
        let mut string = String::new();
        loop {
            let (plain, rest) = self.rest.split_at(self.rest.find(['"', '\\']).unwrap_or(self.rest.len()));
            append(&mut string, plain, self.vocabulary);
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

    const UNICODE: Vocabulary = Vocabulary::Characters(Domain::Unicode);
    const BYTES: Vocabulary = Vocabulary::Characters(Domain::Bytes);

    #[test]
    fn each_form_of_a_word_gives_its_symbols() {
        let cases: [(&str, Vocabulary, &[&str]); 13] = [
            (r"a \n", UNICODE, &["a", " ", "\\", "n"]),
            (r#""\"\n\u{1b}\x41\ud83d\ude00""#, UNICODE, &["\"", "\n", "\x1B", "A", "😀"]),
            ("[a]", UNICODE, &["[", "a", "]"]),
            (" [ ] ", UNICODE, &[]),
            ("é", BYTES, &["\u{C3}", "\u{A9}"]),
            (r#""é\xE9""#, BYTES, &["\u{C3}", "\u{A9}", "\u{E9}"]),
            (r#"["é"]"#, BYTES, &["\u{E9}"]),
            (r#""a b" c """#, Vocabulary::Names, &["a b", "c", ""]),
            ("ab", Vocabulary::Names, &["ab"]),
            ("ab", Vocabulary::Letters, &["a", "b"]),
            (r#"["ab"]"#, Vocabulary::Letters, &["ab"]),
            ("97 98", Vocabulary::Codes, &["97", "98"]),
            ("{a,b} {}", Vocabulary::Bits, &["{a,b}", "{}"]),
        ];
        for (text, vocabulary, symbols) in cases {
            assert_eq!(Vec::from_iter(Typed::parse(text, vocabulary).unwrap().symbols()), symbols, "{text}");
        }
    }

    #[test]
    fn a_malformed_word_is_refused() {
        let escapes = [r#""\q""#, r#""\é""#, r#""\x+1""#, r#""\u{d800}""#, r#""\ud83d\u0041""#, r#""\"#];
        for text in [r#""a"#, r#""a"b"#, r#"["a" "b"]"#, r#"["a",]"#, r#"["a"]b"#].iter().chain(&escapes) {
            assert!(Typed::parse(text, UNICODE).is_err(), "{text}");
        }
        assert!(Typed::parse("a1 a2", Vocabulary::Bits).is_err());
    }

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
