//! An index of states, in which to find those that subsume a state and those that it subsumes.
//!
//! States with one key form a chain, which becomes a [`Tree`] when it is long. Signatures say little
//! about small sets of a large automaton. So once a key is crowded, such a set is filed under one
//! of its own members, and a query looks under each of its members too.
//!
//! Queries only read, so any number of threads can make them. Entries come in batches, and each
//! thread then owns some of the keys, or some subtrees of one key. A query may miss a state, which
//! costs pruning but no word.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hashbrown::HashTable;
use rayon::prelude::*;

use super::hash::{mix, widen};
use super::signature::Signature;
use super::tree::{Entry, Tree, walk};
use crate::budget::Thresholds;

/// The end of a chain.
const END: u32 = u32::MAX;
/// Stands where the first member of a chain would, if the rest is the number of a grove.
const GROVE: u32 = u32::MAX;

/// The high bits of a key that choose its shard, once there are several.
const SHARD_BITS: u32 = 8;

/// The state that a query is about.
pub(crate) trait Probe {
    /// Whether `member` is one that the query looks for, or `None` if it gives up.
    fn test(&mut self, member: u32) -> Option<bool>;
    /// Its [conditions](crate::lazy::Lazy::conditions), unless they are more than `most`.
    fn conditions(&self, most: usize) -> Option<Vec<u32>>;
}

/// The store of an antichain's members.
pub(crate) trait Members: Sync {
    fn is_evicted(&self, member: u32) -> bool;
    fn signature(&self, member: u32) -> Signature;
}

#[derive(Clone, Copy, Debug)]
struct Link {
    member: u32,
    rest: u32,
}

/// The members of a key that has many.
#[derive(Debug)]
struct Grove {
    tree: Tree,
    /// The entries that it was ever given.
    load: usize,
    /// Whether some states of this key are filed under one of their conditions.
    scattered: AtomicBool,
}

#[derive(Debug, Default)]
struct Shard {
    heads: HashTable<(u32, Link)>,
    links: Vec<Link>,
    spare_links: Vec<u32>,
    groves: Vec<Grove>,
}

#[derive(Debug)]
pub(crate) struct Antichain {
    /// A small search has one. More keep each rehash short, and let threads own some each.
    shards: Vec<Shard>,
    thresholds: Thresholds,
}

#[inline]
fn shard_among(count: usize, key: u32) -> usize {
    ((u64::from(key) * count as u64) >> 32) as usize
}

/// The most members in a leaf of a tree.
fn leaf_size(thresholds: Thresholds) -> usize {
    thresholds.pick(48, 2)
}

impl Antichain {
    pub(crate) fn new(thresholds: Thresholds) -> Self {
        Antichain { shards: Vec::new(), thresholds }
    }

    #[inline]
    fn shard_of(&self, key: u32) -> usize {
        shard_among(self.shards.len(), key)
    }

    /// Looks for a member that subsumes the state of `probe`, which has this `key` and `signature`.
    /// If there is none, it gives the key to file that state under. Adds to `work`.
    #[inline]
    pub(crate) fn admit(
        &self,
        key: u32,
        signature: &Signature,
        probe: &mut impl Probe,
        work: &mut usize,
    ) -> Option<u32> {
        self.query::<true>(key, signature, probe, work)
    }

    /// Lets `probe` test the members that its state may subsume, and forgets those that pass.
    #[inline]
    pub(crate) fn strike(&self, key: u32, signature: &Signature, probe: &mut impl Probe, work: &mut usize) {
        self.query::<false>(key, signature, probe, work);
    }

    #[inline]
    fn query<const WITHIN: bool>(
        &self,
        key: u32,
        signature: &Signature,
        probe: &mut impl Probe,
        work: &mut usize,
    ) -> Option<u32> {
        let (crowded, sparse) = self.thresholds.pick((512, 12), (2, 2));
        let Some(grove) =
            self.scan::<WITHIN>(key, signature, probe, work)?.1.filter(|grove| grove.load > crowded)
        else {
            return Some(key);
        };
        let scattered = grove.scattered.load(Relaxed);
        let Some(conditions) = probe.conditions(if scattered { usize::MAX } else { sparse }) else {
            return Some(key);
        };
        let mut lightest = (usize::MAX, key);
        for own in conditions.iter().map(|&condition| mix(key, condition)) {
            lightest = lightest.min((self.scan::<WITHIN>(own, signature, probe, work)?.0, own));
        }
        if conditions.len() > sparse {
            return Some(key);
        }
        if !scattered {
            grove.scattered.store(true, Relaxed);
        }
        Some(lightest.1)
    }

    /// How many are filed under `key`, and their grove; or `None` if one of them ends the query.
    #[inline]
    fn scan<const WITHIN: bool>(
        &self,
        key: u32,
        signature: &Signature,
        probe: &mut impl Probe,
        work: &mut usize,
    ) -> Option<(usize, Option<&Grove>)> {
        *work += 8;
        let Some(shard) = self.shards.get(self.shard_of(key)) else { return Some((0, None)) };
        let Some(&(_, first)) = shard.heads.find(widen(key), |head| head.0 == key) else {
            return Some((0, None));
        };
        if first.member == GROVE {
            let grove = &shard.groves[first.rest as usize];
            let found = walk::<WITHIN>(&grove.tree, signature, work, &mut |member| probe.test(member));
            return (!found).then_some((grove.load, Some(grove)));
        }
        let mut length = 0;
        for link in std::iter::successors(Some(first), |link| shard.links.get(link.rest as usize).copied()) {
            if probe.test(link.member) == Some(true) && WITHIN {
                return None;
            }
            length += 1;
        }
        Some((length, None))
    }

    /// Adds `entries`. With more than one of `owners`, it uses the threads of the current pool.
    pub(crate) fn insert(&mut self, entries: &[Entry], members: &impl Members, owners: usize) {
        if self.shards.is_empty() {
            self.shards.push(Shard::default());
        }
        if self.shards.len() == 1
            && (owners > 1 || self.shards[0].heads.len() > self.thresholds.pick(1 << 17, 24))
        {
            self.split();
        }
        let (count, thresholds) = (self.shards.len(), self.thresholds);
        let (leaf_size, share) = (leaf_size(thresholds), thresholds.pick(64, 1));
        let share = if owners > 1 { share } else { usize::MAX };
        let fill = |(owner, shards): (usize, &mut [Shard])| {
            let (first, mut for_groves) = (owner * count.div_ceil(owners), Vec::new());
            for entry in entries {
                let place = shard_among(count, entry.key).wrapping_sub(first);
                let Some(shard) = shards.get_mut(place) else { continue };
                match shard.file(entry, members, thresholds) {
                    Some(grove) if owners == 1 => shard.groves[grove].add(&mut [*entry], leaf_size, share),
                    Some(grove) => for_groves.push(((place, grove), *entry)),
                    None => {}
                }
            }
            for_groves.sort_by_key(|&(place, _)| place);
            for run in for_groves.chunk_by(|a, b| a.0 == b.0) {
                let ((place, grove), mut entries) = (run[0].0, Vec::from_iter(run.iter().map(|pair| pair.1)));
                shards[place].groves[grove].add(&mut entries, leaf_size, share);
            }
        };
        if owners == 1 {
            fill((0, &mut self.shards));
        } else {
            self.shards.par_chunks_mut(count.div_ceil(owners)).enumerate().for_each(fill);
        }
    }

    #[cold]
    fn split(&mut self) {
        let Shard { heads, links, groves, .. } = self.shards.remove(0);
        let mut groves: Vec<Option<Grove>> = groves.into_iter().map(Some).collect();
        self.shards.resize_with(1 << SHARD_BITS, Shard::default);
        for (key, mut first) in heads {
            let shard = &mut self.shards[(key >> (32 - SHARD_BITS)) as usize];
            if first.member == GROVE {
                shard.groves.extend(groves[first.rest as usize].take());
                first.rest = shard.groves.len() as u32 - 1;
            } else {
                let mut next = std::mem::replace(&mut first.rest, END);
                while let Some(&Link { member, rest }) = links.get(next as usize) {
                    shard.links.push(Link { member, rest: first.rest });
                    (first.rest, next) = (shard.links.len() as u32 - 1, rest);
                }
            }
            shard.heads.insert_unique(widen(key), (key, first), |head| widen(head.0));
        }
    }
}

impl Grove {
    #[inline]
    fn add(&mut self, entries: &mut [Entry], leaf_size: usize, share: usize) {
        self.load += entries.len();
        self.tree.insert(entries, leaf_size, share);
    }
}

impl Shard {
    /// Puts `entry` at the head of its chain and unlinks the evicted, or gives the grove that it
    /// belongs in.
    #[inline]
    fn file(&mut self, entry: &Entry, members: &impl Members, thresholds: Thresholds) -> Option<usize> {
        let Shard { heads, links, spare_links, groves } = self;
        let (key, new) = (entry.key, Link { member: entry.member, rest: END });
        let Some((_, head)) = heads.find_mut(widen(key), |head| head.0 == key) else {
            heads.insert_unique(widen(key), (key, new), |head| widen(head.0));
            return None;
        };
        if head.member == GROVE {
            return Some(head.rest as usize);
        }
        let (mut living, mut link) = (arrayvec::ArrayVec::<u32, 8>::new(), *head);
        loop {
            living.extend((!members.is_evicted(link.member)).then_some(link.member));
            let Some(&next) = links.get(link.rest as usize) else { break };
            spare_links.push(link.rest);
            link = next;
        }
        if living.len() >= thresholds.pick(5, 2) {
            let mut grove =
                Grove { tree: Tree::new(leaf_size(thresholds)), load: 0, scattered: AtomicBool::new(false) };
            for &member in living.iter().rev() {
                grove.add(
                    &mut [Entry { signature: members.signature(member), key, own_key: key, member }],
                    leaf_size(thresholds),
                    usize::MAX,
                );
            }
            *head = Link { member: GROVE, rest: groves.len() as u32 };
            groves.push(grove);
            return Some(head.rest as usize);
        }
        *head = new;
        for &member in living.iter().rev() {
            let place = spare_links.pop().unwrap_or_else(|| {
                links.push(new);
                links.len() as u32 - 1
            });
            links[place as usize] = Link { member, rest: std::mem::replace(&mut head.rest, place) };
        }
        None
    }
}
