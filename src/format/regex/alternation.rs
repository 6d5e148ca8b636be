//! Union, which merges sets and counts, and takes out what alternatives begin or end with.

use super::tree::{Counts, EMPTY, ENDLESS, Id, Node, Tree};
use crate::util::with_room;

/// Factoring goes no deeper than this within one union.
const DEEPEST: u32 = 24;

impl Tree {
    pub(super) fn either(&mut self, a: Id, b: Id) -> Id {
        let (mut optional, [mut choices, mut more]) = (false, [Vec::new(), Vec::new()]);
        optional |= self.spread(a, &mut choices);
        optional |= self.spread(b, &mut more);
        if choices.len() < more.len() {
            std::mem::swap(&mut choices, &mut more);
        }
        while let Some(new) = more.pop() {
            self.work += 2 * choices.len();
            match (0..choices.len()).find_map(|at| Some((at, self.merge(choices[at], new)?))) {
                Some((at, merged)) => {
                    choices.swap_remove(at);
                    more.push(merged);
                }
                None => choices.push(new),
            }
        }
        let takes_empty = |&choice: &Id| self.counts(choice).min == 1 && self.counts(choice).max > 1;
        if optional && let Some(at) = choices.iter().position(takes_empty) {
            choices[at] = self.repeat(choices[at], 0, 1);
        }
        choices.sort_unstable();
        let all = match choices[..] {
            [] => EMPTY,
            [only] => only,
            _ => self.intern(Node::Alternation(choices.into())),
        };
        self.repeat(all, u64::from(!optional), 1)
    }

    /// Appends the alternatives of `id` but for the empty word, and tells whether that is one.
    fn spread(&mut self, id: Id, out: &mut Vec<Id>) -> bool {
        let mut optional = id == EMPTY;
        for &choice in self.choices(id).iter().filter(|&&choice| choice != EMPTY) {
            match self.counts(choice) {
                Counts { body, min: 0, max } if !self.is_nullable(body) => {
                    let some = self.repeat(body, 1, max);
                    out.extend(self.choices(some).iter());
                    optional = true;
                }
                _ => out.push(choice),
            }
        }
        optional
    }

    /// One alternative for two.
    fn merge(&mut self, a: Id, b: Id) -> Option<Id> {
        let (x, y) = (self.counts(a), self.counts(b));
        if let (Node::Set(one), Node::Set(other)) = (self.node(a), self.node(b)) {
            let mut classes = [&**one, other].concat();
            classes.sort_unstable();
            classes.dedup();
            return Some(self.intern(Node::Set(classes.into())));
        }
        if x.body == y.body {
            let touch = x.min.max(y.min) <= x.max.min(y.max).saturating_add(1);
            return touch.then(|| self.repeat(x.body, x.min.min(y.min), x.max.max(y.max)));
        }
        let ends = |id: Id| match self.node(id) {
            Node::Sequence(items) => [items[0], items[items.len() - 1]].map(|item| self.counts(item).body),
            _ => [self.counts(id).body; 2],
        };
        let (one, other) = (ends(a), ends(b));
        if one[0] != other[0] && one[1] != other[1] || self.merging == DEEPEST {
            return None;
        }
        if let Some(&known) = self.merged.get(&(a, b)) {
            return known;
        }
        self.merging += 1;
        let merged = with_room(|| self.factored(a, b));
        self.merging -= 1;
        self.merged.insert((a, b), merged);
        merged
    }

    /// `ab|ac` as `a(b|c)`, and `ac|bc` as `(a|b)c`.
    fn factored(&mut self, a: Id, b: Id) -> Option<Id> {
        let mut sides = [a, b].map(|side| self.items(side).to_vec());
        let mut suffix = self.take_common(&mut sides);
        suffix.reverse();
        sides.iter_mut().for_each(|side| side.reverse());
        let prefix = self.take_common(&mut sides);
        if prefix.is_empty() && suffix.is_empty() {
            return None;
        }
        sides.iter_mut().for_each(|side| side.reverse());
        let [one, other] = sides.map(|side| self.concat(&side));
        let middle = self.either(one, other);
        let merged = self.concat(&[&prefix[..], &[middle], &suffix].concat());
        // A common beginning is worth its parentheses: it reads well, and further alternatives may share it.
        let allowance = if prefix.is_empty() { 1 } else { 3 };
        (self.length(merged) <= self.length(a) + self.length(b) + allowance).then_some(merged)
    }

    /// Takes off what both sides end with, the last first.
    fn take_common(&mut self, sides: &mut [Vec<Id>; 2]) -> Vec<Id> {
        let mut common = Vec::new();
        while let (Some(&a), Some(&b)) = (sides[0].last(), sides[1].last()) {
            let (x, y) = (self.counts(a), self.counts(b));
            let least = if x.min <= y.min { x } else { y };
            let spread = |own: Counts| if own.max == ENDLESS { ENDLESS } else { own.max - own.min };
            // A part is shared only if one side has no more than that, or both leave a fixed count.
            let shared = match (spread(x), spread(y)) {
                _ if x.body != y.body => break,
                (one, other) if one == other => least,
                (0, _) if x.min <= y.min => x,
                (_, 0) if y.min <= x.min => y,
                _ => break,
            };
            common.push(self.repeat(shared.body, shared.min, shared.max));
            for (side, own) in sides.iter_mut().zip([x, y]) {
                let min = own.min - shared.min;
                let max = if spread(own) == spread(shared) { min } else { min.saturating_add(spread(own)) };
                side.pop();
                let left = self.repeat(own.body, min, max);
                side.extend((left != EMPTY).then_some(left));
            }
        }
        common
    }
}
