//! An automaton under construction, with its edges in any order.

use fixedbitset::FixedBitSet;

use super::{EPSILON, Edge, MAX_SIZE, Nfa, State};
use crate::alphabet::Class;
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;

/// Loose parts of an automaton. Duplicates do no harm.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    /// Every state named below is less than this.
    pub(crate) states: u32,
    /// Source, label and target. A label is [`EPSILON`], a class, or a position in a table of
    /// labels, as the function that finishes the draft says.
    pub(crate) edges: Vec<(State, u32, State)>,
    pub(crate) initial: Vec<State>,
    pub(crate) accepting: Vec<State>,
}

impl Draft {
    /// The automaton, where each label is one of `classes` classes.
    pub(crate) fn finish(&self, classes: u32, budget: &Budget) -> Run<Nfa> {
        self.expand(classes, |label| std::slice::from_ref(label), budget)
    }

    /// The automaton, where each label stands for the classes that `cover` gives.
    pub(super) fn expand<'a>(
        &'a self,
        classes: u32,
        cover: impl Fn(&'a u32) -> &'a [Class],
        budget: &Budget,
    ) -> Run<Nfa> {
        let cover = |label: &'a u32| if *label == EPSILON { &[EPSILON] } else { cover(label) };
        let mut meter = budget.meter();
        let states = self.states as usize;
        budget.reserve(states * size_of::<u32>())?;
        let mut starts = vec![0u32; states + 2];
        let mut total = 0;
        for chunk in self.edges.chunks(4096) {
            meter.tick(chunk.len())?;
            for (source, label, _) in chunk {
                let count = cover(label).len();
                let slot = &mut starts[*source as usize + 2];
                *slot = slot.wrapping_add(count as u32);
                total += count;
            }
        }
        if total.max(states) > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        (2..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        budget.reserve(total * size_of::<Edge>())?;
        let mut edges: Vec<Edge> = super::graph::blank_edges(total, &mut meter)?;
        for (source, label, target) in &self.edges {
            let (classes, next) = (cover(label), &mut starts[*source as usize + 1]);
            meter.tick(classes.len())?;
            for &class in classes {
                edges[*next as usize] = Edge { class, target: *target };
                *next += 1;
            }
        }
        starts.pop();
        super::graph::sort_rows(&mut starts, &mut edges, &mut meter)?;
        let mut accepting = FixedBitSet::with_capacity(states);
        self.accepting.iter().for_each(|&state| accepting.insert(state as usize));
        Ok(Nfa::from_rows(classes, starts, edges, self.initial.clone(), accepting))
    }
}
