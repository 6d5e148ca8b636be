//! The sets, lookarounds and assertions of an expression that is being made, and a bound on its growth.

use ahash::AHashMap;

use super::empty::{either, sequence};
use crate::budget::Meter;
use crate::error::{Error, Result};
use crate::pattern::assertion::{Assertion, Context, Contexts};
use crate::pattern::chars::CharSet;
use crate::pattern::encoding::Encoding;
use crate::pattern::expr::Expr;
use crate::pattern::limits::{MAX_EXPANSION, check_positions};
use crate::pattern::rewrite::End;
use crate::pattern::sets::{Body, Sets};
use crate::pattern::tree::{Counts, Habits, Look};

pub(super) struct Leaves<'a> {
    /// The sets of the tree, which are of characters, and those of the expression.
    written: &'a Sets,
    pub(super) sets: Sets,
    encoding: Encoding,
    pub(super) habits: Habits,
    encoded: AHashMap<(u32, bool), Expr>,
    /// The positions of all bodies, and those that were made for atomic groups.
    in_bodies: u64,
    added: u64,
    pub(super) meter: Meter<'a>,
}

impl<'a> Leaves<'a> {
    pub(super) fn new(written: &'a Sets, encoding: Encoding, habits: Habits, meter: Meter<'a>) -> Self {
        let mut sets = Sets::default();
        sets.members = written.members.clone();
        Leaves { written, sets, encoding, habits, encoded: AHashMap::new(), in_bodies: 0, added: 0, meter }
    }

    /// `expr`, unless the pattern is too large with it.
    pub(super) fn checked(&self, expr: Expr) -> Result<Expr> {
        check_positions(self.in_bodies.saturating_add(expr.counted_size()))
            .map(|()| expr)
            .map_err(Error::input)
    }

    /// Notes that so many positions were added for an atomic group.
    pub(super) fn spend(&mut self, positions: u64) -> Result<()> {
        self.added = self.added.saturating_add(positions + 1);
        if self.added > MAX_EXPANSION {
            return Err(Error::input(
                "the pattern is too large: its atomic groups expand to over 4 million positions",
            ));
        }
        Ok(self.meter.tick(16 * positions as usize)?)
    }

    pub(super) fn or_nothing(&mut self, expr: Option<Expr>) -> Expr {
        expr.unwrap_or_else(|| self.sets.one_of(&[]))
    }

    /// One member of the tree's `set`, within a lookbehind that steps `back` by characters or not.
    pub(super) fn set(&mut self, set: u32, back: bool) -> Result<Expr> {
        let ranges = &self.written.ranges[set as usize];
        let encode = || self.encoding.one_of(ranges, back, &mut self.sets);
        let expr = self.encoded.entry((set, back)).or_insert_with(encode).clone();
        self.meter.tick(8 * expr.size() as usize + ranges.len())?;
        self.meter.budget().reserve(64 * expr.size() as usize)?;
        Ok(expr)
    }

    /// `body` must have no assertion.
    pub(super) fn look(&mut self, body: Expr, Look { behind, negated, units }: Look) -> Option<Expr> {
        let expr = body.shortened(if behind { End::Front } else { End::Back });
        if expr.nullable {
            return (!negated).then_some(Expr::EMPTY);
        }
        let longest =
            units.filter(|&most| most < i32::MAX as u64 && matches!(self.encoding, Encoding::Marked { .. }));
        let (known, size) = (self.sets.bodies.len(), expr.counted_size());
        let look = self.sets.look(&Body { expr, behind, longest }, negated);
        self.in_bodies = self.in_bodies.saturating_add(if self.sets.bodies.len() > known { size } else { 0 });
        Some(look)
    }

    /// The words of a repetition of `body`, which depend on whether an empty copy ends it.
    pub(super) fn repeat(&self, body: Expr, Counts { min, max, .. }: Counts) -> Option<Expr> {
        if !(self.habits.empty_copy_ends[0] && min > 1 && body.idles && !body.nullable) {
            return Some(body.repeat(min, max));
        }
        let copies = |min: u64, max: u64| body.nonempty().map(|copy| copy.repeat(min, max));
        either([copies(min, max), sequence([copies(0, min - 1).or(Some(Expr::EMPTY)), body.empty()])])
    }

    /// An assertion has a table only in the pattern itself, and only where a symbol shows its context.
    pub(super) fn assertion(&mut self, assertion: Assertion, in_body: bool) -> Option<Expr> {
        let encoded = self.encoding == Encoding::Utf8 && assertion.notices(Context::UnicodeWord);
        if !in_body && !encoded {
            return Some(Expr::assert(assertion));
        }
        let mut rows: Vec<(Contexts, Contexts)> = Vec::new();
        for before in Context::ALL {
            let after = assertion.allows_after(before);
            match rows.iter_mut().find(|row| row.1 == after) {
                Some(row) => row.0 |= before.bit(),
                None => rows.push((before.bit(), after)),
            }
        }
        let branches = rows.into_iter().map(|(before, after)| {
            let mut ahead = self.beside(after, false, encoded);
            if after & (Context::LineFeed.bit() | Context::LastLineFeed.bit()) == Context::LastLineFeed.bit()
            {
                let last = sequence([
                    Some(self.sets.one_of(&[(0x0A, 0x0A)])),
                    self.beside(Context::Nothing.bit(), false, false),
                ]);
                ahead = either([ahead, last.and_then(|last| self.look(last, Look::new(false, false)))]);
            }
            let ahead = ahead?;
            Some(Expr::sequence(vec![self.beside(before, true, encoded)?, ahead]))
        });
        either(Vec::from_iter(branches))
    }

    /// The lookaround for one of `contexts` on one side. Its symbols are characters if they are `encoded`.
    fn beside(&mut self, contexts: Contexts, behind: bool, encoded: bool) -> Option<Expr> {
        let has = |context: Context| contexts & context.bit() != 0;
        let unlike_others =
            Context::LISTED.into_iter().filter(|&context| has(context) != has(Context::Other));
        let listed = CharSet::of(unlike_others.flat_map(|context| self.sets.members.of(context)).copied());
        let negated = has(Context::Nothing);
        let set = if has(Context::Other) == negated { listed } else { !listed };
        if set.ranges().is_empty() {
            return negated.then_some(Expr::EMPTY);
        }
        let symbol = if encoded { Encoding::Utf8 } else { Encoding::Plain }.one_of(
            set.ranges(),
            false,
            &mut self.sets,
        );
        self.look(symbol, Look::new(behind, negated))
    }
}
