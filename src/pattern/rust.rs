//! The syntax of the `regex` crate, read into an [`Expr`].
//!
//! `regex-syntax` parses the pattern and gives the meaning of each character, class and assertion.
//! It is asked leaf by leaf, and once for each distinct leaf: translating a whole pattern in one
//! call could not be interrupted, and would hold a copy of the Unicode tables for each `\w`.

use ahash::AHashMap;
use regex_syntax::ast::{self, Ast, ClassSetItem, Flag, RepetitionKind, RepetitionRange, Span};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind, LookSet};

use super::assertion::Assertion;
use super::encoding::utf8;
use super::expr::Expr;
use super::limits::{MAX_DEPTH, check_positions};
use super::sets::Sets;
use crate::alphabet::Range;
use crate::budget::{Budget, Meter};
use crate::error::{Error, InputError, Result};

/// The most characters and ranges between one pair of brackets, which are translated in one call.
const MAX_CLASS_ITEMS: usize = 10_000;

/// A named or nested class counts as so many items.
const NAMED_CLASS_ITEMS: usize = 100;

/// About what the syntax tree takes for each byte of a pattern.
const TREE_BYTES: usize = 160;

/// The flags that bear on what a leaf means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Flags {
    ignore_case: bool,
    multi_line: bool,
    dot_all: bool,
    unicode: bool,
    crlf: bool,
    ignore_space: bool,
}

impl Flags {
    fn apply(&mut self, changes: &ast::Flags) {
        for (flag, value) in [
            (Flag::CaseInsensitive, &mut self.ignore_case),
            (Flag::MultiLine, &mut self.multi_line),
            (Flag::DotMatchesNewLine, &mut self.dot_all),
            (Flag::Unicode, &mut self.unicode),
            (Flag::CRLF, &mut self.crlf),
            (Flag::IgnoreWhitespace, &mut self.ignore_space),
        ] {
            *value = changes.flag_state(flag).unwrap_or(*value);
        }
    }
}

struct Reader<'a> {
    pattern: &'a str,
    bytes: bool,
    flags: Flags,
    sets: Sets,
    leaves: AHashMap<(&'a str, Flags), Expr>,
    meter: Meter<'a>,
}

/// The expression of `pattern`, over bytes or characters. `letters` are the flags `imsRx`.
pub(super) fn parse(pattern: &str, letters: [bool; 5], bytes: bool, budget: &Budget) -> Result<(Expr, Sets)> {
    // The parser keeps every open group and class, and looks at their depth only at the end.
    let openings = memchr::memchr2_iter(b'(', b'[', pattern.as_bytes()).count();
    budget.reserve((pattern.len() + 4 * openings) * TREE_BYTES)?;
    let [ignore_case, multi_line, dot_all, crlf, ignore_space] = letters;
    let mut parser =
        ast::parse::ParserBuilder::new().nest_limit(MAX_DEPTH).ignore_whitespace(ignore_space).build();
    let tree = parser.parse(pattern).map_err(|error| malformed(pattern, &error))?;
    let flags = Flags { ignore_case, multi_line, dot_all, unicode: !bytes, crlf, ignore_space };
    let (sets, leaves, meter) = (Sets::default(), AHashMap::new(), budget.meter());
    let mut reader = Reader { pattern, bytes, flags, sets, leaves, meter };
    let expr = reader.read(&tree)?;
    Ok((expr, reader.sets))
}

fn malformed(pattern: &str, error: &ast::Error) -> InputError {
    let at = error.span().start.offset;
    let (before, rest) = pattern.split_at(at);
    let named_reference = ["\\k<", "\\k{", "\\k'", "\\g"].iter().any(|start| rest.starts_with(start))
        || (before.ends_with("(?") && rest.starts_with("P="));
    let cause = match error.kind() {
        _ if named_reference => ast::ErrorKind::UnsupportedBackreference.to_string(),
        ast::ErrorKind::UnsupportedLookAround => {
            "lookaround (look-ahead and look-behind) is not supported".to_owned()
        }
        ast::ErrorKind::NestLimitExceeded(limit) => format!("the pattern is nested more than {limit} deep"),
        kind => kind.to_string(),
    };
    InputError::new(cause).pointing_at(pattern, at)
}

impl Reader<'_> {
    fn fault(&self, cause: impl ToString, span: &Span) -> Error {
        InputError::new(cause.to_string()).pointing_at(self.pattern, span.start.offset).into()
    }

    /// Recurses no deeper than the parser's limit on nesting.
    fn read(&mut self, tree: &Ast) -> Result<Expr> {
        self.meter.tick(8)?;
        let (expr, span) = match tree {
            Ast::Empty(_) => return Ok(Expr::EMPTY),
            Ast::Flags(set) => {
                self.flags.apply(&set.flags);
                return Ok(Expr::EMPTY);
            }
            Ast::Group(group) => {
                let outer = self.flags;
                group.flags().into_iter().for_each(|changes| self.flags.apply(changes));
                let inner = self.read(&group.ast);
                self.flags = outer;
                return inner;
            }
            Ast::Literal(literal) if self.stands_for_itself(literal.c) => {
                return Ok(self.sets.one_of(&[(literal.c.into(), literal.c.into())]));
            }
            Ast::Concat(concat) => (Expr::sequence(self.read_all(&concat.asts)?), &concat.span),
            Ast::Alternation(either) => (Expr::either(self.read_all(&either.asts)?), &either.span),
            Ast::Repetition(repetition) => {
                let (min, max) = match repetition.op.kind {
                    RepetitionKind::ZeroOrOne => (0, 1),
                    RepetitionKind::ZeroOrMore => (0, Expr::UNBOUNDED),
                    RepetitionKind::OneOrMore => (1, Expr::UNBOUNDED),
                    RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, count.into()),
                    RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, Expr::UNBOUNDED),
                    RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, max.into()),
                };
                (self.read(&repetition.ast)?.repeat(min.into(), max), &repetition.op.span)
            }
            leaf => return self.leaf(leaf),
        };
        check_positions(expr.counted_size()).map_err(|cause| self.fault(cause, span))?;
        Ok(expr)
    }

    fn read_all(&mut self, trees: &[Ast]) -> Result<Vec<Expr>> {
        let mut parts = Vec::with_capacity(trees.len());
        for tree in trees {
            parts.push(self.read(tree)?);
        }
        Ok(parts)
    }

    fn stands_for_itself(&self, c: char) -> bool {
        if c.is_ascii() {
            !(self.flags.ignore_case && c.is_ascii_alphabetic())
        } else {
            self.flags.unicode && !self.bytes && !self.flags.ignore_case
        }
    }

    fn leaf(&mut self, tree: &Ast) -> Result<Expr> {
        let key = (&self.pattern[tree.span().start.offset..tree.span().end.offset], self.flags);
        if let Some(known) = self.leaves.get(&key) {
            self.meter.tick(4 * known.size() as usize)?;
            return Ok(known.clone());
        }
        let expr = self.translate(tree)?;
        self.leaves.insert(key, expr.clone());
        Ok(expr)
    }

    fn translate(&mut self, tree: &Ast) -> Result<Expr> {
        let is_bracketed = matches!(tree, Ast::ClassBracketed(_));
        if is_bracketed && ast::visit(tree, ItemCounter(0)).is_err() {
            return Err(self.fault("the class has more than 10,000 items", tree.span()));
        }
        // Folding the case of a wide class takes milliseconds.
        let slow = self.flags.ignore_case && (is_bracketed || matches!(tree, Ast::ClassUnicode(_)));
        self.meter.tick(if slow { 4096 } else { 64 })?;
        let mut translator = TranslatorBuilder::new();
        translator.utf8(!self.bytes).unicode(self.flags.unicode).case_insensitive(self.flags.ignore_case);
        translator
            .multi_line(self.flags.multi_line)
            .crlf(self.flags.crlf)
            .dot_matches_new_line(self.flags.dot_all);
        let meaning = translator.build().translate(self.pattern, tree);
        let ranges: Vec<Range> = match meaning.map_err(|error| self.fault(error.kind(), error.span()))?.kind()
        {
            &HirKind::Look(look) if self.bytes && LookSet::singleton(look).contains_word_unicode() => {
                let cause = "a Unicode word boundary is not supported over bytes; write (?-u:\\b)";
                return Err(self.fault(cause, tree.span()));
            }
            &HirKind::Look(look) => return Ok(Expr::assert(Assertion::of(look))),
            HirKind::Literal(literal) => {
                let codes: Vec<u32> = if self.bytes {
                    literal.0.iter().map(|&byte| byte.into()).collect()
                } else {
                    String::from_utf8_lossy(&literal.0).chars().map(u32::from).collect()
                };
                return Ok(Expr::sequence(codes.iter().map(|&c| self.sets.one_of(&[(c, c)])).collect()));
            }
            HirKind::Class(Class::Unicode(class)) if self.bytes && !class.is_ascii() => {
                self.meter.tick(256 * class.ranges().len())?;
                return Ok(utf8(class.iter().map(|range| (range.start(), range.end())), &mut self.sets));
            }
            HirKind::Class(Class::Unicode(class)) => {
                class.iter().map(|r| (r.start().into(), r.end().into())).collect()
            }
            HirKind::Class(Class::Bytes(class)) => {
                class.iter().map(|r| (r.start().into(), r.end().into())).collect()
            }
            other => unreachable!("a leaf was translated to {other:?}"),
        };
        self.meter.tick(8 * ranges.len())?;
        Ok(self.sets.one_of(&ranges))
    }
}

/// Fails on a class with more than [`MAX_CLASS_ITEMS`].
struct ItemCounter(usize);

impl ast::Visitor for ItemCounter {
    type Output = ();
    type Err = ();

    fn finish(self) -> Result<(), ()> {
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        self.0 += match item {
            ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) | ClassSetItem::Bracketed(_) => {
                NAMED_CLASS_ITEMS
            }
            ClassSetItem::Union(_) => 0,
            _ => 1,
        };
        if self.0 <= MAX_CLASS_ITEMS { Ok(()) } else { Err(()) }
    }
}
