//! What stands between brackets.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::escapes::Meaning;
use super::flags::Flags;
use super::reader::Reader;
use super::scanner::as_char;
use super::syntax::{Brackets, Engine};
use crate::alphabet::Range;
use crate::error::Result;
use crate::pattern::chars::{Case, CharSet};
use crate::pattern::limits::check_depth;
use crate::pattern::tree::Node;
use crate::util::with_room;

/// The members of a class: the single ones and the ranges, which case widens, and the rest.
#[derive(Default)]
struct Members([Vec<Range>; 3]);

/// A class under JavaScript's flag `v`, which can also hold strings of other lengths than one.
#[derive(Default)]
struct Strings {
    single: CharSet,
    others: BTreeSet<Vec<u32>>,
    /// Whether the grammar takes it to have some, and so forbids negating it.
    may_have_others: bool,
}

impl Reader<'_> {
    /// Reads a class whose opening bracket has been passed.
    pub(super) fn class(&mut self) -> Result<Node> {
        let opening = self.scanner.at - 1;
        if self.flags.has(Flags::CLASS_SETS) {
            let Strings { single, others, .. } = self.set_expression(0)?;
            // Longer strings are tried first.
            let (mut branches, mut others) = (Vec::new(), Vec::from_iter(others));
            others.sort_by_key(|string| Reverse(string.len()));
            for string in &others {
                branches.push(Node::Sequence(
                    string.iter().map(|&code| self.literal(code)).collect::<Result<_>>()?,
                ));
            }
            branches.insert(others.partition_point(|string| !string.is_empty()), self.one_of(single)?);
            return Ok(Node::joined(Node::Either, branches));
        }
        let is_bare = |(mark, name): (char, String)| match self.syntax.engine {
            Engine::Posix => mark == ':' && !name.is_empty() && !name.contains(['-', '[']),
            engine => engine == Engine::Pcre,
        };
        if self.posix_name().is_some_and(is_bare) {
            return Err(self.fault(opening, "a POSIX class must stand inside brackets, as in [[:alpha:]]"));
        }
        let set = self.members(0)?;
        self.one_of(set)
    }

    fn members(&mut self, depth: u32) -> Result<CharSet> {
        let (opening, brackets) = (self.scanner.at - 1, self.syntax.brackets);
        check_depth(depth).map_err(|cause| self.fault(opening, cause))?;
        if brackets != Brackets::Java {
            self.skip_blanks(true);
        }
        while brackets == Brackets::Java && self.scanner.eat(r"\Q\E") {}
        let (negated, mut members, mut common) = (self.scanner.eat("^"), None::<Members>, None::<CharSet>);
        loop {
            self.meter.tick(16)?;
            self.skip_blanks(true);
            let (at, closes) =
                (self.scanner.at, members.is_some() || common.is_some() || brackets == Brackets::JavaScript);
            let is_closed = closes && self.scanner.eat("]");
            if is_closed || brackets == Brackets::Java && self.scanner.eat("&&") {
                let own = members.take().map(|Members([single, ranges, named])| {
                    self.cased(CharSet::of(single), false)
                        | self.cased(CharSet::of(ranges), true)
                        | CharSet::of(named)
                });
                common = own.into_iter().chain(common).reduce(|a, b| a & b);
                if is_closed {
                    return Ok(if negated {
                        !common.unwrap_or_default()
                    } else {
                        common.unwrap_or_default()
                    });
                }
                self.skip_blanks(true);
                if matches!(self.scanner.peek(), Some(']' | '&')) {
                    return Err(self.unsupported(at, "`&&` with no class after it"));
                }
            } else if brackets == Brackets::Java && self.scanner.eat("[") {
                let nested = with_room(|| self.members(depth + 1))?;
                members.get_or_insert_default().0[2].extend(nested.ranges());
                if common.is_some() && self.scanner.sees("&") && !self.scanner.sees("&&") {
                    return Err(self.unsupported(self.scanner.at, "a lone `&` in an intersection"));
                }
            } else if brackets == Brackets::Java && self.sees_loose_ampersand() {
                return Err(
                    self.unsupported(at, "with the flag `x`, a blank after `&`, which Java then drops,")
                );
            } else {
                self.item(opening, members.get_or_insert_default())?;
            }
        }
    }

    fn sees_loose_ampersand(&self) -> bool {
        let is_skipped = |&code: &u32| as_char(code) == '#' || self.syntax.blanks.contains(as_char(code));
        self.flags.has(Flags::LOOSE_CLASSES)
            && self.scanner.sees("&")
            && self.scanner.rest().get(1).is_some_and(is_skipped)
    }

    /// Reads a member or a range.
    fn item(&mut self, opening: usize, Members([single, ranges, named]): &mut Members) -> Result<()> {
        let (start, first) = (self.scanner.at, self.member(opening)?);
        let sees_range = |reader: &mut Self| {
            reader.skip_blanks(true);
            let hyphen = reader.scanner.at;
            let found = reader.scanner.eat("-") && {
                reader.skip_blanks(true);
                let nests = reader.syntax.brackets == Brackets::Java && reader.scanner.sees("[");
                !nests && !reader.scanner.sees("]")
            };
            if !found && reader.scanner.at > hyphen {
                (reader.scanner.at, reader.scanner.quoting) = (hyphen, false);
            }
            found
        };
        let [after_class, before_class] = self.syntax.loose_hyphen;
        // Where only the first may be a class, its hyphen begins the next item.
        let is_alone = matches!(first, Meaning::Class(_)) && after_class && !before_class;
        let end = |reader: &mut Self| match reader.syntax.engine == Engine::Re2 && reader.scanner.eat("[") {
            true => Ok(Meaning::Symbol('['.into())),
            false => reader.member(opening),
        };
        let last = (!is_alone && sees_range(self)).then(|| end(self)).transpose()?;
        let parts = match (first, last) {
            (Meaning::Symbol(first), Some(Meaning::Symbol(last))) if first <= last => {
                let upper = |code| as_char(code).to_ascii_uppercase();
                let is_crossed = self.case().is_some() && upper(first) > upper(last);
                if self.syntax.brackets == Brackets::Posix && (is_crossed || sees_range(self)) {
                    return Err(self.fault(start, "invalid range in a character class"));
                }
                self.has_astral |= self.case().is_some();
                ranges.push((first, last));
                vec![]
            }
            (only, None) => {
                if let (&Meaning::Symbol(code), Some(case @ Case::Java)) = (&only, self.case()) {
                    let alike = case.folded(CharSet::one(code), false);
                    self.has_astral |= alike.codes().nth(1).is_some() && alike.codes().any(|own| own > 0xFF);
                }
                vec![only]
            }
            (first @ Meaning::Class(_), Some(last)) | (first, Some(last @ Meaning::Class(_)))
                if before_class =>
            {
                vec![first, Meaning::Symbol('-'.into()), last]
            }
            _ => return Err(self.fault(start, "invalid range in a character class")),
        };
        for part in parts {
            match part {
                Meaning::Symbol(0xDF) if self.case() == Some(Case::Java) => named.push((0xDF, 0xDF)),
                Meaning::Symbol(code) => single.push((code, code)),
                Meaning::Class(set) => {
                    self.meter.tick(16 * set.ranges().len())?;
                    *named = (CharSet::of(named.drain(..)) | set).ranges().to_vec();
                }
                _ => unreachable!("no other escape stands in a class"),
            }
        }
        Ok(())
    }

    fn member(&mut self, opening: usize) -> Result<Meaning> {
        let (start, is_posix) = (self.scanner.at, self.syntax.brackets == Brackets::Posix);
        if !is_posix && self.scanner.eat(r"\") {
            return self.escape(true);
        }
        let is_bracket = self.scanner.sees("[");
        let code = self.scanner.next().filter(|&code| code != 0x0A || !self.syntax.by_lines);
        let code = code.ok_or_else(|| self.fault(opening, "unclosed character class"))?;
        let Some(lookup) = self.syntax.posix.filter(|_| is_bracket) else { return Ok(Meaning::Symbol(code)) };
        let Some((mark, written)) = self.posix_name() else {
            if is_posix && matches!(self.scanner.peek(), Some(':' | '.' | '=')) {
                return Err(self.fault(start, "unclosed POSIX class"));
            }
            return Ok(Meaning::Symbol(code));
        };
        self.scanner.at += written.chars().count() + 3;
        self.collates |= mark != ':';
        let name = written.strip_prefix('^').filter(|_| !is_posix).unwrap_or(&written);
        match (mark, written.parse::<char>()) {
            ('.', Ok(only)) if is_posix => Ok(Meaning::Symbol(only.into())),
            ('=', Ok(only)) if is_posix => Ok(Meaning::Class(self.cased(CharSet::one(only.into()), false))),
            _ => match self.look_up(lookup, name)?.filter(|_| mark == ':') {
                Some(set) => Ok(self.signed(set, name != written)),
                None => {
                    Err(self.fault(start, "unknown POSIX class, or one that versions of PCRE disagree on"))
                }
            },
        }
    }

    /// The mark and the name in `[:name:]`, `[.name.]` or `[=name=]`, whose bracket has been passed.
    fn posix_name(&self) -> Option<(char, String)> {
        /// No name is so long, and a search without a bound would take quadratic time.
        const LONGEST: usize = 256;
        let marks = if self.syntax.engine == Engine::Re2 { ":" } else { ":.=" };
        let mark = self.scanner.peek().filter(|&mark| marks.contains(mark) && self.syntax.posix.is_some())?;
        let rest: Vec<char> =
            self.scanner.rest()[1..].iter().take(LONGEST).map(|&code| as_char(code)).collect();
        let (mut at, is_pcre) = (0, self.syntax.engine == Engine::Pcre);
        loop {
            match rest[at..] {
                ['\\', ']' | '\\', ..] if is_pcre => at += 2,
                [last, ']', ..] if last == mark => return Some((mark, rest[..at].iter().collect())),
                ['[', next, ..] if is_pcre && next == mark => return None,
                [']', ..]
                    if is_pcre || self.syntax.brackets == Brackets::Posix && (mark == ':' || at > 0) =>
                {
                    return None;
                }
                [] => return None,
                _ => at += 1,
            }
        }
    }

    /// A class under the flag `v`: a union, or a chain of one operator.
    fn set_expression(&mut self, depth: u32) -> Result<Strings> {
        let opening = self.scanner.at - 1;
        check_depth(depth).map_err(|cause| self.fault(opening, cause))?;
        let (negated, mut all, mut operator) = (self.scanner.eat("^"), Strings::default(), "");
        for count in 0.. {
            if self.scanner.eat("]") {
                break;
            }
            let at = self.scanner.at;
            let sign =
                ["&&", "--"].into_iter().find(|sign| count > 0 && self.scanner.eat(sign)).unwrap_or("");
            let is_mixed =
                (count > 1 || operator == "-") && sign != operator.trim_end_matches(|_| operator == "-");
            if is_mixed || sign == "&&" && self.scanner.sees("&") {
                return Err(self.fault(at, "a class can have only one kind of operator"));
            }
            let (mut next, is_range) = with_room(|| self.set_operand(opening, depth, sign.is_empty()))?;
            self.meter.tick(16 + 8 * (all.single.ranges().len() + all.others.len()))?;
            let single = std::mem::take(&mut all.single);
            all.single = match sign {
                "&&" => {
                    all.others.retain(|string| next.others.contains(string));
                    all.may_have_others &= next.may_have_others;
                    single & next.single
                }
                "--" => {
                    all.others.retain(|string| !next.others.contains(string));
                    single - next.single
                }
                _ => {
                    all.others.append(&mut next.others);
                    all.may_have_others |= next.may_have_others;
                    single | next.single
                }
            };
            // A range can stand only in a union.
            operator = if is_range { "-" } else { sign };
        }
        match negated {
            true if all.may_have_others => Err(self.fault(opening, "a negated class cannot hold strings")),
            true => Ok(Strings { single: !all.single, ..all }),
            false => Ok(all),
        }
    }

    /// The next operand, and whether it is a range.
    fn set_operand(&mut self, opening: usize, depth: u32, may_be_range: bool) -> Result<(Strings, bool)> {
        let (start, mut strings) = (self.scanner.at, Strings::default());
        if self.scanner.eat("[") {
            return Ok((self.set_expression(depth + 1)?, false));
        }
        if self.scanner.eat(r"\q{") {
            let (mut string, mut single) = (Vec::new(), Vec::new());
            loop {
                let is_last = self.scanner.eat("}");
                if !is_last && !self.scanner.eat("|") {
                    let Meaning::Symbol(code) = self.set_member(opening)? else {
                        return Err(self.fault(start, "a string cannot hold a class"));
                    };
                    string.extend(self.cased(CharSet::one(code), false).codes().next());
                    continue;
                }
                match std::mem::take(&mut string)[..] {
                    [only] => single.push((only, only)),
                    ref other => strings.may_have_others |= strings.others.insert(other.to_vec()),
                }
                if is_last {
                    return Ok((
                        Strings { single: self.cased(CharSet::of(single), false), ..strings },
                        false,
                    ));
                }
            }
        }
        let first = self.set_member(opening)?;
        let is_range = may_be_range && !self.scanner.sees("--") && self.scanner.eat("-");
        strings.single = match (first, is_range.then(|| self.set_member(opening)).transpose()?) {
            (Meaning::Class(set), None) => set,
            (Meaning::Symbol(only), None) => self.cased(CharSet::one(only), false),
            (Meaning::Symbol(first), Some(Meaning::Symbol(last))) if first <= last => {
                self.cased(CharSet::of([(first, last)]), true)
            }
            _ => return Err(self.fault(start, "invalid range in a character class")),
        };
        Ok((strings, is_range))
    }

    fn set_member(&mut self, opening: usize) -> Result<Meaning> {
        let is_doubled = matches!(*self.scanner.rest(), [a, b, ..] if a == b && "&!#$%*+,.:;<=>?@^`~".contains(as_char(a)));
        if is_doubled || self.scanner.peek().is_some_and(|c| "()[]{}/-|".contains(c)) {
            return Err(
                self.fault(self.scanner.at, "with the flag `v`, this character needs a backslash in a class")
            );
        }
        self.member(opening)
    }
}
