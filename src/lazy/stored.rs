//! A stored automaton as a generator.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Context, Estimate, Lazy, Wanted, select};
use crate::budget::{Budget, Run};
use crate::nfa::{Draft, EPSILON, Edge, Nfa, State, by_class};

/// To read it backward, store its reversal.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    nfa: Arc<Nfa>,
    /// In place of those of the automaton.
    initial: Option<Vec<State>>,
    /// May exceed the automaton's classes, which then has no edge on the rest.
    classes: u32,
    distances: Arc<Vec<u32>>,
    deterministic: bool,
    silent: bool,
    /// The accepting states that loop on every class. It has length 0 if there are none.
    universal: FixedBitSet,
}

impl Stored {
    /// `distances` gives for each state the fewest edges to an accepting one.
    pub(crate) fn new(nfa: Arc<Nfa>, distances: Arc<Vec<u32>>, classes: u32) -> Self {
        let mut universal = FixedBitSet::new();
        nfa.accepting()
            .filter(|&state| nfa.accepts_all(state, classes))
            .for_each(|state| universal.grow_and_insert(state as usize));
        let (deterministic, silent) = (nfa.is_deterministic(), nfa.has_epsilon());
        Stored { nfa, initial: None, classes, distances, deterministic, silent, universal }
    }

    /// Over the automaton's own classes.
    pub(crate) fn of(nfa: Arc<Nfa>, budget: &Budget) -> Run<Self> {
        let (distances, classes) = (nfa.reversed(budget)?.depths(budget)?, nfa.class_count());
        Ok(Self::new(nfa, Arc::new(distances), classes))
    }

    /// The language of the empty word or, if it `loops`, of all words.
    pub(crate) fn one_state(classes: u32, loops: bool, budget: &Budget) -> Run<Self> {
        let edges = (0..if loops { classes } else { 0 }).map(|class| (0, class, 0)).collect();
        let nfa = Draft { states: 1, edges, initial: vec![0], accepting: vec![0] }.finish(classes, budget)?;
        Ok(Self::new(Arc::new(nfa), Arc::new(vec![0]), classes))
    }

    /// This automaton with no state known to be universal, so that a powerset keeps every member.
    pub(crate) fn without_universal(self) -> Self {
        Stored { universal: FixedBitSet::new(), ..self }
    }

    /// The same automaton from other initial states, without a copy of it.
    pub(crate) fn starting_in(&self, mut initial: Vec<State>) -> Self {
        initial.sort_unstable();
        initial.dedup();
        let forks = |state| by_class(self.nfa.edges(state)).any(|run| run.len() > 1);
        let deterministic = initial.len() <= 1 && !self.silent && !self.nfa.states().any(forks);
        Stored { initial: Some(initial), deterministic, ..self.clone() }
    }

    pub(super) fn initial_states(&self) -> &[State] {
        self.initial.as_deref().unwrap_or(self.nfa.initial())
    }

    /// Whether a set that is closed under silent steps accepts less without `state`.
    #[inline]
    pub(super) fn matters(&self, state: State) -> bool {
        self.nfa.edges(state).first().is_some_and(|edge| edge.class != EPSILON) || self.nfa.accepts(state)
    }

    pub(crate) fn nfa(&self) -> &Arc<Nfa> {
        &self.nfa
    }

    pub(super) fn distances(&self) -> &[u32] {
        &self.distances
    }

    pub(super) fn has_universal(&self) -> bool {
        !self.universal.is_empty()
    }
}

impl Lazy for Stored {
    fn class_count(&self) -> u32 {
        self.classes
    }

    fn initial(&self, _: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        out.extend_from_slice(self.initial_states());
        Ok(())
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let mut edges = self.nfa.edges(state);
        if self.silent {
            edges = &edges[..edges.len() - self.nfa.silent_edges(state).len()];
        }
        select(edges, wanted, out);
        cx.meter.tick(6 + edges.len() / 4)
    }

    #[inline]
    fn has_silent(&self) -> bool {
        self.silent
    }

    #[inline]
    fn silent(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let edges = self.nfa.silent_edges(state);
        out.extend(edges.iter().map(|edge| edge.target));
        cx.meter.tick(4 + edges.len())
    }

    #[inline]
    fn accepts(&self, state: State) -> bool {
        self.nfa.accepts(state)
    }

    #[inline]
    fn is_universal(&self, state: State) -> bool {
        self.universal.contains(state as usize)
    }

    fn is_deterministic(&self) -> bool {
        self.deterministic
    }

    fn estimate(&self, state: State) -> Estimate {
        Estimate { distance: self.distances[state as usize], chances: 1, burden: 0 }
    }
}
