//! Sets of symbols, and the classes that PCRE names over bytes, with letters and case as in ASCII.
//!
//! A byte is the character with its value. So a complement has more than bytes in it, until
//! [`Set::bytes`] drops the rest.

use std::ops::{BitOr, Not, RangeInclusive};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::alphabet::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Set(pub(super) ClassUnicode);

impl Set {
    pub(super) fn all() -> Self {
        Self::spanning(['\0'..=char::MAX])
    }

    pub(super) fn of(members: impl IntoIterator<Item = impl Into<char>>) -> Self {
        Self::spanning(members.into_iter().map(Into::into).map(|member| member..=member))
    }

    pub(super) fn spanning(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Self {
        Set(ClassUnicode::new(ranges.into_iter().map(|x| ClassUnicodeRange::new(*x.start(), *x.end()))))
    }

    fn matching(test: fn(&u8) -> bool) -> Self {
        Self::of((0..=u8::MAX).filter(test))
    }

    /// The class of `[:name:]`.
    pub(super) fn posix(name: &[u8]) -> Option<Self> {
        Some(Self::matching(match name {
            b"alnum" => u8::is_ascii_alphanumeric,
            b"alpha" => u8::is_ascii_alphabetic,
            b"ascii" => u8::is_ascii,
            b"blank" => |byte| matches!(byte, b' ' | b'\t'),
            b"cntrl" => u8::is_ascii_control,
            b"digit" => u8::is_ascii_digit,
            b"graph" => u8::is_ascii_graphic,
            b"lower" => u8::is_ascii_lowercase,
            b"print" => |byte| matches!(byte, b' '..=b'~'),
            b"punct" => u8::is_ascii_punctuation,
            b"space" => |byte| matches!(byte, b' ' | b'\t'..=b'\r'),
            b"upper" => u8::is_ascii_uppercase,
            b"word" => |&byte| byte.is_ascii_alphanumeric() || byte == b'_',
            b"xdigit" => u8::is_ascii_hexdigit,
            _ => return None,
        }))
    }

    /// The class of a backslash and a small `letter`, such as `\d`.
    pub(super) fn escaped(letter: u8) -> Option<Self> {
        match letter {
            b'd' => Self::posix(b"digit"),
            b's' => Self::posix(b"space"),
            b'w' => Self::posix(b"word"),
            b'h' => Some(Self::of(*b"\t \xA0")),
            b'v' => Some(Self::of(*b"\n\x0B\x0C\r\x85")),
            _ => None,
        }
    }

    /// This set with every case of each letter in it: of those of ASCII, or of all with `unicode`.
    pub(super) fn folded(mut self, unicode: bool) -> Self {
        if unicode {
            self.0.case_fold_simple();
            return self;
        }
        let ascii = self.0.iter().flat_map(|range| range.start()..=range.end().min('z'));
        Self::of(ascii.filter(char::is_ascii_alphabetic).map(|letter| letter as u8 ^ 0x20)) | self
    }

    pub(super) fn meets(mut self, other: &Self) -> bool {
        self.0.intersect(&other.0);
        !self.0.ranges().is_empty()
    }

    pub(super) fn bytes(mut self) -> Self {
        if self.0.ranges().last().is_some_and(|range| range.end() > '\u{FF}') {
            self.0.intersect(&Self::spanning(['\0'..='\u{FF}']).0);
        }
        self
    }

    pub(super) fn ranges(&self) -> Vec<Range> {
        self.0.iter().map(|range| (range.start().into(), range.end().into())).collect()
    }
}

impl BitOr for Set {
    type Output = Self;

    fn bitor(mut self, other: Self) -> Self {
        self.0.union(&other.0);
        self
    }
}

impl Not for Set {
    type Output = Self;

    fn not(self) -> Self {
        let mut rest = Self::all();
        rest.0.difference(&self.0);
        rest
    }
}
