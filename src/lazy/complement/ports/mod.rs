//! Port automata: automata with further sets of initial and of accepting states.
//!
//! A component of an automaton is entered and left at several places. A *slice* is the plain
//! automaton between one entry and one exit, and a complement of a port automaton complements
//! every slice at once (Holík, Lengál, Major, Štěpková and Strejček, "On Complementation of
//! Nondeterministic Finite Automata without Full Determinization", section 5).
//!
//! The initial and the accepting states are the *outer* ports. The inner ones are numbered.

mod powerset;
mod stored;

use std::sync::Arc;

use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{Context, Lazy, Subsets};
use crate::nfa::{Draft, Nfa, State};
pub(crate) use powerset::PortPowerset;
pub(crate) use stored::StoredPorts;

/// The number of an inner entry or exit.
pub(crate) type Port = u32;

/// A generator with inner ports. Its [`subsumes`](Lazy::subsumes) holds for every exit.
pub(crate) trait Ported: Lazy {
    /// The numbers of inner entries and of inner exits.
    fn port_counts(&self) -> (u32, u32);

    /// Appends the states of the entry `port` to `out`.
    fn entry(&self, port: Port, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()>;

    /// Fills the empty `out` with the inner exits that hold `state`, in ascending order.
    fn exits(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<Port>) -> Run<()>;

    /// True only if no two states accept a common word.
    fn is_exclusive(&self) -> bool {
        false
    }
}

/// A stored port automaton without epsilon edges.
#[derive(Clone, Debug)]
pub(crate) struct PortNfa {
    pub(crate) nfa: Nfa,
    /// Each port is a sorted set of states.
    pub(crate) entries: Vec<Vec<State>>,
    pub(crate) exits: Vec<Vec<State>>,
    /// Whether it has an outer entry. An absent port differs from an empty one: it is absent from
    /// the complement too, where an empty one accepts everything.
    pub(crate) starts: bool,
    /// Whether it has an outer exit.
    pub(crate) ends: bool,
    /// The ascending classes that a complement is relative to, or `None` for all.
    pub(crate) alphabet: Option<Arc<[Class]>>,
}

impl PortNfa {
    /// With the outer ports alone, over all classes.
    pub(crate) fn plain(nfa: Nfa) -> Self {
        PortNfa { nfa, entries: Vec::new(), exits: Vec::new(), starts: true, ends: true, alphabet: None }
    }

    pub(crate) fn without_start(self) -> Self {
        PortNfa { nfa: self.nfa.starting_in(Vec::new()), starts: false, ..self }
    }

    pub(crate) fn without_end(self) -> Self {
        PortNfa { nfa: self.nfa.accepting_in([]), ends: false, ..self }
    }

    /// The port automaton of the mirrored words, in which entries and exits change places.
    pub(crate) fn reversed(&self, budget: &Budget) -> Run<Self> {
        budget.reserve(4 * self.entries.iter().chain(&self.exits).map(Vec::len).sum::<usize>())?;
        Ok(PortNfa {
            nfa: self.nfa.reversed(budget)?,
            entries: self.exits.clone(),
            exits: self.entries.clone(),
            starts: self.ends,
            ends: self.starts,
            alphabet: self.alphabet.clone(),
        })
    }
}

/// The inner exits that hold each state.
#[derive(Debug)]
pub(super) struct ExitTable {
    /// Has a loop on each state for each of its exits, with the port as the class.
    loops: Nfa,
}

impl ExitTable {
    pub(super) fn of(ports: &PortNfa, budget: &Budget) -> Run<Self> {
        let mut draft = Draft { states: ports.nfa.state_count() as u32, ..Draft::default() };
        let mut meter = budget.meter();
        for (port, states) in (0..).zip(&ports.exits) {
            meter.tick(1 + states.len())?;
            budget.grow(&mut draft.edges, states.len())?;
            draft.edges.extend(states.iter().map(|&state| (state, port, state)));
        }
        Ok(ExitTable { loops: draft.finish(ports.exits.len() as u32, budget)? })
    }

    pub(super) fn port_count(&self) -> u32 {
        self.loops.class_count()
    }

    /// In ascending order.
    pub(super) fn of_state(&self, state: State) -> impl Iterator<Item = Port> {
        self.loops.edges(state).iter().map(|edge| edge.class)
    }

    /// Fills the empty `out` with the exits that hold a member of `set`, in ascending order.
    pub(super) fn of_set(
        &self,
        (sets, set): (&Subsets, State),
        cx: &mut Context<'_>,
        out: &mut Vec<Port>,
    ) -> Run<()> {
        if self.port_count() == 0 {
            return Ok(());
        }
        let members = sets.for_each_member(set, |member| out.extend(self.of_state(member)));
        cx.meter.tick(members + 4 * out.len())?;
        out.sort_unstable();
        out.dedup();
        Ok(())
    }
}
