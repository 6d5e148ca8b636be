//! The small pieces of PCRE syntax: escapes, classes and quantifiers.
//!
//! Where versions of PCRE give one text two meanings, the text is refused.

use super::bytes::Set;
use super::flags::Flags;
use super::unicode;
use crate::budget::Meter;
use crate::error::{InputError, Result};
use crate::pattern::Expr;

/// The result of reading a piece of a pattern.
pub(super) type Scan<T> = Result<T, InputError>;

/// The largest count in braces that PCRE takes.
const MAX_COUNT: u64 = 65_535;

/// What an escape or a member of a class stands for.
pub(super) enum Member {
    Symbol(char),
    Class(Set),
}

/// The fault at byte `at` of `text`, which need not be UTF-8.
pub(crate) fn fault_at(text: &[u8], at: usize, cause: impl Into<String>) -> InputError {
    let offset = String::from_utf8_lossy(&text[..at]).len();
    InputError::new(cause).pointing_at(&String::from_utf8_lossy(text), offset)
}

/// A place in a pattern.
pub(super) struct Scanner<'a> {
    text: &'a [u8],
    pub(super) at: usize,
    /// Whether the place is between `\Q` and `\E`.
    pub(super) quoting: bool,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        Scanner { text, at: 0, quoting: false }
    }

    pub(super) fn fault(&self, at: usize, cause: impl Into<String>) -> InputError {
        fault_at(self.text, at, cause)
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub(super) fn byte(&mut self) -> Option<u8> {
        self.rest().first().copied().inspect(|_| self.at += 1)
    }

    /// Passes a byte, or with the flag `u` a character.
    pub(super) fn symbol(&mut self, flags: Flags) -> Option<char> {
        let (start, first) = (self.at, self.byte()?);
        if !flags.unicode {
            return Some(first.into());
        }
        self.take_while(3, |byte| byte & 0xC0 == 0x80);
        str::from_utf8(&self.text[start..self.at]).ok()?.chars().next()
    }

    /// Passes `syntax` if it stands here unquoted.
    pub(super) fn eat(&mut self, syntax: &[u8]) -> bool {
        let found = !self.quoting && self.rest().starts_with(syntax);
        self.at += if found { syntax.len() } else { 0 };
        found
    }

    pub(super) fn take_while(&mut self, most: usize, test: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().take(most).take_while(|byte| test(byte)).count();
        self.at += length;
        &rest[..length]
    }

    /// Passes any `\Q` and `\E`.
    pub(super) fn skip_quote_marks(&mut self) {
        loop {
            if self.rest().starts_with(br"\E") {
                (self.at, self.quoting) = (self.at + 2, false);
            } else if self.eat(br"\Q") {
                self.quoting = true;
            } else {
                return;
            }
        }
    }

    /// The value of up to `most` digits, which saturates, or `None` if there is no digit.
    pub(super) fn number(&mut self, radix: u32, most: usize) -> Option<u64> {
        let digits = self.take_while(most, |&byte| char::from(byte).is_digit(radix));
        let values = digits.iter().filter_map(|&byte| char::from(byte).to_digit(radix).map(u64::from));
        values.reduce(|value, digit| value.saturating_mul(radix.into()).saturating_add(digit))
    }

    /// The least and greatest count of a quantifier that stands here.
    pub(super) fn quantifier(&mut self) -> Scan<Option<(u64, u64)>> {
        let start = self.at;
        for (sign, counts) in [(b"?", (0, 1)), (b"*", (0, Expr::UNBOUNDED)), (b"+", (1, Expr::UNBOUNDED))] {
            if self.eat(sign) {
                return Ok(Some(counts));
            }
        }
        if !self.eat(b"{") {
            return Ok(None);
        }
        let mut spaced = false;
        let mut count = |scanner: &mut Self| {
            let mut blanks = |scanner: &mut Self| {
                spaced |= !scanner.take_while(usize::MAX, |byte| b" \t".contains(byte)).is_empty();
            };
            blanks(scanner);
            let count = scanner.number(10, usize::MAX);
            blanks(scanner);
            count
        };
        let min = count(self);
        let max = if self.eat(b",") { count(self) } else { min };
        if min.or(max).is_none() || !self.eat(b"}") {
            self.at = start;
            return Ok(None);
        }
        match min {
            Some(min) if !spaced => match max.unwrap_or(min) {
                last if last < min => Err(self.fault(start, "the counts in braces are out of order")),
                last if last > MAX_COUNT => Err(self.fault(start, "a count in braces is above 65,535")),
                _ => Ok(Some((min, max.unwrap_or(Expr::UNBOUNDED)))),
            },
            _ => Err(self.fault(
                start,
                "these braces are a count in some versions of PCRE and text in others; write {0,n} or \\{",
            )),
        }
    }

    /// An escape that means the same inside and outside a class. The backslash has been passed.
    pub(super) fn escape(&mut self, flags: Flags) -> Scan<Member> {
        let start = self.at - 1;
        let letter = self.byte().ok_or_else(|| self.fault(start, "the pattern ends in a backslash"))?;
        let code = match letter {
            b'a' => Some(0x07),
            b'e' => Some(0x1B),
            b'f' => Some(0x0C),
            b'n' => Some(0x0A),
            b'r' => Some(0x0D),
            b't' => Some(0x09),
            b'0'..=b'7' => {
                self.at -= 1;
                self.number(8, 3)
            }
            b'x' if self.eat(b"{") => self.number(16, usize::MAX).filter(|_| self.eat(b"}")),
            b'o' if self.eat(b"{") => self.number(8, usize::MAX).filter(|_| self.eat(b"}")),
            b'x' => Some(self.number(16, 2).unwrap_or(0)),
            b'c' => {
                let control = self.byte().filter(|byte| matches!(byte, b' '..=b'~'));
                control.map(|byte| u64::from(byte.to_ascii_uppercase() ^ 0x40))
            }
            b'p' | b'P' if flags.unicode => {
                return self.property(start, letter == b'P', flags).map(Member::Class);
            }
            b'p' | b'P' => {
                return Err(self.fault(start, "Unicode properties need the flag `u`"));
            }
            b'X' => return Err(self.fault(start, r"\X, a Unicode grapheme cluster, is not supported")),
            b'd' | b'D' | b's' | b'S' | b'w' | b'W' if flags.unicode && flags.global => {
                return Err(self
                    .fault(start, "with the flags `g` and `u`, JavaScript and PCRE disagree on this class"));
            }
            _ if letter.is_ascii_alphabetic() => {
                let unknown = || self.fault(start, format!("unknown escape \\{}", char::from(letter)));
                let escaped = if flags.unicode { unicode::escaped } else { Set::escaped };
                let set = escaped(letter.to_ascii_lowercase()).ok_or_else(unknown)?;
                return Ok(Member::Class(if letter.is_ascii_uppercase() { !set } else { set }));
            }
            _ => {
                self.at -= 1;
                self.symbol(flags).map(u64::from)
            }
        };
        let code = code.ok_or_else(|| self.fault(start, "malformed escape"))?;
        if code > 0xFF && !flags.unicode {
            return Err(self.fault(start, "the escape is above 0xFF, the last byte"));
        }
        let symbol = u32::try_from(code).ok().and_then(char::from_u32);
        symbol.map(Member::Symbol).ok_or_else(|| self.fault(start, "the escape is not a Unicode character"))
    }

    /// The class of the `\p` or `\P` at `start`, whose name comes next.
    fn property(&mut self, start: usize, negated: bool, flags: Flags) -> Scan<Set> {
        let braced = self.eat(b"{");
        let negated = negated != (braced && self.eat(b"^"));
        let name = self.take_while(if braced { usize::MAX } else { 1 }, |&byte| byte != b'}');
        let set = unicode::property(name).filter(|_| !braced || self.eat(b"}"));
        let unknown = r"of the Unicode properties, only general categories such as \p{Lu} are supported";
        let set = set.ok_or_else(|| self.fault(start, unknown))?;
        self.refuse_one_case(start, name, flags)?;
        Ok(if negated { !set } else { set })
    }

    /// Fails if the Unicode class `name` has the letters of one case, while case is ignored.
    fn refuse_one_case(&self, at: usize, name: &[u8], flags: Flags) -> Scan<()> {
        if flags.unicode && flags.ignore_case && matches!(name, b"Lu" | b"Ll" | b"Lt" | b"upper" | b"lower") {
            return Err(self.fault(at, "with the flags `i` and `u`, versions of PCRE disagree on this class"));
        }
        Ok(())
    }

    /// The name in `[:name:]`, `[.name.]` or `[=name=]` whose bracket has just been passed.
    fn posix_name(&self) -> Option<&'a [u8]> {
        let (&mark, rest) = self.rest().split_first().filter(|(mark, _)| b":.=".contains(mark))?;
        let mut at = 0;
        loop {
            match rest[at..] {
                [b'\\', b']' | b'\\', ..] => at += 2,
                [last, b']', ..] if last == mark => return Some(&rest[..at]),
                [b'[', next, ..] if next == mark => return None,
                [] | [b']', ..] => return None,
                _ => at += 1,
            }
        }
    }

    fn member(&mut self, opening: usize, flags: Flags) -> Scan<Member> {
        if self.eat(br"\b") {
            return Ok(Member::Symbol('\x08'));
        }
        if self.eat(br"\") {
            return self.escape(flags);
        }
        let symbol = self.symbol(flags).ok_or_else(|| self.fault(opening, "unclosed character class"))?;
        let Some(written) = (symbol == '[' && !self.quoting).then(|| self.posix_name()).flatten() else {
            return Ok(Member::Symbol(symbol));
        };
        let name = written.strip_prefix(b"^").unwrap_or(written);
        self.refuse_one_case(self.at - 1, name, flags)?;
        let set =
            if flags.unicode { unicode::posix(name) } else { Set::posix(name).map(|set| flags.cased(set)) };
        let set = set.filter(|_| self.rest()[0] == b':');
        let set = set.ok_or_else(|| self.fault(self.at - 1, "unknown POSIX class"))?;
        self.at += written.len() + 3;
        Ok(Member::Class(if name == written { set } else { !set }))
    }

    /// A class whose opening bracket has just been passed.
    pub(super) fn class(&mut self, flags: Flags, meter: &mut Meter<'_>) -> Result<Set> {
        let opening = self.at - 1;
        if self.posix_name().is_some() {
            let cause = "a POSIX class must stand inside brackets, as in [[:alpha:]]";
            return Err(self.fault(opening, cause).into());
        }
        self.skip_quote_marks();
        let negated = self.eat(b"^");
        self.skip_quote_marks();
        // Ignoring case widens the literal members only.
        let (mut literal, mut named) = (Vec::new(), Set::of(*b""));
        // A closing bracket that comes first is a member.
        loop {
            meter.tick(if flags.unicode { 1024 } else { 1 })?;
            let start = self.at;
            let member = self.member(opening, flags)?;
            self.skip_quote_marks();
            let hyphen = self.eat(b"-");
            self.skip_quote_marks();
            let closing = !self.quoting && self.rest().starts_with(b"]");
            let is_range = hyphen && !closing && matches!(member, Member::Symbol(_));
            match member {
                Member::Symbol(first) if is_range => match self.member(opening, flags)? {
                    Member::Symbol(last) if first <= last => literal.push(first..=last),
                    _ => return Err(self.fault(start, "invalid range in a character class").into()),
                },
                Member::Symbol(symbol) => literal.push(symbol..=symbol),
                Member::Class(class) => named = named | class,
            }
            literal.extend((hyphen && !is_range).then_some('-'..='-'));
            self.skip_quote_marks();
            if self.eat(b"]") {
                let literal = Set::spanning(literal);
                // Folding looks at each member.
                let members = literal.0.iter().filter(|_| flags.ignore_case).map(|range| range.len());
                meter.tick(members.sum())?;
                let set = flags.cased(literal) | named;
                return Ok(if negated { !set } else { set });
            }
        }
    }
}
