//! A stored automaton as a generator.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Context, Estimate, Lazy, Wanted, select};
use crate::budget::{Budget, Run};
use crate::nfa::{Draft, Edge, Nfa, State};

/// An automaton without epsilon edges. To read it backward, store its reversal.
#[derive(Debug)]
pub(crate) struct Stored {
    nfa: Arc<Nfa>,
    /// May exceed the automaton's classes, which then has no edge on the rest.
    classes: u32,
    distances: Arc<Vec<u32>>,
    deterministic: bool,
    /// The accepting states that loop on every class. It has length 0 if there are none.
    universal: FixedBitSet,
}

impl Stored {
    /// `distances` gives for each state the fewest edges to an accepting one.
    pub(crate) fn new(nfa: Arc<Nfa>, distances: Arc<Vec<u32>>, classes: u32) -> Self {
        let mut universal = FixedBitSet::new();
        for state in nfa.accepting() {
            let edges = nfa.edges(state);
            let loops = || edges.iter().filter(|edge| edge.target == state).count();
            if edges.len() >= classes as usize && loops() == classes as usize {
                universal.grow_and_insert(state as usize);
            }
        }
        Stored { deterministic: nfa.is_deterministic(), nfa, classes, distances, universal }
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
        out.extend_from_slice(self.nfa.initial());
        Ok(())
    }

    fn successors(
        &self,
        state: State,
        wanted: Wanted<'_>,
        cx: &mut Context<'_>,
        out: &mut Vec<Edge>,
    ) -> Run<()> {
        let edges = self.nfa.edges(state);
        select(edges, wanted, out);
        cx.meter.tick(2 + edges.len() / 4)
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
