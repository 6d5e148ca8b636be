//! The powerset of a port automaton, or its forward complement, expanded on demand.
//!
//! Each entry becomes one set, and a set is in an exit if one of its members is, or in the
//! complement if none is. Inclusion of sets orders the languages towards any exit, so the
//! subsumption of [`Subsets`] holds for all of them. The reverse complement is this construction
//! on the reversed port automaton, reversed.

use std::sync::Arc;

use super::{ExitTable, Port, PortNfa, Ported};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{Context, Effort, Estimate, Lazy, Polarity, Stored, Subsets, Summary, Wanted, each_class};
use crate::nfa::{Edge, State};

pub(crate) struct PortPowerset {
    sets: Subsets,
    polarity: Polarity,
    /// The outer entry, if there is one.
    start: Option<Vec<State>>,
    ends: bool,
    entries: Vec<Vec<State>>,
    exits: ExitTable,
    alphabet: Option<Arc<[Class]>>,
}

impl PortPowerset {
    pub(crate) fn new(ports: PortNfa, polarity: Polarity, budget: &Budget) -> Run<Self> {
        let exits = ExitTable::of(&ports, budget)?;
        let start = ports.starts.then(|| ports.nfa.initial().to_vec());
        let mut source = Stored::of(Arc::new(ports.nfa), budget)?;
        if exits.port_count() > 0 {
            // A state that is universal for the outer exit settles nothing about the inner ones.
            source = source.without_universal();
        }
        let sets = Subsets::new(Arc::new(source), polarity, budget);
        let PortNfa { ends, entries, alphabet, .. } = ports;
        Ok(PortPowerset { sets, polarity, start, ends, entries, exits, alphabet })
    }
}

impl Lazy for PortPowerset {
    fn class_count(&self) -> u32 {
        self.sets.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        if let Some(start) = &self.start {
            out.extend(self.sets.of_states(start.clone(), cx)?);
        }
        Ok(())
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let (Some(alphabet), Some(_)) = (&self.alphabet, on) else {
            return self.sets.successors(from, on.or(self.alphabet.as_deref()), cx, out);
        };
        let mut common = cx.words.take();
        common
            .extend(each_class(on, self.class_count()).filter(|class| alphabet.binary_search(class).is_ok()));
        self.sets.successors(from, Some(&common), cx, out)?;
        cx.words.give(common);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        self.ends && self.sets.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        self.ends && self.alphabet.is_none() && self.sets.is_universal(state)
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        self.sets.subsumes(strong, weak, effort)
    }

    fn summary(&self, state: State) -> Summary {
        self.sets.summary(state)
    }

    fn estimate(&self, state: State) -> Estimate {
        self.sets.estimate(state)
    }

    fn memory(&self) -> usize {
        self.sets.memory()
    }
}

impl Ported for PortPowerset {
    fn port_counts(&self) -> (u32, u32) {
        (self.entries.len() as u32, self.exits.port_count())
    }

    fn entry(&self, port: Port, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        out.extend(self.sets.of_states(self.entries[port as usize].clone(), cx)?);
        Ok(())
    }

    fn exits(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<Port>) -> Run<()> {
        if self.polarity == Polarity::Same {
            return self.exits.of_set((&self.sets, state), cx, out);
        }
        let mut held = cx.words.take();
        self.exits.of_set((&self.sets, state), cx, &mut held)?;
        let mut rest = held.iter().peekable();
        out.extend((0..self.exits.port_count()).filter(|port| rest.next_if_eq(&port).is_none()));
        cx.words.give(held);
        cx.meter.tick(1 + out.len())
    }
}
