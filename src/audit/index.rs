//! Which rules may match a text. Most rules have a literal part without which they match nothing,
//! so one pass over the text rules out nearly all of them.

use aho_corasick::AhoCorasick;

use super::subject::Subject;
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;

pub(super) struct Index {
    literals: AhoCorasick,
    /// The rule of each literal.
    owners: Vec<usize>,
    /// The rules that need none, ascending.
    others: Vec<usize>,
}

impl Index {
    pub(super) fn of(rules: &[Subject], budget: &Budget) -> Run<Self> {
        /// A longer literal rules out little more.
        const LONGEST: usize = 32;
        let pairs = rules
            .iter()
            .enumerate()
            .flat_map(|(at, rule)| rule.required.iter().flatten().map(move |text| (at, text)));
        let (owners, texts): (Vec<usize>, Vec<&[u8]>) =
            pairs.map(|(at, text)| (at, &text[..text.len().min(LONGEST)])).unzip();
        budget.reserve(64 * LONGEST * texts.len())?;
        let literals = AhoCorasick::builder().ascii_case_insensitive(true).build(texts);
        let others = (0..rules.len()).filter(|&at| rules[at].required.is_none()).collect();
        Ok(Index { literals: literals.map_err(|_| Stop::Limit(Limit::Memory))?, owners, others })
    }

    /// The rules with a literal in `text`, ascending.
    pub(super) fn hits(&self, text: &[u8]) -> Vec<usize> {
        let found =
            self.literals.find_overlapping_iter(text).map(|found| self.owners[found.pattern().as_usize()]);
        std::collections::BTreeSet::from_iter(found).into_iter().collect()
    }

    /// The rules that may match `text`, ascending.
    pub(super) fn candidates(&self, text: &[u8]) -> Vec<usize> {
        let mut all = [&self.hits(text)[..], &self.others].concat();
        all.sort();
        all
    }
}
