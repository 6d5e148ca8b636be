//! The patterns that are being put together. Each distinct one is stored once, so equal parts have one id.

use std::rc::Rc;

use ahash::AHashMap;

use super::characters::Characters;
use crate::alphabet::Class;

pub(super) type Id = u32;

/// The empty word.
pub(super) const EMPTY: Id = 0;

/// The greatest count of a repetition that has none. Sums and products saturate to it.
pub(super) const ENDLESS: u64 = u64::MAX;

/// The deepest nesting that the `regex` crate reads.
pub(super) const MAX_DEPTH: u32 = 250;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// One character of these classes, which are ascending.
    Set(Rc<[Class]>),
    /// No item is a sequence.
    Sequence(Rc<[Id]>),
    /// Two or more, ascending, of which none is an alternation or the empty word.
    Alternation(Rc<[Id]>),
    Repeat(Counts),
}

/// From `min` to `max` copies of `body`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Counts {
    pub(super) body: Id,
    pub(super) min: u64,
    pub(super) max: u64,
}

struct Entry {
    node: Node,
    /// Of its text, and of its nesting as the `regex` crate counts that.
    length: usize,
    depth: u32,
    nullable: bool,
}

/// Its constructors simplify, and keep the language.
pub(super) struct Tree {
    pub(super) characters: Characters,
    entries: Vec<Entry>,
    ids: AHashMap<Node, Id>,
    /// What two alternatives became, if they could be merged.
    pub(super) merged: AHashMap<(Id, Id), Option<Id>>,
    /// How many merges are under way, each within the last.
    pub(super) merging: u32,
    /// What [`counted`](Self::counted) gave.
    pub(super) folded: AHashMap<Id, Id>,
    /// The work that no budget has been told of yet.
    pub(super) work: usize,
}

impl Tree {
    pub(super) fn new(characters: Characters) -> Self {
        let (entries, ids, merged, folded) = Default::default();
        let mut tree = Tree { characters, entries, ids, merged, merging: 0, folded, work: 0 };
        tree.intern(Node::Sequence([].into()));
        tree
    }

    pub(super) fn node(&self, id: Id) -> &Node {
        &self.entries[id as usize].node
    }

    pub(super) fn length(&self, id: Id) -> usize {
        self.entries[id as usize].length
    }

    pub(super) fn depth(&self, id: Id) -> u32 {
        self.entries[id as usize].depth
    }

    pub(super) fn is_nullable(&self, id: Id) -> bool {
        self.entries[id as usize].nullable
    }

    /// `id` as a repetition, if only of one copy.
    pub(super) fn counts(&self, id: Id) -> Counts {
        if let Node::Repeat(counts) = *self.node(id) { counts } else { Counts { body: id, min: 1, max: 1 } }
    }

    /// `id` as a sequence, if only of one item.
    pub(super) fn items(&self, id: Id) -> Rc<[Id]> {
        if let Node::Sequence(items) = self.node(id) { items.clone() } else { [id].into() }
    }

    /// `id` as an alternation, if only of one choice.
    pub(super) fn choices(&self, id: Id) -> Rc<[Id]> {
        if let Node::Alternation(choices) = self.node(id) { choices.clone() } else { [id].into() }
    }

    /// Takes `node` as it is.
    pub(super) fn intern(&mut self, node: Node) -> Id {
        self.work += match &node {
            Node::Set(parts) | Node::Sequence(parts) | Node::Alternation(parts) => 16 + 2 * parts.len(),
            Node::Repeat(_) => 16,
        };
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let nullable = match &node {
            Node::Set(classes) => {
                self.work += self.characters.name(classes);
                false
            }
            Node::Sequence(items) => items.iter().all(|&item| self.is_nullable(item)),
            Node::Alternation(choices) => choices.iter().any(|&choice| self.is_nullable(choice)),
            Node::Repeat(counts) => counts.min == 0,
        };
        let ((length, depth), id) = (self.measure(&node), self.entries.len() as Id);
        self.entries.push(Entry { node: node.clone(), length, depth, nullable });
        self.ids.insert(node, id);
        id
    }

    pub(super) fn repeat(&mut self, body: Id, min: u64, max: u64) -> Id {
        if body == EMPTY || max == 0 {
            return EMPTY;
        }
        let min = if self.is_nullable(body) { 0 } else { min };
        if max == 1 && (min == 1 || self.is_nullable(body)) {
            return body;
        }
        // Counts multiply unless a gap lies between so many copies and one more. The first gap is the widest.
        if let Node::Repeat(inner) = *self.node(body)
            && (min == max
                || inner.min.saturating_mul(min + 1) <= inner.max.saturating_mul(min).saturating_add(1))
        {
            return self.repeat(inner.body, inner.min.saturating_mul(min), inner.max.saturating_mul(max));
        }
        match (max == ENDLESS && min <= 1).then(|| self.unrepeated(body)) {
            Some(simpler) if self.length(simpler) < self.length(body) => self.repeat(simpler, min, max),
            _ => self.intern(Node::Repeat(Counts { body, min, max })),
        }
    }

    /// Something that has the same star as `body`, without the repetitions that this makes needless.
    fn unrepeated(&mut self, body: Id) -> Id {
        let parts = if self.is_nullable(body) && self.items(body).len() > 1 {
            self.items(body)
        } else {
            self.choices(body)
        };
        let once =
            |&part: &Id| Some(self.counts(part)).filter(|own| own.min <= 1).map_or(part, |own| own.body);
        let bare: Vec<Id> = parts.iter().map(once).collect();
        if *bare == *parts {
            body
        } else {
            bare[1..].iter().fold(bare[0], |all, &part| self.either(all, part))
        }
    }
}
