//! Removal of epsilon edges.

use fixedbitset::FixedBitSet;

use super::{EPSILON, Edge, MAX_SIZE, Nfa, State, of_class};
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;

impl Nfa {
    /// An automaton of the same language with no epsilon edge.
    ///
    /// Epsilon cycles collapse to one state first. Of the rest, only states that are initial or
    /// entered by a symbol survive, and each takes over the edges of its epsilon closure.
    pub(crate) fn without_epsilon(&self, budget: &Budget) -> Run<Nfa> {
        const NONE: u32 = u32::MAX;
        let silent = |state: State| of_class(self.edges(state), EPSILON);
        let cycles = self.components_along(silent, budget)?;
        let mut meter = budget.meter();
        let mut numbers = vec![NONE; cycles.count];
        let mut survivors: Vec<State> = Vec::new();
        let mut number = |state: State, survivors: &mut Vec<State>| {
            let number = &mut numbers[cycles.of_state[state as usize] as usize];
            if *number == NONE {
                *number = survivors.len() as State;
                survivors.push(state);
            }
            *number
        };
        let initial = self.initial.iter().map(|&state| number(state, &mut survivors)).collect();
        let (mut starts, mut edges, mut accepting) = (vec![0], Vec::new(), FixedBitSet::new());
        let mut visitor = vec![NONE; self.state_count()];
        let (mut stack, mut row): (Vec<State>, Vec<Edge>) = (Vec::new(), Vec::new());
        while let Some(&survivor) = survivors.get(starts.len() - 1) {
            let current = starts.len() - 1;
            visitor[survivor as usize] = current as u32;
            stack.push(survivor);
            while let Some(state) = stack.pop() {
                meter.tick(4 + 4 * self.edges(state).len())?;
                if self.accepts(state) {
                    accepting.grow_and_insert(current);
                }
                for &Edge { class, target } in self.edges(state) {
                    if class != EPSILON {
                        row.push(Edge { class, target: number(target, &mut survivors) });
                    } else if std::mem::replace(&mut visitor[target as usize], current as u32)
                        != current as u32
                    {
                        stack.push(target);
                    }
                }
            }
            budget.sort(&mut row)?;
            row.dedup();
            if edges.len() + row.len() > MAX_SIZE {
                return Err(Stop::Limit(Limit::Memory));
            }
            budget.grow(&mut edges, row.len())?;
            edges.append(&mut row);
            starts.push(edges.len() as u32);
        }
        Ok(Nfa::from_rows(self.classes, starts, edges, initial, accepting))
    }
}
