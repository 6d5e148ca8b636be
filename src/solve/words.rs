//! From a finite language to its words, and quotients by a word.

use std::sync::Arc;

use super::call::Call;
use super::finite::{race, walkers};
use super::fold::Demand;
use super::member::classes_of;
use crate::alphabet::{Class, Domain, Speller, SymbolKind};
use crate::budget::{Budget, Run};
use crate::build::materialise;
use crate::census::count_words;
use crate::cofinite::Listed;
use crate::compile::{Lowering, Signed};
use crate::error::Result;
use crate::language::{Language, Method, Passes, Stats, Witness, WordList, WordRef};
use crate::lazy::{Direction, Stored};
use crate::nfa::{Labelled, Nfa};

impl Call<'_> {
    /// The words of `language` or else the witness that they never end.
    pub(crate) fn enumerate(
        &self,
        language: &Language,
        stats: &mut Stats,
    ) -> Result<Result<WordList, Witness>> {
        let budget = self.budget;
        let (method, folded) = (self.options.method, self.fold(&[language], Demand::Whole, stats)?);
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        self.with_operands(&[language], stats, |bound, stats| {
            let is_list = method == Method::Auto && matches!(language.as_list(), Some((_, false)));
            let words = if is_list && let Some(words) = bound.listed(language, budget)? {
                words
            } else {
                let mut lowering = Lowering::new(bound, method, budget);
                let root = lowering.lower(Signed::new(language, false))?;
                let mut generators = walkers(root, method, &lowering.terms, bound, budget, stats)?;
                let (strategy, mut generator) = match race(&generators, budget, stats)? {
                    (_, Some(pump)) => return Ok(Err(bound.pumping(pump, budget)?)),
                    (winner, None) => generators.swap_remove(winner),
                };
                // States that accept nothing may have cycles, which a powerset would multiply.
                if !generator.is_deterministic() {
                    let trimmed = materialise(&*generator, budget)?;
                    generator = Arc::new(Stored::of(Arc::new(trimmed), budget)?);
                }
                let words = Listed::of_finite(generator, budget)?;
                if strategy.direction == Direction::Backward { words.reverse(budget)? } else { words }
            };
            let partition = bound.alphabet.partition.clone();
            let (list, speller) = (words.list(), Speller::new(partition.clone()));
            let count = count_words(list, list.states(), &speller, budget)?.try_into().ok();
            let bytes = bound.kind() == SymbolKind::Characters(Domain::Bytes);
            Ok(Ok(WordList { words, partition, bytes, count }))
        })
    }

    /// Takes `word` off the end of `language` at which `side` begins to read.
    pub(crate) fn quotient(
        &self,
        language: &Language,
        word: &[String],
        side: Direction,
        stats: &mut Stats,
    ) -> Result<Language> {
        let budget = self.budget;
        let folded = self.fold(&[language], Demand::Whole, stats)?;
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        // A list must be over all symbols, so over a given alphabet the result is a plain automaton.
        let dedicated = self.options.method == Method::Auto && self.options.alphabet.symbols.is_none();
        let (classes, quotient) = self.with_operands(&[language], stats, |bound, _| {
            let classes = classes_of(WordRef::Symbols(word), bound, self.options.alphabet.codes, budget)?;
            let list = if dedicated { bound.listed(language, budget)? } else { None };
            let quotient = list.zip(classes.as_ref()).map(|(list, classes)| match side {
                Direction::Forward => list.left_quotient(classes, budget),
                Direction::Backward => list.right_quotient(classes, budget),
            });
            let quotient = quotient.transpose()?;
            Ok((classes, quotient.map(|list| Language::of_list(&list, bound.alphabet.partition.clone()))))
        })?;
        if let Some(quotient) = quotient {
            return Ok(quotient);
        }
        let built = self.construct(language, Passes::new(), stats)?;
        Ok(Labelled::new(shifted(&built.nfa, classes, side, budget)?, built.partition).into())
    }
}

/// The quotient of `nfa` by `word`, or the empty language for a word outside the alphabet.
fn shifted(nfa: &Nfa, word: Option<Vec<Class>>, side: Direction, budget: &Budget) -> Run<Nfa> {
    let Some(word) = word else { return nfa.restricted(|_| false, budget) };
    budget.reserve(nfa.memory())?;
    if side == Direction::Forward {
        return Ok(nfa.clone().starting_in(nfa.states_after(word, budget)?));
    }
    let reversed = nfa.reversed(budget)?;
    let states = reversed.states_after(word.into_iter().rev(), budget)?;
    reversed.starting_in(states).reversed(budget)
}
