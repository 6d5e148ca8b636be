//! The words of a finite language, as callers see them.

use std::sync::Arc;

use crate::alphabet::{Members, Partition, Speller};
use crate::cofinite::Listed;

/// The words of a finite language. They are held as a minimal automaton, so there can be far more
/// of them than would fit in memory.
///
/// ```
/// use lazyfa::Language;
///
/// // What the star of a cofinite language lacks: "ab" is "a" followed by "b".
/// let lacking = Language::except(["ab", "b", "c"])?.union(&Language::words(["b"])?).star().complement();
/// let list = lacking.list()?;
/// assert_eq!(list.count(), Some(1));
/// assert_eq!(list.iter().collect::<Vec<_>>(), [["c"]]);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WordList {
    pub(crate) words: Listed,
    pub(crate) partition: Arc<Partition>,
    /// Whether its characters stand for bytes.
    pub(crate) bytes: bool,
    pub(crate) count: Option<u128>,
}

impl WordList {
    /// The number of words, or `None` if it is too large for the type. [`Language::count`](crate::Language::count)
    /// has no such bound.
    pub fn count(&self) -> Option<u128> {
        self.count
    }

    /// Each word once, after its prefixes, as [`Witness::symbols`](crate::Witness::symbols) would
    /// give it. Over all characters or all bytes, the words are sorted by code.
    pub fn iter(&self) -> impl Iterator<Item = Vec<String>> {
        self.words.spelled(Speller::new(self.partition.clone()))
    }

    /// A symbol of one of the words that a line of text cannot hold.
    pub(super) fn symbol_that_is_no_character(&self) -> Option<String> {
        let is_character = |symbol: &str| symbol.parse::<char>().is_ok();
        self.words.used_classes().find_map(|class| match self.partition.members(&[class]) {
            Members::Names(names) => names.into_iter().find(|name| !is_character(name)).map(str::to_owned),
            Members::Ranges(_) => None,
            Members::Guard(_) => Some(self.partition.sample(class)),
        })
    }
}
