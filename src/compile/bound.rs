//! The operands of one question, bound to one alphabet.

use std::sync::Arc;

use ahash::AHashMap;

use super::cache::Cache;
use super::prepared::Prepared;
use crate::alphabet::{Alphabet, Class, Partition, SymbolKind};
use crate::budget::{Budget, Run};
use crate::cofinite::{Listed, Pump};
use crate::error::Result;
use crate::language::{Language, Operand, Options, Witness, leaves};
use crate::lazy::{Direction, translated};

/// Every operand counts for the alphabet, also one that the question turns out not to depend on.
pub(crate) struct BoundOperands<'a> {
    /// The languages that are operands, in the order of the alphabet's maps.
    pub(crate) leaves: Vec<&'a Language>,
    pub(crate) operands: Vec<Arc<Prepared>>,
    pub(crate) alphabet: Arc<Alphabet>,
    /// Whether every operand can be read backward without being built first.
    pub(crate) reversible: bool,
    /// The position of each leaf, by its address. It is empty while there are few.
    positions: AHashMap<usize, usize>,
}

/// Up to so many items, a scan is faster than a hash table.
const FEW: usize = 8;

impl<'a> BoundOperands<'a> {
    pub(crate) fn bind(
        roots: &[&'a Language],
        options: &Options,
        cache: Option<&Cache>,
        budget: &Budget,
    ) -> Result<Self> {
        let found = leaves(roots, budget)?;
        let parts: Vec<&Arc<Partition>> = found.iter().map(|(_, operand)| operand.partition()).collect();
        let alphabet = match cache {
            Some(cache) => cache.alphabet(&parts, &options.alphabet, options.capacity(), budget)?,
            None => Arc::new(Alphabet::join(&parts, &options.alphabet, budget)?),
        };
        budget.meter().tick(64 * found.len())?;
        let prepare = |&(language, operand): &(&Language, &Operand)| match cache {
            Some(cache) => cache.prepared(language, operand),
            None => Arc::new(Prepared::new(operand.clone())),
        };
        let leaves: Vec<&Language> = found.iter().map(|&(language, _)| language).collect();
        let many = leaves.iter().enumerate().filter(|_| leaves.len() > FEW);
        let positions = many.map(|(position, leaf)| (leaf.address(), position)).collect();
        let operands: Vec<Arc<Prepared>> = found.iter().map(prepare).collect();
        let reversible = operands.iter().all(|operand| operand.is_lazy(Direction::Backward));
        Ok(BoundOperands { operands, leaves, alphabet, reversible, positions })
    }

    /// The position of `leaf`, or of one of the first few operands if that is the same automaton.
    pub(crate) fn position(&self, leaf: &Language) -> usize {
        let same = |other: &&Language| {
            other.address() == leaf.address()
                || leaf.as_automaton().is_some_and(|own| other.as_automaton() == Some(own))
        };
        self.leaves.iter().take(FEW).position(same).unwrap_or_else(|| self.positions[&leaf.address()])
    }

    pub(crate) fn class_count(&self) -> u32 {
        self.alphabet.class_count()
    }

    /// What the symbols are, also where the alphabet was given as a list of names.
    pub(crate) fn kind(&self) -> SymbolKind {
        let mut kinds = self.operands.iter().map(|prepared| prepared.operand().partition().kind());
        kinds.find(|&kind| kind != SymbolKind::Names).unwrap_or(SymbolKind::Names)
    }

    pub(crate) fn is_over_characters(&self) -> bool {
        matches!(self.kind(), SymbolKind::Characters(_))
    }

    pub(crate) fn witness(&self, word: &[Class], budget: &Budget) -> Run<Witness> {
        Witness::spell(word, &self.alphabet.partition, self.kind(), budget)
    }

    pub(crate) fn pumping(&self, Pump { prefix, cycle, suffix }: Pump, budget: &Budget) -> Run<Witness> {
        let repeatable = prefix.len()..prefix.len() + cycle.len();
        let mut witness = self.witness(&[prefix, cycle, suffix].concat(), budget)?;
        witness.repeatable = Some(repeatable);
        Ok(witness)
    }

    /// `language` over the joint classes, if it is a list or the complement of one.
    pub(crate) fn listed(&self, language: &Language, budget: &Budget) -> Run<Option<Listed>> {
        let Some((leaf, except)) = language.as_list() else { return Ok(None) };
        let Some(list) = leaf.as_automaton() else { return Ok(None) };
        let (mut words, map) = (Listed::of_list(list.nfa.clone()), &self.alphabet.maps[self.position(leaf)]);
        if !map.is_identity() {
            words = Listed::of_finite(translated(words.generator(budget)?, map), budget)?;
        }
        Ok(Some(if except { words.complement() } else { words }))
    }
}
