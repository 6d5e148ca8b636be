//! All edges from one state to another as a single label, for the formats that can write sets.

use ahash::AHashMap;

use crate::alphabet::{Class, Members};
use crate::budget::Budget;
use crate::error::Result;
use crate::nfa::{EPSILON, Labelled, State};

/// The labels of one automaton. Each distinct set of classes is put into words once.
pub(super) struct Bundles<'a, F> {
    automaton: &'a Labelled,
    /// The text for some symbols.
    describe: F,
    known: AHashMap<Vec<Class>, String>,
}

impl<'a, F: Fn(Members<'_>) -> Result<String>> Bundles<'a, F> {
    pub(super) fn new(automaton: &'a Labelled, describe: F) -> Self {
        Bundles { automaton, describe, known: AHashMap::new() }
    }

    /// Visits each source, label and target, ordered by the states. Epsilon has no label.
    pub(super) fn for_each(
        &mut self,
        budget: &Budget,
        mut visit: impl FnMut(State, Option<&str>, State) -> Result<()>,
    ) -> Result<()> {
        let Labelled { nfa, partition, .. } = self.automaton;
        let (mut row, mut classes, mut meter) = (Vec::new(), Vec::new(), budget.meter());
        for source in nfa.states() {
            meter.tick(1 + 8 * nfa.edges(source).len())?;
            row.clear();
            budget.grow(&mut row, nfa.edges(source).len())?;
            row.extend(nfa.edges(source).iter().map(|edge| (edge.target, edge.class)));
            budget.sort(&mut row)?;
            for bundle in row.chunk_by(|a, b| a.0 == b.0) {
                let target = bundle[0].0;
                classes.clear();
                classes.extend(bundle.iter().map(|&(_, class)| class));
                if classes.pop_if(|class| *class == EPSILON).is_some() {
                    visit(source, None, target)?;
                }
                if let Some(label) = self.known.get(&classes) {
                    visit(source, Some(label), target)?;
                } else if !classes.is_empty() {
                    budget.check()?;
                    let label = (self.describe)(partition.members(&classes))?;
                    visit(source, Some(&label), target)?;
                    self.known.insert(classes.clone(), label);
                }
            }
        }
        Ok(())
    }
}
