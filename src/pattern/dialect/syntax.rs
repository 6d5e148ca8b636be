//! What can differ between dialects. `tables` has the values.

use regex_syntax::hir::Look as Standard;

use super::flags::Flags;
use crate::pattern::chars::properties::Lookup;
use crate::pattern::chars::{Case, Version};
use crate::pattern::tree::{Habits, Look};

#[derive(Clone, Copy)]
pub(super) struct Syntax {
    // Flags.
    pub(super) initial: Flags,
    /// What its letters other than `imsx` switch, and to which value.
    pub(super) letters: &'static [(char, Flags, bool)],
    /// The letters that can be given beside a pattern, and those that can stand in `(?...)`.
    pub(super) outer: &'static str,
    pub(super) inline: &'static str,
    pub(super) switches: Switches,
    /// What the flag `x` skips.
    pub(super) blanks: &'static str,

    // Characters. Each pair is without and with the flag that widens it.
    pub(super) unicode: Version,
    pub(super) case: [Case; 2],
    pub(super) named_case: NamedCase,
    pub(super) digit: [&'static str; 2],
    pub(super) space: [&'static str; 2],
    pub(super) word: [&'static str; 2],
    pub(super) property: Lookup,
    /// For `[:name:]`, where that is a class.
    pub(super) posix: Option<Lookup>,
    /// What a dot does not match.
    pub(super) line_ends: &'static str,
    /// Whether nothing matches a line feed, and one in the pattern parts two branches.
    pub(super) by_lines: bool,
    /// `^` and `$`, without and with the flag `m`.
    pub(super) caret: [Anchor; 2],
    pub(super) dollar: [Anchor; 2],

    // Escapes. The first row for a letter counts.
    pub(super) escapes: &'static [&'static [(char, Escape)]],
    /// Whether a character without a row stands for itself after a backslash.
    pub(super) is_literal: fn(char) -> bool,
    pub(super) engine: Engine,

    // Classes.
    pub(super) brackets: Brackets,
    /// Whether a hyphen after, and before, a class such as `\w` is a member, and no error.
    pub(super) loose_hyphen: [bool; 2],

    // Quantifiers.
    pub(super) braces: Braces,
    pub(super) most_count: u64,
    /// The most copies that nested counts may make.
    pub(super) most_copies: u64,
    /// The marks that may follow a quantifier.
    pub(super) marks: &'static str,
    /// Whether a possessive quantifier also makes each copy atomic.
    pub(super) possesses_copies: bool,
    /// Whether any quantifier but `?` does so, if it sees no choice in the copy.
    pub(super) commits_copies: bool,
    /// The quantifiers that may stand where there is nothing to repeat.
    pub(super) dangling: &'static str,
    /// Whether an anchor, a lookahead, a lookbehind and a quantified atom can be quantified.
    pub(super) repeatable: [bool; 4],
    pub(super) habits: Habits,

    // Groups.
    pub(super) groups: &'static [&'static [(&'static str, Opening)]],
    /// Whether a character may stand in a group's name, and whether it is the first.
    pub(super) is_name: fn(char, bool) -> bool,
    pub(super) lookbehind: Lookbehind,
}

/// Where `(?i)` may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Switches {
    /// At the start of the pattern. Elsewhere there is only `(?i:...)`.
    Leading,
    /// Anywhere, even with no letter.
    Anywhere,
    /// Anywhere, and a quantifier after it belongs to the atom before.
    Transparent,
}

/// What ignoring case does to a class such as `\p{Lu}` or `\W`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NamedCase {
    Nothing,
    FoldsBeforeNegating,
    FoldsAfterNegating,
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Standard(Standard),
    /// At the end, or before a line feed that is last.
    EndOfLastLine,
    /// At the start of a line, but not after a line feed that is last.
    StartOfExistingLine,
    /// Beside any of JavaScript's line ends: after one, or else before.
    AnyLineEnd(bool),
    /// A boundary of the dialect's words, over ASCII and beyond.
    Word(Standard, Standard),
    /// Python's `\B`, which does not match the empty text.
    InsideText,
    /// A pattern that says it, without and with the flag in question.
    Spelled(Flags, [&'static str; 2]),
}

#[derive(Clone, Copy)]
pub(super) enum Escape {
    Symbol(char),
    /// These classes are negated by the capital letter.
    Digit,
    Space,
    Word,
    Members(&'static str),
    Property,
    Anchor(Anchor),
    /// `\b`, which is a backspace in a class.
    BoundaryOrBackspace(Anchor),
    /// A pattern that says it. It cannot stand in a class.
    Spelled(&'static str),
    /// A code with the least and the most digits, and whether any number may stand in braces.
    Hex(usize, usize, bool),
    /// Four digits, where two such escapes can make a surrogate pair. Likewise with braces.
    Unit(bool),
    OctalInBraces,
    /// `\c` with a character for which this gives the code.
    Control(fn(u32) -> Option<u32>),
    /// `\N{...}` with a character's name.
    Name,
    /// PCRE's `\N`, `\N{U+...}`, `\g` and `\K`.
    NoLineFeed,
    Numbered,
    Nothing,
    /// `\k`, with the brackets that the name can have.
    Reference(&'static [[char; 2]]),
    /// `\Q`, and whether it also works in a class.
    Quote(bool),
    /// One byte, which is no symbol of a text of characters.
    Byte,
    Unsupported(&'static str),
}

/// Whose rules hold where a column would serve one dialect alone, as for the digits after a backslash.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Engine {
    Python,
    JavaScript,
    Java,
    Pcre,
    Re2,
    Posix,
}

/// The grammar between brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Brackets {
    /// A closing bracket that comes first is a member.
    Perl,
    /// It is not, so a class can be empty.
    JavaScript,
    /// As Perl's, with nesting and `&&`.
    Java,
    /// Without escapes.
    Posix,
}

/// What a brace is that does not begin `{n}`, `{n,}` or `{n,m}`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Braces {
    Literal,
    /// Literal, but the least count may be left out.
    OpenMinimum,
    /// Likewise, but `{}` and a second comma are errors.
    Posix,
    /// Literal, but refused where later versions of PCRE read a count.
    Ambiguous,
    Malformed,
    /// A lone `}` or `]` is malformed too.
    Reserved,
}

/// What follows an opening parenthesis.
#[derive(Clone, Copy)]
pub(super) enum Opening {
    Plain,
    /// With the character that ends the name.
    Named(char),
    Look(Look),
    Atomic,
    /// Each branch numbers its groups from the same number.
    Reset,
    Reference,
    Condition,
    /// A group by its name or, if the opening is no more than `?`, its number.
    Call,
    Fail,
    /// It stands at the start of the pattern, and sets flags.
    Option(Flags),
    Unsupported(&'static str),
}

/// The widths that a lookbehind may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lookbehind {
    Fixed,
    FixedInEachBranch,
    /// With a maximum that Java can see.
    Bounded,
    Any,
}

impl Syntax {
    pub(super) fn escape(&self, letter: char) -> Option<Escape> {
        self.escapes.iter().copied().flatten().find(|row| row.0 == letter).map(|row| row.1)
    }

    /// `flags` after `letter` was switched on or off. It must be one of the `allowed`.
    pub(super) fn switch(&self, flags: Flags, (letter, on): (char, bool), allowed: &str) -> Option<Flags> {
        const COMMON: [(char, Flags, bool); 4] = [
            ('i', Flags::IGNORE_CASE, true),
            ('m', Flags::MULTI_LINE, true),
            ('s', Flags::DOT_ALL, true),
            ('x', Flags::IGNORE_SPACE, true),
        ];
        let row =
            self.letters.iter().chain(&COMMON).find(|row| row.0 == letter && allowed.contains(letter))?;
        Some(flags.with(row.1, row.2 == on))
    }
}
