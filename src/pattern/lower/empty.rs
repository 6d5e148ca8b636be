//! The empty and the nonempty matches of an expression, apart. `None` matches nothing.

use crate::pattern::expr::{Expr, Shape};

pub(super) fn either(branches: impl IntoIterator<Item = Option<Expr>>) -> Option<Expr> {
    let branches = Vec::from_iter(branches.into_iter().flatten());
    (!branches.is_empty()).then(|| Expr::either(branches))
}

pub(super) fn sequence(parts: impl IntoIterator<Item = Option<Expr>>) -> Option<Expr> {
    parts.into_iter().collect::<Option<_>>().map(Expr::sequence)
}

/// A place at which a match either leaves by `exit`, or takes `step` to the next such place.
pub(super) struct Rung {
    pub(super) exit: Option<Expr>,
    pub(super) step: Option<Expr>,
}

/// `exit | step (exit | step (...))`, but nested only as deep as the logarithm of its length.
pub(super) fn ladder(rungs: &[Rung]) -> Option<Expr> {
    if rungs.len() <= 1 {
        return rungs.first()?.exit.clone();
    }
    let (lower, upper) = rungs.split_at(rungs.len() / 2);
    either([ladder(lower), sequence(lower.iter().map(|rung| rung.step.clone()).chain([ladder(upper)]))])
}

impl Expr {
    /// What has to hold for it to match without reading.
    pub(super) fn empty(&self) -> Option<Expr> {
        match &self.shape {
            _ if self.nullable => Some(Expr::EMPTY),
            Shape::Set(_) => None,
            Shape::Assert(_) | Shape::Look(_) => Some(self.clone()),
            Shape::Sequence(parts) => sequence(parts.iter().map(Expr::empty)),
            Shape::Either(branches) => either(branches.iter().map(Expr::empty)),
            Shape::Repeat { body, .. } => body.empty(),
        }
    }

    /// Its matches that read something.
    pub(super) fn nonempty(&self) -> Option<Expr> {
        match &self.shape {
            _ if !self.nullable && !self.idles => Some(self.clone()),
            Shape::Set(_) | Shape::Assert(_) | Shape::Look(_) => None,
            Shape::Either(branches) => either(branches.iter().map(Expr::nonempty)),
            Shape::Sequence(parts) => nonempty_among(parts),
            &Shape::Repeat { ref body, min, max } => {
                let rest = |min: u64, used: u64| (**body).clone().repeat(min, fewer(max, used));
                let at_once = sequence([body.nonempty(), Some(rest(min.saturating_sub(1), 1))]);
                // Empty copies at the start can make up for any that the minimum lacks.
                either([
                    at_once,
                    (min > 1).then(|| sequence([body.empty(), body.nonempty(), Some(rest(0, 2))])).flatten(),
                ])
            }
        }
    }
}

/// The greatest count that is left after some copies were `used`.
pub(super) fn fewer(max: u64, used: u64) -> u64 {
    if max == Expr::UNBOUNDED { max } else { max - used }
}

/// Either the first half of `parts` reads something, or only the second does.
fn nonempty_among(parts: &[Expr]) -> Option<Expr> {
    if parts.len() <= 1 {
        return parts.first()?.nonempty();
    }
    let (first, second) = parts.split_at(parts.len() / 2);
    let early = sequence([nonempty_among(first), Some(Expr::sequence(second.to_vec()))]);
    either([early, sequence(first.iter().map(Expr::empty).chain([nonempty_among(second)]))])
}
