//! What the leaves of an expression refer to: sets of symbols, and the bodies of lookarounds.

use std::hash::{BuildHasher, BuildHasherDefault, Hash};

use ahash::AHasher;
use hashbrown::HashTable;

use super::assertion::Members;
use super::expr::{Expr, Shape};
use crate::alphabet::Range;

/// What a lookaround looks for. It has no assertion, and refers only to bodies before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Body {
    pub(super) expr: Expr,
    pub(super) behind: bool,
    /// The most symbols that a match may have.
    pub(super) longest: Option<u64>,
}

/// Each distinct set and body of one expression, once.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    pub(super) ranges: Vec<Vec<Range>>,
    pub(super) bodies: Vec<Body>,
    pub(super) members: Members,
    positions: [HashTable<u32>; 2],
}

/// The position of `item` among `items`, to which it is added if it is new.
fn intern<T: Hash + Eq + ToOwned + ?Sized>(
    item: &T,
    items: &mut Vec<T::Owned>,
    positions: &mut HashTable<u32>,
) -> u32 {
    let hash = |item: &T| BuildHasherDefault::<AHasher>::default().hash_one(item);
    let stored = |&position: &u32| std::borrow::Borrow::borrow(&items[position as usize]);
    let entry = positions.entry(hash(item), |at| stored(at) == item, |at| hash(stored(at)));
    let position = *entry.or_insert(items.len() as u32).get();
    if position as usize == items.len() {
        items.push(item.to_owned());
    }
    position
}

impl Sets {
    /// The position of the set with these ascending ranges.
    pub(super) fn intern(&mut self, ranges: &[Range]) -> u32 {
        intern(ranges, &mut self.ranges, &mut self.positions[0])
    }

    /// The expression for one symbol out of the ascending `ranges`.
    pub(crate) fn one_of(&mut self, ranges: &[Range]) -> Expr {
        Expr::of(Shape::Set(self.intern(ranges)))
    }

    /// The expression that reads nothing, and holds where `body` matches or else where it does not.
    pub(super) fn look(&mut self, body: &Body, negated: bool) -> Expr {
        Expr::of(Shape::Look(2 * intern(body, &mut self.bodies, &mut self.positions[1]) + u32::from(negated)))
    }

    /// An expression over the sets of `other`, and without lookaround, as one over these.
    pub(super) fn import(&mut self, expr: &Expr, other: &Sets) -> Expr {
        expr.with_sets(&mut |set| self.intern(&other.ranges[set as usize]))
    }

    /// Whether some set has a symbol within this range.
    pub(super) fn meet(&self, (low, high): Range) -> bool {
        self.ranges.iter().flatten().any(|&(first, last)| first <= high && low <= last)
    }

    /// Whether every symbol of the set at `inner` is in that at `outer`.
    pub(super) fn is_within(&self, inner: u32, outer: u32) -> bool {
        let outer = &self.ranges[outer as usize];
        self.ranges[inner as usize].iter().all(|&(first, last)| {
            outer
                .get(outer.partition_point(|range| range.1 < first))
                .is_some_and(|range| range.0 <= first && last <= range.1)
        })
    }
}
