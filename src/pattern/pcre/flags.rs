//! The options of a pattern, which letters set after it or within it.

use super::bytes::Set;

/// The options that bear on which texts match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags {
    pub(crate) ignore_case: bool,
    pub(crate) multi_line: bool,
    pub(crate) dot_all: bool,
    pub(crate) ignore_space: bool,
    /// The match starts where the text does.
    pub(crate) anchored: bool,
    /// Without `multi_line`, `$` does not match before a last line feed.
    pub(crate) dollar_end_only: bool,
    /// The pattern and the text are UTF-8, and classes and case are those of Unicode.
    pub(crate) unicode: bool,
    /// It changes no match, but shows that `unicode` may not be PHP's flag.
    pub(crate) global: bool,
}

impl Flags {
    /// The flag that one of Perl's letters stands for.
    pub(crate) fn named(&mut self, letter: u8) -> Option<&mut bool> {
        match letter {
            b'i' => Some(&mut self.ignore_case),
            b'm' => Some(&mut self.multi_line),
            b's' => Some(&mut self.dot_all),
            b'x' => Some(&mut self.ignore_space),
            _ => None,
        }
    }

    /// All that the literal members of `set` match.
    pub(super) fn cased(self, set: Set) -> Set {
        if self.ignore_case { set.folded(self.unicode) } else { set }
    }
}
