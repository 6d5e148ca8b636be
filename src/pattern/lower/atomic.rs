//! The first match of a group in the order of backtracking, as an expression with lookahead.
//!
//! A backtracking engine takes a later choice only when no earlier one leads to the end of the
//! group. So each choice is guarded: no earlier one, followed by the rest of the group, may
//! match here. Exactly one path through the group then passes all its guards.

use super::empty::{Rung, either, fewer, ladder, sequence};
use super::leaves::Leaves;
use crate::error::{Error, Result};
use crate::pattern::expr::Expr;
use crate::pattern::limits::check_depth;
use crate::pattern::rewrite::End;
use crate::pattern::tree::{Counts, Look};
use crate::util::with_room;

/// A part of an atomic group: all its matches, and the order in which they are tried.
#[derive(Clone)]
pub(super) struct Choices {
    pub(super) all: Expr,
    pub(super) order: Order,
}

#[derive(Clone)]
pub(super) enum Order {
    /// At one place it has at most one match.
    Rigid,
    Sequence(Vec<Choices>),
    Either(Vec<Choices>),
    Repeat(Box<Choices>, Counts),
}

/// What must match after a part for the group to reach its end: if the part was empty, and if not.
/// They differ where an empty copy ends a repetition.
type Rest<'r> = [&'r Expr; 2];

impl Leaves<'_> {
    pub(super) fn atomic(&mut self, group: &Choices) -> Result<Option<Expr>> {
        self.first(group, [&Expr::EMPTY; 2], 0)
    }

    /// `part` and then the `rest`, as far as a lookahead has to read it.
    fn then(&mut self, part: &Expr, rest: Rest<'_>) -> Result<Expr> {
        let whole = match rest {
            [same, other] if same == other => Some(Expr::sequence(vec![part.clone(), same.clone()])),
            _ => either(
                [part.empty(), part.nonempty()]
                    .into_iter()
                    .zip(rest)
                    .map(|(own, rest)| sequence([own, Some(rest.clone())])),
            ),
        };
        let whole = self.or_nothing(whole);
        self.spend(whole.counted_size()).map(|()| whole.shortened(End::Back))
    }

    /// The guard that `part` and then the `rest` do not match here.
    fn fails(&mut self, part: &Expr, rest: Rest<'_>) -> Result<Option<Expr>> {
        self.then(part, rest).map(|body| self.look(body, Look::new(false, true)))
    }

    /// Of the matches of `part` after which the `rest` matches, the first. It may have others, after
    /// which the rest does not.
    fn first(&mut self, part: &Choices, rest: Rest<'_>, depth: u32) -> Result<Option<Expr>> {
        check_depth(depth).map_err(Error::input)?;
        let first = with_room(|| match &part.order {
            Order::Rigid => Ok(Some(part.all.clone())),
            Order::Sequence(parts) => self.first_in_row(parts, rest, depth + 1),
            Order::Repeat(body, counts) => self.first_of_copies(body, *counts, rest, depth + 1),
            Order::Either(branches) => {
                let mut rungs = Vec::new();
                for (after, branch) in (0..branches.len()).rev().zip(branches) {
                    let step = if after > 0 { self.fails(&branch.all, rest)? } else { None };
                    rungs.push(Rung { exit: self.first(branch, rest, depth + 1)?, step });
                }
                Ok(ladder(&rungs))
            }
        })?;
        self.spend(first.as_ref().map_or(0, Expr::counted_size)).map(|()| first)
    }

    fn first_in_row(&mut self, parts: &[Choices], rest: Rest<'_>, depth: u32) -> Result<Option<Expr>> {
        let (left, right) = match parts {
            [] => return Ok(Some(Expr::EMPTY)),
            [only] => return self.first(only, rest, depth),
            _ => parts.split_at(parts.len() / 2),
        };
        let following = Expr::sequence(right.iter().map(|part| part.all.clone()).collect());
        let after_left = [self.then(&following, rest)?, self.then(&following, [rest[1]; 2])?];
        let Some(first) = self.first_in_row(left, after_left.each_ref(), depth)? else { return Ok(None) };
        let after_some = self.first_in_row(right, [rest[1]; 2], depth)?;
        Ok(match first.empty().filter(|_| rest[0] != rest[1]) {
            None => sequence([Some(first), after_some]),
            empty => either([
                sequence([empty, self.first_in_row(right, rest, depth)?]),
                sequence([first.nonempty(), after_some]),
            ]),
        })
    }

    fn first_of_copies(
        &mut self,
        body: &Choices,
        counts: Counts,
        rest: Rest<'_>,
        depth: u32,
    ) -> Result<Option<Expr>> {
        let (Counts { min, max, lazy }, may_be_empty) = (counts, body.all.nullable || body.all.idles);
        let ends = self.habits.empty_copy_ends;
        if may_be_empty && max > 1 && (min > 0 && !ends[0] || max != Expr::UNBOUNDED && !ends[1]) {
            let unrolled = self.first_copy_apart(body, counts)?;
            return self.first(&unrolled, rest, depth);
        }
        // From here on an empty copy is the last, so that all before a rung have read something.
        let (mut rungs, mut done) = (Vec::new(), 0);
        if matches!(body.order, Order::Rigid) && !may_be_empty && min > 0 {
            rungs.push(Rung { exit: None, step: Some(body.all.clone().repeat(min, min)) });
            done = min;
        }
        let last = loop {
            if done == max {
                break Some(Expr::EMPTY);
            }
            let others = self.repeat(
                body.all.clone(),
                Counts { min: min.saturating_sub(done + 1), max: fewer(max, done + 1), lazy },
            );
            let (here, others) = (rest[usize::from(done > 0)], self.or_nothing(others));
            let after_copy = [here, &self.then(&others, [rest[1]; 2])?];
            let (empty, step) = self
                .first(body, after_copy, depth)?
                .map_or((None, None), |copy| (copy.empty(), copy.nonempty()));
            let Rung { exit, step } = match (done < min, lazy) {
                (true, _) => Rung { exit: empty, step },
                (false, false) => Rung { exit: either([empty, self.fails(&body.all, after_copy)?]), step },
                (false, true) => Rung {
                    exit: Some(Expr::EMPTY),
                    step: sequence([self.fails(&Expr::EMPTY, [here; 2])?, step]),
                },
            };
            let Some(step) = step else { break exit };
            // All further rungs are alike if the count has no bearing on what can follow.
            if done >= min && here == rest[1] && (max == Expr::UNBOUNDED || here.nullable) {
                let left = fewer(max, done);
                let all = (max != Expr::UNBOUNDED).then(|| step.clone().repeat(left, left));
                break either([sequence([Some(step.repeat(0, fewer(left, 1))), exit]), all]);
            }
            rungs.push(Rung { exit, step: Some(step) });
            done += 1;
        };
        rungs.push(Rung { exit: last, step: None });
        Ok(ladder(&rungs))
    }

    /// The repetition as one copy, and then a repetition of the others.
    fn first_copy_apart(
        &mut self,
        body: &Choices,
        counts @ Counts { min, max, lazy }: Counts,
    ) -> Result<Choices> {
        let repeat = |body: Choices, counts: Counts| Choices {
            all: body.all.clone().repeat(counts.min, counts.max),
            order: Order::Repeat(Box::new(body), counts),
        };
        self.spend(2 * body.all.counted_size())?;
        let others =
            repeat(body.clone(), Counts { min: min.saturating_sub(1), max: fewer(max, 1), ..counts });
        let all = Expr::sequence(vec![body.all.clone(), others.all.clone()]);
        let some = Choices { all, order: Order::Sequence(vec![body.clone(), others]) };
        Ok(if min > 0 { some } else { repeat(some, Counts { min: 0, max: 1, lazy }) })
    }
}
