//! The operands of one question, bound to one alphabet.

use std::sync::Arc;

use ahash::{AHashMap, AHashSet};

use super::language::{Expr, Operand};
use super::prepared::Prepared;
use super::{Checker, Language, Witness};
use crate::alphabet::{Alphabet, Class, Partition, SymbolKind};
use crate::budget::{Budget, Run};
use crate::error::Result;
use crate::lazy::Direction;

/// Every operand counts for the alphabet, also one that the question turns out not to depend on.
pub(super) struct Scope<'a> {
    /// The languages that are operands, in the order of the alphabet's maps.
    pub(super) leaves: Vec<&'a Language>,
    pub(super) operands: Vec<Arc<Prepared>>,
    pub(super) alphabet: Arc<Alphabet>,
    /// Whether every operand can be read backward without being built first.
    pub(super) reversible: bool,
    /// The position of each leaf, by its address. It is empty while there are few.
    positions: AHashMap<usize, usize>,
}

/// Up to so many items, a scan is faster than a hash table.
const FEW: usize = 8;

/// The distinct operands under `roots`, from left to right.
pub(crate) fn leaves<'a>(
    roots: &[&'a Language],
    budget: &Budget,
) -> Result<Vec<(&'a Language, &'a Operand)>> {
    let mut meter = budget.meter();
    let (mut leaves, mut seen) = (Vec::new(), AHashSet::with_capacity(FEW));
    let mut stack: Vec<&Language> = roots.iter().rev().copied().collect();
    while let Some(language) = stack.pop() {
        meter.tick(8)?;
        if seen.insert(language.address()) {
            match language.expr() {
                Expr::Operand(operand) => leaves.push((language, operand)),
                expr => stack.extend(expr.children().rev()),
            }
        }
    }
    Ok(leaves)
}

impl<'a> Scope<'a> {
    pub(super) fn bind(roots: &[&'a Language], checker: &Checker, budget: &Budget) -> Result<Self> {
        let found = leaves(roots, budget)?;
        let parts: Vec<&Arc<Partition>> = found.iter().map(|(_, operand)| operand.partition()).collect();
        let options = &checker.options.alphabet;
        let alphabet = match &checker.cache {
            Some(cache) => cache.alphabet(&parts, options, checker.capacity(), budget)?,
            None => Arc::new(Alphabet::join(&parts, options, budget)?),
        };
        budget.meter().tick(64 * found.len())?;
        let prepare = |&(language, operand): &(&Language, &Operand)| match &checker.cache {
            Some(cache) => cache.prepared(language, operand),
            None => Arc::new(Prepared::new(operand.clone())),
        };
        let leaves: Vec<&Language> = found.iter().map(|&(language, _)| language).collect();
        let many = leaves.iter().enumerate().filter(|_| leaves.len() > FEW);
        let positions = many.map(|(position, leaf)| (leaf.address(), position)).collect();
        let operands: Vec<Arc<Prepared>> = found.iter().map(prepare).collect();
        let reversible = operands.iter().all(|operand| operand.is_lazy(Direction::Backward));
        Ok(Scope { operands, leaves, alphabet, reversible, positions })
    }

    /// The position of `leaf`, or of one of the first few operands if that is the same automaton.
    pub(super) fn position(&self, leaf: &Language) -> usize {
        let same = |other: &&Language| {
            other.address() == leaf.address()
                || leaf.as_automaton().is_some_and(|own| other.as_automaton() == Some(own))
        };
        self.leaves.iter().take(FEW).position(same).unwrap_or_else(|| self.positions[&leaf.address()])
    }

    pub(super) fn class_count(&self) -> u32 {
        self.alphabet.class_count()
    }

    /// What the symbols are, also where the alphabet was given as a list of names.
    pub(super) fn kind(&self) -> SymbolKind {
        let mut kinds = self.operands.iter().map(|prepared| prepared.operand().partition().kind());
        kinds.find(|&kind| kind != SymbolKind::Names).unwrap_or(SymbolKind::Names)
    }

    pub(super) fn is_over_characters(&self) -> bool {
        matches!(self.kind(), SymbolKind::Characters(_))
    }

    pub(super) fn witness(&self, word: &[Class], budget: &Budget) -> Run<Witness> {
        Witness::spell(word, &self.alphabet.partition, self.kind(), budget)
    }
}
