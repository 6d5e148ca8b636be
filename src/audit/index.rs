//! Which rules may match a text. Most rules have a literal part without which they match nothing,
//! so a scan of the text rules out nearly all of them.
//!
//! The literals form a trie, which is walked from each place in the text. The `aho-corasick` crate
//! cannot be stopped while it builds, and can take time quadratic in the literals.

use std::collections::BTreeSet;

use ahash::AHashMap;

use super::subject::Subject;
use crate::budget::{Budget, Run};

/// A longer literal rules out little more.
const LONGEST: usize = 32;

pub(super) struct Index {
    /// The node that a byte in lower case leads to. The root is 0.
    children: AHashMap<(u32, u8), u32>,
    /// For each node, the rules whose literal ends there.
    owners: Vec<Vec<usize>>,
    /// The rules that need none, ascending.
    others: Vec<usize>,
}

impl Index {
    pub(super) fn of(rules: &[Subject], budget: &Budget) -> Run<Self> {
        let (mut children, mut owners, mut meter) = (AHashMap::new(), vec![Vec::new()], budget.meter());
        for (at, rule) in rules.iter().enumerate() {
            for text in rule.required.iter().flatten() {
                meter.tick(8 * LONGEST)?;
                budget.grow(&mut owners, LONGEST)?;
                let end = text.iter().take(LONGEST).fold(0, |node, byte| {
                    let fresh = children.len() as u32 + 1;
                    *children.entry((node, byte.to_ascii_lowercase())).or_insert(fresh)
                });
                owners.resize(children.len() + 1, Vec::new());
                owners[end as usize].push(at);
            }
        }
        let others = (0..rules.len()).filter(|&at| rules[at].required.is_none()).collect();
        Ok(Index { children, owners, others })
    }

    /// The rules with a literal in `text`, ascending.
    pub(super) fn hits(&self, text: &[u8]) -> Vec<usize> {
        let step = |node: &mut u32, byte: &u8| {
            *node = *self.children.get(&(*node, byte.to_ascii_lowercase()))?;
            Some(*node as usize)
        };
        let met = (0..text.len()).flat_map(|start| text[start..].iter().scan(0, step));
        let ends = BTreeSet::from_iter(met.chain([0]).filter(|&node| !self.owners[node].is_empty()));
        BTreeSet::from_iter(ends.into_iter().flat_map(|node| &self.owners[node]))
            .into_iter()
            .copied()
            .collect()
    }

    /// The rules that may match `text`, ascending.
    pub(super) fn candidates(&self, text: &[u8]) -> Vec<usize> {
        let mut all = [&self.hits(text)[..], &self.others].concat();
        all.sort();
        all
    }
}
