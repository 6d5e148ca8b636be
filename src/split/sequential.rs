//! Assembles the sequential complement of a partition.
//!
//! The last component's reverse complement has to be read from left to right, so it is built. Where
//! that is dear, its forward complement is expanded on demand in its place. Nothing else is built
//! unless the recipe asks: the other components are one front, whose sets are
//! made on demand. To reduce, the components are added one at a time, from the last to the first.

use std::sync::Arc;

use super::component::{ComponentBuilder, part, size};
use super::forks::forks;
use super::partition::{Partition, Partitioning};
use super::race::race;
use super::{Attempt, Complement, Recipe};
use crate::budget::{Budget, Run};
use crate::lazy::complement::ports::{Port, PortNfa, PortPowerset, Ported, StoredPorts};
use crate::lazy::complement::{Front, Sequential};
use crate::lazy::{Direction, Polarity};
use crate::nfa::{Nfa, State};

/// The sequential complement of `nfa` under one `partitioning`.
pub(crate) fn sequential(
    nfa: &Nfa,
    partitioning: Partitioning,
    recipe: &Recipe,
    budget: &Budget,
) -> Attempt<Complement> {
    Ok(match partitioning.divide(nfa, budget)? {
        Ok(partition) => Ok(assemble(nfa, &partition, recipe, budget)?),
        Err(reason) => Err(reason),
    })
}

/// The sequential complement of `nfa` under the partitioning that leaves the least nondeterminism
/// in the front, among those whose rear is about as cheap to build as any.
pub(crate) fn cheapest_sequential(nfa: &Nfa, recipe: &Recipe, budget: &Budget) -> Attempt<Complement> {
    let (mut choices, mut refusal) = (Vec::new(), String::new());
    for partitioning in Partitioning::ALL {
        match partitioning.divide(nfa, budget)? {
            Ok(partition) if choices.iter().any(|(_, _, other)| *other == partition) => {}
            Ok(partition) => choices.push((
                forks(nfa, |state| partition.is_in_front(state), budget)?,
                partitioning,
                partition,
            )),
            Err(reason) => refusal = reason,
        }
    }
    if choices.is_empty() {
        return Ok(Err(refusal));
    }
    choices.sort_by_key(|(forks, ..)| *forks);
    let attempt = |at: usize, budget: &Budget| assemble(nfa, &choices[at].2, recipe, budget);
    let (at, complement) = race((choices.len(), 0), size(nfa), budget, attempt)?.remove(0);
    let description = format!("{}, {}", choices[at].1.name(), complement.description);
    Ok(Ok(Complement { description, ..complement }))
}

/// The first partition of `nfa` for the sequential complement, for people.
pub(crate) fn describe_sequential(nfa: &Nfa, budget: &Budget) -> Attempt<String> {
    let mut refusal = String::new();
    for partitioning in Partitioning::ALL {
        match partitioning.divide(nfa, budget)? {
            Ok(partition) => return Ok(Ok(format!("{}, {}", partitioning.name(), partition.describe()))),
            Err(reason) => refusal = reason,
        }
    }
    Ok(Err(refusal))
}

fn assemble(nfa: &Nfa, partition: &Partition, recipe: &Recipe, budget: &Budget) -> Run<Complement> {
    let chain = Chain::new(nfa, partition, budget)?;
    let mut builder = ComponentBuilder::new(recipe);
    let mut boundary = partition.count - 1;
    let (last, _) = chain.component(boundary, partition.count, budget)?;
    let built = match recipe.on_demand {
        true => builder.reverse_if_cheap(&last, budget.thresholds.pick(1 << 18, 0), budget)?,
        false => Some(builder.powerset(&last, Polarity::Complement, Direction::Backward, budget)?),
    };
    let rear_on_demand = built.is_none();
    let mut rear: Arc<dyn Ported> = match built {
        Some(built) => Arc::new(StoredPorts::new(built, budget)?),
        None => Arc::new(PortPowerset::new(last, Polarity::Complement, budget)?),
    };
    loop {
        let first = if recipe.reduce { boundary - 1 } else { 0 };
        let mut front = chain.front(first, boundary, budget)?;
        if recipe.minimize {
            front.ports = builder.powerset(&front.ports, Polarity::Same, Direction::Forward, budget)?;
        }
        let generator = Sequential::new(front, rear, budget)?;
        if first == 0 {
            let rear = if rear_on_demand { "the rear forward on demand; " } else { "" };
            let description =
                format!("{}; {rear}{} states built for components", partition.describe(), builder.built);
            return Ok(Complement { generator: Arc::new(generator), description, rear_on_demand });
        }
        (rear, boundary) = (Arc::new(StoredPorts::new(builder.reduced(&generator, budget)?, budget)?), first);
    }
}

/// A partitioned automaton, from which runs of components are cut with their ports.
///
/// The components from some boundary on have an entry for each state that an earlier component
/// leads to. Unless the boundary is 0, their initial states, if any, form one more entry.
struct Chain<'a> {
    nfa: &'a Nfa,
    of_state: &'a [u32],
    /// For each state, the first component with an edge to it.
    entered_from: Vec<u32>,
}

impl<'a> Chain<'a> {
    fn new(nfa: &'a Nfa, partition: &'a Partition, budget: &Budget) -> Run<Self> {
        budget.reserve(4 * nfa.state_count())?;
        let (mut meter, mut entered_from) = (budget.meter(), partition.of_state.clone());
        for state in nfa.states() {
            meter.tick(1 + nfa.edges(state).len())?;
            for edge in nfa.edges(state) {
                let first = &mut entered_from[edge.target as usize];
                *first = partition.of_state[state as usize].min(*first);
            }
        }
        Ok(Chain { nfa, of_state: &partition.of_state, entered_from })
    }

    fn place(&self, state: State) -> u32 {
        self.of_state[state as usize]
    }

    /// The states with an entry of their own at `boundary`, and the entry of the initial states.
    fn entries(&self, boundary: u32) -> (Vec<State>, Option<Port>) {
        let entered =
            |&state: &State| self.place(state) >= boundary && self.entered_from[state as usize] < boundary;
        let states: Vec<State> = self.nfa.states().filter(entered).collect();
        let starts = boundary > 0 && self.nfa.initial().iter().any(|&state| self.place(state) >= boundary);
        let start = starts.then_some(states.len() as Port);
        (states, start)
    }

    /// The components `first..end` with the entries at `first`, and the new numbers of their states.
    fn component(&self, first: u32, end: u32, budget: &Budget) -> Run<(PortNfa, Vec<State>)> {
        let inside = |state: State| (first..end).contains(&self.place(state));
        let (nfa, numbers) = part(self.nfa, inside, budget)?;
        let (states, start) = self.entries(first);
        budget.meter().tick(4 * self.nfa.state_count())?;
        let own = |state: State| inside(state).then(|| numbers[state as usize]).into_iter().collect();
        let entries = states.into_iter().map(own).chain(start.map(|_| nfa.initial().to_vec())).collect();
        let ports = PortNfa { entries, ..PortNfa::plain(nfa) };
        Ok((if first == 0 { ports } else { ports.without_start() }, numbers))
    }

    /// The components `first..end` as the front of those that follow.
    fn front(&self, first: u32, end: u32, budget: &Budget) -> Run<Front> {
        let (mut ports, numbers) = self.component(first, end, budget)?;
        let ((states, start), (rear_states, start_in_rear)) = (self.entries(first), self.entries(end));
        let rear_port = |state: State| rear_states.binary_search(&state).ok().map(|port| port as Port);
        let (mut meter, mut crossings) = (budget.meter(), Vec::new());
        for state in self.nfa.states().filter(|&state| (first..end).contains(&self.place(state))) {
            let edges = self.nfa.edges(state);
            meter.tick(1 + 4 * edges.len())?;
            budget.grow(&mut crossings, edges.len())?;
            let leaving = edges.iter().filter(|edge| self.place(edge.target) >= end);
            crossings.extend(
                leaving.filter_map(|edge| {
                    Some(((edge.class, rear_port(edge.target)?), numbers[state as usize]))
                }),
            );
        }
        budget.sort(&mut crossings)?;
        let exits = || crossings.chunk_by(|a, b| a.0 == b.0);
        ports.exits = exits().map(|run| run.iter().map(|&(_, state)| state).collect()).collect();
        Ok(Front {
            ports,
            transfers: exits().map(|run| run[0].0).collect(),
            start_in_rear,
            entries_in_rear: states.into_iter().map(rear_port).chain(start.map(|_| start_in_rear)).collect(),
        })
    }
}
