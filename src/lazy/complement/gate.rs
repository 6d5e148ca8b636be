//! The gate complement, expanded on demand.
//!
//! It is the union of two halves (Holík, Lengál, Major, Štěpková and Strejček, "On
//! Complementation of Nondeterministic Finite Automata without Full Determinization", appendix D).
//! One accepts the words that go wrong before the gate, the other those that go wrong after it.
//! In every variant a half is a port automaton whose exits are linked, by gate symbols, to the
//! entries of another. So a state is a state of one of four parts.
//!
//! # Subsumption
//!
//! A state subsumes another of the same part if it does so within that part. A state after the
//! gate accepts just what it accepts in its part. A state before the gate accepts the words that
//! take it to the outer exit, and the words `u c v` where `u` takes it to an inner exit that is
//! linked on `c` to an entry that accepts `v`. Subsumption in a port automaton holds for every
//! exit, so the stronger state has each such `u` too, and what follows does not depend on the state.

use std::sync::Arc;

use super::ports::{Port, Ported};
use crate::alphabet::Class;
use crate::budget::{Run, Stop};
use crate::error::Limit;
use crate::lazy::{Context, Effort, Estimate, Lazy, Summary, Wanted};
use crate::nfa::{Edge, State};
use crate::sets::{MAX_ID, mix};

/// Edges on `class` from every state of an exit to every state of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link {
    pub(crate) exit: Port,
    pub(crate) class: Class,
    pub(crate) entry: Port,
}

/// Two port automata in a row. Runs begin and end at the outer ports of either.
pub(crate) struct Half {
    /// The part before the gates and the part after them.
    pub(crate) parts: [Arc<dyn Ported>; 2],
    /// In ascending order.
    pub(crate) links: Vec<Link>,
}

/// The two lowest bits of a state tell its half and its part.
const PARTS: u32 = 4;

pub(crate) struct Gated {
    halves: [Half; 2],
}

impl Gated {
    pub(crate) fn new(halves: [Half; 2]) -> Self {
        debug_assert!(halves.iter().all(|half| half.links.is_sorted()));
        Gated { halves }
    }

    fn part(&self, state: State) -> &dyn Ported {
        &*self.halves[(state / 2 % 2) as usize].parts[(state % 2) as usize]
    }

    fn wrap(part: u32, inner: State) -> Run<State> {
        if inner < MAX_ID / PARTS { Ok(inner * PARTS + part) } else { Err(Stop::Limit(Limit::Memory)) }
    }

    /// Appends the edges by which `state`, which stands before the gates, passes one.
    fn pass(&self, state: State, wanted: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let Half { parts: [before, after], links } = &self.halves[(state / 2 % 2) as usize];
        let (mut exits, mut targets) = (cx.words.take(), cx.words.take());
        before.exits(state / PARTS, cx, &mut exits)?;
        for &exit in &exits {
            let own = links[links.partition_point(|link| link.exit < exit)..].iter();
            for &Link { class, entry, .. } in own.take_while(|link| link.exit == exit) {
                cx.meter.tick(2)?;
                if wanted.is_none_or(|classes| classes.binary_search(&class).is_ok()) {
                    after.entry(entry, cx, &mut targets)?;
                    cx.meter.budget().grow(out, targets.len())?;
                    for target in targets.drain(..) {
                        out.push(Edge { class, target: Self::wrap(state % PARTS + 1, target)? });
                    }
                }
            }
        }
        cx.words.give(exits);
        cx.words.give(targets);
        Ok(())
    }
}

impl Lazy for Gated {
    fn class_count(&self) -> u32 {
        self.part(0).class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        for part in 0..PARTS {
            let first = out.len();
            self.part(part).initial(cx, out)?;
            for state in &mut out[first..] {
                *state = Self::wrap(part, *state)?;
            }
        }
        Ok(())
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let first = out.len();
        self.part(from).successors(from / PARTS, on, cx, out)?;
        for edge in &mut out[first..] {
            edge.target = Self::wrap(from % PARTS, edge.target)?;
        }
        let inside = out.len();
        if from.is_multiple_of(2) {
            self.pass(from, on, cx, out)?;
        }
        if out.len() > inside {
            cx.meter.tick(2 * (out.len() - first))?;
            cx.meter.budget().sort(&mut out[first..])?;
        }
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        self.part(state).accepts(state / PARTS)
    }

    fn is_universal(&self, state: State) -> bool {
        self.part(state).is_universal(state / PARTS)
    }

    fn is_ordered(&self) -> bool {
        (0..PARTS).any(|part| self.part(part).is_ordered())
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        strong % PARTS == weak % PARTS && self.part(strong).subsumes(strong / PARTS, weak / PARTS, effort)
    }

    fn summary(&self, state: State) -> Summary {
        let inner = self.part(state).summary(state / PARTS);
        Summary { key: mix(state % PARTS, inner.key), ..inner }
    }

    fn estimate(&self, state: State) -> Estimate {
        let inner = self.part(state).estimate(state / PARTS);
        let gate_ahead = state.is_multiple_of(2) && !self.accepts(state);
        Estimate { distance: inner.distance.saturating_add(u32::from(gate_ahead)), ..inner }
    }

    fn memory(&self) -> usize {
        (0..PARTS).map(|part| self.part(part).memory()).sum()
    }
}
