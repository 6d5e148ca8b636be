//! A stored port automaton as a generator.

use std::sync::Arc;

use super::{ExitTable, Port, PortNfa, Ported};
use crate::budget::{Budget, Run};
use crate::lazy::{Context, Estimate, Lazy, Stored, Wanted};
use crate::nfa::{Edge, State, by_class};

pub(crate) struct StoredPorts {
    /// Its distances lead to the nearest exit, inner or outer.
    stored: Stored,
    entries: Vec<Vec<State>>,
    exits: ExitTable,
    exclusive: bool,
}

impl StoredPorts {
    pub(crate) fn new(ports: PortNfa, budget: &Budget) -> Run<Self> {
        let exits = ExitTable::of(&ports, budget)?;
        let reversed = ports.nfa.reversed(budget)?;
        let exclusive = reversed.initial().len() <= 1
            && reversed.states().all(|state| by_class(reversed.edges(state)).all(|run| run.len() == 1));
        let ends = ports.exits.into_iter().flatten().chain(ports.nfa.accepting()).collect();
        let distances = Arc::new(reversed.starting_in(ends).depths(budget)?);
        let classes = ports.nfa.class_count();
        let stored = Stored::new(Arc::new(ports.nfa), distances, classes);
        Ok(StoredPorts { stored, entries: ports.entries, exits, exclusive })
    }
}

impl Lazy for StoredPorts {
    fn class_count(&self) -> u32 {
        self.stored.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.stored.initial(cx, out)
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        self.stored.successors(from, on, cx, out)
    }

    fn accepts(&self, state: State) -> bool {
        self.stored.accepts(state)
    }

    fn is_universal(&self, state: State) -> bool {
        self.stored.is_universal(state)
    }

    fn estimate(&self, state: State) -> Estimate {
        self.stored.estimate(state)
    }
}

impl Ported for StoredPorts {
    fn port_counts(&self) -> (u32, u32) {
        (self.entries.len() as u32, self.exits.port_count())
    }

    fn entry(&self, port: Port, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        out.extend_from_slice(&self.entries[port as usize]);
        cx.meter.tick(1 + self.entries[port as usize].len())
    }

    /// It is if the automaton is deterministic when read backward from its outer exit.
    fn is_exclusive(&self) -> bool {
        self.exclusive
    }

    fn exits(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<Port>) -> Run<()> {
        out.extend(self.exits.of_state(state));
        cx.meter.tick(1 + out.len())
    }
}
