//! A concurrent antichain: the states seen so far, less those that another subsumes.
//!
//! States with one key form a chain, which becomes a [`Tree`] when it is long. A member is only
//! ever evicted by a state that is added after it and subsumes it. So no circle of evictions
//! can form, and every state ever offered stays subsumed by a member.

use parking_lot::RwLock;

use super::Signature;
use super::table::Table;
use super::tree::Tree;
use crate::budget::{Run, Thresholds};

/// The end of a chain.
const END: u32 = u32::MAX >> 1;
/// Marks the number of a tree where the head of a chain would stand.
const TREE: u32 = 1 << 31;

/// The store of an antichain's members, together with the one state that is on offer.
pub(crate) trait Members {
    /// Whether `member` subsumes the state on offer.
    fn covers(&self, member: u32) -> bool;
    /// Whether the state on offer subsumes `member`, which then need not be expanded.
    fn evicts(&self, member: u32) -> bool;
    /// Stores the state on offer as a new member. Ids are below [`MAX_ID`](super::MAX_ID).
    fn add(&mut self) -> Run<u32>;
    fn signature(&self, member: u32) -> Signature;
    /// A word of each member that the antichain uses.
    fn link(&self, member: u32) -> u32;
    fn set_link(&self, member: u32, next: u32);
}

#[derive(Debug)]
pub(crate) struct Antichain {
    heads: Table<()>,
    trees: boxcar::Vec<RwLock<Tree>>,
    longest_chain: usize,
    leaf_size: usize,
}

impl Antichain {
    pub(crate) fn new(thresholds: Thresholds) -> Self {
        let (longest_chain, leaf_size) = thresholds.pick((6, 48), (2, 2));
        Antichain { heads: Table::new(thresholds), trees: boxcar::Vec::new(), longest_chain, leaf_size }
    }

    /// Adds the state on offer, unless a member subsumes it, and returns its id. `key` is a hash
    /// that comparable states share. An error leaves the antichain as it was. Adds to `work`.
    #[inline]
    pub(crate) fn offer(
        &self,
        key: u32,
        signature: &Signature,
        members: &mut impl Members,
        work: &mut usize,
    ) -> Run<Option<u32>> {
        let mut shard = self.heads.lock(key);
        let Some(head) = shard.find(key, |_| true) else {
            let new = members.add()?;
            members.set_link(new, END);
            shard.insert(key, new);
            return Ok(Some(new));
        };
        if *head & TREE != 0 {
            let tree = &self.trees[(*head & !TREE) as usize];
            drop(shard);
            return Self::offer_to_tree(tree, signature, members, work);
        }
        let mut member = *head;
        while member != END {
            *work += 4;
            if members.signature(member).is_within(signature) && members.covers(member) {
                return Ok(None);
            }
            member = members.link(member);
        }
        let new = members.add()?;
        let (mut last, mut member, mut length) = (new, *head, 1);
        while member != END {
            if !(signature.is_within(&members.signature(member)) && members.evicts(member)) {
                members.set_link(last, member);
                (last, length) = (member, length + 1);
            }
            member = members.link(member);
        }
        members.set_link(last, END);
        *head = if length > self.longest_chain { self.plant(new, members) } else { new };
        Ok(Some(new))
    }

    #[cold]
    fn plant(&self, mut member: u32, members: &impl Members) -> u32 {
        let mut tree = Tree::new(self.leaf_size);
        while member != END {
            tree.insert(members.signature(member), member);
            member = members.link(member);
        }
        TREE | self.trees.push(RwLock::new(tree)) as u32
    }

    /// Both scans share the lock with other threads. Two threads may thus add equal states,
    /// which only repeats work.
    fn offer_to_tree(
        tree: &RwLock<Tree>,
        signature: &Signature,
        members: &mut impl Members,
        work: &mut usize,
    ) -> Run<Option<u32>> {
        let shared = spin(|| tree.try_read()).unwrap_or_else(|| tree.read());
        if shared.any_within(signature, work, &mut |member| members.covers(member)) {
            return Ok(None);
        }
        let new = members.add()?;
        shared.strike_around(signature, work, &mut |member| members.evicts(member));
        drop(shared);
        spin(|| tree.try_write()).unwrap_or_else(|| tree.write()).insert(*signature, new);
        Ok(Some(new))
    }
}

/// Tries for some microseconds. A tree is held for less than it takes to sleep and be woken.
#[inline]
fn spin<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    (0..32).find_map(|_| {
        attempt().or_else(|| {
            (0..8).for_each(|_| std::hint::spin_loop());
            None
        })
    })
}
