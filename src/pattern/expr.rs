//! Regular expressions over sets of symbols, simplified as they are put together.
//!
//! The constructors keep the language and collapse what would unroll badly: `a+++`, `(a?){9}` and
//! `a?a?a?` each become one repetition.

use std::hash::{BuildHasher, BuildHasherDefault};

use ahash::AHasher;
use hashbrown::HashTable;

use super::Assertion;
use crate::alphabet::Range;

/// The distinct sets of symbols of one expression.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    ranges: Vec<Vec<Range>>,
    positions: HashTable<u32>,
}

impl Sets {
    /// The position of the set with these ascending ranges.
    pub(super) fn intern(&mut self, ranges: &[Range]) -> u32 {
        let hash = |ranges: &[Range]| BuildHasherDefault::<AHasher>::default().hash_one(ranges);
        let stored = |&position: &u32| &self.ranges[position as usize][..];
        let entry = self.positions.entry(hash(ranges), |at| stored(at) == ranges, |at| hash(stored(at)));
        let position = *entry.or_insert(self.ranges.len() as u32).get();
        if position as usize == self.ranges.len() {
            self.ranges.push(ranges.to_vec());
        }
        position
    }

    /// The expression for one symbol out of the ascending `ranges`.
    pub(crate) fn one_of(&mut self, ranges: &[Range]) -> Expr {
        Expr { shape: Shape::Set(self.intern(ranges)), nullable: false, size: 1 }
    }

    pub(super) fn into_ranges(self) -> Vec<Vec<Range>> {
        self.ranges
    }
}

/// An end of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Front,
    Back,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expr {
    pub(super) shape: Shape,
    /// Whether it matches the empty word without the help of an assertion.
    pub(super) nullable: bool,
    size: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A position in [`Sets`].
    Set(u32),
    Assert(Assertion),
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

    pub(crate) const EMPTY: Expr = Expr { shape: Shape::Sequence(Vec::new()), nullable: true, size: 0 };

    pub(crate) fn assert(assertion: Assertion) -> Expr {
        Expr { shape: Shape::Assert(assertion), nullable: false, size: 1 }
    }

    /// Its sets and assertions, with all repetitions written out.
    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    fn total_size(parts: &[Expr]) -> u64 {
        parts.iter().fold(0, |sum, part| sum.saturating_add(part.size))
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
        let (nullable, size) = (flat.iter().all(|part| part.nullable), Self::total_size(&flat));
        Expr { shape: Shape::Sequence(flat), nullable, size }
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
        let (nullable, size) = (branches.iter().any(|branch| branch.nullable), Self::total_size(&branches));
        match branches.len() {
            0 | 1 => branches.pop().unwrap_or(Expr::EMPTY).repeat(min, 1),
            _ => Expr { shape: Shape::Either(branches), nullable, size }.repeat(min, 1),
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
            Shape::Assert(_) if min == 0 => Expr::EMPTY,
            Shape::Assert(_) => self,
            // The counts that k and k + 1 copies can reach leave the widest gap at the least k.
            Shape::Repeat { body, min: least, max: most }
                if min == max
                    || least.saturating_mul(min + 1) <= most.saturating_mul(min).saturating_add(1) =>
            {
                body.repeat(least.saturating_mul(min), most.saturating_mul(max))
            }
            _ => {
                let size = self.size.saturating_mul(if max == Self::UNBOUNDED { min.max(1) } else { max });
                Expr { shape: Shape::Repeat { body: Box::new(self), min, max }, nullable: min == 0, size }
            }
        }
    }

    /// Removes the assertion that the word stops at `end`, and tells whether it stood there.
    pub(super) fn strip_anchor(&mut self, end: End) -> bool {
        let Shape::Sequence(parts) = &mut self.shape else {
            return false;
        };
        let (at, anchor) = match end {
            End::Front => (0, Assertion::START),
            End::Back => (parts.len().wrapping_sub(1), Assertion::END),
        };
        let found = parts.get(at).is_some_and(|part| part.shape == Shape::Assert(anchor));
        if found {
            parts.remove(at);
            self.nullable = parts.iter().all(|part| part.nullable);
            self.size -= 1;
        }
        found
    }

    /// An expression that matches the same words once any text may stand beyond `end`: what is
    /// optional there is dropped.
    pub(super) fn shortened(self, end: End) -> Expr {
        if self.nullable {
            return Expr::EMPTY;
        }
        match self.shape {
            Shape::Set(_) | Shape::Assert(_) => self,
            Shape::Either(branches) => Expr::either(branches.into_iter().map(|x| x.shortened(end)).collect()),
            Shape::Repeat { body, min: 1, .. } => body.shortened(end),
            Shape::Repeat { body, min, .. } => body.repeat(min, min),
            Shape::Sequence(mut parts) => {
                let turn = |parts: &mut [Expr]| (end == End::Front).then(|| parts.reverse());
                turn(&mut parts);
                let outermost = std::iter::from_fn(|| parts.pop()).find(|part| !part.nullable);
                parts.extend(outermost.map(|part| part.shortened(end)));
                turn(&mut parts);
                Expr::sequence(parts)
            }
        }
    }
}
