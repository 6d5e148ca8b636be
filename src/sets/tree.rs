//! The index of one long antichain: a decision tree over signature bits.
//!
//! Each node knows the bits that all of its entries have and the bits that any has, so a query
//! for subsets or supersets skips most subtrees. A path tests each bit at most once.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use multiversion::multiversion;

use super::signature::Signature;
use crate::util::ones;

/// Marks an entry that was struck out. Striking needs no exclusive access; an insert sweeps up.
const STRUCK: u32 = u32::MAX;

/// A member on its way into an antichain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) signature: Signature,
    /// The key under which it is filed.
    pub(crate) key: u32,
    /// The key of its state, which is the same unless it is filed under a condition.
    pub(crate) own_key: u32,
    pub(crate) member: u32,
}

#[derive(Debug)]
pub(super) struct Tree {
    all: Signature,
    any: Signature,
    below: Below,
}

#[derive(Debug)]
enum Below {
    /// The entries without a bit, and those with it.
    Branch(u8, Box<[Tree; 2]>),
    Leaf(Box<Leaf>),
}

#[derive(Debug, Default)]
struct Leaf {
    /// The oldest first.
    signatures: Vec<Signature>,
    members: Vec<AtomicU32>,
    /// The length at which to sweep and try a split.
    limit: usize,
}

impl Leaf {
    /// Moves the entries that pass `leaves` to a new leaf, and drops those struck out.
    fn extract(&mut self, leaves: impl Fn(&Signature) -> bool) -> Leaf {
        let (mut other, mut kept) = (Leaf::default(), 0);
        for at in 0..self.members.len() {
            let (signature, member) = (self.signatures[at], *self.members[at].get_mut());
            if member != STRUCK && leaves(&signature) {
                other.signatures.push(signature);
                other.members.push(member.into());
            } else if member != STRUCK {
                (self.signatures[kept], self.members[kept]) = (signature, member.into());
                kept += 1;
            }
        }
        self.signatures.truncate(kept);
        self.members.truncate(kept);
        other
    }

    /// The bit that divides the entries most evenly, of those that are `mixed`.
    fn best_bit(&self, mixed: Signature) -> Option<u8> {
        // Either side of a bit tells how evenly it divides, and mostly few differ from the first.
        let (mut counts, first) = ([0u32; Signature::BITS], self.signatures.first()?.0);
        for signature in &self.signatures {
            for (at, word) in signature.0.iter().enumerate() {
                let differing = ones((word ^ first[at]) & mixed.0[at], 64 * at as u32);
                differing.for_each(|bit| counts[bit as usize % Signature::BITS] += 1);
            }
        }
        let smaller_side = |&bit: &u8| {
            let count = counts[usize::from(bit)];
            count.min(self.signatures.len() as u32 - count)
        };
        (0..=u8::MAX).max_by_key(smaller_side).filter(|bit| smaller_side(bit) > 0)
    }
}

impl Tree {
    pub(super) fn new(leaf_size: usize) -> Self {
        Tree::over(Box::default(), leaf_size)
    }

    fn over(mut leaf: Box<Leaf>, leaf_size: usize) -> Tree {
        let all = leaf.signatures.iter().fold(!Signature::EMPTY, |all, &one| all & one);
        let any = leaf.signatures.iter().fold(Signature::EMPTY, |any, &one| any | one);
        leaf.limit = leaf_size.max(leaf.members.len() * if all == any { 8 } else { 5 } / 4);
        Tree { all, any, below: Below::Leaf(leaf) }
    }

    /// Adds `entries`. Two subtrees that both get at least `share` are filled on two threads.
    pub(super) fn insert(&mut self, mut entries: &mut [Entry], leaf_size: usize, share: usize) {
        let mut node = self;
        while !entries.is_empty() {
            for &Entry { signature, .. } in &*entries {
                // The upper nodes seldom change, and a write would take them from every other core's cache.
                if !(node.all.is_within(&signature) && signature.is_within(&node.any)) {
                    (node.all, node.any) = (node.all & signature, node.any | signature);
                }
            }
            if let Below::Leaf(leaf) = &mut node.below {
                leaf.signatures.extend(entries.iter().map(|entry| entry.signature));
                leaf.members.extend(entries.iter().map(|entry| AtomicU32::new(entry.member)));
                return node.tidy(leaf_size);
            }
            let Below::Branch(bit, children) = &mut node.below else { return };
            let mut middle = 0;
            for at in 0..entries.len() {
                if !entries[at].signature.has((*bit).into()) {
                    entries.swap(middle, at);
                    middle += 1;
                }
            }
            let ([without, with], (lacking, having)) = (&mut **children, entries.split_at_mut(middle));
            if lacking.len().min(having.len()) >= share {
                rayon::join(
                    || without.insert(lacking, leaf_size, share),
                    || with.insert(having, leaf_size, share),
                );
                return;
            }
            (node, entries) = if having.is_empty() {
                (without, lacking)
            } else {
                if !lacking.is_empty() {
                    without.insert(lacking, leaf_size, share);
                }
                (with, having)
            };
        }
    }

    fn tidy(&mut self, leaf_size: usize) {
        let Below::Leaf(leaf) = &mut self.below else { return };
        if leaf.members.len() < leaf.limit {
            return;
        }
        leaf.extract(|_| false);
        let crowded = 4 * leaf.members.len() > 3 * leaf_size;
        let Some(bit) = crowded.then(|| leaf.best_bit(self.any & !self.all)).flatten() else {
            *self = Tree::over(std::mem::take(leaf), leaf_size);
            return;
        };
        let other = Box::new(leaf.extract(|signature| signature.has(bit.into())));
        let children = [std::mem::take(leaf), other].map(|leaf| {
            // A large batch can fill one leaf many times over.
            let overfull = leaf.members.len() >= 2 * leaf_size;
            let mut child = Tree::over(leaf, leaf_size);
            if let Below::Leaf(leaf) = &mut child.below
                && overfull
            {
                leaf.limit = 0;
                child.tidy(leaf_size);
            }
            child
        });
        self.below = Below::Branch(bit, Box::new(children));
    }
}

/// With `WITHIN`, tells whether an entry within `signature` passes `test`. Else it strikes out the
/// entries around `signature` that do. The entries most like `signature` come first, and the newest
/// first among them. A test without an answer ends the walk. Adds to `work`.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn walk<const WITHIN: bool>(
    tree: &Tree,
    signature: &Signature,
    work: &mut usize,
    test: &mut dyn FnMut(u32) -> Option<bool>,
) -> bool {
    let mut waiting = arrayvec::ArrayVec::<&Tree, { Signature::BITS + 1 }>::new();
    let (signature, mut node) = (*signature, tree);
    loop {
        *work += 2;
        if if WITHIN { node.all.is_within(&signature) } else { signature.is_within(&node.any) } {
            let leaf = match &node.below {
                Below::Leaf(leaf) => leaf,
                Below::Branch(bit, children) => {
                    let has = signature.has((*bit).into());
                    if has == WITHIN {
                        waiting.push(&children[usize::from(!has)]);
                    }
                    node = &children[usize::from(has)];
                    continue;
                }
            };
            *work += 6 + leaf.signatures.len() / 2;
            for (at, other) in leaf.signatures.iter().enumerate().rev() {
                if if WITHIN { other.is_within(&signature) } else { signature.is_within(other) } {
                    let member = leaf.members[at].load(Relaxed);
                    match if member == STRUCK { Some(false) } else { test(member) } {
                        None => return false,
                        Some(true) if WITHIN => return true,
                        Some(true) => leaf.members[at].store(STRUCK, Relaxed),
                        Some(false) => {}
                    }
                }
            }
        }
        match waiting.pop() {
            Some(next) => node = next,
            None => return false,
        }
    }
}
