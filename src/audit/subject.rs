//! A rule made ready for an audit.

use std::sync::Arc;

use super::rules::{Buffers, Rule};
use super::samples;
use crate::alphabet::Class;
use crate::budget::Budget;
use crate::error::Result;
use crate::language::Language;
use crate::lazy::Stored;
use crate::nfa::Labelled;

pub(super) struct Subject {
    pub(super) line: usize,
    pub(super) buffers: Buffers,
    /// One automaton, as a value to compare, as the searches take it, and as a matcher does.
    pub(super) automaton: Labelled,
    pub(super) language: Language,
    pub(super) stored: Arc<Stored>,
    pub(super) class_of: Box<[Class; 256]>,
    /// The first is a shortest word. There is none only if the rule matches nothing.
    pub(super) samples: Vec<Vec<u8>>,
}

impl Subject {
    pub(super) fn new(rule: &Rule, search: bool, budget: &Budget) -> Result<Self> {
        let (automaton, buffers) = rule.compile(search, budget)?;
        let nfa = &automaton.nfa;
        let class = |byte| automaton.partition.class_of_code(byte as u32).expect("rules are over bytes");
        let class_of = Box::new(std::array::from_fn(class));
        let distances = Arc::new(nfa.reversed(budget)?.depths(budget)?);
        let samples = samples::draw(nfa, &distances, &class_of, budget)?;
        let stored = Arc::new(Stored::new(nfa.clone(), distances, nfa.class_count()));
        Ok(Subject {
            line: rule.line,
            buffers,
            language: automaton.clone().into(),
            automaton,
            stored,
            class_of,
            samples,
        })
    }
}
