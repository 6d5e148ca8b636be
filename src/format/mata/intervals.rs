//! The labels of `@NFA-intervals`: classes such as `[a-z]`, `[^abd-h]` and `[\u{1c}-\max]`.

use super::keys::Keys;
use super::tokens::unquote;
use crate::alphabet::{Domain, Labels, Range};
use crate::error::{Error, InputError, Result};
use crate::format::sketch::Sketch;
use crate::format::text::{fault, placed, quoted};

/// The meaning of the labels of `sketch`, which first stand on `lines`.
pub(super) fn interpret(sketch: &mut Sketch<'_>, keys: &Keys, lines: &[usize]) -> Result<Labels> {
    let domain = keys.domain.unwrap_or(if sketch.options.bytes { Domain::Bytes } else { Domain::Unicode });
    let parse = |text: &str, line: usize| {
        let text = &*unquote(text);
        let last = last_code(domain);
        Scanner { text, rest: text, last, numbers: keys.numbers }.label().map_err(|error| placed(error, line))
    };
    let sets = sketch.interpret(|label, text| {
        (!keys.is_epsilon(text)).then(|| parse(text, lines[label as usize])).transpose()
    })?;
    if keys.alphabet.is_empty() {
        return Ok(Labels::Ranges(domain, sets));
    }
    let mut symbols = Vec::new();
    for token in keys.alphabet.iter().filter(|token| !keys.is_epsilon(token)) {
        match parse(token, keys.alphabet_line)?[..] {
            [(first, last)] if first == last => symbols.extend(char::from_u32(first)),
            _ => {
                let cause = format!("{} in the alphabet is not one character", quoted(token));
                return Err(placed(fault(cause), keys.alphabet_line));
            }
        }
    }
    spell_out(sketch, &sets, &symbols)
}

/// Over a listed alphabet, a class stands for the listed symbols in it.
fn spell_out(sketch: &mut Sketch<'_>, sets: &[Vec<Range>], symbols: &[char]) -> Result<Labels> {
    let mut meter = sketch.budget.meter();
    for (source, label, target) in std::mem::take(&mut sketch.draft.edges) {
        let Some(set) = sets.get(label as usize) else {
            sketch.push_edge(source, label, target)?;
            continue;
        };
        for (symbol, &c) in (0..).zip(symbols) {
            meter.tick(1 + set.len())?;
            if set.iter().any(|&(first, last)| (first..=last).contains(&c.into())) {
                sketch.push_edge(source, symbol, target)?;
            }
        }
    }
    Ok(Labels::Names(symbols.iter().map(char::to_string).collect()))
}

/// The codes up to `end` that are not in `set`.
fn gaps(mut set: Vec<Range>, end: u32) -> Vec<Range> {
    set.sort_unstable();
    let (mut gaps, mut next) = (Vec::new(), 0);
    for (first, last) in set.into_iter().chain([(end + 1, end)]) {
        if next < first {
            gaps.push((next, first - 1));
        }
        next = next.max(last + 1);
    }
    gaps
}

fn last_code(domain: Domain) -> u32 {
    domain.ranges().last().map_or(0, |range| range.1)
}

/// The class of the ascending `ranges`, negated if that is shorter.
pub(super) fn class_text(ranges: &[Range], domain: Domain) -> String {
    let end = last_code(domain);
    let outside = gaps(domain.ranges().to_vec(), end);
    let rest = gaps([ranges, &outside].concat(), end);
    if rest.is_empty() {
        return r"[\min-\max]".into();
    }
    let code = |code: u32| match char::from_u32(code) {
        Some(c) if c.is_ascii_graphic() && !"[]^-\\\"#&|!()".contains(c) => c.to_string(),
        _ => format!("\\u{{{code:x}}}"),
    };
    let (opening, listed) = if rest.len() < ranges.len() { ("[^", &rest[..]) } else { ("[", ranges) };
    let items = listed.iter().map(|&(first, last)| match last - first {
        0 => code(first),
        1 => code(first) + &code(last),
        _ => format!("{}-{}", code(first), code(last)),
    });
    format!("{opening}{}]", items.collect::<String>())
}

struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
    /// The last code of the alphabet.
    last: u32,
    numbers: bool,
}

impl Scanner<'_> {
    fn wrong(&self, cause: &str) -> Error {
        InputError::new(cause).pointing_at(self.text, self.text.len() - self.rest.len()).into()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// One class or one character.
    fn label(mut self) -> Result<Vec<Range>> {
        let set = if self.rest.len() > 1 && self.eat("[") {
            self.class()?
        } else {
            self.code().map(|code| vec![(code, code)])?
        };
        if self.rest.is_empty() { Ok(set) } else { Err(self.wrong("a label is one class, such as [a-z]")) }
    }

    fn class(&mut self) -> Result<Vec<Range>> {
        let negated = self.eat("^");
        let mut set = Vec::new();
        while !self.eat("]") {
            if self.numbers && (self.eat(" ") || self.eat(",")) {
                continue;
            }
            let first = self.code()?;
            let last = if !self.rest.starts_with("-]") && self.eat("-") { self.code()? } else { first };
            if last < first {
                return Err(self.wrong("the interval ends before it begins"));
            }
            set.push((first, last));
        }
        Ok(if negated { gaps(set, self.last) } else { set })
    }

    fn code(&mut self) -> Result<u32> {
        let code = if self.eat("\\min") {
            0
        } else if self.eat("\\max") {
            self.last
        } else if self.eat("\\u{") {
            let code = self.digits(16, usize::MAX)?;
            self.eat("}").then_some(code).ok_or_else(|| self.wrong("a `}` is missing"))?
        } else if self.eat("\\x") {
            self.digits(16, 2)?
        } else if self.numbers {
            self.digits(10, usize::MAX)?
        } else {
            let escaped = self.eat("\\");
            let c = self.rest.chars().next().ok_or_else(|| self.wrong("the class is cut short"))?;
            let meant = match c {
                'n' if escaped => '\n',
                'r' if escaped => '\r',
                't' if escaped => '\t',
                _ if escaped && c.is_alphanumeric() => return Err(self.wrong("this escape is unknown")),
                _ => c,
            };
            self.rest = &self.rest[c.len_utf8()..];
            meant.into()
        };
        if code > self.last {
            return Err(self.wrong(&format!("the alphabet ends at \\u{{{:x}}}", self.last)));
        }
        Ok(code)
    }

    fn digits(&mut self, radix: u32, most: usize) -> Result<u32> {
        let length = self.rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&self.rest[..length], radix);
        let code = code.map_err(|_| self.wrong("expected the number of a character"))?;
        self.rest = &self.rest[length..];
        Ok(code)
    }
}
