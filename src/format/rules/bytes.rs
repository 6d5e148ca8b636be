//! Sets of bytes, and the classes that PCRE names. Letters and case are those of ASCII.

use std::ops::{BitOr, Not};

use crate::alphabet::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(super) const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    pub(super) fn of(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut words = [0; 4];
        bytes.into_iter().for_each(|byte| words[usize::from(byte / 64)] |= 1 << (byte % 64));
        ByteSet(words)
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

    /// The class of a backslash and `letter`, such as `\d`.
    pub(super) fn escaped(letter: u8) -> Option<Self> {
        let set = match letter.to_ascii_lowercase() {
            b'd' => Self::posix(b"digit")?,
            b's' => Self::posix(b"space")?,
            b'w' => Self::posix(b"word")?,
            b'h' => Self::of(*b"\t \xA0"),
            b'v' => Self::of(*b"\n\x0B\x0C\r\x85"),
            _ => return None,
        };
        Some(if letter.is_ascii_uppercase() { !set } else { set })
    }

    /// This set with both cases of each letter in it.
    pub(super) fn folded(mut self) -> Self {
        // The second word holds `A` to `Z` from its bit 1, and `a` to `z` 32 bits higher.
        let letters = (self.0[1] | self.0[1] >> 32) & 0x07FF_FFFE;
        self.0[1] |= letters | letters << 32;
        self
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.0.iter().zip(other.0).any(|(a, b)| a & b != 0)
    }

    pub(super) fn ranges(self) -> Vec<Range> {
        let mut ranges: Vec<Range> = Vec::new();
        for (base, mut word) in (0..).step_by(64).zip(self.0) {
            while word != 0 {
                let byte = base + word.trailing_zeros();
                word &= word - 1;
                match ranges.last_mut() {
                    Some((_, last)) if *last + 1 == byte => *last = byte,
                    _ => ranges.push((byte, byte)),
                }
            }
        }
        ranges
    }
}

impl BitOr for ByteSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        ByteSet(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

impl Not for ByteSet {
    type Output = Self;

    fn not(self) -> Self {
        ByteSet(self.0.map(|word| !word))
    }
}
