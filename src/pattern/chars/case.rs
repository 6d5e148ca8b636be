//! Which characters an engine takes for one another when it ignores case.

use std::sync::OnceLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::set::{CharSet, LATEST};

/// Two characters are alike if they have the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::pattern) enum Case {
    Ascii,
    /// Unicode's simple case folding, in the latest version and in version 14.
    Simple,
    Simple14,
    /// The upper case of the lower case, which may have several characters.
    Python,
    /// The lower case, by which Python compares a backreference.
    Lower,
    /// The lower case of the upper case.
    Java,
    /// The upper case, unless it leaves one code unit or enters ASCII.
    JavaScript,
}

fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

fn upper(c: char) -> char {
    let mut upper = c.to_uppercase();
    match c as u32 {
        // The full upper case of these has two letters, but they also have a simple one.
        code @ (0x1F80..0x1F88 | 0x1F90..0x1F98 | 0x1FA0..0x1FA8) => char::from_u32(code + 8),
        code @ (0x1FB3 | 0x1FC3 | 0x1FF3) => char::from_u32(code + 9),
        _ if upper.len() == 1 => upper.next(),
        _ => None,
    }
    .unwrap_or(c)
}

impl Case {
    fn key(self, c: char) -> [char; 3] {
        let one = match self {
            Case::Ascii => c.to_ascii_lowercase(),
            // These three were given their twins in version 15.1.
            Case::Simple14 if matches!(c, '\u{1FD3}' | '\u{1FE3}' | '\u{FB05}') => {
                char::from_u32(c as u32 + 0x10_0000).unwrap_or(c)
            }
            Case::Simple | Case::Simple14 => {
                let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
                class.case_fold_simple();
                class.ranges()[0].start()
            }
            Case::Python => {
                let mut upper = lower(c).to_uppercase();
                return [(); 3].map(|()| upper.next().unwrap_or_default());
            }
            Case::Lower => lower(c),
            Case::Java => lower(upper(c)),
            Case::JavaScript if c.to_uppercase().len() > 1 || c > '\u{FFFF}' => c,
            Case::JavaScript if upper(c).is_ascii() != c.is_ascii() => c,
            Case::JavaScript => upper(c),
        };
        [one, '\0', '\0']
    }

    /// Each character that is like another, ascending, with each of those.
    fn pairs(self) -> &'static [(char, char)] {
        static TABLES: [OnceLock<Vec<(char, char)>>; 7] = [const { OnceLock::new() }; 7];
        TABLES[self as usize].get_or_init(|| {
            let cased = match self {
                Case::Ascii => CharSet::of([(0x41, 0x5A), (0x61, 0x7A)]),
                Case::Simple | Case::JavaScript => CharSet::listed(r"\p{CWCM}", LATEST),
                _ => CharSet::listed(r"\p{CWCM}", if self == Case::Java { 13 } else { 14 }),
            };
            let mut keyed =
                Vec::from_iter(cased.codes().filter_map(char::from_u32).map(|c| (self.key(c), c)));
            keyed.sort_unstable();
            let mut pairs = Vec::new();
            for alike in keyed.chunk_by(|a, b| a.0 == b.0) {
                pairs.extend(
                    alike.iter().flat_map(|a| alike.iter().filter(move |b| a != *b).map(|b| (a.1, b.1))),
                );
            }
            pairs.sort_unstable();
            pairs
        })
    }

    /// `set` with all that is like one of its members. Java holds a character against a range, but
    /// not against a single one, only in its own upper and lower case.
    pub(in crate::pattern) fn folded(self, set: CharSet, is_range: bool) -> CharSet {
        let (pairs, mut added) = (self.pairs(), Vec::new());
        let counts = |other: char| {
            self != Case::Java
                || !is_range
                || [upper(other), lower(upper(other))].iter().any(|&c| set.contains(c.into()))
        };
        for &(first, last) in set.ranges() {
            let from = &pairs[pairs.partition_point(|pair| u32::from(pair.0) < first)..];
            let others = from.iter().take_while(|pair| u32::from(pair.0) <= last).map(|pair| pair.1);
            let outside = others.filter(|&other| !(first..=last).contains(&other.into()) && counts(other));
            added.extend(outside.map(|other| (other.into(), other.into())));
        }
        if added.is_empty() {
            set
        } else {
            CharSet::of(added.into_iter().chain(set.ranges().iter().copied()))
        }
    }
}
