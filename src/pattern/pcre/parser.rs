//! PCRE, read into an [`Expr`] over bytes that matches the same texts, or refused.
//!
//! Whether a text matches does not depend on greed, except under a possessive quantifier. That is
//! read as a plain one where giving back could never help: it repeats one class, and no member of
//! that class can come next.

use regex_syntax::hir::Look;

use super::bytes::Set;
use super::flags::Flags;
use super::scanner::{Member, Scan, Scanner};
use super::unicode;
use crate::budget::{Budget, Meter};
use crate::error::{InputError, Result};
use crate::pattern::{Assertion, Expr, MAX_DEPTH, Sets, check_size};

/// Openings of groups that have no translation.
const REFUSED_GROUPS: [(&[&str], &str); 7] = [
    (&["?=", "?!", "?<=", "?<!", "?*", "?<*"], "lookaround (look-ahead and look-behind) is not supported"),
    (&["?P="], BACKREFERENCES),
    (&["?>"], "atomic groups are not supported"),
    (&["?("], "conditional groups are not supported"),
    (&["?R", "?&", "?P>", "?+"], RECURSION),
    (&["?C"], "callouts are not supported"),
    (&["*"], "verbs such as (*SKIP) are not supported"),
];
const BACKREFERENCES: &str = "backreferences are not supported";
const RECURSION: &str = "recursion and subroutine calls are not supported";

/// The symbols that possessive quantifiers just before a place would keep, and where one stands.
type Possessed = Option<(Set, usize)>;

fn both(first: Possessed, second: Possessed) -> Possessed {
    first.into_iter().chain(second).reduce(|(a, at), (b, _)| (a | b, at))
}

enum Atom {
    One(Set),
    Group(Expr),
    /// What no quantifier may follow.
    Bare(Expr),
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    flags: Flags,
    sets: Sets,
    captures: u64,
    possessed: Possessed,
    meter: Meter<'a>,
}

/// The expression of `pattern`. It has passed [`check_size`].
///
/// With the flag `u`, it is that of whole texts even for a `search`: one that is not UTF-8 throughout
/// never matches.
pub(crate) fn parse(pattern: &[u8], flags: Flags, search: bool, budget: &Budget) -> Result<(Expr, Sets)> {
    let (scanner, sets, meter) = (Scanner::new(pattern), Sets::default(), budget.meter());
    if let Some(error) = str::from_utf8(pattern).err().filter(|_| flags.unicode) {
        return Err(scanner.fault(error.valid_up_to(), "with the flag `u`, a rule must be UTF-8").into());
    }
    let mut parser = Parser { scanner, flags, sets, captures: 0, possessed: None, meter };
    let expr = parser.branches(0)?;
    if !parser.scanner.rest().is_empty() {
        return Err(parser.scanner.fault(parser.scanner.at, "unopened group").into());
    }
    let anchor = if flags.anchored { Expr::assert(Assertion::START) } else { Expr::EMPTY };
    let around = match search && flags.unicode {
        true => parser.one_of(&Set::all()).repeat(0, Expr::UNBOUNDED),
        false => Expr::EMPTY,
    };
    let expr = parser.sized(Expr::sequence(vec![around.clone(), anchor, expr, around]), 0)?;
    Ok((expr, parser.sets))
}

impl Parser<'_> {
    /// Reads up to a closing parenthesis or the end.
    fn branches(&mut self, depth: u32) -> Result<Expr> {
        let (start, on_entry) = (self.scanner.at, self.possessed.clone());
        let (mut branches, mut parts, mut on_exit) = (Vec::new(), Vec::new(), None);
        loop {
            self.meter.tick(16)?;
            self.skip_ignored()?;
            let scanner = &mut self.scanner;
            let closed = scanner.rest().first().is_none_or(|&byte| byte == b')' && !scanner.quoting);
            if !closed && !scanner.eat(b"|") {
                parts.push(self.piece(depth)?);
                continue;
            }
            branches.push(Expr::sequence(std::mem::take(&mut parts)));
            on_exit = both(on_exit, std::mem::replace(&mut self.possessed, on_entry.clone()));
            if closed {
                self.possessed = on_exit;
                return Ok(self.sized(Expr::either(branches), start)?);
            }
        }
    }

    fn sized(&self, expr: Expr, at: usize) -> Scan<Expr> {
        check_size(&expr).map(|()| expr).map_err(|cause| self.scanner.fault(at, cause))
    }

    fn one_of(&mut self, set: &Set) -> Expr {
        if self.flags.unicode {
            unicode::encoded(set, &mut self.sets)
        } else {
            self.sets.one_of(&set.ranges())
        }
    }

    fn skip_ignored(&mut self) -> Scan<()> {
        let scanner = &mut self.scanner;
        loop {
            let start = scanner.at;
            scanner.skip_quote_marks();
            if scanner.eat(b"(?#") {
                scanner.take_while(usize::MAX, |&byte| byte != b')');
                scanner.byte().ok_or_else(|| scanner.fault(start, "unclosed comment"))?;
            } else if self.flags.ignore_space && !scanner.quoting {
                scanner.take_while(usize::MAX, |byte| matches!(byte, b' ' | b'\t'..=b'\r' | 0x85));
                for blank in ["\u{85}", "\u{200E}", "\u{200F}", "\u{2028}", "\u{2029}"] {
                    while self.flags.unicode && scanner.eat(blank.as_bytes()) {}
                }
                if scanner.eat(b"#") {
                    scanner.take_while(usize::MAX, |&byte| byte != b'\n');
                }
            }
            if scanner.at == start {
                return Ok(());
            }
        }
    }

    fn possessive(&self, at: usize) -> InputError {
        self.scanner.fault(at, "a possessive quantifier is not supported where it may change what matches")
    }

    /// Fails unless what comes next, which starts with one of `symbols`, is free of possession.
    fn follow_with(&mut self, symbols: &Set) -> Scan<()> {
        let clash = self.possessed.take().and_then(|(kept, at)| kept.meets(symbols).then_some(at));
        clash.map_or(Ok(()), |at| Err(self.possessive(at)))
    }

    /// An atom with its quantifier.
    fn piece(&mut self, depth: u32) -> Result<Expr> {
        let before = self.possessed.clone();
        let (body, class) = match self.atom(depth)? {
            Atom::Bare(expr) => return Ok(expr),
            Atom::Group(expr) => (expr, None),
            Atom::One(set) => {
                let set = if self.flags.unicode { set } else { set.bytes() };
                self.follow_with(&set)?;
                let expr = self.one_of(&set);
                self.meter.tick(64 * (expr.size() as usize - 1))?;
                (expr, Some(set))
            }
        };
        self.skip_ignored()?;
        let at = self.scanner.at;
        let Some((min, max)) = self.scanner.quantifier()? else {
            return Ok(body);
        };
        if let Some(&(_, inner)) = self.possessed.as_ref().filter(|_| max > 1) {
            return Err(self.possessive(inner).into());
        }
        self.possessed = both(self.possessed.take(), before.filter(|_| min == 0));
        if !self.scanner.eat(b"?") && self.scanner.eat(b"+") {
            let class = class.ok_or_else(|| self.possessive(at))?;
            self.possessed = both(self.possessed.take(), (min < max).then_some((class, at)));
        }
        Ok(self.sized(body.repeat(min, max), at)?)
    }

    fn atom(&mut self, depth: u32) -> Result<Atom> {
        let start = self.scanner.at;
        if self.scanner.quantifier()?.is_some() {
            return Err(self.scanner.fault(start, "the quantifier has nothing to repeat").into());
        }
        let symbol = self.scanner.symbol(self.flags).expect("the caller has seen a byte");
        Ok(match symbol {
            _ if self.scanner.quoting => self.literal(symbol),
            '(' => self.group(depth)?,
            '[' => Atom::One(self.scanner.class(self.flags, &mut self.meter)?),
            '\\' => self.escape()?,
            '.' => Atom::One(!Set::of((!self.flags.dot_all).then_some(b'\n'))),
            '^' if self.flags.multi_line => self.assertion(Assertion::start_of_existing_line())?,
            '^' => self.assertion(Assertion::START)?,
            '$' if self.flags.multi_line => self.assertion(Assertion::of(Look::EndLF))?,
            '$' if self.flags.dollar_end_only => self.assertion(Assertion::END)?,
            '$' => self.assertion(Assertion::END_OF_LAST_LINE)?,
            _ => self.literal(symbol),
        })
    }

    fn literal(&self, symbol: char) -> Atom {
        Atom::One(self.flags.cased(Set::of([symbol])))
    }

    fn assertion(&mut self, assertion: Assertion) -> Scan<Atom> {
        self.follow_with(&match assertion {
            Assertion::END => Set::of(*b""),
            Assertion::END_OF_LAST_LINE => Set::of(*b"\n"),
            _ if assertion == Assertion::of(Look::EndLF) => Set::of(*b"\n"),
            _ => Set::all(),
        })?;
        Ok(Atom::Bare(Expr::assert(assertion)))
    }

    fn escape(&mut self) -> Scan<Atom> {
        let start = self.scanner.at - 1;
        match self.scanner.byte() {
            Some(b'A' | b'G') => return self.assertion(Assertion::START),
            Some(b'z') => return self.assertion(Assertion::END),
            Some(b'Z') => return self.assertion(Assertion::END_OF_LAST_LINE),
            Some(b'b' | b'B' | b'C') if self.flags.unicode => {
                return Err(self.scanner.fault(start, r"\b, \B and \C are not supported with the flag `u`"));
            }
            Some(b'b') => return self.assertion(Assertion::of(Look::WordAscii)),
            Some(b'B') => return self.assertion(Assertion::of(Look::WordAsciiNegate)),
            Some(b'K') => return Ok(Atom::Bare(Expr::EMPTY)),
            Some(b'C') => return Ok(Atom::One(Set::all())),
            Some(b'N')
                if !self.scanner.rest().starts_with(b"{")
                    || self.scanner.rest().get(1).is_some_and(u8::is_ascii_digit) =>
            {
                return Ok(Atom::One(!Set::of(*b"\n")));
            }
            Some(b'R') => return self.line_break(),
            Some(b'g' | b'k' | b'8' | b'9') => return Err(self.scanner.fault(start, BACKREFERENCES)),
            Some(b'1'..=b'7') => {
                // A number that is too high for a group is an octal code.
                self.scanner.at = start + 1;
                if self.scanner.number(10, usize::MAX) <= Some(self.captures.max(9)) {
                    return Err(self.scanner.fault(start, BACKREFERENCES));
                }
            }
            _ => {}
        }
        self.scanner.at = start + 1;
        Ok(match self.scanner.escape(self.flags)? {
            Member::Symbol(symbol) => self.literal(symbol),
            Member::Class(set) => Atom::One(set),
        })
    }

    /// `\R`, which never takes the first half of a CRLF alone.
    fn line_break(&mut self) -> Scan<Atom> {
        let others = Set::of("\n\x0B\x0C\u{85}\u{2028}\u{2029}".chars());
        let others = if self.flags.unicode { others } else { others.bytes() };
        self.follow_with(&(others.clone() | Set::of(['\r'])))?;
        let [feed, back, others] = [Set::of(['\n']), Set::of(['\r']), others].map(|set| self.one_of(&set));
        let end = Expr::either(vec![feed, Expr::assert(Assertion::of(Look::StartCRLF))]);
        Ok(Atom::Group(Expr::either(vec![Expr::sequence(vec![back, end]), others])))
    }

    fn group(&mut self, depth: u32) -> Result<Atom> {
        let (opening, outer, rest) = (self.scanner.at - 1, self.flags, self.scanner.rest());
        let refused =
            REFUSED_GROUPS.iter().find(|(all, _)| all.iter().any(|x| rest.starts_with(x.as_bytes())));
        let is_call = matches!(rest, [b'?', b'0'..=b'9', ..] | [b'?', b'-', b'0'..=b'9', ..]);
        if let Some(cause) = refused.map(|&(_, cause)| cause).or(is_call.then_some(RECURSION)) {
            return Err(self.scanner.fault(opening, cause).into());
        }
        if depth == MAX_DEPTH {
            let cause = format!("the pattern is nested more than {MAX_DEPTH} deep");
            return Err(self.scanner.fault(opening, cause).into());
        }
        if self.group_name()? || !self.scanner.eat(b"?") {
            self.captures += 1;
        } else if !self.scanner.eat(b"|") && !self.group_flags()? {
            return Ok(Atom::Bare(Expr::EMPTY));
        }
        let inner = self.branches(depth + 1)?;
        self.flags = outer;
        self.scanner.byte().ok_or_else(|| self.scanner.fault(opening, "unclosed group"))?;
        Ok(Atom::Group(inner))
    }

    /// Passes the name of a group, and tells whether it has one.
    fn group_name(&mut self) -> Scan<bool> {
        let scanner = &mut self.scanner;
        let marks: [(&[u8], &[u8]); 3] = [(b"?<", b">"), (b"?P<", b">"), (b"?'", b"'")];
        let Some((_, close)) = marks.into_iter().find(|(open, _)| scanner.eat(open)) else {
            return Ok(false);
        };
        let name = scanner.take_while(usize::MAX, |&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if name.is_empty() || !scanner.eat(close) {
            return Err(scanner.fault(scanner.at, "malformed name of a group"));
        }
        Ok(true)
    }

    /// Sets the flags after `(?`, and tells whether they open a group.
    fn group_flags(&mut self) -> Scan<bool> {
        if self.scanner.eat(b"^") {
            self.flags = Flags {
                ignore_case: false,
                multi_line: false,
                dot_all: false,
                ignore_space: false,
                ..self.flags
            };
        }
        let mut value = true;
        loop {
            let at = self.scanner.at;
            let doubled_x = self.scanner.rest().starts_with(b"xx");
            match self.scanner.byte() {
                Some(end @ (b':' | b')')) => return Ok(end == b':'),
                Some(b'-') if value => value = false,
                // These bear only on greed and on the names of groups.
                Some(b'U' | b'J') => {}
                letter => match letter.and_then(|letter| self.flags.named(letter)) {
                    Some(flag) if !doubled_x => *flag = value,
                    _ => return Err(self.scanner.fault(at, "unknown or unsupported flag")),
                },
            }
        }
    }
}
