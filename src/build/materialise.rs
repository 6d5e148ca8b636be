//! Stores the reachable part of any generator.

use fixedbitset::FixedBitSet;

use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::lazy::{Context, Lazy};
use crate::nfa::{Edge, MAX_SIZE, Nfa, State};

/// The automaton of `generator`'s exact language, trimmed, with its states in breadth-first order.
pub(crate) fn materialise(generator: &dyn Lazy, budget: &Budget) -> Run<Nfa> {
    reachable(generator, budget)?.trimmed(budget)
}

/// Like [`materialise`], but it keeps the states from which nothing is accepted.
pub(crate) fn reachable(generator: &dyn Lazy, budget: &Budget) -> Run<Nfa> {
    budget.enter("building");
    let mut cx = Context::new(budget);
    let mut numbering = Numbering::default();
    let mut initial = Vec::new();
    generator.initial(&mut cx, &mut initial)?;
    for state in &mut initial {
        *state = numbering.number(*state, &mut cx)?;
    }
    let (mut starts, mut edges, mut accepting) = (vec![0], Vec::new(), FixedBitSet::new());
    let mut row: Vec<Edge> = Vec::new();
    while let Some(&state) = numbering.order.get(starts.len() - 1) {
        if generator.accepts(state) {
            accepting.grow_and_insert(starts.len() - 1);
        }
        generator.successors(state, None, &mut cx, &mut row)?;
        cx.meter.tick(4 + 2 * row.len())?;
        for edge in &mut row {
            edge.target = numbering.number(edge.target, &mut cx)?;
        }
        if !row.is_sorted_by(|a, b| a < b) {
            row.sort_unstable();
            row.dedup();
        }
        if edges.len() + row.len() > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        budget.grow(&mut edges, row.len())?;
        edges.append(&mut row);
        budget.grow(&mut starts, 1)?;
        starts.push(edges.len() as u32);
    }
    Ok(Nfa::from_rows(generator.class_count(), starts, edges, initial, accepting))
}

/// Numbers a generator's states in the order in which they are met.
#[derive(Default)]
struct Numbering {
    /// For each id, its number plus one.
    numbers: Vec<u32>,
    order: Vec<State>,
}

impl Numbering {
    #[inline]
    fn number(&mut self, state: State, cx: &mut Context<'_>) -> Run<State> {
        let budget = cx.meter.budget();
        if let Some(more) = (state as usize + 1).checked_sub(self.numbers.len()) {
            budget.grow(&mut self.numbers, more)?;
            self.numbers.resize(state as usize + 1, 0);
        }
        let number = &mut self.numbers[state as usize];
        if *number == 0 {
            cx.meter.count_state()?;
            budget.grow(&mut self.order, 1)?;
            self.order.push(state);
            *number = self.order.len() as u32;
        }
        Ok(*number - 1)
    }
}
