//! Concatenation, which turns neighbours that repeat each other into counts.

use super::tree::{Counts, ENDLESS, Id, Node, Tree};
use crate::util::with_room;

/// The most items in a part whose copies are looked for.
const LONGEST_PERIOD: usize = 32;

impl Tree {
    pub(super) fn concat(&mut self, parts: &[Id]) -> Id {
        let mut items = Vec::new();
        for &part in parts {
            let own = self.items(part);
            // Within a part all is done, so only its first items can change anything.
            let (near, far) = own.split_at(if items.is_empty() { 0 } else { own.len().min(LONGEST_PERIOD) });
            near.iter().for_each(|&item| self.push(&mut items, item));
            items.extend(far);
        }
        self.of_items(&items)
    }

    /// Takes `items` as they are.
    pub(super) fn of_items(&mut self, items: &[Id]) -> Id {
        if let [only] = *items { only } else { self.intern(Node::Sequence(items.into())) }
    }

    fn push(&mut self, items: &mut Vec<Id>, mut item: Id) {
        loop {
            while let Some(joined) = items.last().and_then(|&last| self.joined(last, item)) {
                items.pop();
                item = joined;
            }
            items.push(item);
            let Some(longer) = self.take_copy(items) else { return };
            item = longer;
        }
    }

    /// One item for `first` followed by `second`.
    fn joined(&mut self, first: Id, second: Id) -> Option<Id> {
        let (a, b) = (self.counts(first), self.counts(second));
        if a.body == b.body {
            return Some(self.repeat(a.body, a.min.saturating_add(b.min), a.max.saturating_add(b.max)));
        }
        if self.absorbs(a, b) {
            return Some(first);
        }
        if self.absorbs(b, a) {
            return Some(second);
        }
        // Both `x*(yx*)*` and `(x*y)*x*` are `(x|y)*`.
        if [a, b].iter().all(|counts| counts.min == 0 && counts.max == ENDLESS) {
            let (left, right) = (self.items(a.body), self.items(b.body));
            let (x, y) = match (&*left, &*right) {
                (_, [y @ .., last]) if *last == first => (a.body, self.of_items(y)),
                ([head, y @ ..], _) if *head == second => (b.body, self.of_items(y)),
                _ => return None,
            };
            let either = self.either(x, y);
            return Some(self.repeat(either, 0, ENDLESS));
        }
        None
    }

    /// Whether `other` adds nothing beside `endless`, as in `[a-z]+a?`.
    fn absorbs(&self, endless: Counts, other: Counts) -> bool {
        let (Node::Set(all), Node::Set(some)) = (self.node(endless.body), self.node(other.body)) else {
            return false;
        };
        endless.max == ENDLESS && other.min == 0 && some.iter().all(|class| all.binary_search(class).is_ok())
    }

    /// If `items` end in `u(vu)*v`, where either part may be missing, takes that off and gives `(uv)+`.
    fn take_copy(&mut self, items: &mut Vec<Id>) -> Option<Id> {
        for at in (items.len().saturating_sub(LONGEST_PERIOD + 1)..items.len()).rev() {
            self.work += 1;
            let Node::Repeat(Counts { body, min, max }) = *self.node(items[at]) else { continue };
            let Node::Sequence(period) = self.node(body) else { continue };
            let (before, after) = (&items[..at], &items[at + 1..]);
            let Some(rest) = period.strip_prefix(after).filter(|rest| before.ends_with(rest)) else {
                continue;
            };
            let (start, turned) = (at - rest.len(), [rest, after].concat());
            let body = self.of_items(&turned);
            let longer = self.repeat(body, min + 1, max.saturating_add(1));
            items.truncate(start);
            return Some(longer);
        }
        None
    }

    /// `id` with a count wherever copies in a row are longer than that.
    pub(super) fn counted(&mut self, id: Id) -> Id {
        if let Some(&folded) = self.folded.get(&id) {
            return folded;
        }
        let folded = with_room(|| match self.node(id).clone() {
            Node::Set(_) => id,
            Node::Repeat(Counts { body, min, max }) => {
                let body = self.counted(body);
                self.repeat(body, min, max)
            }
            Node::Alternation(choices) => {
                let mut choices: Vec<Id> = choices.iter().map(|&choice| self.counted(choice)).collect();
                choices.sort_unstable();
                self.intern(Node::Alternation(choices.into()))
            }
            Node::Sequence(items) => {
                let items: Vec<Id> = items.iter().map(|&item| self.counted(item)).collect();
                self.fold_copies(&items)
            }
        });
        self.folded.insert(id, folded);
        folded
    }

    fn fold_copies(&mut self, mut rest: &[Id]) -> Id {
        let mut items = Vec::new();
        while let Some(&first) = rest.first() {
            // The period that covers the most, if that saves more than `(){2}` costs.
            let runs = (2..=LONGEST_PERIOD.min(rest.len() / 2)).rev().filter_map(|period| {
                let copies = rest.chunks(period).take_while(|copy| **copy == rest[..period]).count();
                let length = || rest[..period].iter().map(|&item| self.length(item)).sum::<usize>();
                (copies > 1 && (copies - 1) * length() > 5).then_some((period, copies))
            });
            let (period, copies) = runs.max_by_key(|(period, copies)| period * copies).unwrap_or((1, 1));
            let body = if copies == 1 { first } else { with_room(|| self.fold_copies(&rest[..period])) };
            let item = self.repeat(body, copies as u64, copies as u64);
            self.items(item).iter().for_each(|&item| self.push(&mut items, item));
            rest = &rest[period * copies..];
        }
        self.of_items(&items)
    }
}
