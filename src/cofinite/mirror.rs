//! Reversal (Lemma 5 of the paper), and the suffix-closed part of a list (Lemma 10).
//!
//! A node of the mirrored tree is the set of the states that accept its suffix. Each member of a
//! set stands for a different position in a listed word, so all sets together are no larger than
//! the list.

use super::register::Register;
use super::revuz::{Unfolding, minimal};
use super::{Listed, root};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::Context;
use crate::nfa::{Nfa, State};

struct Mirrored<'a> {
    reversed: &'a Nfa,
    /// Whether a word is kept only if all its suffixes are listed.
    closed: bool,
    sets: Register<'a>,
    /// For each class, the states of the next set. Empty between uses.
    buckets: Vec<Vec<State>>,
}

impl Unfolding for Mirrored<'_> {
    type Node = u32;

    fn id(set: u32) -> Option<u32> {
        Some(set)
    }

    fn expand(&mut self, set: u32, out: &mut Vec<(Class, u32)>, cx: &mut Context<'_>) -> Run<bool> {
        let members = self.sets.key(set);
        let accepts = members.first() == Some(&0);
        if self.closed && !accepts {
            return Ok(false);
        }
        let first = out.len();
        for &member in members {
            cx.meter.tick(2 + 2 * self.reversed.edges(member).len())?;
            for edge in self.reversed.edges(member) {
                let bucket = &mut self.buckets[edge.class as usize];
                if bucket.is_empty() {
                    out.push((edge.class, 0));
                }
                bucket.push(edge.target);
            }
        }
        out[first..].sort_unstable();
        for (class, target) in &mut out[first..] {
            // No state comes twice, as it has only one edge of the class.
            let bucket = &mut self.buckets[*class as usize];
            cx.meter.tick(8 + 4 * bucket.len())?;
            bucket.sort_unstable();
            *target = self.sets.id(bucket, bucket[0])?;
            bucket.clear();
        }
        Ok(accepts)
    }
}

fn mirror(list: &Nfa, closed: bool, budget: &Budget) -> Run<Nfa> {
    let (reversed, mut sets) = (&list.reversed(budget)?, Register::new(budget));
    let start = root(reversed).map(|least| sets.id(reversed.initial(), least)).transpose()?;
    let buckets = vec![Vec::new(); list.class_count() as usize];
    minimal(Mirrored { reversed, closed, sets, buckets }, start, list.class_count(), budget)
}

/// The listed words all of whose suffixes are listed.
pub(super) fn suffix_closed(list: &Nfa, budget: &Budget) -> Run<Nfa> {
    mirror(&mirror(list, true, budget)?, false, budget)
}

impl Listed {
    pub(crate) fn reverse(&self, budget: &Budget) -> Run<Self> {
        Ok(Self::new(mirror(&self.list, false, budget)?, self.except))
    }
}
