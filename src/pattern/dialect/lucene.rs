//! The patterns of Lucene's `RegExp` and of dk.brics.automaton, with all their optional operators.
//!
//! An operator where an atom must stand is that character. Where Lucene finds fault with counts or a
//! range that run backward, they match nothing, as in dk.brics.automaton.

use super::reader::Reader;
use crate::error::Result;
use crate::pattern::chars::CharSet;
use crate::pattern::expr::Expr;
use crate::pattern::limits::check_depth;
use crate::pattern::tree::Node;
use crate::util::with_room;

impl Reader<'_> {
    pub(super) fn lucene(&mut self) -> Result<Node> {
        let root = if self.scanner.rest().is_empty() { Node::EMPTY } else { self.union(0)? };
        if self.scanner.rest().is_empty() {
            Ok(root)
        } else {
            Err(self.fault(self.scanner.at, "unopened group"))
        }
    }

    fn union(&mut self, depth: u32) -> Result<Node> {
        let (mut branches, mut factors, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            parts.push(self.repeated(depth)?);
            let next = self.scanner.peek().unwrap_or(')');
            if "&|)".contains(next) {
                factors.push(Node::joined(Node::Sequence, std::mem::take(&mut parts)));
            }
            if "|)".contains(next) {
                branches.push(Node::joined(Node::All, std::mem::take(&mut factors)));
            }
            if next == ')' {
                return Ok(Node::joined(Node::Either, branches));
            }
            self.scanner.at += usize::from(parts.is_empty());
        }
    }

    fn repeated(&mut self, mut depth: u32) -> Result<Node> {
        let (at, negations) = (self.scanner.at, self.scanner.take_while(usize::MAX, |c| c == '~').len());
        check_depth(depth).map_err(|cause| self.fault(at, cause))?;
        let atom = with_room(|| self.simple(depth))?;
        let mut node = if negations % 2 == 1 { Node::Not(Box::new(atom)) } else { atom };
        loop {
            let at = self.scanner.at;
            let (min, max) = if self.scanner.eat("{") {
                let min = self.scanner.decimal();
                let max = if self.scanner.eat(",") { self.scanner.decimal() } else { min };
                let fits = |&min: &u64| min.max(max.unwrap_or(0)) <= i32::MAX as u64 && self.scanner.eat("}");
                (
                    min.filter(fits).ok_or_else(|| self.fault(at, "malformed count in braces"))?,
                    max.unwrap_or(Expr::UNBOUNDED),
                )
            } else if let Some(counts) = self.quantifier(false)? {
                counts
            } else {
                return Ok(node);
            };
            check_depth(depth).map_err(|cause| self.fault(at, cause))?;
            (node, depth) = (if min <= max { node.repeat(min, max) } else { Node::NOTHING }, depth + 1);
        }
    }

    fn simple(&mut self, depth: u32) -> Result<Node> {
        self.meter.tick(16)?;
        let (at, sign) = (self.scanner.at, self.scanner.peek().filter(|&sign| ".#@\"(<[".contains(sign)));
        self.scanner.at += usize::from(sign.is_some());
        match sign {
            Some('.') => self.one_of(CharSet::all()),
            Some('#') => Ok(Node::NOTHING),
            Some('@') => Ok(self.one_of(CharSet::all())?.repeat(0, Expr::UNBOUNDED)),
            Some('"') => {
                let text = self.scanner.until('"').ok_or_else(|| self.fault(at, "unclosed string"))?;
                text.chars().map(|c| self.literal(c.into())).collect::<Result<_>>().map(Node::Sequence)
            }
            Some('(') => {
                let inner = if self.scanner.sees(")") { Node::EMPTY } else { self.union(depth + 1)? };
                if self.scanner.eat(")") { Ok(inner) } else { Err(self.fault(at, "unclosed group")) }
            }
            Some('<') => self.interval(at),
            Some(_) => {
                let (negated, mut ranges, mut is_first) = (self.scanner.eat("^"), Vec::new(), true);
                while std::mem::take(&mut is_first) || !self.scanner.eat("]") {
                    let first = self.character()?;
                    let last = if !self.scanner.sees("-]") && self.scanner.eat("-") {
                        self.character()?
                    } else {
                        first
                    };
                    ranges.extend((first <= last).then_some((first, last)));
                }
                let set = self.cased(CharSet::of(ranges), true);
                self.one_of(if negated { !set } else { set })
            }
            None => self.character().and_then(|code| self.literal(code)),
        }
    }

    fn character(&mut self) -> Result<u32> {
        let at = self.scanner.at;
        if self.scanner.eat(r"\") && self.scanner.peek().is_some_and(|c| "dDsSwW".contains(c)) {
            return Err(self.unsupported(at, "this escape, a class in later Lucene and a letter elsewhere,"));
        }
        self.scanner.next().ok_or_else(|| self.fault(at, "the pattern ends too soon"))
    }

    /// `<1-20>`. If both ends have as many digits, so has each word, and otherwise zeros may lead.
    fn interval(&mut self, at: usize) -> Result<Node> {
        let text = self.scanner.until('>').unwrap_or_default();
        let ends = text.split_once('-').and_then(|(a, b)| {
            let [first, last] = [a, b].map(|end| end.parse::<i32>().ok().filter(|_| !end.contains('-')));
            Some((
                first?.min(last?) as u64,
                first?.max(last?) as u64,
                (a.len() == b.len()).then_some(a.len()),
            ))
        });
        let (least, most, digits) =
            ends.ok_or_else(|| self.fault(at, "expected an interval such as <1-20>"))?;
        let length = |number: u64| number.checked_ilog10().unwrap_or(0) + 1;
        let zeros = digits.map(|digits| digits as u64 - u64::from(length(most)));
        let zeros = self.literal('0'.into())?.repeat(zeros.unwrap_or(0), zeros.unwrap_or(Expr::UNBOUNDED));
        let lengths = length(if digits.is_some() { most } else { least })..=length(most);
        let branches = lengths.map(|length| self.between(least, most.min(10u64.pow(length) - 1), length));
        Ok(Node::Sequence(vec![zeros, Node::Either(branches.collect::<Result<_>>()?)]))
    }

    /// The numbers from `least` to `most`, written with `length` digits.
    fn between(&mut self, least: u64, most: u64, length: u32) -> Result<Node> {
        let Some(rest) = length.checked_sub(1) else { return Ok(Node::EMPTY) };
        let (unit, mut branches) = (10u64.pow(rest), Vec::new());
        let tail = |digit: u64| (least.saturating_sub(digit * unit), (most - digit * unit).min(unit - 1));
        let digits = Vec::from_iter(least / unit..=most / unit);
        for alike in digits.chunk_by(|&a, &b| tail(a) == tail(b)) {
            let (head, (least, most)) =
                ([alike[0], alike[alike.len() - 1]].map(|digit| 0x30 + digit as u32), tail(alike[0]));
            branches.push(Node::Sequence(vec![
                self.one_of(CharSet::of([head.into()]))?,
                self.between(least, most, rest)?,
            ]));
        }
        Ok(Node::Either(branches))
    }
}
