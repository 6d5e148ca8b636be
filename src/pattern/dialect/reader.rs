//! The state of the one parser for all dialects that have a table, and the leaves that it makes.

use ahash::AHashMap;

use super::flags::Flags;
use super::scanner::{Scanner, Symbols, as_char};
use super::syntax::{Escape, Syntax};
use crate::budget::Meter;
use crate::error::{Error, Result};
use crate::pattern::chars::{Case, CharSet};
use crate::pattern::sets::Sets;
use crate::pattern::tree::Node;

pub(super) struct Reader<'a> {
    pub(super) scanner: Scanner<'a>,
    pub(super) syntax: Syntax,
    pub(super) flags: Flags,
    pub(super) sets: Sets,
    /// The groups that were opened so far, and those that are still open.
    pub(super) groups: u32,
    pub(super) open: Vec<u32>,
    /// `None` for a name that several groups have.
    pub(super) names: AHashMap<String, Option<u32>>,
    /// The groups of the whole pattern and whether one has a name, which JavaScript counts ahead.
    pub(super) foreseen: (u32, bool),
    /// Whether the place is within a lookaround.
    pub(super) in_look: bool,
    /// The first place where grep has nothing to repeat, and whether a class has `[.a.]` or `[=a=]`.
    pub(super) dangles: Option<usize>,
    pub(super) collates: bool,
    /// Whether a class, as opposed to a dot, reaches beyond U+FFFF, or Java takes it to. Its search
    /// then starts at whole characters only.
    pub(super) has_astral: bool,
    /// What was spelled out before, by the address of its text and the width of its classes.
    pub(super) spelled: AHashMap<(usize, bool), Node>,
    pub(super) meter: Meter<'a>,
}

impl Reader<'_> {
    pub(super) fn fault(&self, at: usize, cause: impl Into<String>) -> Error {
        self.scanner.fault(at, cause)
    }

    pub(super) fn unsupported(&self, at: usize, what: &str) -> Error {
        self.fault(at, format!("{what} is not supported"))
    }

    /// The rule for case, if case is ignored.
    pub(super) fn case(&self) -> Option<Case> {
        let wide = usize::from(self.flags.has(Flags::WIDE_CASE));
        let case = if self.scanner.kind == Symbols::Bytes { Case::Ascii } else { self.syntax.case[wide] };
        self.flags.has(Flags::IGNORE_CASE).then_some(case)
    }

    /// All that the members of `set` match.
    pub(super) fn cased(&self, set: CharSet, is_range: bool) -> CharSet {
        match self.case() {
            Some(case) => case.folded(set, is_range),
            None => set,
        }
    }

    pub(super) fn is_wide(&self) -> bool {
        self.flags.has(Flags::WIDE_CLASSES) && self.scanner.kind != Symbols::Bytes
    }

    /// The set of one of the table's pairs of classes.
    pub(super) fn listed(&self, pair: [&str; 2]) -> CharSet {
        CharSet::listed(pair[usize::from(self.is_wide())], self.syntax.unicode)
    }

    pub(super) fn one_of(&mut self, mut set: CharSet) -> Result<Node> {
        self.meter.tick(4 * set.ranges().len())?;
        self.has_astral |=
            set.ranges().last().is_some_and(|range| range.1 > 0xFFFF || (0xD800..0xE000).contains(&range.1));
        if self.syntax.by_lines {
            set = set - CharSet::one(0x0A);
        }
        Ok(Node::Set(self.sets.intern(set.ranges())))
    }

    pub(super) fn literal(&mut self, code: u32) -> Result<Node> {
        self.one_of(self.cased(CharSet::one(code), false))
    }

    /// Passes quotation marks, and whatever the flag `x` skips if that holds here.
    pub(super) fn skip_blanks(&mut self, in_class: bool) {
        let quotes =
            |reader: &Self| matches!(reader.syntax.escape('Q'), Some(Escape::Quote(too)) if too || !in_class);
        let loose = self.flags.has(if in_class { Flags::LOOSE_CLASSES } else { Flags::IGNORE_SPACE });
        // Java has comments in classes too, where PCRE skips only spaces and tabs.
        let all = !in_class || self.syntax.letters[0].1.has(Flags::LOOSE_CLASSES);
        loop {
            let start = self.scanner.at;
            self.scanner.unquote();
            if self.scanner.sees(r"\Q") && quotes(self) {
                (self.scanner.at, self.scanner.quoting) = (self.scanner.at + 2, true);
            } else if self.scanner.sees(r"\E") && self.syntax.escape('K').is_some() {
                self.scanner.at += 2;
            } else if loose && !self.scanner.quoting {
                let blanks = if all { self.syntax.blanks } else { " \t" };
                self.scanner.take_while(usize::MAX, |c| blanks.contains(c));
                if all && self.scanner.eat("#") {
                    let ends = self.line_ends();
                    self.scanner.take_while(usize::MAX, |c| !ends.contains(c.into()));
                }
            }
            if self.scanner.at == start {
                return;
            }
        }
    }

    pub(super) fn line_ends(&self) -> CharSet {
        self.listed([if self.flags.has(Flags::UNIX_LINES) { r"\n" } else { self.syntax.line_ends }; 2])
    }

    /// Reads the name of a group, and the character that must `close` it.
    pub(super) fn name(&mut self, close: char) -> Result<String> {
        let (start, is_name) = (self.scanner.at, self.syntax.is_name);
        let name = self.scanner.take_while(usize::MAX, |c| is_name(c, false));
        match name.chars().next() {
            Some(first) if is_name(first, true) && self.scanner.next().map(as_char) == Some(close) => {
                Ok(name)
            }
            _ => Err(self.fault(start, "malformed name of a group")),
        }
    }

    /// The number of a group that a reference at `at` names or numbers. It must have been closed.
    pub(super) fn closed(&self, group: Result<u64, &str>, at: usize) -> Result<u32> {
        let number = group
            .map_or_else(|name| self.names.get(name).copied().flatten(), |number| number.try_into().ok());
        number.filter(|number| (1..=self.groups).contains(number) && !self.open.contains(number)).ok_or_else(
            || {
                self.fault(
                    at,
                    "a backreference or conditional must follow the end of the one group that it means",
                )
            },
        )
    }

    pub(super) fn reference(&self, group: Result<u64, &str>, at: usize) -> Result<Node> {
        let case = self.case().map(|case| if case == Case::Python { Case::Lower } else { case });
        Ok(Node::Reference { group: self.closed(group, at)?, case, at })
    }

    /// The number of a group, which may be counted from here with a sign.
    pub(super) fn relative(&mut self) -> Option<u64> {
        let (start, groups) = (self.scanner.at, u64::from(self.groups));
        let number = match (self.scanner.eat("-"), self.scanner.eat("+"), self.scanner.decimal()) {
            (false, false, number) => number,
            (true, false, Some(back @ 1..)) => Some((groups + 1).saturating_sub(back)),
            (false, true, Some(ahead @ 1..)) => Some(groups.saturating_add(ahead)),
            _ => None,
        };
        self.scanner.at = if number.is_some() { self.scanner.at } else { start };
        number
    }
}
