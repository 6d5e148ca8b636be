//! The options of a pattern, which letters set before it, after it or within it.

use std::ops::BitOr;

/// A set of options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags(u32);

impl Flags {
    pub(crate) const NONE: Flags = Flags(0);
    pub(crate) const IGNORE_CASE: Flags = Flags(1);
    pub(crate) const MULTI_LINE: Flags = Flags(1 << 1);
    pub(crate) const DOT_ALL: Flags = Flags(1 << 2);
    pub(crate) const IGNORE_SPACE: Flags = Flags(1 << 3);
    /// Blanks are ignored in classes too.
    pub(super) const LOOSE_CLASSES: Flags = Flags(1 << 4);
    pub(crate) const UNGREEDY: Flags = Flags(1 << 5);
    /// Only a group with a name captures.
    pub(super) const NO_CAPTURE: Flags = Flags(1 << 6);
    pub(super) const DUPLICATE_NAMES: Flags = Flags(1 << 7);
    /// The match starts where the text does.
    pub(crate) const ANCHORED: Flags = Flags(1 << 8);
    /// Unless there are several lines, `$` does not match before a last line feed.
    pub(crate) const DOLLAR_END_ONLY: Flags = Flags(1 << 9);
    /// Classes such as `\w`, and case, reach beyond ASCII.
    pub(super) const WIDE_CLASSES: Flags = Flags(1 << 10);
    pub(super) const WIDE_CASE: Flags = Flags(1 << 11);
    /// Only a line feed ends a line.
    pub(super) const UNIX_LINES: Flags = Flags(1 << 12);
    /// JavaScript reads code points by its strict grammar, and a rule over bytes reads UTF-8.
    pub(super) const CODE_POINTS: Flags = Flags(1 << 13);
    /// Classes have JavaScript's operators and strings.
    pub(super) const CLASS_SETS: Flags = Flags(1 << 14);
    /// A glob knows slashes and braces.
    pub(super) const PATHS: Flags = Flags(1 << 15);
    /// It changes no match, but shows that a rule's `u` may not be PHP's.
    pub(crate) const GLOBAL: Flags = Flags(1 << 16);
    /// Python's `u`, which is the default but excludes `a`.
    pub(super) const SAYS_UNICODE: Flags = Flags(1 << 17);

    pub(super) const WIDE: Flags = Self::WIDE_CLASSES.and(Self::WIDE_CASE);
    /// PHP's `u`, in a rule over bytes.
    pub(crate) const UTF8: Flags = Self::WIDE.and(Self::CODE_POINTS);

    pub(super) const fn and(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }

    pub(crate) fn has(self, flags: Flags) -> bool {
        self.0 & flags.0 == flags.0
    }

    pub(super) fn with(self, flags: Flags, value: bool) -> Flags {
        Flags(if value { self.0 | flags.0 } else { self.0 & !flags.0 })
    }
}

impl BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        self.and(other)
    }
}
