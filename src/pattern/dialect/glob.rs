//! Globs, as Python's `fnmatch` reads them, and with the flag `p` as tools for paths do.

use super::flags::Flags;
use super::reader::Reader;
use super::scanner::as_char;
use crate::error::Result;
use crate::pattern::chars::CharSet;
use crate::pattern::expr::Expr;
use crate::pattern::limits::check_depth;
use crate::pattern::tree::Node;
use crate::util::with_room;

impl Reader<'_> {
    /// Reads up to the end or, within `depth` braces, up to a comma or a closing brace.
    pub(super) fn glob(&mut self, depth: u32) -> Result<Node> {
        let paths = self.flags.has(Flags::PATHS);
        let within = if paths { !CharSet::one('/'.into()) } else { CharSet::all() };
        let (mut parts, mut begins_name, mut may_close) = (Vec::new(), true, true);
        while let Some(sign) = self.scanner.peek().filter(|&sign| depth == 0 || !",}".contains(sign)) {
            self.meter.tick(16)?;
            let (at, stars) = (self.scanner.at, self.scanner.take_while(usize::MAX, |c| c == '*').len());
            let ends_name =
                self.scanner.peek().is_none_or(|next| next == '/' || depth > 0 && ",}".contains(next));
            self.scanner.at += usize::from(stars == 0);
            let part = match sign {
                '*' if paths && stars == 2 && begins_name && ends_name => {
                    let any = self.one_of(CharSet::all())?.repeat(0, Expr::UNBOUNDED);
                    match self.scanner.eat("/") {
                        true => Node::Sequence(vec![any, self.literal('/'.into())?]).repeat(0, 1),
                        false => any,
                    }
                }
                '*' => self.one_of(within.clone())?.repeat(0, Expr::UNBOUNDED),
                '?' => self.one_of(within.clone())?,
                '[' => match may_close.then(|| self.glob_class()).flatten() {
                    Some(set) => self.one_of(set & within.clone())?,
                    None => {
                        (self.scanner.at, may_close) = (at + 1, false);
                        self.literal(sign.into())?
                    }
                },
                '{' if paths => {
                    check_depth(depth).map_err(|cause| self.fault(at, cause))?;
                    let mut branches = vec![with_room(|| self.glob(depth + 1))?];
                    while !self.scanner.eat("}") {
                        self.scanner
                            .next()
                            .ok_or_else(|| self.fault(at, "unclosed brace; write [{] to match one"))?;
                        branches.push(with_room(|| self.glob(depth + 1))?);
                    }
                    Node::Either(branches)
                }
                _ => self.literal(sign.into())?,
            };
            begins_name = sign == '/' || stars == 2 && self.scanner.at == at + 3;
            parts.push(part);
        }
        Ok(Node::Sequence(parts))
    }

    /// The class whose bracket has been passed, unless it is never closed.
    fn glob_class(&mut self) -> Option<CharSet> {
        let (mut negated, mut ranges, mut is_first) = (self.scanner.eat("!"), Vec::new(), true);
        while std::mem::take(&mut is_first) || !self.scanner.eat("]") {
            let first = self.scanner.next()?;
            let last = (!self.scanner.sees("-]") && self.scanner.eat("-")).then(|| self.scanner.next());
            // A range that runs backward is dropped before Python looks for the mark.
            if !negated && ranges.is_empty() && as_char(first) == '!' {
                negated = true;
                ranges.extend(last.flatten().into_iter().flat_map(|last| [(0x2D, 0x2D), (last, last)]));
            } else {
                ranges.extend(
                    Some((first, last.unwrap_or(Some(first))?)).filter(|(first, last)| first <= last),
                );
            }
        }
        let set = self.cased(CharSet::of(ranges), true);
        Some(if negated { !set } else { set })
    }
}
