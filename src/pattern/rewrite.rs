//! Rewritings of a whole expression that keep its words and shrink its automaton or its powerset.

use ahash::AHashMap;

use super::assertion::Assertion;
use super::expr::{Expr, Shape};
use super::sets::Sets;

/// An end of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Front,
    Back,
}

/// Alternatives are factored only so many levels deep, which bounds the depth of the result.
const MOST_FACTORINGS: u32 = 64;

impl Expr {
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
            *self = Expr::of(Shape::Sequence(std::mem::take(parts)));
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
            Shape::Set(_) | Shape::Assert(_) | Shape::Look(_) => self,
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

    /// With what alternatives begin or end with standing once, so that a union of many
    /// `.*name.*` has two loops and not two for each. `levels` have been factored above it.
    pub(super) fn factored(self, levels: u32) -> Expr {
        match self.shape {
            Shape::Set(_) | Shape::Assert(_) | Shape::Look(_) => self,
            Shape::Sequence(parts) => {
                Expr::sequence(parts.into_iter().map(|part| part.factored(levels)).collect())
            }
            Shape::Repeat { body, min, max } => body.factored(levels).repeat(min, max),
            Shape::Either(branches) => factor(branches.into_iter().map(Expr::into_parts).collect(), levels),
        }
    }

    fn into_parts(self) -> Vec<Expr> {
        if let Shape::Sequence(parts) = self.shape { parts } else { vec![self] }
    }

    /// Drops the maximum of each repetition that stands beside a loop over all its symbols, since
    /// the loop could take the further copies. Of two counts, the higher is then the better.
    /// `beside` has the sets of the loops before and after this expression.
    pub(super) fn relaxed(self, beside: [Option<u32>; 2], sets: &Sets) -> Expr {
        match self.shape {
            Shape::Set(_) | Shape::Assert(_) | Shape::Look(_) => self,
            Shape::Either(branches) => {
                Expr::either(branches.into_iter().map(|x| x.relaxed(beside, sets)).collect())
            }
            Shape::Repeat { body, min, max } => {
                let absorbed = max > 1 && beside.iter().flatten().any(|&set| body.is_within(set, sets));
                body.relaxed([None; 2], sets).repeat(min, if absorbed { Expr::UNBOUNDED } else { max })
            }
            Shape::Sequence(parts) => {
                let loop_of =
                    |part: &Expr| match &part.shape {
                        Shape::Repeat { body, max: Expr::UNBOUNDED, .. } => {
                            if let Shape::Set(set) = body.shape { Some(set) } else { None }
                        }
                        _ => None,
                    };
                let loops: Vec<_> =
                    [beside[0]].into_iter().chain(parts.iter().map(loop_of)).chain([beside[1]]).collect();
                let relax = |(part, near): (Expr, &[Option<u32>])| part.relaxed([near[0], near[2]], sets);
                Expr::sequence(parts.into_iter().zip(loops.windows(3)).map(relax).collect())
            }
        }
    }

    /// Whether it is written as `other` is from right to left.
    pub(super) fn mirrors(&self, other: &Expr) -> bool {
        match (&self.shape, &other.shape) {
            (Shape::Set(own), Shape::Set(other)) => own == other,
            (Shape::Sequence(own), Shape::Sequence(other)) => {
                own.len() == other.len() && own.iter().zip(other.iter().rev()).all(|(a, b)| a.mirrors(b))
            }
            (Shape::Either(own), Shape::Either(other)) => {
                own.len() == other.len() && own.iter().zip(other).all(|(a, b)| a.mirrors(b))
            }
            (Shape::Repeat { body, min, max }, Shape::Repeat { body: other, min: least, max: most }) => {
                (min, max) == (least, most) && body.mirrors(other)
            }
            _ => false,
        }
    }

    /// Whether it asserts nothing, and reads only symbols of `set`.
    fn is_within(&self, set: u32, sets: &Sets) -> bool {
        match &self.shape {
            Shape::Set(own) => sets.is_within(*own, set),
            Shape::Assert(_) | Shape::Look(_) => false,
            Shape::Sequence(parts) | Shape::Either(parts) => {
                parts.iter().all(|part| part.is_within(set, sets))
            }
            Shape::Repeat { body, .. } => body.is_within(set, sets),
        }
    }
}

/// The union of `branches`, each a sequence of parts.
fn factor(mut branches: Vec<Vec<Expr>>, levels: u32) -> Expr {
    let whole =
        |parts: Vec<Expr>| Expr::sequence(parts.into_iter().map(|part| part.factored(levels)).collect());
    if branches.len() == 1 || levels >= MOST_FACTORINGS {
        return Expr::either(branches.into_iter().map(whole).collect());
    }
    let [mut front, back] = [End::Front, End::Back].map(|end| take_common(&mut branches, end));
    let mut alternatives = Vec::new();
    // Branches that begin alike go together, and of the rest those that end alike.
    for end in [End::Front, End::Back] {
        for group in groups(std::mem::take(&mut branches), end) {
            match group.len() {
                1 => branches.extend(group),
                _ => alternatives.push(factor(group, levels + 1)),
            }
        }
    }
    alternatives.extend(branches.into_iter().map(whole));
    front = vec![whole(front), Expr::either(alternatives), whole(back)];
    Expr::sequence(front)
}

/// Takes from `branches` the parts that they all have at `end`.
fn take_common(branches: &mut [Vec<Expr>], end: End) -> Vec<Expr> {
    let range =
        |length: usize, count: usize| if end == End::Front { 0..count } else { length - count..length };
    let at = |length: usize, count: usize| if end == End::Front { count } else { length - 1 - count };
    let (first, shortest) = (&branches[0], branches.iter().map(Vec::len).min().unwrap_or(0));
    let agree = |&count: &usize| {
        branches[1..].iter().all(|parts| parts[at(parts.len(), count)] == first[at(first.len(), count)])
    };
    let count = (0..shortest).take_while(agree).count();
    branches[1..].iter_mut().for_each(|parts| drop(parts.drain(range(parts.len(), count))));
    let length = branches[0].len();
    branches[0].drain(range(length, count)).collect()
}

/// `branches` by their part at `end`. An empty branch is a group of its own.
fn groups(branches: Vec<Vec<Expr>>, end: End) -> Vec<Vec<Vec<Expr>>> {
    let (mut numbers, mut groups) = (AHashMap::new(), Vec::new());
    let number = |(at, parts): (usize, &'_ Vec<Expr>)| {
        let (outermost, next) =
            (if end == End::Front { branches[at].first() } else { branches[at].last() }, numbers.len());
        *numbers.entry((outermost, parts.is_empty().then_some(at))).or_insert(next)
    };
    let places: Vec<usize> = branches.iter().enumerate().map(number).collect();
    groups.resize_with(numbers.len(), Vec::new);
    places.into_iter().zip(branches).for_each(|(place, parts)| groups[place].push(parts));
    groups
}
