//! What follows a backslash.

use super::flags::Flags;
use super::reader::Reader;
use super::scanner::{Symbols, as_char};
use super::syntax::{Anchor, Braces, Engine, Escape, NamedCase};
use crate::error::Result;
use crate::pattern::chars::CharSet;
use crate::pattern::chars::properties::{Lookup, Request};
use crate::pattern::tree::Node;

/// What an escape or a member of a class stands for. Only the first two can be in a class.
pub(super) enum Meaning {
    Symbol(u32),
    Class(CharSet),
    Anchor(Anchor),
    Spelled(&'static str),
    Node(Node),
}

impl Reader<'_> {
    /// Whether an escape that is malformed stands for its letter.
    pub(super) fn is_lenient(&self) -> bool {
        self.syntax.engine == Engine::JavaScript && self.syntax.braces != Braces::Reserved
    }

    /// Reads an escape whose backslash has been passed.
    pub(super) fn escape(&mut self, in_class: bool) -> Result<Meaning> {
        let start = self.scanner.at - 1;
        let code = self.scanner.next().ok_or_else(|| self.fault(start, "the pattern ends in a backslash"))?;
        let letter = as_char(code);
        let meaning = match self.syntax.escape(letter) {
            _ if letter.is_ascii_digit() => self.digits(start, in_class)?,
            Some(escape) => self.by_row(escape, letter, start, in_class)?,
            None if (self.syntax.is_literal)(letter) || in_class && self.is_reserved(letter) => {
                Some(Meaning::Symbol(code))
            }
            None => return Err(self.fault(start, format!("unknown escape \\{letter}"))),
        };
        let highest = if self.scanner.kind == Symbols::Bytes { 0xFF } else { char::MAX.into() };
        match meaning.filter(|meaning| !in_class || matches!(meaning, Meaning::Symbol(_) | Meaning::Class(_)))
        {
            Some(Meaning::Symbol(code)) if code > highest => {
                Err(self.fault(start, format!("the escape is above {highest:#X}, the last symbol")))
            }
            Some(Meaning::Symbol(0xD800..0xE000)) if self.syntax.engine == Engine::Pcre => {
                Err(self.fault(start, "the escape is not a Unicode character"))
            }
            Some(meaning) => Ok(meaning),
            None if self.is_lenient() && (letter != 'k' || !self.foreseen.1) => {
                self.scanner.at = start + if letter == 'c' { 1 } else { 2 };
                Ok(Meaning::Symbol(if letter == 'c' { '\\'.into() } else { code }))
            }
            None if in_class && letter == 'g' => {
                self.scanner.at = start + 2;
                Ok(Meaning::Symbol(code))
            }
            None if in_class => Err(self.fault(start, "the escape is malformed, or cannot stand in a class")),
            None => Err(self.fault(start, "malformed escape")),
        }
    }

    /// Whether strict JavaScript lets a class escape `letter`, although nothing else may.
    fn is_reserved(&self, letter: char) -> bool {
        letter == '-' || self.flags.has(Flags::CLASS_SETS) && "&!#%,:;<=>@`~".contains(letter)
    }

    /// `None` if the escape is malformed.
    fn by_row(
        &mut self,
        escape: Escape,
        letter: char,
        start: usize,
        in_class: bool,
    ) -> Result<Option<Meaning>> {
        let (negated, lenient) = (letter.is_ascii_uppercase(), self.is_lenient());
        let scanner = &mut self.scanner;
        let symbol =
            |code: Option<u64>| code.map(|code| Meaning::Symbol(code.try_into().unwrap_or(u32::MAX)));
        Ok(match escape {
            Escape::Symbol(c) => Some(Meaning::Symbol(c.into())),
            Escape::Digit | Escape::Space | Escape::Word if self.flags.has(Flags::GLOBAL | Flags::UTF8) => {
                return Err(self
                    .fault(start, "with the flags `g` and `u`, JavaScript and PCRE disagree on this class"));
            }
            Escape::Digit => Some(self.signed(self.listed(self.syntax.digit), negated)),
            Escape::Space => {
                self.has_astral |= self.is_wide();
                Some(self.signed(self.listed(self.syntax.space), negated))
            }
            Escape::Word => Some(self.signed(self.listed(self.syntax.word), negated)),
            Escape::Members(members) => Some(self.signed(self.listed([members; 2]), negated)),
            Escape::Property => Some(self.property(start, negated)?),
            Escape::BoundaryOrBackspace(_) if in_class => Some(Meaning::Symbol(0x08)),
            Escape::Anchor(_) if letter == 'b' && scanner.sees("{g}") => {
                return Err(self.unsupported(start, r"\b{g}"));
            }
            Escape::Anchor(anchor) | Escape::BoundaryOrBackspace(anchor) => Some(Meaning::Anchor(anchor)),
            Escape::Spelled(text) => Some(Meaning::Spelled(text)),
            Escape::Hex(_, _, true) | Escape::Unit(true) if scanner.eat("{") => symbol(self.braced(16)),
            Escape::Hex(least, most, _) => symbol(scanner.number(16, least, most)),
            Escape::Unit(_) => symbol(self.unit()),
            Escape::OctalInBraces => symbol(scanner.eat("{").then(|| self.braced(8)).flatten()),
            Escape::Control(code_of) => {
                let code = scanner.next();
                let more = |code: &u32| in_class && lenient && matches!(code, 0x30..=0x39 | 0x5F);
                code.and_then(code_of).or(code.filter(more).map(|code| code % 32)).map(Meaning::Symbol)
            }
            Escape::Name => {
                let name = scanner.eat("{").then(|| scanner.until('}')).flatten();
                name.and_then(|name| unicode_names2::character(&name)).map(|c| Meaning::Symbol(c.into()))
            }
            Escape::NoLineFeed if scanner.kind != Symbols::Bytes && scanner.eat("{U+") => {
                symbol(self.braced(16))
            }
            Escape::NoLineFeed => {
                let is_name =
                    matches!(*scanner.rest(), [0x7B, ref next @ ..] if !matches!(next, [0x30..=0x39, ..]));
                (!is_name).then_some(Meaning::Spelled(r"[^\n]"))
            }
            Escape::Numbered | Escape::Reference(_) | Escape::Quote(_) | Escape::Byte if in_class => None,
            Escape::Numbered => Some(Meaning::Node(self.numbered(start)?)),
            Escape::Nothing if self.in_look => {
                return Err(self.fault(start, r"\K cannot stand in a lookaround"));
            }
            Escape::Nothing | Escape::Quote(_) => {
                Some(Meaning::Anchor(Anchor::Spelled(Flags::NONE, [""; 2])))
            }
            Escape::Reference(_) if lenient && !self.foreseen.1 => None,
            Escape::Reference(brackets) => {
                let opening = self.scanner.next().map(as_char);
                let Some(&[_, close]) = brackets.iter().find(|pair| Some(pair[0]) == opening) else {
                    return Ok(None);
                };
                let name = self.name(close)?;
                Some(Meaning::Node(self.reference(Err(&name), start)?))
            }
            Escape::Byte if scanner.kind == Symbols::Bytes => Some(Meaning::Class(CharSet::all())),
            Escape::Byte => return Err(self.unsupported(start, r"among characters, \C")),
            Escape::Unsupported(what) => return Err(self.unsupported(start, what)),
        })
    }

    /// The digits after an opening brace, and the closing one.
    fn braced(&mut self, radix: u32) -> Option<u64> {
        self.scanner.number(radix, 1, usize::MAX).filter(|_| self.scanner.eat("}"))
    }

    /// A code unit, or the character that it makes with the next escape.
    fn unit(&mut self) -> Option<u64> {
        let (high, end) = (self.scanner.number(16, 4, 4)?, self.scanner.at);
        match self.scanner.eat(r"\u").then(|| self.scanner.number(16, 4, 4)).flatten() {
            Some(low @ 0xDC00..0xE000) if (0xD800..0xDC00).contains(&high) => {
                Some(0x1_0000 + ((high - 0xD800) << 10) + (low - 0xDC00))
            }
            _ => {
                self.scanner.at = end;
                Some(high)
            }
        }
    }

    /// A class that has a name, or its complement, under the rule for case.
    pub(super) fn signed(&self, set: CharSet, negated: bool) -> Meaning {
        let sign = |set: CharSet| if negated { !set } else { set };
        Meaning::Class(match self.syntax.named_case {
            NamedCase::Nothing => sign(set),
            NamedCase::FoldsAfterNegating if !self.flags.has(Flags::CLASS_SETS) => {
                self.cased(sign(set), true)
            }
            _ => sign(self.cased(set, true)),
        })
    }

    /// The set of `name` in the dialect's table `lookup`.
    pub(super) fn look_up(&mut self, lookup: Lookup, name: &str) -> Result<Option<CharSet>> {
        self.meter.tick(1024)?;
        let request = Request { name, wide: self.is_wide(), ignore_case: self.flags.has(Flags::IGNORE_CASE) };
        Ok(lookup(request).and_then(|members| CharSet::named(&members, self.syntax.unicode)))
    }

    fn property(&mut self, start: usize, mut negated: bool) -> Result<Meaning> {
        let name = if self.scanner.eat("{") {
            negated ^= matches!(self.syntax.engine, Engine::Pcre | Engine::Re2) && self.scanner.eat("^");
            self.scanner.until('}')
        } else {
            self.scanner
                .next()
                .filter(|_| self.syntax.engine != Engine::JavaScript)
                .map(|code| as_char(code).into())
        };
        let name = name.ok_or_else(|| self.fault(start, "malformed name of a Unicode property"))?;
        let set = self.look_up(self.syntax.property, &name)?;
        let of_ascii = "Alnum Alpha Blank Cntrl Digit Graph Lower Print Punct Space Upper XDigit";
        let is_narrow =
            matches!(&*name, "ASCII" | "L1") || !self.is_wide() && of_ascii.split(' ').any(|own| own == name);
        self.has_astral |= !is_narrow;
        let other = match self.syntax.braces {
            Braces::Ambiguous => "one that versions of PCRE disagree on",
            _ => "not supported here",
        };
        let unknown = || self.fault(start, format!("the Unicode property `{name}` is unknown, or {other}"));
        Ok(self.signed(set.ok_or_else(unknown)?, negated))
    }

    /// PCRE's `\g`: a backreference, or between other brackets than braces a call.
    fn numbered(&mut self, at: usize) -> Result<Node> {
        let brackets = [("{", '}'), ("<", '>'), ("'", '\'')];
        let close = brackets.into_iter().find(|(open, _)| self.scanner.eat(open)).map(|pair| pair.1);
        let group = match (self.relative(), close) {
            (Some(number), None) => Ok(number),
            (Some(number), Some(close)) if self.scanner.next() == Some(close.into()) => Ok(number),
            (None, Some(close)) => Err(self.name(close)?),
            _ => return Err(self.fault(at, "malformed backreference")),
        };
        match close {
            None | Some('}') => self.reference(group.as_ref().copied().map_err(String::as_str), at),
            _ => Ok(Node::Call { group: group.map(|number| number.try_into().unwrap_or(0)), at }),
        }
    }

    /// An octal code or a backreference, whose backslash is at `start`.
    fn digits(&mut self, start: usize, in_class: bool) -> Result<Option<Meaning>> {
        self.scanner.at = start + 1;
        let (first, groups) = (self.scanner.rest()[0] - 0x30, u64::from(self.groups));
        let octals =
            self.scanner.rest().iter().take(3).take_while(|code| (0x30..0x38).contains(*code)).count();
        let whole = self.scanner.decimal().unwrap_or(0);
        let length = std::mem::replace(&mut self.scanner.at, start + 1) - (start + 1);
        // The digits of a backreference, or else the most of an octal code.
        let reading = match self.syntax.engine {
            Engine::Python if in_class || first == 0 || octals == 3 => Err(3),
            Engine::Python => Ok(2),
            Engine::JavaScript if !in_class && first > 0 && whole <= self.foreseen.0.into() => Ok(length),
            Engine::JavaScript if self.is_lenient() => Err(if first < 4 { 3 } else { 2 }),
            Engine::JavaScript if first == 0 && length == 1 => Err(1),
            Engine::Java if first == 0 && octals > 1 => {
                Err(if self.scanner.rest()[1] < 0x34 { 4 } else { 3 })
            }
            Engine::Java if first > 0 && !in_class => {
                let exists = |count: usize| {
                    length - count < 19 && whole / 10u64.pow((length - count) as u32) <= groups
                };
                Ok((2..=length).take_while(|&count| exists(count)).last().unwrap_or(1))
            }
            Engine::Pcre if !in_class && first > 0 && (whole <= groups.max(9) || first > 7) => Ok(length),
            Engine::Pcre if first > 7 => return Ok(self.scanner.next().map(Meaning::Symbol)),
            Engine::Pcre => Err(3),
            Engine::Re2 if first == 0 || octals > 1 => Err(3),
            Engine::Re2 => return Err(self.fault(start, "RE2 has no backreferences")),
            Engine::Posix if first == 0 => return Ok(self.scanner.next().map(Meaning::Symbol)),
            Engine::Posix => Ok(1),
            Engine::JavaScript | Engine::Java => return Ok(None),
        };
        Ok(match reading {
            Ok(most) => {
                let number = self.scanner.number(10, 1, most).unwrap_or(0);
                Some(Meaning::Node(self.reference(Ok(number), start)?))
            }
            Err(most) => {
                let fits = |&code: &u64| code <= 0o377 || self.syntax.engine != Engine::Python;
                self.scanner.number(8, 1, most).filter(fits).map(|code| Meaning::Symbol(code as u32))
            }
        })
    }
}
