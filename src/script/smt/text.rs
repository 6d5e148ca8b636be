//! The characters of the theory of strings: all code points up to U+2FFFF, surrogates among them.
//!
//! Languages are over Unicode scalar values. There the surrogates stand just above the theory's last
//! character, and all higher values are further names for that one. So each scalar value means exactly
//! one character, and a complement needs no restriction to the theory's alphabet.

use std::fmt::Write;

use crate::alphabet::Range;
use crate::pattern::CharSet;

pub(super) const LAST: u32 = 0x2FFFF;

const SURROGATES: Range = (0xD800, 0xDFFF);

/// How far the surrogates are moved.
const SHIFT: u32 = LAST + 1 - SURROGATES.0;

/// `ranges` in ascending order, with no two that touch.
pub(super) fn united(ranges: Vec<Range>) -> Vec<Range> {
    CharSet::of(ranges).ranges().to_vec()
}

/// The characters outside the ascending `ranges`.
pub(super) fn others(ranges: &[Range]) -> Vec<Range> {
    (CharSet::of([(0, LAST)]) - CharSet::of(ranges.iter().copied())).ranges().to_vec()
}

/// A character of the ascending `ranges`: a letter, a digit or another printable one, if they have one.
pub(super) fn readable(ranges: &[Range]) -> u32 {
    let within = |(low, high): (char, char)| {
        let range = ranges.get(ranges.partition_point(|range| range.1 < low.into()))?;
        Some(range.0.max(low.into())).filter(|&code| code <= high.into())
    };
    [('a', 'z'), ('A', 'Z'), ('0', '9'), (' ', '~')].into_iter().find_map(within).unwrap_or(ranges[0].0)
}

/// The scalar values that stand for these characters.
pub(super) fn scalars(ranges: &[Range]) -> Vec<Range> {
    let (low, high) = SURROGATES;
    let pieces = ranges.iter().flat_map(|&(first, last)| {
        [
            (first, last.min(low - 1)),
            (first.max(high + 1), last),
            (first.max(low) + SHIFT, last.min(high) + SHIFT),
            (high + SHIFT + 1, if last == LAST { char::MAX.into() } else { 0 }),
        ]
    });
    united(pieces.filter(|(first, last)| first <= last).collect())
}

/// The character that `scalar` stands for.
pub(super) fn character(scalar: char) -> u32 {
    match u32::from(scalar) {
        code if code <= LAST => code,
        code if code <= SURROGATES.1 + SHIFT => code - SHIFT,
        _ => LAST,
    }
}

/// The character that one to five hexadecimal digits number.
pub(super) fn numbered(digits: &str) -> Option<u32> {
    let is_hex = digits.len() <= 5 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u32::from_str_radix(digits, 16).ok().filter(|&code| is_hex && code <= LAST)
}

/// The character of the escape that `text` begins with, and the rest. Any other backslash is itself.
fn escape(text: &str) -> Option<(u32, &str)> {
    let text = text.strip_prefix("\\u")?;
    let (digits, rest) = match text.strip_prefix('{') {
        Some(text) => {
            let end = text.bytes().take(6).position(|byte| byte == b'}')?;
            (&text[..end], &text[end + 1..])
        }
        None => text.split_at_checked(4)?,
    };
    Some((numbered(digits)?, rest))
}

/// The characters of a literal with this content, unless the theory lacks one of them.
pub(super) fn decode(mut content: &str) -> Option<Vec<u32>> {
    let mut codes = Vec::with_capacity(content.len());
    while let Some(first) = content.chars().next() {
        let code;
        (code, content) = escape(content).unwrap_or((first.into(), &content[first.len_utf8()..]));
        codes.push((code <= LAST).then_some(code)?);
    }
    Some(codes)
}

/// The literal for these characters, in printable ASCII.
pub(super) fn literal(codes: impl IntoIterator<Item = u32>) -> String {
    let mut text = String::from('"');
    for code in codes {
        match char::from_u32(code) {
            Some('"') => text.push_str("\"\""),
            Some(plain @ ' '..='~') if plain != '\\' => text.push(plain),
            _ => _ = write!(text, "\\u{{{code:x}}}"),
        }
    }
    text + "\""
}
