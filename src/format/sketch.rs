//! What every reader collects: states and labels by name, the edges between them, and warnings.

use std::borrow::Cow;

use super::ReadOptions;
use super::hiding::{Hidden, Hider};
use super::names::{Names, States};
use super::text::{fault, placed};
use crate::alphabet::{Labels, OTHER};
use crate::budget::{Budget, Run};
use crate::error::{Error, Result};
use crate::nfa::{Draft, EPSILON, Labelled, State};

/// An automaton as a file spells it. An edge's label is a number in `labels`, or [`EPSILON`].
pub(super) struct Sketch<'a> {
    pub(super) states: States,
    pub(super) labels: Names,
    pub(super) draft: Draft,
    pub(super) options: &'a ReadOptions,
    pub(super) budget: &'a Budget,
    pub(super) hider: Hider,
    warnings: Vec<Error>,
}

/// Further warnings about one file would only repeat themselves.
const MAX_WARNINGS: usize = 8;

impl<'a> Sketch<'a> {
    pub(super) fn new(expected_edges: usize, options: &'a ReadOptions, budget: &'a Budget) -> Self {
        let mut draft = Draft::default();
        // Room that is never touched costs nothing, and without it the edges just grow as they come.
        draft.edges.try_reserve(expected_edges + expected_edges / 8).ok();
        let (states, labels) = Default::default();
        Sketch { states, labels, draft, options, budget, hider: Hider::new(options), warnings: Vec::new() }
    }

    pub(super) fn state(&mut self, name: &str) -> Run<State> {
        self.states.intern(name, self.budget)
    }

    pub(super) fn label(&mut self, text: &str) -> Run<u32> {
        self.labels.intern(text, self.budget)
    }

    #[inline]
    pub(super) fn push_edge(&mut self, source: State, label: u32, target: State) -> Run<()> {
        self.budget.grow(&mut self.draft.edges, 1)?;
        self.draft.edges.push((source, label, target));
        Ok(())
    }

    /// Adds an edge by its names, and returns the number of its label.
    pub(super) fn edge(&mut self, source: &str, label: &str, target: &str) -> Run<u32> {
        let (source, label, target) = (self.state(source)?, self.label(label)?, self.state(target)?);
        self.push_edge(source, label, target)?;
        Ok(label)
    }

    pub(super) fn initial(&mut self, name: &str) -> Run<()> {
        let state = self.state(name)?;
        self.budget.grow(&mut self.draft.initial, 1)?;
        self.draft.initial.push(state);
        Ok(())
    }

    pub(super) fn accepting(&mut self, name: &str) -> Run<()> {
        let state = self.state(name)?;
        self.budget.grow(&mut self.draft.accepting, 1)?;
        self.draft.accepting.push(state);
        Ok(())
    }

    pub(super) fn warn(&mut self, line: usize, cause: impl Into<String>) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(placed(fault(cause), line));
        }
    }

    /// Keeps the labels for which `meaning` has a value, and makes the others read nothing.
    pub(super) fn interpret<T>(
        &mut self,
        mut meaning: impl FnMut(u32, &str) -> Result<Option<T>>,
    ) -> Result<Vec<T>> {
        let mut meter = self.budget.meter();
        let (mut kept, mut numbers) = (Vec::new(), Vec::with_capacity(self.labels.len()));
        for (label, text) in (0..).zip(self.labels.iter()) {
            meter.tick(16 + text.len())?;
            let value = meaning(label, text)?;
            numbers.push(if value.is_some() { kept.len() as u32 } else { EPSILON });
            self.budget.grow(&mut kept, 1)?;
            kept.extend(value);
        }
        if kept.len() < numbers.len() {
            for chunk in self.draft.edges.chunks_mut(4096) {
                meter.tick(chunk.len())?;
                chunk.iter_mut().for_each(|edge| edge.1 = *numbers.get(edge.1 as usize).unwrap_or(&EPSILON));
            }
        }
        Ok(kept)
    }

    /// The labels as named symbols. `symbol` gives the name that a text spells, or none for epsilon.
    pub(super) fn symbols(&mut self, symbol: impl Fn(&str) -> Option<Cow<'_, str>>) -> Result<Labels> {
        let (mut hider, mut hidden) = (std::mem::take(&mut self.hider), Vec::new());
        let has_other = self.labels.iter().any(|text| text.contains(OTHER));
        let mut names = self.interpret(|_, text| {
            let Some(name) = symbol(text) else { return Ok(None) };
            let visible = hider.visible(name.to_string());
            // The file still names a hidden symbol, so it must not pass for any other.
            hidden.extend((has_other && visible.as_deref() != Some(&name)).then(|| name.into_owned()));
            Ok(visible)
        })?;
        names.append(&mut hidden);
        self.hider = hider;
        Ok(Labels::Names(names))
    }

    /// The labels as named symbols, where each text is its own name.
    pub(super) fn plain_symbols(&mut self) -> Result<Labels> {
        self.symbols(|text| Some(text.into()))
    }

    pub(super) fn accept_everywhere(&mut self) -> Run<()> {
        self.states.list_into(&mut self.draft.accepting, |_| true, self.budget)
    }

    /// The automaton, the warnings, and the requests to hide that matched a label.
    pub(super) fn finish(mut self, labels: &Labels) -> Run<(Labelled, Vec<Error>, Vec<Hidden>)> {
        self.states.close_gaps(&mut self.draft, self.budget)?;
        drop(self.labels);
        let origins = Some(self.states.into_origins().into());
        let automaton = Labelled { origins, ..Labelled::assemble(self.draft, labels, self.budget)? };
        Ok((automaton, self.warnings, self.hider.into_matched()))
    }
}
