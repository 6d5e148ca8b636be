//! The index of one long antichain: a decision tree over signature bits.
//!
//! Each node knows the bits that all of its entries have and the bits that any has, so a query
//! for subsets or supersets skips most subtrees.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use multiversion::multiversion;

use super::Signature;
use crate::util::ones;

/// Marks an entry that was struck out. Striking needs no exclusive access; an insert sweeps up.
const STRUCK: u32 = u32::MAX;

#[derive(Debug)]
struct Node {
    all: Signature,
    any: Signature,
    /// For a branch, the bit that is tested and the child without it; the next node has it.
    branch: Option<(u8, u32)>,
    leaf: u32,
}

#[derive(Debug, Default)]
struct Leaf {
    signatures: Vec<Signature>,
    members: Vec<AtomicU32>,
    /// The length at which to sweep and try a split.
    limit: usize,
}

#[derive(Debug)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    leaves: Vec<Leaf>,
    leaf_size: usize,
}

impl Node {
    fn over(leaf: &Leaf, number: usize) -> Node {
        let all = leaf.signatures.iter().fold(!Signature::EMPTY, |all, &one| all & one);
        let any = leaf.signatures.iter().fold(Signature::EMPTY, |any, &one| any | one);
        Node { all, any, branch: None, leaf: number as u32 }
    }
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

    /// The bit that divides the entries most evenly, if any divides them.
    fn best_bit(&self) -> Option<u8> {
        let mut counts = [[0u32; 4]; 64];
        for signature in &self.signatures {
            for (word, &bits) in signature.0.iter().enumerate() {
                ones(bits, 0).for_each(|bit| counts[bit as usize][word] += 1);
            }
        }
        let total = self.signatures.len() as u32;
        let smaller_side = |&bit: &u8| {
            let count = counts[usize::from(bit % 64)][usize::from(bit / 64)];
            count.min(total - count)
        };
        (0..=u8::MAX).max_by_key(smaller_side).filter(|bit| smaller_side(bit) > 0)
    }
}

impl Tree {
    pub(super) fn new(leaf_size: usize) -> Self {
        let leaf = Leaf { limit: leaf_size, ..Leaf::default() };
        Tree { nodes: vec![Node::over(&leaf, 0)], leaves: vec![leaf], leaf_size }
    }

    pub(super) fn insert(&mut self, signature: Signature, member: u32) {
        let mut at = 0;
        loop {
            let node = &mut self.nodes[at];
            // The upper nodes seldom change, and a write would take them from every other core's cache.
            if !(node.all.is_within(&signature) && signature.is_within(&node.any)) {
                (node.all, node.any) = (node.all & signature, node.any | signature);
            }
            match node.branch {
                Some((bit, child)) => at = child as usize + usize::from(signature.has(bit.into())),
                None => break,
            }
        }
        let leaf = &mut self.leaves[self.nodes[at].leaf as usize];
        leaf.signatures.push(signature);
        leaf.members.push(member.into());
        if leaf.members.len() >= leaf.limit {
            self.tidy(at);
        }
    }

    fn tidy(&mut self, at: usize) {
        let (number, fresh) = (self.nodes[at].leaf as usize, self.leaves.len());
        let leaf = &mut self.leaves[number];
        leaf.extract(|_| false);
        let crowded = 4 * leaf.members.len() > 3 * self.leaf_size;
        let Some(bit) = crowded.then(|| leaf.best_bit()).flatten() else {
            leaf.limit = if crowded { 2 * leaf.members.len() } else { self.leaf_size };
            self.nodes[at] = Node::over(leaf, number);
            return;
        };
        let mut other = leaf.extract(|signature| signature.has(bit.into()));
        other.limit = self.leaf_size.max(other.members.len() * 5 / 4);
        leaf.limit = self.leaf_size.max(leaf.members.len() * 5 / 4);
        self.nodes[at].branch = Some((bit, self.nodes.len() as u32));
        self.nodes.extend([Node::over(leaf, number), Node::over(&other, fresh)]);
        self.leaves.push(other);
    }

    /// Whether a member whose signature is within `signature` passes `test`. Adds to `work`.
    pub(super) fn any_within(
        &self,
        signature: &Signature,
        work: &mut usize,
        test: &mut dyn FnMut(u32) -> bool,
    ) -> bool {
        walk::<true>(self, signature, work, &mut |member, _| test(member))
    }

    /// Strikes out the members whose signatures hold `signature` and that pass `test`.
    pub(super) fn strike_around(
        &self,
        signature: &Signature,
        work: &mut usize,
        test: &mut dyn FnMut(u32) -> bool,
    ) {
        walk::<false>(self, signature, work, &mut |member, slot| {
            if test(member) {
                slot.store(STRUCK, Relaxed);
            }
            false
        });
    }
}

/// Visits the entries within `signature`, or those around it, until `visit` returns true. The
/// entries most like `signature` come first, and the newest first among them.
#[multiversion(targets("x86_64+avx2"))]
fn walk<const WITHIN: bool>(
    tree: &Tree,
    signature: &Signature,
    work: &mut usize,
    visit: &mut dyn FnMut(u32, &AtomicU32) -> bool,
) -> bool {
    // A path tests each bit at most once, which bounds the siblings that wait.
    let mut waiting = arrayvec::ArrayVec::<u32, { Signature::BITS + 1 }>::new();
    let signature = *signature;
    let mut at = 0;
    loop {
        let node = &tree.nodes[at as usize];
        *work += 1;
        if if WITHIN { node.all.is_within(&signature) } else { signature.is_within(&node.any) } {
            if let Some((bit, child)) = node.branch {
                let has = signature.has(bit.into());
                if has == WITHIN {
                    waiting.push(child + u32::from(!has));
                }
                at = child + u32::from(has);
                continue;
            }
            let leaf = &tree.leaves[node.leaf as usize];
            *work += 2 + leaf.signatures.len() / 4;
            for (other, slot) in leaf.signatures.iter().zip(&leaf.members).rev() {
                if if WITHIN { other.is_within(&signature) } else { signature.is_within(other) } {
                    *work += 8;
                    let member = slot.load(Relaxed);
                    if member != STRUCK && visit(member, slot) {
                        return true;
                    }
                }
            }
        }
        match waiting.pop() {
            Some(next) => at = next,
            None => return false,
        }
    }
}
