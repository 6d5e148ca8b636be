//! Words as people type them.
//!
//! Whatever a [`Witness`](crate::Witness) displays, or a JSON report holds, reads back as the same
//! word, against any operand of the question that gave it.

use std::fmt;

use super::Language;
use super::expr::leaves;
use super::scanner::{Scanner, append};
use super::witness::Quoted;
use crate::alphabet::{Domain, OTHER, SymbolKind};
use crate::budget::Budget;
use crate::error::{Error, Result};

/// A word as it was typed for some language, to be run by [`Checker::member`](crate::Checker::member).
///
/// It displays in a form that [`parse`](Self::parse) reads back.
///
/// ```
/// use lazyfa::{Checker, Language, Word};
///
/// let protocol = Language::builder().initial(0).edge(0, "send", 1).edge(1, "ack", 0).accepting(0).finish()?;
/// let word = Word::parse("send ack", &protocol, false)?;
/// assert!(word.symbols().eq(["send", "ack"]));
/// assert_eq!(word.to_string(), r#"["send", "ack"]"#);
/// assert!(Checker::new().member(&protocol, &word)?);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word(Spelled);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Spelled {
    Symbols(Vec<String>),
    Text { text: String, bytes: bool },
}

/// A word as the solver takes it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum WordRef<'a> {
    /// As [`Witness::symbols`](super::Witness::symbols) has them.
    Symbols(&'a [String]),
    /// Characters. Where numeric names are codes, a digit is still itself.
    Text(&'a str),
}

/// What the symbols of a language are, which settles how a word without quotes is cut up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Vocabulary {
    Characters(Domain),
    Bits,
    Names,
    /// Names of one character each, which need no spaces between them.
    Letters,
    /// Names that number characters.
    Codes,
}

impl Vocabulary {
    fn of(language: &Language, codes: bool) -> Result<Self> {
        let mut letters = true;
        for (_, operand) in leaves(&[language], &Budget::unlimited())? {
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

    fn is_bytes(self) -> bool {
        self == Vocabulary::Characters(Domain::Bytes)
    }
}

impl Word {
    /// Reads a displayed [`Witness`](crate::Witness), a list such as `["a", "b"]`, or a plain word.
    ///
    /// Over characters a plain word is itself. Over names it is split at white space, or into
    /// characters if every name is one. `codes` is as for [`Checker::codes`](crate::Checker::codes).
    pub fn parse(text: &str, language: &Language, codes: bool) -> Result<Self> {
        Self::read(text, Vocabulary::of(language, codes)?)
    }

    /// The characters of `text` or, if `language` is over bytes, its UTF-8. It fails if `language`
    /// reads bit vectors.
    pub fn from_text(text: &str, language: &Language) -> Result<Self> {
        let vocabulary = Vocabulary::of(language, false)?;
        Self::literal(text, vocabulary).checked(vocabulary)
    }

    /// The word with these symbols, written as in [`Witness::symbols`](crate::Witness::symbols). It
    /// fails if `language` reads bit vectors and a symbol is none.
    pub fn from_symbols(
        symbols: impl IntoIterator<Item = impl Into<String>>,
        language: &Language,
    ) -> Result<Self> {
        let symbols = symbols.into_iter().map(Into::into).collect();
        Word(Spelled::Symbols(symbols)).checked(Vocabulary::of(language, false)?)
    }

    /// Its symbols, written as in [`Witness::symbols`](crate::Witness::symbols).
    pub fn symbols(&self) -> impl Iterator<Item = &str> + Clone {
        let (symbols, text) = match self.as_ref() {
            WordRef::Symbols(symbols) => (symbols, ""),
            WordRef::Text(text) => (&[][..], text),
        };
        symbols.iter().map(String::as_str).chain(text.split_inclusive(|_| true))
    }

    pub(crate) fn as_ref(&self) -> WordRef<'_> {
        match &self.0 {
            Spelled::Symbols(symbols) => WordRef::Symbols(symbols),
            Spelled::Text { text, .. } => WordRef::Text(text),
        }
    }

    fn read(text: &str, vocabulary: Vocabulary) -> Result<Self> {
        let bytes = vocabulary.is_bytes();
        let mut scanner = Scanner { text, rest: text.trim_start(), bytes };
        if let Some(inner) = scanner.rest.strip_prefix('[').map(str::trim_start)
            && (inner.starts_with('"') || inner.trim_end() == "]")
        {
            // A list has one character for each byte, as a JSON report does.
            scanner = Scanner { text, rest: inner, bytes: false };
            return Word(Spelled::Symbols(scanner.list()?)).checked(vocabulary);
        }
        if scanner.rest.starts_with('"') {
            let first = scanner.string()?;
            if scanner.rest.trim().is_empty() {
                return Word(Spelled::Text { text: first, bytes }).checked(vocabulary);
            } else if let Vocabulary::Characters(_) = vocabulary {
                return Err(scanner.fault("text follows the closing quote"));
            }
        }
        if let Vocabulary::Characters(_) = vocabulary {
            return Ok(Self::literal(text, vocabulary));
        }
        scanner.rest = text;
        let names = scanner.names()?;
        let is_number = |name: &String| name.bytes().all(|byte| byte.is_ascii_digit());
        match (vocabulary, &names[..]) {
            (Vocabulary::Letters, [only]) if !only.starts_with('{') => Ok(Self::literal(only, vocabulary)),
            (Vocabulary::Codes, _) if !names.iter().all(is_number) => Ok(Self::literal(text, vocabulary)),
            _ => Word(Spelled::Symbols(names)).checked(vocabulary),
        }
    }

    fn literal(plain: &str, vocabulary: Vocabulary) -> Self {
        let (mut text, bytes) = (String::new(), vocabulary.is_bytes());
        append(&mut text, plain, bytes);
        Word(Spelled::Text { text, bytes })
    }

    /// Fails if the word cannot be meant for this vocabulary.
    fn checked(self, vocabulary: Vocabulary) -> Result<Self> {
        let is_vector = |symbol: &str| symbol.starts_with('{') && symbol.ends_with('}');
        if vocabulary == Vocabulary::Bits && !self.symbols().all(is_vector) {
            let cause = "the language reads bit vectors: write each as its true variables in braces, \
                         with quotes against the shell, as '{a1,a2} {}'";
            return Err(Error::input(cause));
        }
        Ok(self)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Spelled::Text { text, bytes } => {
                let domain = if *bytes { Domain::Bytes } else { Domain::Unicode };
                Quoted(text, SymbolKind::Characters(domain)).fmt(f)
            }
            Spelled::Symbols(symbols) => {
                let quoted = symbols.iter().map(|symbol| Quoted(symbol, SymbolKind::Names).to_string());
                write!(f, "[{}]", Vec::from_iter(quoted).join(", "))
            }
        }
    }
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
            let word = Word::read(text, vocabulary).unwrap();
            assert_eq!(Vec::from_iter(word.symbols()), symbols, "{text}");
            assert_eq!(Word::read(&word.to_string(), vocabulary).unwrap(), word);
        }
    }

    #[test]
    fn a_malformed_word_is_refused() {
        let escapes = [r#""\q""#, r#""\é""#, r#""\x+1""#, r#""\u{d800}""#, r#""\ud83d\u0041""#, r#""\"#];
        for text in [r#""a"#, r#""a"b"#, r#"["a" "b"]"#, r#"["a",]"#, r#"["a"]b"#].iter().chain(&escapes) {
            assert!(Word::read(text, UNICODE).is_err(), "{text}");
        }
        assert!(Word::read("a1 a2", Vocabulary::Bits).is_err());
    }
}
