//! The structure of a pattern: branches, atoms and groups.

use regex_syntax::hir::Look as Standard;

use super::escapes::Meaning;
use super::flags::Flags;
use super::reader::Reader;
use super::scanner::{Scanner, Symbols, as_char};
use super::syntax::{Anchor, Braces, Engine, Lookbehind, Opening, Switches, Syntax};
use super::tables::PCRE;
use crate::error::Result;
use crate::pattern::assertion::Assertion;
use crate::pattern::chars::{Case, CharSet};
use crate::pattern::limits::check_depth;
use crate::pattern::tree::{Look, Node};
use crate::util::with_room;

/// What was read last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Anchor,
    Lookahead,
    Lookbehind,
    Quantifier,
    Atom,
    /// A character, and whether Java folds it by Unicode.
    Literal(bool),
    /// An atom that a quantifier makes atomic.
    Spelled,
    /// Nothing, or a change of flags.
    Nothing,
}

impl Reader<'_> {
    /// Reads the whole pattern.
    pub(super) fn pattern(&mut self) -> Result<Node> {
        let root = Node::joined(Node::Either, self.branches(0, false)?);
        if !self.scanner.rest().is_empty() {
            return Err(self.fault(self.scanner.at, "unopened group"));
        }
        // These make grep use its other matcher, which has its own view of such a quantifier.
        let refers = |node: &Node| matches!(node, Node::Reference { .. });
        if let Some(at) = self.dangles.filter(|_| self.collates || root.nodes().any(refers)) {
            let what = "beside a backreference, `[.a.]` or `[=a=]`, a quantifier with nothing to repeat";
            return Err(self.unsupported(at, what));
        }
        Ok(root)
    }

    /// Reads up to a closing parenthesis or the end. With `resets`, each branch numbers its groups anew.
    fn branches(&mut self, depth: u32, resets: bool) -> Result<Vec<Node>> {
        let (mut branches, mut parts, mut last) = (Vec::new(), Vec::new(), Last::Nothing);
        let (first_group, mut most_groups, mut stacked) = (self.groups, self.groups, 0);
        let (open, mut dangling_end, mut run) = (self.open.len(), 0, Vec::new());
        loop {
            self.meter.tick(16)?;
            let start = self.scanner.at;
            self.skip_comments()?;
            let (at, next) = (self.scanner.at, self.scanner.peek());
            if at > start && last == Last::Quantifier && self.syntax.switches == Switches::Transparent {
                last = Last::Atom;
            }
            if self.syntax.by_lines && matches!(last, Last::Nothing | Last::Anchor) && at >= dangling_end {
                dangling_end = self.dangling_end(depth)?;
            }
            let is_outermost = depth == 0 && self.syntax.by_lines;
            let is_closed = self.scanner.rest().is_empty() || next == Some(')') && !is_outermost;
            if is_closed || next == Some('|') || next == Some('\n') && is_outermost {
                self.end_run(&mut run);
                branches.push(Node::joined(Node::Sequence, std::mem::take(&mut parts)));
                most_groups = most_groups.max(self.groups);
                self.groups = if resets && !is_closed { first_group } else { most_groups };
                self.open.truncate(open);
                if is_closed {
                    return Ok(branches);
                }
                // In grep, `\1` to `\9` cannot mean a group of another branch.
                self.open.extend((first_group + 1..=self.groups.min(9)).filter(|_| self.syntax.by_lines));
                (self.scanner.at, last) = (at + 1, Last::Nothing);
            } else if let Some(counts) = self.quantifier(at < dangling_end)? {
                self.has_astral |= run.pop() == Some(true);
                self.end_run(&mut run);
                let body = match last {
                    Last::Atom | Last::Literal(_) => parts.pop(),
                    Last::Spelled => parts.pop().map(|atom| Node::Atomic(Box::new(atom))),
                    Last::Anchor if self.syntax.repeatable[0] => parts.pop(),
                    Last::Lookahead if self.syntax.repeatable[1] => parts.pop(),
                    Last::Lookbehind if self.syntax.repeatable[2] => parts.pop(),
                    Last::Quantifier if self.syntax.repeatable[3] => parts.pop(),
                    _ => next.filter(|&sign| self.syntax.dangling.contains(sign)).map(|_| Node::EMPTY),
                };
                let body = body.ok_or_else(|| self.fault(at, "the quantifier has nothing to repeat"))?;
                stacked += 1;
                check_depth((depth + stacked).saturating_sub(2)).map_err(|cause| self.fault(at, cause))?;
                if self.syntax.switches == Switches::Anywhere {
                    self.skip_comments()?;
                }
                parts.push(self.quantified(body, counts, at)?);
                last = Last::Quantifier;
            } else {
                let is_first = depth == 0 && branches.is_empty() && parts.is_empty();
                last = match self.atom(depth, is_first)? {
                    Some((atom, kind)) => {
                        match atom {
                            // A quantifier after `[[:<:]]` leaves its `\b` alone.
                            Node::Sequence(own) if kind == Last::Lookahead => parts.extend(own),
                            atom => parts.push(atom),
                        }
                        stacked = 0;
                        kind
                    }
                    None if self.syntax.switches != Switches::Transparent => Last::Nothing,
                    None if last == Last::Quantifier => Last::Atom,
                    None => last,
                };
                match last {
                    Last::Literal(folds) => run.push(folds),
                    _ => self.end_run(&mut run),
                }
            }
        }
    }

    /// To Java, a folded letter that is alone in its `run` of characters may lie beyond U+FFFF.
    fn end_run(&mut self, run: &mut Vec<bool>) {
        self.has_astral |= run[..] == [true];
        run.clear();
    }

    /// The end of the signs of quantifiers that stand here, where grep has nothing for them to repeat.
    fn dangling_end(&mut self, depth: u32) -> Result<usize> {
        let (at, signs) = (self.scanner.at, self.syntax.dangling);
        let count = self.scanner.take_while(usize::MAX, |c| signs.contains(c)).len();
        // One of its two matchers would take that parenthesis for a character.
        if count > 0 && depth > 0 && self.scanner.sees(")") {
            return Err(self.unsupported(at, "at the end of a group, a quantifier with nothing to repeat"));
        }
        (self.scanner.at, self.dangles) = (at, self.dangles.or((count > 0).then_some(at)));
        Ok(at + count)
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            self.skip_blanks(false);
            let start = self.scanner.at;
            if !self.scanner.sees("(?#") || !matches!(self.syntax.engine, Engine::Python | Engine::Pcre) {
                return Ok(());
            }
            loop {
                match self.scanner.next().map(as_char) {
                    None => return Err(self.fault(start, "unclosed comment")),
                    Some(')') => break,
                    Some('\\') if self.syntax.engine == Engine::Python => _ = self.scanner.next(),
                    Some(_) => {}
                }
            }
        }
    }

    /// `None` for a change of flags.
    fn atom(&mut self, depth: u32, is_first: bool) -> Result<Option<(Node, Last)>> {
        let (at, multi_line) = (self.scanner.at, self.flags.has(Flags::MULTI_LINE));
        let edges = [("[[:<:]]", r"\b(?=\w)"), ("[[:>:]]", r"\b(?<=\w)")];
        if let Some((_, text)) =
            edges.iter().find(|(edge, _)| self.syntax.engine == Engine::Pcre && self.scanner.eat(edge))
        {
            return Ok(Some((self.spell(text)?, Last::Lookahead)));
        }
        let (sign, code) = (self.scanner.peek(), self.scanner.next().expect("the caller has seen a symbol"));
        let meaning = match sign {
            Some('(') => return with_room(|| self.group(depth, is_first)),
            Some('[') => Meaning::Node(self.class()?),
            Some('\\') => self.escape(false)?,
            Some('.') => {
                let set = if self.flags.has(Flags::DOT_ALL) { CharSet::all() } else { !self.line_ends() };
                Meaning::Node(Node::Set(self.sets.intern(set.ranges())))
            }
            Some('^') => Meaning::Anchor(self.syntax.caret[usize::from(multi_line)]),
            Some('$') if !multi_line && self.flags.has(Flags::DOLLAR_END_ONLY) => {
                Meaning::Anchor(Anchor::Standard(Standard::End))
            }
            Some('$') => Meaning::Anchor(self.syntax.dollar[usize::from(multi_line)]),
            Some('}' | ']') if self.syntax.braces == Braces::Reserved => {
                return Err(self.fault(at, "with the flag `u` or `v`, this character needs a backslash"));
            }
            _ => Meaning::Symbol(code),
        };
        Ok(Some(match meaning {
            // Java takes the capital for it only within a run of letters.
            Meaning::Symbol(0xDF) if self.case() == Some(Case::Java) && !self.sees_plain_letter() => {
                return Err(
                    self.unsupported(at, "with the flags `iu`, a `ß` with no letter after it, unlike `[ß]`,")
                );
            }
            Meaning::Symbol(code) => {
                let only = CharSet::one(code);
                let folds = self.case() == Some(Case::Java) && self.cased(only.clone(), false) != only;
                (self.literal(code)?, Last::Literal(folds))
            }
            Meaning::Class(set) => (self.one_of(set)?, Last::Atom),
            Meaning::Anchor(anchor) => (self.anchor(anchor)?, Last::Anchor),
            Meaning::Spelled(text) => (self.escaped(text)?, Last::Spelled),
            Meaning::Node(node) => (node, Last::Atom),
        }))
    }

    /// Whether a letter stands here that is sure to have no quantifier.
    fn sees_plain_letter(&self) -> bool {
        let may_quantify =
            |&code: &u32| r"*+?{\".contains(as_char(code)) || self.flags.has(Flags::IGNORE_SPACE);
        self.scanner.peek().is_some_and(char::is_alphabetic)
            && !self.scanner.rest().get(1).is_some_and(may_quantify)
    }

    fn anchor(&mut self, anchor: Anchor) -> Result<Node> {
        let of_words = |reader: &mut Self, ascii, wide| {
            if reader.is_wide() && reader.sets.members.wide_word.is_none() {
                let beyond_ascii = reader.listed(reader.syntax.word) - CharSet::of([(0, 0x7F)]);
                reader.sets.members.wide_word = Some(beyond_ascii.ranges().to_vec());
            }
            Assertion::of(if reader.is_wide() { wide } else { ascii })
        };
        Ok(Node::Assert(match anchor {
            Anchor::Standard(look) => Assertion::of(look),
            Anchor::EndOfLastLine => Assertion::END_OF_LAST_LINE,
            Anchor::StartOfExistingLine => Assertion::start_of_existing_line(),
            Anchor::AnyLineEnd(after) => {
                self.sets.members.returns = Some((self.line_ends() - CharSet::one(0x0A)).ranges().to_vec());
                Assertion::beside_any_line_end(after)
            }
            Anchor::Word(ascii, wide) => of_words(self, ascii, wide),
            Anchor::InsideText => {
                of_words(self, Standard::WordAsciiNegate, Standard::WordUnicodeNegate).with_some_text()
            }
            Anchor::Spelled(flag, texts) => return self.escaped(texts[usize::from(self.flags.has(flag))]),
        }))
    }

    /// What an escape or an anchor spells, marked as one thing if it has a choice.
    fn escaped(&mut self, text: &'static str) -> Result<Node> {
        self.spell(text).map(|node| if node.is_rigid() { node } else { Node::Group(0, Box::new(node)) })
    }

    /// The tree of a pattern out of the tables. It is PCRE, with this dialect's classes.
    fn spell(&mut self, text: &'static str) -> Result<Node> {
        let key = (text.as_ptr() as usize + text.len(), self.is_wide());
        if let Some(known) = self.spelled.get(&key) {
            self.meter.tick(8 * text.len())?;
            return Ok(known.clone());
        }
        let Syntax { unicode, word, .. } = self.syntax;
        let mut syntax = Syntax { unicode, word, lookbehind: Lookbehind::Any, ..PCRE };
        let (mut flags, has_astral) = (Flags::NONE.with(Flags::WIDE_CLASSES, key.1), self.has_astral);
        let mut scanner = Scanner::new(text.as_bytes(), Symbols::Characters)?;
        let mut swap = |reader: &mut Self| {
            std::mem::swap(&mut reader.scanner, &mut scanner);
            std::mem::swap(&mut reader.syntax, &mut syntax);
            std::mem::swap(&mut reader.flags, &mut flags);
        };
        swap(self);
        let node = self.pattern();
        swap(self);
        self.has_astral = has_astral;
        Ok(self.spelled.entry(key).or_insert(node?).clone())
    }

    /// Reads a group whose parenthesis has been passed. `None` for a change of flags.
    fn group(&mut self, depth: u32, is_first: bool) -> Result<Option<(Node, Last)>> {
        let (at, outer, by_pcre) = (self.scanner.at - 1, self.flags, self.syntax.engine == Engine::Pcre);
        check_depth(depth).map_err(|cause| self.fault(at, cause))?;
        let mut rows = self.syntax.groups.iter().copied().flatten();
        let (mut opening, mut number) = (rows.find(|row| self.scanner.eat(row.0)).map(|row| row.1), None);
        if opening.is_none() && !self.syntax.groups.is_empty() && self.scanner.eat("?") {
            if let Some(group) = by_pcre.then(|| self.relative()).flatten() {
                let call = Node::Call { group: Ok(group.try_into().unwrap_or(0)), at };
                return self.close(at).map(|()| Some((call, Last::Atom)));
            }
            if !self.switches(is_first)? {
                return Ok(None);
            }
            opening = Some(Opening::Plain);
        }
        match opening {
            Some(Opening::Named(close)) => {
                let (name, own) = (self.name(close)?, Some(self.groups + 1));
                let known = self.names.entry(name).or_insert(own);
                if *known != own && !self.flags.has(Flags::DUPLICATE_NAMES) {
                    return Err(self.fault(at, "two groups have this name"));
                }
                (*known, number) = (own.filter(|_| *known == own), own);
            }
            None if !self.flags.has(Flags::NO_CAPTURE) => number = Some(self.groups + 1),
            Some(Opening::Reference) => {
                let name = self.name(')')?;
                return Ok(Some((self.reference(Err(&name), at)?, Last::Atom)));
            }
            Some(Opening::Call) => {
                return Ok(Some((Node::Call { group: Err(self.name(')')?), at }, Last::Atom)));
            }
            Some(Opening::Condition) => {
                let conditional = self.conditional(at, depth);
                self.flags = outer;
                return Ok(Some((conditional?, Last::Atom)));
            }
            Some(Opening::Fail) => return Ok(Some((Node::NOTHING, Last::Anchor))),
            Some(Opening::Option(flags)) if is_first && self.scanner.kind != Symbols::Bytes => {
                self.flags = self.flags | flags;
                return Ok(None);
            }
            Some(Opening::Option(_)) => return Err(self.unsupported(at, "here, a verb such as (*UTF)")),
            Some(Opening::Unsupported(what)) => return Err(self.unsupported(at, what)),
            _ => {}
        }
        self.groups = number.unwrap_or(self.groups);
        self.open.extend(number);
        let in_look = self.in_look;
        self.in_look |= matches!(opening, Some(Opening::Look(_)));
        let branches = self.branches(depth + 1, matches!(opening, Some(Opening::Reset)))?;
        self.in_look = in_look;
        self.open.truncate(self.open.len() - usize::from(number.is_some()));
        self.flags = outer;
        self.close(at)?;
        if let Some(Opening::Look(look)) = opening {
            let kind = if look.behind { Last::Lookbehind } else { Last::Lookahead };
            return Ok(Some((self.look(look, branches, at)?, kind)));
        }
        let body = Box::new(Node::joined(Node::Either, branches));
        let group = match (opening, number) {
            (_, Some(number)) => Node::Group(number, body),
            (Some(Opening::Atomic), _) => Node::Atomic(body),
            // To Java, `(?:(a))*` is not `(a)*`.
            _ if matches!(*body, Node::Group(..)) => Node::Sequence(vec![*body]),
            _ => *body,
        };
        Ok(Some((group, Last::Atom)))
    }

    fn close(&mut self, opening: usize) -> Result<()> {
        if self.scanner.eat(")") { Ok(()) } else { Err(self.fault(opening, "unclosed group")) }
    }

    /// Sets the flags after `(?`, and tells whether they open a group.
    fn switches(&mut self, is_first: bool) -> Result<bool> {
        let (start, Syntax { inline, switches, .. }) = (self.scanner.at, self.syntax);
        let resets = inline.contains('^') && self.scanner.eat("^");
        let on = self.scanner.take_while(usize::MAX, |c| c.is_ascii_alphabetic());
        let off = (!resets && self.scanner.eat("-"))
            .then(|| self.scanner.take_while(usize::MAX, |c| c.is_ascii_alphabetic()));
        let (end, cleared) = (self.scanner.next().map(as_char), off.as_deref().unwrap_or(""));
        let changes = if resets { "imnsx" } else { "" }.chars().map(|c| (c, false));
        let mut changes =
            changes.chain(on.chars().map(|c| (c, true))).chain(cleared.chars().map(|c| (c, false)));
        let flags = changes.try_fold(self.flags, |flags, change| self.syntax.switch(flags, change, inline));
        let is_allowed = match switches {
            _ if inline.is_empty() => false,
            Switches::Anywhere => true,
            _ if off.as_deref() == Some("") => false,
            Switches::Transparent => true,
            Switches::Leading => {
                let is_global = end == Some(')');
                let ascii = on.contains('a') || is_global && !self.flags.has(Flags::WIDE);
                let unicode = on.contains('u') || is_global && self.flags.has(Flags::SAYS_UNICODE);
                let clashes = cleared.contains(|c| "au".contains(c) || on.contains(c)) || ascii && unicode;
                !clashes && (end == Some(':') || is_first && off.is_none() && !on.is_empty())
            }
        };
        let Some(flags) = flags.filter(|_| is_allowed && matches!(end, Some(':' | ')'))) else {
            return Err(self.fault(start, "unknown kind of group, or flags that are unknown or out of place"));
        };
        let sets_blanks = inline.contains('^') && (resets || on.contains('x') || cleared.contains('x'));
        let is_loose = on.contains("xx") && !cleared.contains('x');
        self.flags = if sets_blanks { flags.with(Flags::LOOSE_CLASSES, is_loose) } else { flags };
        Ok(end == Some(':'))
    }

    /// A lookaround at `at`, if the dialect can step back over its `branches`.
    fn look(&mut self, mut look: Look, branches: Vec<Node>, at: usize) -> Result<Node> {
        let is_fixed = |node: &Node| matches!(node.width(), (least, most) if least == most);
        let each_is_fixed = look.behind && branches.iter().all(is_fixed);
        let body = Node::joined(Node::Either, branches);
        let (is_allowed, needs) = match self.syntax.lookbehind {
            _ if !look.behind => (true, ""),
            _ if body.nodes().any(|node| matches!(node, Node::Reference { .. } | Node::Condition { .. })) => {
                return Err(self.unsupported(at, "a backreference or conditional in a lookbehind"));
            }
            Lookbehind::Any => (true, ""),
            _ if body.nodes().any(|node| matches!(node, Node::Call { .. })) => {
                return Err(self.unsupported(at, "a call in a lookbehind"));
            }
            Lookbehind::Fixed => (is_fixed(&body), "one length"),
            Lookbehind::FixedInEachBranch => (each_is_fixed, "one length in each branch"),
            Lookbehind::Bounded => {
                let longest = java_width(&body)
                    .ok_or_else(|| self.unsupported(at, "a lookbehind with no evident greatest length"))?;
                // With such a character anywhere from here on, Java steps back by characters.
                let whole = self.scanner.at - at;
                self.scanner.at = at;
                look.units = (!self.scanner.rest().iter().any(|&code| code > 0xFFFF)).then_some(longest);
                self.scanner.at += whole;
                self.meter.tick(self.scanner.rest().len() / 4)?;
                (true, "")
            }
        };
        if !is_allowed {
            return Err(self.fault(at, format!("in this dialect, a lookbehind must have {needs}")));
        }
        Ok(Node::Look(Box::new(body), look))
    }

    /// Reads a conditional whose two opening parentheses have been passed.
    fn conditional(&mut self, at: usize, depth: u32) -> Result<Node> {
        let by_pcre = self.syntax.engine == Engine::Pcre;
        let test = if by_pcre && ["?=", "?!", "?<=", "?<!"].iter().any(|look| self.scanner.sees(look)) {
            Err(self.group(depth + 1, false)?.map_or(Node::NOTHING, |(look, _)| look))
        } else if by_pcre && self.scanner.eat("DEFINE)") {
            Err(Node::NOTHING)
        } else if let Some(number) = if by_pcre { self.relative() } else { self.scanner.decimal() } {
            self.close(at).and_then(|()| self.closed(Ok(number), at)).map(Ok)?
        } else {
            let close =
                [("<", '>'), ("'", '\'')].into_iter().find(|(open, _)| by_pcre && self.scanner.eat(open));
            let name = self.name(close.map_or(')', |pair| pair.1))?;
            close.map_or(Ok(()), |_| self.close(at)).and_then(|()| self.closed(Err(&name), at)).map(Ok)?
        };
        let mut branches = self.branches(depth + 1, false)?.into_iter();
        self.close(at)?;
        if branches.len() > if test == Err(Node::NOTHING) { 1 } else { 2 } {
            return Err(self.fault(at, "a conditional has too many branches"));
        }
        let [yes, no] = [(); 2].map(|()| branches.next().unwrap_or(Node::EMPTY));
        let (holds, fails) = match test {
            Ok(group) => return Ok(Node::Condition { group, branches: Box::new([yes, no]), at }),
            Err(Node::Look(body, look)) => {
                self.meter.tick(8 * body.nodes().count())?;
                (Node::Look(body.clone(), look), Node::Look(body, Look { negated: !look.negated, ..look }))
            }
            Err(_) => (Node::NOTHING, Node::EMPTY),
        };
        Ok(Node::Either(vec![Node::Sequence(vec![holds, yes]), Node::Sequence(vec![fails, no])]))
    }
}

/// The greatest length that Java finds for a lookbehind, unless it finds none or one that overflows.
fn java_width(node: &Node) -> Option<u64> {
    const MOST: u64 = i32::MAX as u64;
    let mut widths = node.children().iter().map(java_width);
    let width = match node {
        Node::Look(..) => 0,
        Node::Set(_) => 1,
        Node::Repeat(body, counts) if (counts.min, counts.max) != (0, 1) && !body.is_rigid() => return None,
        Node::Repeat(body, counts) => java_width(body)? * counts.max.min(MOST),
        Node::Either(_) => widths.try_fold(0, |most, width| Some(width?.max(most)))?,
        _ => widths.sum::<Option<u64>>()?,
    };
    Some(width).filter(|&width| width <= MOST)
}
