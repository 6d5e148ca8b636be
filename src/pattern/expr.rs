//! Regular expressions over sets of symbols, simplified as they are put together.
//!
//! The constructors keep the language and collapse what would unroll badly: `a+++`, `(a?){9}` and
//! `a?a?a?` each become one repetition.

use super::assertion::Assertion;
use crate::budget::Thresholds;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expr {
    pub(super) shape: Shape,
    /// Whether it matches the empty word without the help of an assertion.
    pub(super) nullable: bool,
    /// Whether it may match without reading, by way of an assertion. Copies of it cannot be counted.
    pub(super) idles: bool,
    size: u64,
    /// Its size with only those repetitions written out that cannot be counted.
    counted_size: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// A position in [`Sets`](super::Sets).
    Set(u32),
    Assert(Assertion),
    /// Twice the position of a lookaround's body there, plus one if it must not match.
    Look(u32),
    /// With no parts, the empty word.
    Sequence(Vec<Expr>),
    /// At least two branches.
    Either(Vec<Expr>),
    /// `max` is at least 1, and `min` is 0 if the body is nullable.
    Repeat {
        body: Box<Expr>,
        min: u64,
        max: u64,
    },
}

impl Expr {
    /// The `max` of a repetition without one.
    pub(crate) const UNBOUNDED: u64 = u64::MAX;

    /// Repetitions are joined only below this count, so that no sum of counts in a pattern overflows.
    const MOST_COPIES: u64 = 1 << 40;

    pub(crate) const EMPTY: Expr =
        Expr { shape: Shape::Sequence(Vec::new()), nullable: true, idles: false, size: 0, counted_size: 0 };

    pub(super) fn of(shape: Shape) -> Expr {
        let sum =
            |parts: &[Expr], size: fn(&Expr) -> u64| parts.iter().map(size).fold(0, u64::saturating_add);
        let sizes = |parts: &[Expr]| (sum(parts, |part| part.size), sum(parts, |part| part.counted_size));
        let (nullable, idles, (size, counted_size)) = match &shape {
            Shape::Set(_) => (false, false, (1, 1)),
            Shape::Assert(_) | Shape::Look(_) => (false, true, (1, 1)),
            Shape::Sequence(parts) => {
                let idles = parts.iter().all(|part| part.nullable || part.idles)
                    && parts.iter().any(|part| part.idles);
                (parts.iter().all(|part| part.nullable), idles, sizes(parts))
            }
            Shape::Either(parts) => {
                (parts.iter().any(|part| part.nullable), parts.iter().any(|part| part.idles), sizes(parts))
            }
            Shape::Repeat { body, min, max } => {
                let copies = Self::copies(*min, *max);
                let counted_size = body.counted_size.saturating_mul(if body.idles { copies } else { 1 });
                (*min == 0, body.idles, (body.size.saturating_mul(copies), counted_size))
            }
        };
        Expr { shape, nullable, idles, size, counted_size }
    }

    /// How often the body of a repetition stands in it when it is written out.
    fn copies(min: u64, max: u64) -> u64 {
        if max == Self::UNBOUNDED { min.max(1) } else { max }
    }

    pub(crate) fn assert(assertion: Assertion) -> Expr {
        Expr::of(Shape::Assert(assertion))
    }

    /// Its sets and assertions, with all repetitions written out.
    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// Its size if repetitions are counted where they can be.
    pub(super) fn counted_size(&self) -> u64 {
        self.counted_size
    }

    /// Whether this is a repetition with many copies of which one is as good as another or better.
    pub(super) fn is_ordered(&self, thresholds: Thresholds) -> bool {
        let Shape::Repeat { body, min, max } = &self.shape else { return false };
        let comparable = if *max == Self::UNBOUNDED { *min } else { max - min };
        !body.idles && Self::copies(*min, *max) > 1 && comparable >= thresholds.pick(8, 0)
    }

    /// Whether this is a repetition that deserves a counter: it is ordered or large.
    pub(super) fn wants_counter(&self, thresholds: Thresholds) -> bool {
        self.is_ordered(thresholds) || self.size > 512 && self.is_ordered(Thresholds::Lowest)
    }

    /// Whether some repetition in it passes `test`.
    pub(super) fn has_repeat(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        match &self.shape {
            Shape::Repeat { .. } if test(self) => true,
            _ => self.parts().iter().any(|part| part.has_repeat(test)),
        }
    }

    fn parts(&self) -> &[Expr] {
        match &self.shape {
            Shape::Set(_) | Shape::Assert(_) | Shape::Look(_) => &[],
            Shape::Sequence(parts) | Shape::Either(parts) => parts,
            Shape::Repeat { body, .. } => std::slice::from_ref(body),
        }
    }

    /// Adds the assertions in it to the distinct ones that were `found`.
    pub(super) fn collect_assertions(&self, found: &mut Vec<Assertion>) {
        match self.shape {
            Shape::Assert(assertion) if !found.contains(&assertion) => found.push(assertion),
            _ => self.parts().iter().for_each(|part| part.collect_assertions(found)),
        }
    }

    /// The same expression with other positions for its sets.
    pub(super) fn with_sets(&self, moved: &mut impl FnMut(u32) -> u32) -> Expr {
        let mut each = |parts: &[Expr]| Vec::from_iter(parts.iter().map(|part| part.with_sets(moved)));
        let shape = match self.shape {
            Shape::Assert(_) | Shape::Look(_) => self.shape.clone(),
            Shape::Sequence(ref parts) => Shape::Sequence(each(parts)),
            Shape::Either(ref parts) => Shape::Either(each(parts)),
            Shape::Repeat { ref body, min, max } => {
                Shape::Repeat { body: Box::new(body.with_sets(moved)), min, max }
            }
            Shape::Set(set) => Shape::Set(moved(set)),
        };
        Expr { shape, ..*self }
    }

    pub(crate) fn sequence(parts: Vec<Expr>) -> Expr {
        let mut flat: Vec<Expr> = Vec::with_capacity(parts.len());
        let mut append = |part: Expr| {
            let joined = flat.last().and_then(|last| last.joined(&part));
            flat.truncate(flat.len() - usize::from(joined.is_some()));
            flat.push(joined.unwrap_or(part));
        };
        for part in parts {
            match part.shape {
                Shape::Sequence(inner) => inner.into_iter().for_each(&mut append),
                _ => append(part),
            }
        }
        if flat.len() == 1 {
            return flat.swap_remove(0);
        }
        Expr::of(Shape::Sequence(flat))
    }

    /// This followed by `next` as one repetition, if they repeat the same thing.
    fn joined(&self, next: &Expr) -> Option<Expr> {
        let ((body, min, max), (other, more_min, more_max)) = (self.as_repeat(), next.as_repeat());
        ((min, max, more_min, more_max) != (1, 1, 1, 1) && body == other)
            .then(|| body.clone().repeat(min.saturating_add(more_min), max.saturating_add(more_max)))
    }

    fn as_repeat(&self) -> (&Expr, u64, u64) {
        match &self.shape {
            Shape::Repeat { body, min, max } => (body, *min, *max),
            _ => (self, 1, 1),
        }
    }

    /// The union of one or more branches.
    pub(crate) fn either(mut branches: Vec<Expr>) -> Expr {
        let count = branches.len();
        branches.retain(|branch| branch.size > 0);
        let min = u64::from(branches.len() == count);
        match branches.len() {
            0 | 1 => branches.pop().unwrap_or(Expr::EMPTY).repeat(min, 1),
            _ => Expr::of(Shape::Either(branches)).repeat(min, 1),
        }
    }

    /// From `min` to `max` copies, where `min <= max`.
    pub(crate) fn repeat(self, min: u64, max: u64) -> Expr {
        if max == 0 || self.size == 0 {
            return Expr::EMPTY;
        }
        if max == 1 && (min == 1 || self.nullable) {
            return self;
        }
        let min = if self.nullable { 0 } else { min };
        match self.shape {
            Shape::Assert(_) | Shape::Look(_) if min == 0 => Expr::EMPTY,
            Shape::Assert(_) | Shape::Look(_) => self,
            // The counts that k and k + 1 copies can reach leave the widest gap at the least k.
            Shape::Repeat { body, min: least, max: most }
                if (min == max
                    || least.saturating_mul(min.saturating_add(1))
                        <= most.saturating_mul(min).saturating_add(1))
                    && Self::copies(least, most)
                        .saturating_mul(Self::copies(min, max))
                        .max(least.saturating_mul(min))
                        < Self::MOST_COPIES =>
            {
                body.repeat(least.saturating_mul(min), most.saturating_mul(max))
            }
            _ => Expr::of(Shape::Repeat { body: Box::new(self), min, max }),
        }
    }
}
