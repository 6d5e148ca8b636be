//! Removal of epsilon edges, or only of their cycles.

use fixedbitset::FixedBitSet;

use super::{Components, Draft, EPSILON, Edge, MAX_SIZE, Nfa, State};
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;

impl Nfa {
    /// An automaton of the same language with no epsilon edge.
    ///
    /// Epsilon cycles collapse to one state first. Of the rest, only states that are initial or
    /// entered by a symbol survive, and each takes over the edges of its epsilon closure.
    pub(crate) fn without_epsilon(&self, budget: &Budget) -> Run<Nfa> {
        let direct = self.remove_epsilon(&self.silent_components(budget)?, usize::MAX, budget)?;
        Ok(direct.expect("nothing is too dear without a bound"))
    }

    /// An automaton of the same language that is about as large or smaller. It has no epsilon edge
    /// if that is cheap, since a product would interleave them, and else no cycle of them. `None`
    /// stands for this very automaton.
    pub(crate) fn tidied(&self, budget: &Budget) -> Run<Option<Nfa>> {
        if !self.has_epsilon() {
            return Ok(None);
        }
        let cycles = self.silent_components(budget)?;
        // A survivor may walk a few states of average degree, and a small automaton need not save.
        let allowance = budget.thresholds.pick(4 * (1 + self.edge_count().div_ceil(self.state_count())), 0);
        match self.remove_epsilon(&cycles, allowance, budget)? {
            None if cycles.count < self.state_count() => self.collapsed(&cycles, budget).map(Some),
            direct => Ok(direct),
        }
    }

    pub(super) fn silent_components(&self, budget: &Budget) -> Run<Components> {
        self.components_along(|state| self.silent_edges(state), budget)
    }

    /// With one state for each of its silent `cycles`. Epsilon edges then lead to lower numbers.
    pub(super) fn collapsed(&self, cycles: &Components, budget: &Budget) -> Run<Nfa> {
        let (image, mut meter) = (|state: State| cycles.of_state[state as usize], budget.meter());
        let mut draft = Draft {
            states: cycles.count as u32,
            edges: Vec::new(),
            initial: self.initial.iter().copied().map(image).collect(),
            accepting: self.accepting().map(image).collect(),
        };
        budget.grow(&mut draft.edges, self.edge_count())?;
        for state in self.states() {
            meter.tick(1 + 2 * self.edges(state).len())?;
            let edges = self.edges(state).iter().map(|edge| (image(state), edge.class, image(edge.target)));
            draft.edges.extend(edges.filter(|&(source, class, target)| class != EPSILON || source != target));
        }
        draft.finish(self.classes, budget)
    }

    /// Gives up once the survivors have on average walked more than `allowance` states and edges.
    fn remove_epsilon(&self, cycles: &Components, allowance: usize, budget: &Budget) -> Run<Option<Nfa>> {
        const NONE: u32 = u32::MAX;
        let mut credit = budget.thresholds.pick(1usize << 15, 0);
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
            credit = credit.saturating_add(allowance);
            while let Some(state) = stack.pop() {
                meter.tick(4 + 4 * self.edges(state).len())?;
                let Some(left) = credit.checked_sub(1 + self.edges(state).len()) else { return Ok(None) };
                credit = left;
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
        Ok(Some(Nfa::from_rows(self.classes, starts, edges, initial, accepting)))
    }
}
