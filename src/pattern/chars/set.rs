//! Sets of code points, surrogates included, and those that Unicode names.

use std::ops::{BitAnd, BitOr, Not, Sub};
use std::sync::LazyLock;

use ahash::AHashMap;
use parking_lot::Mutex;
use regex_syntax::hir::{Class, HirKind};

use super::revisions::REVISIONS;
use crate::alphabet::Range;

/// The major version of Unicode that an engine knows.
pub(in crate::pattern) type Version = u8;

/// That of the tables in `regex-syntax`.
pub(in crate::pattern) const LATEST: Version = 16;

/// Ascending ranges of which no two touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CharSet(Vec<Range>);

impl CharSet {
    const LAST: u32 = char::MAX as u32;

    pub(in crate::pattern) fn all() -> Self {
        CharSet(vec![(0, Self::LAST)])
    }

    pub(in crate::pattern) fn one(code: u32) -> Self {
        CharSet(vec![(code, code)])
    }

    /// The members of `ranges`, which may be in any order.
    pub(crate) fn of(ranges: impl IntoIterator<Item = Range>) -> Self {
        let mut ranges = Vec::from_iter(ranges);
        // This sort merges runs, and most sets are made of two.
        ranges.sort();
        ranges.dedup_by(|next, kept| (next.0 <= kept.1 + 1).then(|| kept.1 = kept.1.max(next.1)).is_some());
        CharSet(ranges)
    }

    /// The set that `members` are between the brackets of a pattern of the `regex` crate. The
    /// characters that came after `version` count as unassigned.
    pub(in crate::pattern) fn named(members: &str, version: Version) -> Option<Self> {
        /// An unassigned code point, and the most sets that are kept.
        const UNASSIGNED: u32 = 0x378;
        const KEPT: usize = 256;
        static KNOWN: LazyLock<Mutex<AHashMap<(String, Version), CharSet>>> = LazyLock::new(Mutex::default);
        let key = (members.to_owned(), version);
        if let Some(known) = KNOWN.lock().get(&key) {
            return Some(known.clone());
        }
        let mut set = Self::parsed(&Self::revised(members, version)?)?;
        if version < LATEST && members.contains(r"\p") {
            let older = Self::named(&format!(r"\p{{age={version}.0}}"), LATEST)?;
            set = if set.contains(UNASSIGNED) { set | !older } else { set & older };
            // A script that came later has no name yet.
            if set.0.is_empty() && members.contains("{sc=") {
                return None;
            }
        }
        let mut known = KNOWN.lock();
        if known.len() < KEPT {
            known.insert(key, set.clone());
        }
        Some(set)
    }

    fn parsed(members: &str) -> Option<Self> {
        Some(match regex_syntax::parse(&format!("[{members}]")).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => {
                Self::of(class.iter().map(|x| (x.start().into(), x.end().into())))
            }
            HirKind::Literal(only) => Self::one(str::from_utf8(&only.0).ok()?.chars().next()?.into()),
            _ => Self::default(),
        })
    }

    /// `members` with each `\p{...}` as it was in `version`. A property has many names, so it is known by
    /// its set.
    fn revised(members: &str, version: Version) -> Option<String> {
        static SETS: LazyLock<Vec<Option<CharSet>>> = LazyLock::new(|| {
            REVISIONS.iter().map(|row| CharSet::parsed(&format!(r"\p{{{}}}", row.1))).collect()
        });
        let mut pieces = members.split(r"\p{");
        let mut text = pieces.next()?.to_owned();
        for piece in pieces {
            let (name, rest) = piece.split_once('}')?;
            let mut class = format!(r"\p{{{name}}}");
            if version < LATEST {
                let latest = Self::parsed(&class);
                for (row, _) in
                    REVISIONS.iter().zip(&*SETS).filter(|(row, set)| version <= row.0 && **set == latest)
                {
                    class += &format!(r"~~[\x{{{}}}]", row.2.replace(' ', r"}\x{").replace('-', r"}-\x{"));
                }
            }
            text += &format!("[{class}]{rest}");
        }
        Some(text)
    }

    /// As [`named`](Self::named), for `members` out of this crate's own tables.
    pub(in crate::pattern) fn listed(members: &str, version: Version) -> Self {
        Self::named(members, version).expect("the tables hold well-formed classes")
    }

    pub(crate) fn ranges(&self) -> &[Range] {
        &self.0
    }

    pub(in crate::pattern) fn codes(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub(in crate::pattern) fn contains(&self, code: u32) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 < code)).is_some_and(|range| range.0 <= code)
    }

    /// Its members within `range`.
    pub(in crate::pattern) fn clipped(ranges: &[Range], (low, high): Range) -> Self {
        let clip = |&(first, last): &Range| Some((first.max(low), last.min(high))).filter(|(a, b)| a <= b);
        CharSet(ranges.iter().filter_map(clip).collect())
    }
}

impl BitOr for CharSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::of(self.0.into_iter().chain(other.0))
    }
}

impl Not for CharSet {
    type Output = Self;

    fn not(self) -> Self {
        let firsts = [0].into_iter().chain(self.0.iter().map(|range| range.1 + 1));
        let ends = self.0.iter().map(|range| range.0).chain([Self::LAST + 1]);
        CharSet(
            firsts
                .zip(ends)
                .filter(|(first, end)| first < end)
                .map(|(first, end)| (first, end - 1))
                .collect(),
        )
    }
}

impl BitAnd for CharSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self - !other
    }
}

impl Sub for CharSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        !(!self | other)
    }
}
