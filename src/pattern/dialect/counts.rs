//! Quantifiers.

use super::flags::Flags;
use super::reader::Reader;
use super::syntax::Braces;
use crate::error::Result;
use crate::pattern::expr::Expr;
use crate::pattern::tree::{Counts, Node};

/// The most copies of anything that the counts in `node` make together, as RE2 reckons them.
fn copies(node: &Node) -> u64 {
    let own = match node {
        Node::Repeat(_, Counts { min, max: Expr::UNBOUNDED, .. }) => *min,
        Node::Repeat(_, counts) => counts.max,
        _ => 1,
    };
    node.children().iter().map(copies).max().unwrap_or(1).saturating_mul(own.max(1))
}

/// Whether Java sees no choice in `node`. It overlooks the one in `\R`.
fn seems_rigid(node: &Node) -> bool {
    match node {
        Node::Look(..) | Node::Group(0, _) => true,
        Node::Either(branches) if branches.len() > 1 => false,
        Node::Repeat(_, counts) if counts.min != counts.max => false,
        _ => node.children().iter().all(seems_rigid),
    }
}

impl Reader<'_> {
    /// The least and the greatest count of a quantifier that stands here. Where grep finds that it
    /// `dangles`, malformed braces are text.
    pub(super) fn quantifier(&mut self, dangles: bool) -> Result<Option<(u64, u64)>> {
        let counts = match self.scanner.peek() {
            Some('?') => (0, 1),
            Some('*') => (0, Expr::UNBOUNDED),
            Some('+') => (1, Expr::UNBOUNDED),
            Some('{') => return self.braces(dangles),
            _ => return Ok(None),
        };
        self.scanner.at += 1;
        Ok(Some(counts))
    }

    fn braces(&mut self, dangles: bool) -> Result<Option<(u64, u64)>> {
        let (start, style) = (self.scanner.at, self.syntax.braces);
        self.scanner.at += 1;
        let (mut spaced, mut padded) = (false, false);
        let mut count = |reader: &mut Self, is_first: bool| {
            let mut blanks = |reader: &mut Self, is_first: bool| match style {
                Braces::Ambiguous => {
                    spaced |= !reader.scanner.take_while(usize::MAX, |c| " \t".contains(c)).is_empty()
                }
                Braces::Malformed if !is_first => reader.skip_blanks(false),
                _ => {}
            };
            blanks(reader, is_first);
            padded |= matches!(reader.scanner.rest(), [0x30, 0x30..=0x39, ..]);
            let count = reader.scanner.decimal();
            blanks(reader, false);
            count
        };
        let min = count(self, true);
        let has_comma = self.scanner.eat(",");
        let max = if has_comma { count(self, false) } else { min };
        let (is_closed, has_more) = (self.scanner.eat("}"), self.scanner.sees(","));
        let min = match (style, min) {
            (Braces::Ambiguous, _)
                if is_closed && (spaced && min.is_some() || min.is_none() && max.is_some()) =>
            {
                let cause = r"these braces are a count in some versions of PCRE and text in others; write {0,n} or \{";
                return Err(self.fault(start, cause));
            }
            (_, Some(min)) if dangles && max.is_some_and(|max| max < min) => {
                self.scanner.at = start;
                return Ok(None);
            }
            // RE2 takes a count with a leading zero for text.
            (_, Some(min)) if is_closed && !(padded && self.syntax.most_copies < u64::MAX) => min,
            (Braces::OpenMinimum | Braces::Posix, None) if is_closed && has_comma => 0,
            (Braces::Posix, _) if !dangles && (is_closed || has_more) => {
                return Err(self.fault(start, "malformed count in braces"));
            }
            (Braces::Malformed | Braces::Reserved, _) => {
                return Err(self.fault(start, "malformed count in braces"));
            }
            _ => {
                self.scanner.at = start;
                return Ok(None);
            }
        };
        match max.unwrap_or(min) {
            last if last < min => Err(self.fault(start, "the counts in braces are out of order")),
            last if last > self.syntax.most_count => {
                Err(self.fault(start, format!("a count in braces is above {}", self.syntax.most_count)))
            }
            // No word is long enough to tell larger counts apart.
            _ => Ok(Some((min.min(1 << 62), max.map_or(Expr::UNBOUNDED, |max| max.min(1 << 62))))),
        }
    }

    /// `body` under the quantifier at `at`, whose counts have been passed but not its mark.
    pub(super) fn quantified(&mut self, mut body: Node, (min, max): (u64, u64), at: usize) -> Result<Node> {
        let mark = self.scanner.peek().filter(|&mark| self.syntax.marks.contains(mark));
        self.scanner.at += usize::from(mark.is_some());
        let is_possessive = mark == Some('+');
        // That shows only in a `\R`, and in what an inner group keeps after backtracking.
        let is_committed = self.syntax.commits_copies
            && (min, max) != (0, 1)
            && seems_rigid(&body)
            && (!body.is_rigid() || body.nodes().skip(1).any(|node| matches!(node, Node::Group(1.., _))));
        if is_committed || is_possessive && self.syntax.possesses_copies && !body.is_rigid() {
            body = Node::Atomic(Box::new(body));
        }
        let lazy = !is_possessive && (mark == Some('?')) != self.flags.has(Flags::UNGREEDY);
        let repeat = Node::Repeat(Box::new(body), Counts { min, max, lazy });
        let most = self.syntax.most_copies;
        if most < u64::MAX && copies(&repeat) > most {
            return Err(self.fault(at, format!("nested counts make more than {most} copies")));
        }
        Ok(if is_possessive { Node::Atomic(Box::new(repeat)) } else { repeat })
    }
}
