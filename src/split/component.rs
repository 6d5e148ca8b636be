//! Builds port automata, and chooses how a component is complemented.
//!
//! To be built, minimised or reduced, a port automaton is written as a plain one: a fresh first
//! state leads to each entry on a marker class of its own, and each exit leads to a fresh last
//! state on another. Whatever keeps that automaton's language keeps every slice. No other state
//! is initial or accepting, so neither fresh state is ever merged with one.

use std::sync::Arc;

use super::Recipe;
use super::race::race;
use crate::alphabet::Class;
use crate::budget::{Budget, Run, Stop};
use crate::build::{minimize_dfa, reduce};
use crate::lazy::complement::ports::{PortNfa, PortPowerset, Ported, StoredPorts};
use crate::lazy::{Context, Direction, Lazy, Polarity, Wanted, select};
use crate::nfa::{Draft, Edge, Nfa, State};

const FIRST: State = 0;
const LAST: State = 1;
/// What is added to a state of the port automaton.
const SHIFT: State = 2;

/// A port automaton with its ports as classes. After the real classes come the outer entry, the
/// inner entries, the outer exit and the inner exits.
struct Marked<'a>(&'a dyn Ported);

impl Marked<'_> {
    /// The markers of the outer entry and of the outer exit.
    fn outer(&self) -> (Class, Class) {
        (self.0.class_count(), self.0.class_count() + 1 + self.0.port_counts().0)
    }

    fn edges(&self, state: State, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let ((start, end), mut words) = (self.outer(), cx.words.take());
        if state == FIRST {
            for class in start..end {
                match (class - start).checked_sub(1) {
                    None => self.0.initial(cx, &mut words)?,
                    Some(port) => self.0.entry(port, cx, &mut words)?,
                }
                cx.meter.budget().grow(out, words.len())?;
                out.extend(words.drain(..).map(|state| Edge { class, target: state + SHIFT }));
            }
        } else if let Some(state) = state.checked_sub(SHIFT) {
            let first = out.len();
            self.0.successors(state, None, cx, out)?;
            out[first..].iter_mut().for_each(|edge| edge.target += SHIFT);
            out.extend(self.0.accepts(state).then_some(Edge { class: end, target: LAST }));
            self.0.exits(state, cx, &mut words)?;
            out.extend(words.iter().map(|port| Edge { class: end + 1 + port, target: LAST }));
        }
        cx.words.give(words);
        Ok(())
    }

    /// The port automaton that `marked`, an automaton of this generator's language, stands for.
    fn decode(&self, marked: &Nfa, budget: &Budget) -> Run<PortNfa> {
        let ((start, end), (entries, exits)) = (self.outer(), self.0.port_counts());
        let mut ports = vec![Vec::new(); (entries + exits + 2) as usize];
        let fresh: Vec<State> = marked.initial().iter().copied().chain(marked.accepting()).collect();
        let number = |state: State| state - fresh.iter().filter(|&&other| other < state).count() as State;
        let mut draft = Draft { states: (marked.state_count() - fresh.len()) as u32, ..Draft::default() };
        budget.grow(&mut draft.edges, marked.edge_count())?;
        let mut meter = budget.meter();
        for state in marked.states() {
            meter.tick(1 + 2 * marked.edges(state).len())?;
            for &Edge { class, target } in marked.edges(state) {
                match class.checked_sub(start) {
                    None => draft.edges.push((number(state), class, number(target))),
                    Some(port) => ports[port as usize].push(number(if class < end { target } else { state })),
                }
            }
        }
        let mut exits = ports.split_off((end - start) as usize);
        (draft.initial, draft.accepting) = (ports.remove(0), exits.remove(0));
        Ok(PortNfa { entries: ports, exits, ..PortNfa::plain(draft.finish(start, budget)?) })
    }
}

impl Lazy for Marked<'_> {
    fn class_count(&self) -> u32 {
        self.outer().1 + 1 + self.0.port_counts().1
    }

    fn initial(&self, _: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        out.push(FIRST);
        Ok(())
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let mut edges = cx.edges.take();
        self.edges(from, cx, &mut edges)?;
        select(&edges, on, out);
        cx.edges.give(edges);
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        state == LAST
    }
}

/// Builds components by a recipe, and counts their states.
pub(super) struct ComponentBuilder<'a> {
    pub(super) recipe: &'a Recipe,
    /// The states of all that was built, before minimisation or reduction.
    pub(super) built: usize,
}

impl<'a> ComponentBuilder<'a> {
    pub(super) fn new(recipe: &'a Recipe) -> Self {
        ComponentBuilder { recipe, built: 0 }
    }

    /// The useful part of `generator`, after `shrink` if there is one.
    fn store(
        &mut self,
        generator: &dyn Ported,
        shrink: Option<fn(&Nfa, &Budget) -> Run<Nfa>>,
        budget: &Budget,
    ) -> Run<PortNfa> {
        let marked = Marked(generator);
        let mut nfa = self.recipe.build(&marked, budget)?;
        self.built += nfa.state_count().saturating_sub(SHIFT as usize);
        if let Some(shrink) = shrink {
            nfa = shrink(&nfa, budget)?;
        }
        marked.decode(&nfa, budget)
    }

    pub(super) fn reduced(&mut self, generator: &dyn Ported, budget: &Budget) -> Run<PortNfa> {
        self.store(generator, Some(reduce), budget)
    }

    /// The powerset of `ports` in `direction`, turned to read forward.
    pub(super) fn powerset(
        &mut self,
        ports: &PortNfa,
        polarity: Polarity,
        direction: Direction,
        budget: &Budget,
    ) -> Run<PortNfa> {
        let turned = |ports: &PortNfa| match direction {
            Direction::Forward => budget.reserve(ports.nfa.memory()).map(|()| ports.clone()),
            Direction::Backward => ports.reversed(budget),
        };
        let generator = PortPowerset::new(turned(ports)?, polarity, budget)?;
        let built = self.store(
            &generator,
            self.recipe.minimize.then_some(|dfa, budget| minimize_dfa(dfa, 1, budget)),
            budget,
        )?;
        Ok(PortNfa { starts: ports.starts, ends: ports.ends, ..turned(&built)? })
    }

    /// A complement of `ports`, and which one it is.
    pub(super) fn complement(&mut self, ports: PortNfa, budget: &Budget) -> Run<(Arc<dyn Ported>, String)> {
        let size = size(&ports.nfa);
        let built = if self.recipe.smallest || self.recipe.minimize {
            let build = |at, budget: &Budget| {
                self.powerset(&ports, Polarity::Complement, Direction::BOTH[at], budget)
            };
            let finished = race((2, 2), size, budget, build)?.into_iter();
            finished.min_by_key(|(at, built)| (built.nfa.state_count(), *at))
        } else {
            self.cheap_reverse(&ports, budget)?.map(|built| (1, built))
        };
        let Some((at, built)) = built else {
            return Ok((
                Arc::new(PortPowerset::new(ports, Polarity::Complement, budget)?),
                "forward on demand".into(),
            ));
        };
        let name = format!("{} with {} states", ["forward", "reverse"][at], built.nfa.state_count());
        Ok((Arc::new(StoredPorts::new(built, budget)?), name))
    }

    /// The reverse complement, if it promises to be the smaller one and is cheap to build.
    fn cheap_reverse(&mut self, ports: &PortNfa, budget: &Budget) -> Run<Option<PortNfa>> {
        let branching = |nfa: &Nfa| Ok::<_, Stop>(nfa.pow_sc(budget)? - nfa.initial().len() as u64);
        if branching(&ports.nfa.reversed(budget)?)? >= branching(&ports.nfa)? {
            return Ok(None);
        }
        self.reverse_if_cheap(ports, 0, budget)
    }

    /// The reverse complement, unless it takes more than `extra` beyond some passes over `ports`.
    pub(super) fn reverse_if_cheap(
        &mut self,
        ports: &PortNfa,
        extra: u64,
        budget: &Budget,
    ) -> Run<Option<PortNfa>> {
        let cells =
            (ports.nfa.state_count() + 2) * (ports.nfa.class_count() as usize + ports.entries.len() + 8);
        let allowance = extra + budget.thresholds.pick(256, 16) * (size(&ports.nfa) + cells) as u64;
        match self.powerset(ports, Polarity::Complement, Direction::Backward, &budget.with_quota(allowance)) {
            // The choice must not depend on how much of the caller's quota was left.
            Err(Stop::Quota) => budget.meter().afford(allowance).map(|()| None),
            result => result.map(Some),
        }
    }
}

/// The states and edges of `nfa`.
pub(super) fn size(nfa: &Nfa) -> usize {
    nfa.state_count() + nfa.edge_count()
}

/// The part of `nfa` on the states that pass `keep`, and the new number of each of those.
pub(super) fn part(nfa: &Nfa, keep: impl Fn(State) -> bool, budget: &Budget) -> Run<(Nfa, Vec<State>)> {
    budget.reserve(4 * nfa.state_count())?;
    let mut count = 0;
    let number = |state| {
        let number = count;
        count += State::from(keep(state));
        number
    };
    let numbers = nfa.states().map(number).collect();
    Ok((nfa.restricted(keep, budget)?, numbers))
}
