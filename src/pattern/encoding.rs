//! How the characters of a word become the symbols that an engine steps over.

use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use super::chars::CharSet;
use super::expr::Expr;
use super::sets::Sets;
use crate::alphabet::{Class, Domain, Partition, Range};
use crate::lazy::Spelling;

const BASIC: [Range; 2] = [(0, 0xD7FF), (0xE000, 0xFFFF)];
const ASTRAL: Range = (0x1_0000, char::MAX as u32);

/// The surrogates are no symbols, so they stand so much higher, where code units have no other.
const SHIFT: u32 = ASTRAL.0 - 0xD800;
const HIGH: Range = (0xD800 + SHIFT, 0xDBFF + SHIFT);
const LOW: Range = (0xDC00 + SHIFT, 0xDFFF + SHIFT);

/// The symbol after each character beyond U+FFFF, in [`Encoding::Marked`].
pub(super) const MARK: u32 = 0xDC00;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Encoding {
    /// Each symbol of the word is one step.
    #[default]
    Plain,
    /// The pattern speaks of characters, and the word is their bytes.
    Utf8,
    /// The pattern speaks of UTF-16 code units.
    Surrogates,
    /// The pattern speaks of characters, but a match or a lookbehind may begin between the two code
    /// units of one. If it `reads_halves`, each then counts as a lone surrogate.
    Marked { reads_halves: bool },
}

impl Encoding {
    /// The expression for one member of `ranges`. A lookbehind that steps `back` by characters can
    /// meet the first half of one, and anything else only the second.
    pub(super) fn one_of(self, ranges: &[Range], back: bool, sets: &mut Sets) -> Expr {
        let basic = || CharSet::clipped(ranges, BASIC[0]) | CharSet::clipped(ranges, BASIC[1]);
        match self {
            Encoding::Plain => sets.one_of(ranges),
            Encoding::Utf8 => {
                let scalars = basic() | CharSet::clipped(ranges, ASTRAL);
                let ends = |&(first, last): &Range| char::from_u32(first).zip(char::from_u32(last));
                utf8(scalars.ranges().iter().filter_map(ends), sets)
            }
            Encoding::Surrogates => {
                let halves = CharSet::clipped(ranges, (0xD800, 0xDFFF));
                let shifted =
                    CharSet::of(halves.ranges().iter().map(|&(first, last)| (first + SHIFT, last + SHIFT)));
                sets.one_of((basic() | shifted).ranges())
            }
            Encoding::Marked { reads_halves } => {
                let (half, alone) =
                    if back { ((0xD800, 0xDBFF), ASTRAL) } else { ((0xDC00, 0xDFFF), (MARK, MARK)) };
                let has_half = reads_halves && !CharSet::clipped(ranges, half).ranges().is_empty();
                let mut branches =
                    vec![sets.one_of((basic() | CharSet::of(has_half.then_some(alone))).ranges())];
                if let astral @ [_, ..] = CharSet::clipped(ranges, ASTRAL).ranges() {
                    branches.push(Expr::sequence(vec![sets.one_of(astral), sets.one_of(&[(MARK, MARK)])]));
                }
                Expr::either(branches)
            }
        }
    }

    /// The classes of characters, each with those of `symbols` that spell it, unless they are the
    /// same. The class of the [`MARK`] comes after all others.
    pub(super) fn characters(self, symbols: &Partition) -> Option<(Partition, Vec<Spelling>)> {
        let mut astral: Vec<(Range, Spelling)> = Vec::new();
        match self {
            Encoding::Plain | Encoding::Utf8 => return None,
            Encoding::Marked { .. } => {
                let mark = Some(symbols.class_count());
                astral.extend(symbols.pieces(ASTRAL).map(|(range, class)| (range, (class, mark))));
            }
            Encoding::Surrogates => {
                let code = |high: u32, low: u32| ASTRAL.0 + ((high - HIGH.0) << 10) + (low - LOW.0);
                let lows: Vec<(Range, Class)> = symbols.pieces(LOW).collect();
                for ((first, last), high) in symbols.pieces(HIGH) {
                    // With one class of second halves, a run of first halves is one run of characters.
                    let run = if lows.len() == 1 { last - first } else { 0 };
                    for start in first..=last - run {
                        let piece = |&(ends, low): &(Range, Class)| {
                            ((code(start, ends.0), code(start + run, ends.1)), (high, Some(low)))
                        };
                        astral.extend(lows.iter().map(piece));
                    }
                }
            }
        }
        let basic = BASIC
            .into_iter()
            .flat_map(|range| symbols.pieces(range))
            .map(|(range, class)| (range, (class, None)));
        Some(Partition::by_keys(Domain::Unicode, basic.chain(astral)))
    }
}

/// The expression for the UTF-8 of one character out of the ascending `ranges`.
pub(super) fn utf8(ranges: impl Iterator<Item = (char, char)>, sets: &mut Sets) -> Expr {
    let all = Vec::from_iter(ranges.flat_map(|(first, last)| Utf8Sequences::new(first, last)));
    trie(&Vec::from_iter(all.iter().map(|sequence| sequence.as_slice())), sets)
}

/// The union of ascending `sequences`, with one branch for all the bytes that have the same rest.
fn trie(sequences: &[&[Utf8Range]], sets: &mut Sets) -> Expr {
    let mut branches: Vec<(Vec<Range>, Expr)> = Vec::new();
    for group in sequences.chunk_by(|a, b| a[0] == b[0]) {
        let rests = Vec::from_iter(group.iter().map(|sequence| &sequence[1..]));
        let rest = if rests[0].is_empty() { Expr::EMPTY } else { trie(&rests, sets) };
        let first = (group[0][0].start.into(), group[0][0].end.into());
        match branches.iter_mut().find(|(_, other)| *other == rest) {
            Some((firsts, _)) => firsts.push(first),
            None => branches.push((vec![first], rest)),
        }
    }
    if branches.is_empty() {
        return sets.one_of(&[]);
    }
    let branch = |(firsts, rest)| Expr::sequence(vec![sets.one_of(CharSet::of(firsts).ranges()), rest]);
    Expr::either(branches.into_iter().map(branch).collect())
}
