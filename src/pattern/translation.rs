//! A pattern of any dialect as an expression, with all that it takes to make its automaton.

use ahash::AHashMap;

use super::encoding::Encoding;
use super::expr::{Expr, Shape};
use super::sets::Sets;
use crate::alphabet::Domain;

/// How a pattern is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PatternOptions {
    /// Words are made of bytes, and Rust's flag `u` is off until the pattern sets it.
    pub(crate) bytes: bool,
    /// The pattern may match anywhere in a word, instead of the whole of it.
    pub(crate) search: bool,
}

impl PatternOptions {
    pub(super) fn domain(self) -> Domain {
        if self.bytes { Domain::Bytes } else { Domain::Unicode }
    }
}

#[derive(Debug)]
pub(crate) struct Translation {
    pub(super) expr: Expr,
    pub(super) sets: Sets,
    pub(super) options: PatternOptions,
    pub(super) encoding: Encoding,
}

/// Translations under the operators that an expression lacks, which only Lucene has.
#[derive(Debug)]
pub(crate) enum Combined {
    One(Box<Translation>),
    Not(Box<Combined>),
    Repeat(Box<Combined>, u64, u64),
    All(Vec<Combined>),
    Either(Vec<Combined>),
    Sequence(Vec<Combined>),
}

impl From<Translation> for Combined {
    fn from(translation: Translation) -> Self {
        Combined::One(Box::new(translation))
    }
}

impl Combined {
    /// The union of `patterns`. Those that are plain and alike become one expression, so that they
    /// share the loops of a search and what they begin or end with.
    pub(crate) fn union(patterns: Vec<Combined>) -> Combined {
        let (mut others, mut numbers, mut groups) = (Vec::new(), AHashMap::new(), Vec::new());
        for pattern in patterns {
            match pattern {
                Combined::One(own)
                    if own.sets.bodies.is_empty() && own.expr.size() <= 128 + 2 * own.expr.counted_size() =>
                {
                    let Translation { expr, sets, options, encoding } = *own;
                    let number =
                        *numbers.entry((options, encoding, sets.members.clone())).or_insert(groups.len());
                    if number == groups.len() {
                        let mut shared = Sets::default();
                        shared.members = sets.members.clone();
                        groups.push((Vec::new(), shared, options, encoding));
                    }
                    let (branches, shared, ..) = &mut groups[number];
                    branches.push(shared.import(&expr, &sets));
                }
                other => others.push(other),
            }
        }
        let merged = groups.into_iter().map(|(branches, sets, options, encoding)| {
            Translation { expr: Expr::either(branches), sets, options, encoding }.into()
        });
        Combined::Either(merged.chain(others).collect())
    }

    /// Texts of which every word has one, up to the case of ASCII, as bytes or UTF-8 in lower case.
    pub(crate) fn required_texts(&self) -> Option<Vec<Vec<u8>>> {
        let Combined::One(only) = self else { return None };
        only.required_in(&only.expr)
    }
}

impl Translation {
    /// An expression whose sets are symbols of the word.
    pub(crate) fn new(expr: Expr, sets: Sets, options: PatternOptions) -> Self {
        Translation { expr, sets, options, encoding: Encoding::Plain }
    }

    fn required_in(&self, expr: &Expr) -> Option<Vec<Vec<u8>>> {
        match &expr.shape {
            _ if expr.nullable => None,
            Shape::Set(_) => Some(vec![self.text_of(expr)?]),
            Shape::Assert(_) | Shape::Look(_) => None,
            Shape::Repeat { body, .. } => self.required_in(body),
            Shape::Either(branches) => Some(
                branches.iter().map(|branch| self.required_in(branch)).collect::<Option<Vec<_>>>()?.concat(),
            ),
            Shape::Sequence(parts) => {
                let texts = Vec::from_iter(parts.iter().map(|part| self.text_of(part)));
                let runs = texts.split(Option::is_none).filter(|run| !run.is_empty());
                let runs = runs.map(|run| vec![run.iter().flatten().flatten().copied().collect()]);
                let inner = parts.iter().zip(&texts).filter(|(_, text)| text.is_none());
                let candidates = runs.chain(inner.filter_map(|(part, _)| self.required_in(part)));
                candidates.max_by_key(|texts: &Vec<Vec<u8>>| texts.iter().map(Vec::len).min())
            }
        }
    }

    /// The text of an expression that is one symbol, up to the case of ASCII.
    fn text_of(&self, expr: &Expr) -> Option<Vec<u8>> {
        let Shape::Set(set) = expr.shape else { return None };
        let code = match self.sets.ranges[set as usize][..] {
            [(first, last)] if first == last && first < 0xD800 => first,
            [(upper @ 0x41..=0x5A, same), lower] if upper == same && lower == (upper + 32, upper + 32) => {
                upper
            }
            _ => return None,
        };
        let symbol = char::from_u32(code)?.to_ascii_lowercase();
        Some(if self.options.bytes { vec![symbol.try_into().ok()?] } else { symbol.to_string().into_bytes() })
    }
}
