//! The word that backs a "no".

use std::fmt::{self, Write};
use std::ops::Range;

use ahash::AHashMap;

use super::alphabet::AlphabetKind;
use super::trace::numeral;
use crate::alphabet::{Class, Domain, Partition, SymbolKind};
use crate::budget::{Budget, Run};
use crate::error::is_printable;

/// One of the two languages of an equivalence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first language.
    Left,
    /// The second language.
    Right,
}

/// A word that shows why a question does not hold, or one that a language was asked for.
///
/// It displays as one quoted string over characters, and as names between spaces otherwise.
/// A lone name that could be taken for several characters stands in a list, as `["send"]`.
/// Whatever could drive a terminal is escaped.
///
/// ```
/// # use lazyfa::{Language, Side};
/// let verdict = Language::pattern("a")?.equivalent_to(&Language::pattern("a|b\t")?)?;
/// let witness = verdict.witness().unwrap();
/// assert_eq!(witness.symbols(), ["b", "\t"]);
/// assert_eq!(witness.to_string(), r#""b\t""#);
/// assert_eq!(witness.side(), Some(Side::Right));
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    symbols: Vec<String>,
    kind: SymbolKind,
    pub(crate) side: Option<Side>,
    pub(crate) repeatable: Option<Range<usize>>,
}

impl Witness {
    pub(crate) fn new(symbols: Vec<String>, kind: SymbolKind) -> Self {
        Witness { symbols, kind, side: None, repeatable: None }
    }

    /// Takes a readable member of each class of `word`.
    pub(crate) fn spell(
        word: &[Class],
        partition: &Partition,
        kind: SymbolKind,
        budget: &Budget,
    ) -> Run<Self> {
        let mut samples: AHashMap<Class, String> = AHashMap::new();
        let mut symbols = Vec::new();
        budget.grow(&mut symbols, word.len())?;
        for (at, &class) in (1usize..).zip(word) {
            let known = samples.len();
            symbols.push(samples.entry(class).or_insert_with(|| partition.sample(class)).clone());
            // A sample can cost a pass over the alphabet. A short word is worth finishing at any rate.
            if at % 4096 == 0 || (known >= 16 && samples.len() > known) {
                budget.check()?;
            }
        }
        Ok(Witness::new(symbols, kind))
    }

    /// One string for each symbol: its name, its character, or the true variables of a bit
    /// vector, as `{a4,a5}`. A byte is the character with its value.
    pub fn symbols(&self) -> &[String] {
        &self.symbols
    }

    /// What its symbols are.
    pub fn kind(&self) -> AlphabetKind {
        AlphabetKind::of(self.kind)
    }

    /// The symbols joined with nothing between them: over characters, the word itself.
    pub fn text(&self) -> String {
        self.symbols.concat()
    }

    /// Over bytes, the word itself. Otherwise its UTF-8, if each symbol is one character.
    ///
    /// ```
    /// let verdict = lazyfa::ReadOptions::new().bytes(true).pattern(r"a\xFF")?.is_empty()?;
    /// assert_eq!(verdict.witness().unwrap().bytes().unwrap(), b"a\xFF");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn bytes(&self) -> Option<Vec<u8>> {
        let characters = self.symbols.iter().map(|symbol| symbol.parse::<char>().ok());
        match self.kind {
            SymbolKind::Characters(Domain::Bytes) => characters.map(|c| c?.try_into().ok()).collect(),
            _ => characters.collect::<Option<String>>().map(String::into_bytes),
        }
    }

    /// Over characters or bytes, their codes. Over names, the numbers that they are, as
    /// [`Builder::integer_edge`](crate::Builder::integer_edge) takes them, or `None` if one is no number.
    pub fn integers(&self) -> Option<Vec<u32>> {
        let integer = |symbol: &String| match self.kind {
            SymbolKind::Characters(_) => symbol.chars().next().map(u32::from),
            _ => numeral(symbol),
        };
        self.symbols.iter().map(integer).collect()
    }

    /// For an equivalence, the language that has the word.
    pub fn side(&self) -> Option<Side> {
        self.side
    }

    /// For a question about finiteness, the positions among [`symbols`](Self::symbols) of a part
    /// that is not empty. The word stays a witness if that part is dropped or repeated.
    pub fn repeatable(&self) -> Option<Range<usize>> {
        self.repeatable.clone()
    }

    /// The word of the symbols at `positions`, such as the [`repeatable`](Self::repeatable) ones. It
    /// panics if they are not all among its symbols.
    pub fn part(&self, positions: Range<usize>) -> Self {
        Witness::new(self.symbols[positions].to_vec(), self.kind)
    }
}

/// A text of this kind of symbols, which displays between quotes and cannot drive a terminal.
pub(crate) struct Quoted<'a>(pub(crate) &'a str, pub(crate) SymbolKind);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Quoted(text, kind) = *self;
        f.write_char('"')?;
        for c in text.chars() {
            if kind == SymbolKind::Characters(Domain::Bytes) && !c.is_ascii() {
                write!(f, "\\x{:02X}", u32::from(c))
            } else if is_printable(c) && !matches!(c, '"' | '\\') {
                f.write_char(c)
            } else {
                write!(f, "{}", c.escape_debug())
            }?;
        }
        f.write_char('"')
    }
}

/// Whether `name` reads back as itself without quotes.
fn is_plain(name: &str) -> bool {
    let plain = |c: char| is_printable(c) && !c.is_whitespace() && !matches!(c, '"' | '\\');
    !name.is_empty() && !name.starts_with('[') && name.chars().all(plain)
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.kind, &self.symbols[..]) {
            (SymbolKind::Characters(_), _) | (_, []) => Quoted(&self.text(), self.kind).fmt(f),
            (kind, [name]) if !is_plain(name) || kind == SymbolKind::Names && name.chars().count() > 1 => {
                f.write_char('[')?;
                Quoted(name, self.kind).fmt(f)?;
                f.write_char(']')
            }
            (_, names) => names.iter().enumerate().try_for_each(|(at, name)| {
                f.write_str(if at == 0 { "" } else { " " })?;
                if is_plain(name) { f.write_str(name) } else { Quoted(name, self.kind).fmt(f) }
            }),
        }
    }
}
