//! Walks over an automaton as a graph: reversal, distances, trimming and components.

use fixedbitset::FixedBitSet;

use super::{Edge, MAX_SIZE, Nfa, State, by_class, of_class};
use crate::alphabet::Class;
use crate::budget::{Budget, Meter, Run, Stop, pages};
use crate::error::Limit;

/// The distance of a state that no path reaches.
pub(crate) const UNREACHABLE: u32 = u32::MAX;

/// Strongly connected components, numbered so that no edge leads to a higher number.
#[derive(Debug)]
pub(crate) struct Components {
    pub(crate) of_state: Vec<u32>,
    pub(crate) count: usize,
}

/// `count` edges to be overwritten. Touching gigabytes takes long, so it is metered.
pub(super) fn blank_edges(count: usize, meter: &mut Meter<'_>) -> Run<Vec<Edge>> {
    let mut edges = pages::with_capacity(count);
    while edges.len() < count {
        let more = (count - edges.len()).min(1 << 16);
        meter.tick(more / 4)?;
        edges.resize(edges.len() + more, Edge::default());
    }
    Ok(edges)
}

/// Sorts each row and drops its duplicates.
pub(super) fn sort_rows(starts: &mut [u32], edges: &mut Vec<Edge>, meter: &mut Meter<'_>) -> Run<()> {
    let (mut from, mut kept) = (0, 0);
    for end in &mut starts[1..] {
        let to = *end as usize;
        meter.tick(1 + 2 * (to - from))?;
        let row = &mut edges[from..to];
        let strict = |row: &[Edge]| row.is_sorted_by(|a, b| a < b);
        let distinct = strict(row) || {
            meter.budget().sort(row)?;
            strict(row)
        };
        if distinct && kept == from {
            kept = to;
        } else {
            let first = kept;
            for at in from..to {
                if kept == first || edges[kept - 1] != edges[at] {
                    edges[kept] = edges[at];
                    kept += 1;
                }
            }
        }
        (from, *end) = (to, kept as u32);
    }
    edges.truncate(kept);
    Ok(())
}

/// Sorts rows whose edges are distinct and already in the order of their targets.
fn sort_by_class(starts: &[u32], edges: &mut [Edge], classes: usize, meter: &mut Meter<'_>) -> Run<()> {
    let (mut places, mut copy) = (Vec::new(), Vec::new());
    let (least, most) = (meter.budget().thresholds.pick(12 + classes / 4, 3), 1 << 18);
    for bounds in starts.windows(2) {
        let row = &mut edges[bounds[0] as usize..bounds[1] as usize];
        meter.tick(1 + 2 * row.len())?;
        if row.is_sorted_by_key(|edge| edge.class) {
            continue;
        }
        if !(least..most).contains(&row.len()) {
            meter.budget().sort(row)?;
            continue;
        }
        // Counting keeps the order within a class. Epsilon counts as the class after the last.
        let rank = |edge: &Edge| classes.min(edge.class as usize);
        places.clear();
        places.resize(classes + 2, 0u32);
        row.iter().for_each(|edge| places[rank(edge) + 1] += 1);
        (1..places.len()).for_each(|class| places[class] += places[class - 1]);
        row.clone_into(&mut copy);
        for edge in &copy {
            row[places[rank(edge)] as usize] = *edge;
            places[rank(edge)] += 1;
        }
    }
    Ok(())
}

impl Nfa {
    /// The automaton of the mirrored words, with the same states.
    pub(crate) fn reversed(&self, budget: &Budget) -> Run<Nfa> {
        budget.reserve(self.memory())?;
        let mut meter = budget.meter();
        let mut starts = pages::filled(0u32, self.state_count() + 2);
        for chunk in self.edges.chunks(4096) {
            meter.tick(chunk.len())?;
            chunk.iter().for_each(|edge| starts[edge.target as usize + 2] += 1);
        }
        (2..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let mut edges = blank_edges(self.edges.len(), &mut meter)?;
        for source in self.states() {
            meter.tick(1 + self.edges(source).len())?;
            for edge in self.edges(source) {
                let next = &mut starts[edge.target as usize + 1];
                edges[*next as usize] = Edge { class: edge.class, target: source };
                *next += 1;
            }
        }
        starts.pop();
        sort_by_class(&starts, &mut edges, self.classes as usize, &mut meter)?;
        let accepting = self.initial.iter().map(|&state| state as usize).collect();
        Ok(Nfa::from_rows(self.classes, starts, edges, self.accepting().collect(), accepting))
    }

    /// For each state, the fewest edges from an initial state to it, or [`UNREACHABLE`].
    pub(crate) fn depths(&self, budget: &Budget) -> Run<Vec<u32>> {
        budget.reserve(8 * self.state_count())?;
        let mut meter = budget.meter();
        let mut depths = pages::filled(UNREACHABLE, self.state_count());
        let mut queue = pages::with_capacity(self.state_count());
        queue.extend(&self.initial);
        self.initial.iter().for_each(|&state| depths[state as usize] = 0);
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            next += 1;
            // In a large automaton each step misses the cache three times, so those to come are begun.
            if let Some(&[near, .., middle, _, _, _, far]) = queue.get(next + 3..next + 12) {
                pages::prefetch(&self.starts[far as usize]);
                pages::prefetch(&depths[far as usize]);
                self.edges(middle).first().inspect(|&edge| pages::prefetch(edge));
                self.edges(near).first().inspect(|edge| pages::prefetch(&depths[edge.target as usize]));
            }
            meter.tick(2 + self.edges(state).len())?;
            let depth = depths[state as usize] + 1;
            for edge in self.edges(state) {
                if depths[edge.target as usize] == UNREACHABLE {
                    depths[edge.target as usize] = depth;
                    queue.push(edge.target);
                }
            }
        }
        Ok(depths)
    }

    /// The states that `word` leads to from the initial ones, ascending.
    pub(crate) fn states_after(
        &self,
        word: impl IntoIterator<Item = Class>,
        budget: &Budget,
    ) -> Run<Vec<State>> {
        let (mut states, mut next, mut meter) = (self.initial.clone(), Vec::new(), budget.meter());
        for class in word {
            meter.tick(1)?;
            for state in states.drain(..) {
                meter.tick(8)?;
                next.extend(of_class(self.edges(state), class).iter().map(|edge| edge.target));
            }
            budget.sort(&mut next)?;
            next.dedup();
            std::mem::swap(&mut states, &mut next);
        }
        Ok(states)
    }

    /// The part on the states that pass `keep`, which are renumbered in order.
    pub(crate) fn restricted(&self, keep: impl Fn(State) -> bool, budget: &Budget) -> Run<Nfa> {
        budget.reserve(self.memory())?;
        let mut meter = budget.meter();
        let mut numbers = vec![UNREACHABLE; self.state_count()];
        let mut count = 0;
        for state in self.states().filter(|&state| keep(state)) {
            numbers[state as usize] = count;
            count += 1;
        }
        let number = |state: State| Some(numbers[state as usize]).filter(|&number| number != UNREACHABLE);
        let mut starts = Vec::with_capacity(count as usize + 1);
        let mut edges = pages::with_capacity(self.edges.len());
        starts.push(0);
        for state in self.states().filter(|&state| number(state).is_some()) {
            meter.tick(1 + self.edges(state).len())?;
            edges.extend(
                self.edges(state)
                    .iter()
                    .filter_map(|edge| Some(Edge { target: number(edge.target)?, ..*edge })),
            );
            starts.push(edges.len() as u32);
        }
        let initial = self.initial.iter().filter_map(|&state| number(state)).collect();
        let accepting: FixedBitSet =
            self.accepting().filter_map(number).map(|state| state as usize).collect();
        Ok(Nfa::from_rows(self.classes, starts, edges, initial, accepting))
    }

    /// The disjoint union of `parts`, and the initial states that each has in it.
    pub(crate) fn side_by_side(parts: &[Nfa], budget: &Budget) -> Run<(Nfa, Vec<Vec<State>>)> {
        if parts.iter().map(|part| part.edge_count().max(part.state_count())).sum::<usize>() > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        budget.reserve(parts.iter().map(Nfa::memory).sum())?;
        let mut meter = budget.meter();
        let mut edges = pages::with_capacity(parts.iter().map(Nfa::edge_count).sum());
        let (mut starts, mut initial, mut accepting) = (vec![0], Vec::new(), FixedBitSet::new());
        for part in parts {
            let base = starts.len() as State - 1;
            for state in part.states() {
                meter.tick(1 + part.edges(state).len())?;
                edges.extend(
                    part.edges(state).iter().map(|edge| Edge { target: base + edge.target, ..*edge }),
                );
                starts.push(edges.len() as u32);
            }
            initial.push(part.initial.iter().map(|state| base + state).collect::<Vec<State>>());
            part.accepting().for_each(|state| accepting.grow_and_insert((base + state) as usize));
        }
        let classes = parts.iter().map(Nfa::class_count).max().unwrap_or(0);
        Ok((Nfa::from_rows(classes, starts, edges, initial.concat(), accepting), initial))
    }

    /// The part that accepting runs use. For the empty language it has no state.
    pub(crate) fn trimmed(self, budget: &Budget) -> Run<Nfa> {
        let depths = self.depths(budget)?;
        let distances = self.reversed(budget)?.depths(budget)?;
        let useful = |state: State| depths[state as usize].max(distances[state as usize]) != UNREACHABLE;
        if self.states().all(useful) { Ok(self) } else { self.restricted(useful, budget) }
    }

    pub(crate) fn components(&self, budget: &Budget) -> Run<Components> {
        self.components_along(|state| self.edges(state), budget)
    }

    /// The components under the edges that `row` selects, by Tarjan's algorithm.
    pub(super) fn components_along<'a>(
        &self,
        row: impl Fn(State) -> &'a [Edge],
        budget: &Budget,
    ) -> Run<Components> {
        const OPEN: u32 = u32::MAX;
        budget.reserve(8 * self.state_count())?;
        let mut meter = budget.meter();
        let mut of_state = vec![OPEN; self.state_count()];
        // One more than the lowest position on `open` that a state is known to reach; 0 if unseen.
        let mut low = vec![0u32; self.state_count()];
        let (mut open, mut count): (Vec<State>, usize) = (Vec::new(), 0);
        // A state, its position on `open`, and its next edge.
        let mut path: Vec<(State, u32, u32)> = Vec::new();
        for root in self.states() {
            if low[root as usize] == 0 {
                path.push((root, 0, 0));
            }
            while let Some((state, position, next)) = path.last_mut() {
                meter.tick(2)?;
                let state = *state as usize;
                if low[state] == 0 {
                    *position = open.len() as u32;
                    open.push(state as State);
                    low[state] = *position + 1;
                }
                if let Some(edge) = row(state as State).get(*next as usize) {
                    let target = edge.target as usize;
                    if low[target] == 0 {
                        path.push((edge.target, 0, 0));
                        continue;
                    }
                    if of_state[target] == OPEN {
                        low[state] = low[state].min(low[target]);
                    }
                    *next += 1;
                    continue;
                }
                if low[state] == *position + 1 {
                    open.drain(*position as usize..)
                        .for_each(|member| of_state[member as usize] = count as u32);
                    count += 1;
                }
                path.pop();
            }
        }
        Ok(Components { of_state, count })
    }

    /// `powSC` of Holík, Lengál, Major, Štěpková and Strejček, "On Complementation of
    /// Nondeterministic Finite Automata without Full Determinization": the initial states plus
    /// the sizes of each state's distinct successor sets. A lower value predicts a smaller powerset.
    pub(crate) fn pow_sc(&self, budget: &Budget) -> Run<u64> {
        fn targets(run: &[Edge]) -> impl Iterator<Item = State> {
            run.iter().map(|edge| edge.target)
        }
        let mut meter = budget.meter();
        let mut total = self.initial.len() as u64;
        let mut runs: Vec<&[Edge]> = Vec::new();
        for state in self.states() {
            meter.tick(1 + 4 * self.edges(state).len())?;
            runs.clear();
            runs.extend(by_class(self.edges(state)));
            runs.sort_unstable_by(|a, b| targets(a).cmp(targets(b)));
            runs.dedup_by(|a, b| targets(a).eq(targets(b)));
            total += runs.iter().map(|run| run.len() as u64).sum::<u64>();
        }
        Ok(total)
    }
}
