//! From a class to a symbol that people can read, and from a symbol's text to its class.

use super::partition::{Members, Partition, Symbols, name_order};
use super::{Class, OTHER, Range};
use crate::error::is_printable;

/// The character that a named symbol stands for: its only one or, with `codes`, the one that a
/// numeric name numbers.
pub(super) fn code_of(name: &str, codes: bool) -> Option<u32> {
    if codes && !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit()) {
        return name.parse().ok();
    }
    let mut characters = name.chars();
    characters.next().filter(|_| characters.next().is_none()).map(u32::from)
}

/// The bit vector in which exactly these variables are true.
pub(super) fn bit_vector<'a>(holding: impl Iterator<Item = &'a str>) -> String {
    format!("{{{}}}", Vec::from_iter(holding).join(","))
}

/// The true variables of a bit vector written as `{a4,a5}`.
fn true_variables(symbol: &str) -> Option<Vec<&str>> {
    let list = symbol.strip_prefix('{')?.strip_suffix('}')?;
    Some(list.split(',').map(str::trim).filter(|name| !name.is_empty()).collect())
}

/// A letter or digit if `ranges` has one, else anything visible, else its first character.
fn readable(ranges: &[Range]) -> char {
    const PREFERRED: [Range; 5] = [(0x61, 0x7A), (0x41, 0x5A), (0x30, 0x39), (0x21, 0x7E), (0x20, 0x20)];
    let within = |&(from, to): &Range| {
        let range = ranges.iter().find(|&&(first, last)| first <= to && from <= last)?;
        char::from_u32(range.0.max(from))
    };
    let some = || {
        let heads = ranges.iter().flat_map(|&(first, last)| (first..=last).take(128));
        heads.filter_map(char::from_u32)
    };
    (PREFERRED.iter().find_map(within))
        .or_else(|| some().find(|&c| c.is_alphanumeric() && is_printable(c)))
        .or_else(|| some().find(|&c| is_printable(c)))
        .or_else(|| some().next())
        .unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl Partition {
    /// A readable member of `class`: its name, its character, or the true variables in braces.
    pub(crate) fn sample(&self, class: Class) -> String {
        if let Symbols::Bits { variables, diagram } = &self.symbols {
            return bit_vector(diagram.sample(class).iter().rev().map(|&at| &*variables[at]));
        }
        match self.members(&[class]) {
            Members::Names(names) => {
                let plain = names.iter().find(|name| name.chars().all(char::is_alphanumeric));
                plain.or(names.first()).map_or_else(String::new, |&name| name.to_owned())
            }
            Members::Ranges(ranges) => readable(&ranges).to_string(),
            Members::Guard(_) => unreachable!("guards were sampled above"),
        }
    }

    /// Each of `members` in turn, written as [`sample`](Self::sample) writes it.
    pub(crate) fn spell<'a>(&'a self, members: Members<'a>) -> Box<dyn Iterator<Item = String> + 'a> {
        match members {
            Members::Names(names) => Box::new(names.into_iter().map(str::to_owned)),
            Members::Ranges(ranges) => {
                let codes = ranges.into_iter().flat_map(|(first, last)| first..=last);
                Box::new(codes.filter_map(char::from_u32).map(String::from))
            }
            Members::Guard(guard) => {
                Box::new(guard.into_sat_valuations().map(|bits| self.vector(bits.into_vector())))
            }
        }
    }

    /// The class of the character `c`. With `codes`, a numeric name stands for the character
    /// that it numbers.
    pub(crate) fn class_of_char(&self, c: char, codes: bool) -> Option<Class> {
        match &self.symbols {
            Symbols::Names { names, classes, .. } if codes => {
                let position = names.iter().position(|name| code_of(name, true) == Some(c.into()));
                position.map(|at| classes[at]).or_else(|| self.class_of_name(OTHER))
            }
            _ => self.class_of(c.encode_utf8(&mut [0; 4]), false),
        }
    }

    /// The class of exactly this name.
    pub(super) fn class_of_name(&self, name: &str) -> Option<Class> {
        let Symbols::Names { names, classes, .. } = &self.symbols else { return None };
        names.binary_search_by(|known| name_order(known, name)).ok().map(|at| classes[at])
    }

    /// Whether it has a class for the symbols that it does not name.
    pub(crate) fn reads_other(&self) -> bool {
        self.class_of_name(OTHER).is_some()
    }

    /// The class of a symbol written as [`sample`](Self::sample) writes it. A variable that the
    /// partition does not know has no bearing on the class.
    pub(crate) fn class_of(&self, symbol: &str, codes: bool) -> Option<Class> {
        match &self.symbols {
            Symbols::Names { .. } => self.class_of_name(symbol).or_else(|| {
                let other = self.class_of_name(OTHER)?;
                symbol.parse().ok().filter(|_| codes).map_or(Some(other), |c| self.class_of_char(c, true))
            }),
            Symbols::Ranges { .. } => self.class_of_code(code_of(symbol, codes)?),
            Symbols::Bits { variables, diagram } => {
                let holding = true_variables(symbol)?;
                Some(diagram.classify(|variable| holding.contains(&&*variables[variable])))
            }
        }
    }
}
