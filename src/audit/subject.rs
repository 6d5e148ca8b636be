//! A rule made ready for an audit.

use std::sync::Arc;

use super::samples;
use crate::alphabet::{Class, Partition};
use crate::budget::Budget;
use crate::checker::Checker;
use crate::error::Result;
use crate::format::rules::{Buffers, Rule, RuleOptions};
use crate::language::{Language, Question, Stats};
use crate::lazy::{AnyLazy, Polarity, Stored, Subsets, determinized};

/// What words are run through.
enum Machine {
    Stored(Arc<Stored>),
    OnDemand(AnyLazy),
}

/// Texts are bytes, or else UTF-8.
pub(super) struct Subject {
    pub(super) line: usize,
    pub(super) buffers: Buffers,
    pub(super) language: Language,
    machine: Machine,
    partition: Arc<Partition>,
    /// The classes of the first codes.
    classes: Box<[Class; 256]>,
    pub(super) is_over_bytes: bool,
    /// There is none only if the rule matches nothing.
    pub(super) samples: Vec<Vec<u8>>,
    /// No word has fewer symbols.
    pub(super) shortest: usize,
    /// Texts of which each word has one.
    pub(super) required: Option<Vec<Vec<u8>>>,
}

impl Subject {
    pub(super) fn new(
        rule: &Rule,
        options: &RuleOptions,
        checker: &Checker,
        budget: &Budget,
    ) -> Result<Self> {
        let ((pattern, buffers), is_over_bytes) = (rule.translate(options, budget)?, options.is_over_bytes());
        let (required, language) = (pattern.required_texts(), Language::of_pattern(pattern, budget)?);
        let (machine, partition, words, shortest);
        if let Some(automaton) = language.as_automaton() {
            let mut nfa = automaton.nfa.clone();
            if nfa.has_epsilon() {
                nfa = Arc::new(nfa.without_epsilon(budget)?.trimmed(budget)?);
            }
            let (distances, classes) = (Arc::new(nfa.reversed(budget)?.depths(budget)?), nfa.class_count());
            partition = automaton.partition.clone();
            words = samples::draw(&nfa, &distances, &partition, budget)?;
            shortest = words.first().map_or(0, |word| word.chars().count());
            machine = Machine::Stored(Arc::new(Stored::new(nfa, distances, classes)));
        } else {
            let (call, stats) = (checker.under(budget), &mut Stats::default());
            let verdict = call.decide(Question::Empty(&language), stats)?;
            (words, shortest) = (Vec::from_iter(verdict.witness().map(|word| word.text())), 0);
            let (generator, classes) = call.generator(&language, stats)?;
            (machine, partition) = (Machine::OnDemand(generator), classes);
        }
        let classes = Box::new(std::array::from_fn(|code| class_of(&partition, code as u32)));
        let samples = words.iter().map(|word| samples::encoded(word, is_over_bytes)).collect();
        Ok(Subject {
            line: rule.line,
            buffers,
            language,
            machine,
            partition,
            classes,
            is_over_bytes,
            samples,
            shortest,
            required,
        })
    }

    /// A deterministic generator of its words that has met no state yet.
    pub(super) fn powerset(&self, budget: &Budget) -> AnyLazy {
        match &self.machine {
            Machine::Stored(stored) => Arc::new(Subsets::new(stored.clone(), Polarity::Same, budget)),
            Machine::OnDemand(generator) => determinized(generator.clone(), budget),
        }
    }

    #[inline]
    pub(super) fn class_of(&self, code: u32) -> Class {
        self.classes.get(code as usize).copied().unwrap_or_else(|| class_of(&self.partition, code))
    }
}

fn class_of(partition: &Partition, code: u32) -> Class {
    partition.class_of_code(code).expect("a rule's alphabet has every byte, or every character")
}
