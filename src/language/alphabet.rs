//! The symbols of one operand, as callers see them.

use std::sync::Arc;

use super::Language;
use super::expr::Expr;
use super::scanner::symbol_list;
use crate::alphabet::{Domain, Partition, SymbolKind};
use crate::error::Result;

/// The symbols of one operand. It is cheap to get and to clone.
///
/// ```
/// use lazyfa::{AlphabetKind, Language};
///
/// let ticks = Language::builder().initial(0).edge(0, "tick", 0).symbol("stop").finish()?;
/// let alphabet = ticks.alphabet().unwrap();
/// assert_eq!(alphabet.kind(), AlphabetKind::Names);
/// assert!(alphabet.names().eq(["stop", "tick"]) && !alphabet.contains("tock"));
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Alphabet(pub(crate) Arc<Partition>);

/// What the symbols of an [`Alphabet`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AlphabetKind {
    /// Named symbols.
    Names,
    /// All Unicode characters.
    Unicode,
    /// All bytes.
    Bytes,
    /// All assignments to named variables.
    Bits,
}

impl AlphabetKind {
    pub(super) fn of(kind: SymbolKind) -> Self {
        match kind {
            SymbolKind::Names => AlphabetKind::Names,
            SymbolKind::Characters(Domain::Unicode) => AlphabetKind::Unicode,
            SymbolKind::Characters(Domain::Bytes) => AlphabetKind::Bytes,
            SymbolKind::Bits => AlphabetKind::Bits,
        }
    }
}

impl Language {
    /// Its own symbols, if it is one operand. An expression has only the alphabet of a question.
    pub fn alphabet(&self) -> Option<Alphabet> {
        let Expr::Operand(operand) = self.expr() else { return None };
        Some(Alphabet(operand.partition().clone()))
    }
}

impl Alphabet {
    /// Reads symbols between commas, as [`Checker::alphabet`](crate::Checker::alphabet) takes them.
    /// A comma in double quotes or within a bit vector separates nothing.
    ///
    /// ```
    /// assert_eq!(lazyfa::Alphabet::parse_list(r#"a, ",", {x,y}"#)?, ["a", ",", "{x,y}"]);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn parse_list(text: &str) -> Result<Vec<String>> {
        symbol_list(text)
    }

    /// What its symbols are.
    pub fn kind(&self) -> AlphabetKind {
        AlphabetKind::of(self.0.kind())
    }

    /// The named symbols, or the variables of bit vectors, each once. Characters and bytes have none.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.names().iter().chain(self.0.variables().iter().rev()).map(|name| &**name)
    }

    /// Whether one of its names stands for every symbol that it does not name, as foma's
    /// `@_IDENTITY_SYMBOL_@` does.
    pub fn is_open(&self) -> bool {
        self.0.reads_other()
    }

    /// Whether it has `symbol`, written as in [`Witness::symbols`](crate::Witness::symbols).
    pub fn contains(&self, symbol: &str) -> bool {
        self.0.class_of(symbol, false).is_some()
    }

    /// The number of groups of symbols that the operand treats alike.
    pub fn class_count(&self) -> usize {
        self.0.class_count() as usize
    }
}
