//! Stores the reachable part of any generator.
//!
//! States are numbered breadth-first by one thread at a time. Other threads only expand states
//! that already have their numbers, so the result does not depend on how many there are.

use std::ops::Deref;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::budget::{Budget, Run, Stop, threads};
use crate::error::Limit;
use crate::lazy::{Context, Lazy};
use crate::nfa::{EPSILON, Edge, MAX_SIZE, Nfa, State};

/// The automaton of `generator`'s exact language, trimmed and without epsilon edges.
pub(crate) fn materialise(generator: &dyn Lazy, budget: &Budget) -> Run<Nfa> {
    Materialisation::start(generator, 1, budget)?.finish(budget)?.trimmed(budget)
}

/// Like [`materialise`], but it keeps silent steps, and the states from which nothing is accepted.
pub(crate) fn reachable(generator: &dyn Lazy, budget: &Budget) -> Run<Nfa> {
    Materialisation::start(generator, 1, budget)?.finish_with_silent(budget)
}

/// A build that can pause. After an error it cannot go on.
pub(crate) struct Materialisation<G> {
    generator: G,
    threads: usize,
    initial: Vec<State>,
    rows: Rows,
}

/// The part of the automaton that is built.
struct Rows {
    numbering: Numbering,
    starts: Vec<u32>,
    edges: Vec<Edge>,
    accepting: FixedBitSet,
}

/// The rows of consecutive states, with the generator's ids as targets.
#[derive(Default)]
struct Expanded {
    edges: Vec<Edge>,
    /// For each state, where its edges end and whether it accepts.
    rows: Vec<(usize, bool)>,
}

impl<'a, G: Deref<Target = dyn Lazy + 'a>> Materialisation<G> {
    /// Only a deterministic generator is spread over `threads`, where 0 is every core: the order of
    /// several targets on one class may depend on which thread met them first.
    pub(crate) fn start(generator: G, threads: usize, budget: &Budget) -> Run<Self> {
        let mut cx = Context::new(budget);
        let (mut numbering, mut initial) = (Numbering::default(), Vec::new());
        generator.initial(&mut cx, &mut initial)?;
        for state in &mut initial {
            *state = numbering.number(*state, &mut cx)?;
        }
        Ok(Materialisation {
            threads: if generator.is_deterministic() { threads } else { 1 },
            generator,
            initial,
            rows: Rows { numbering, starts: vec![0], edges: Vec::new(), accepting: FixedBitSet::new() },
        })
    }

    /// The states that have their edges.
    pub(crate) fn expanded(&self) -> usize {
        self.rows.starts.len() - 1
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.expanded() == self.rows.numbering.order.len()
    }

    /// A number of states to [advance](Self::advance) to, for a caller with other work in between.
    /// The steps grow, so that they are few and each is a small share of the whole.
    pub(crate) fn next_pause(&self, budget: &Budget) -> usize {
        self.expanded() + self.expanded() / 4 + budget.thresholds.pick(32, 1)
    }

    /// Goes on until `states` states have their edges. Returns whether all of them have.
    pub(crate) fn advance(&mut self, states: usize, budget: &Budget) -> Run<bool> {
        budget.enter("building");
        let (warm_up, least_share) = budget.thresholds.pick((4096, 128), (2, 1));
        let mut cx = Context::new(budget);
        let (mut expanded, mut batch) = (Expanded::default(), Vec::<Expanded>::new());
        loop {
            let done = self.expanded() + batch.iter().map(|part| part.rows.len()).sum::<usize>();
            let order = &self.rows.numbering.order;
            let waiting = &order[done..order.len().min(states.max(done))];
            let worth_sharing = done >= warm_up && waiting.len() >= 2 * least_share;
            let threads = if worth_sharing { threads::useful(self.threads, budget.thresholds) } else { 1 };
            if threads > 1
                && let Some(pool) = threads::pool(threads)
            {
                // A batch is held twice and may pass the limit on states unseen, so it is bounded.
                let most = ((1 << 16) / (1 + self.rows.edges.len() / done)).max(threads);
                let next = waiting[..waiting.len().min(most)].to_vec();
                let share = next.len().div_ceil(8 * threads).max(least_share.min(most / threads));
                let (generator, rows) = (&*self.generator, &mut self.rows);
                let expand_share = |states| {
                    let mut part = Expanded::default();
                    part.extend(generator, states, &mut Context::new(budget)).map(|()| part)
                };
                // One thread stores the last batch while the others begin with the next.
                let (stored, parts): (_, Run<Vec<_>>) = threads::install(&pool, budget, || {
                    rayon::join(
                        || batch.iter_mut().try_for_each(|part| rows.store(part, &mut cx)),
                        || next.par_chunks(share).with_max_len(1).map(expand_share).collect(),
                    )
                });
                batch = stored.and(parts)?;
            } else if !batch.is_empty() {
                batch.drain(..).try_for_each(|mut part| self.rows.store(&mut part, &mut cx))?;
            } else if waiting.is_empty() {
                return Ok(self.is_complete());
            } else {
                expanded.extend(&*self.generator, &waiting[..1], &mut cx)?;
                self.rows.store(&mut expanded, &mut cx)?;
            }
        }
    }

    /// The reachable automaton, without epsilon edges and not trimmed.
    pub(crate) fn finish(self, budget: &Budget) -> Run<Nfa> {
        let silent = self.generator.has_silent();
        let nfa = self.finish_with_silent(budget)?;
        if silent && nfa.has_epsilon() { nfa.without_epsilon(budget) } else { Ok(nfa) }
    }

    fn finish_with_silent(mut self, budget: &Budget) -> Run<Nfa> {
        self.advance(usize::MAX, budget)?;
        let Rows { starts, edges, accepting, .. } = self.rows;
        Ok(Nfa::from_rows(self.generator.class_count(), starts, edges, self.initial, accepting))
    }
}

impl Rows {
    /// Takes the rows of the next states out of `expanded`.
    #[inline]
    fn store(&mut self, expanded: &mut Expanded, cx: &mut Context<'_>) -> Run<()> {
        let budget = cx.meter.budget();
        if self.edges.len() + expanded.edges.len() > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        budget.grow(&mut self.edges, expanded.edges.len())?;
        budget.grow(&mut self.starts, expanded.rows.len())?;
        let mut from = 0;
        for (to, accepts) in expanded.rows.drain(..) {
            let row = &mut expanded.edges[std::mem::replace(&mut from, to)..to];
            cx.meter.tick(4 + 2 * row.len())?;
            for edge in row.iter_mut() {
                edge.target = self.numbering.number(edge.target, cx)?;
            }
            if row.is_sorted_by(|a, b| a < b) {
                self.edges.extend_from_slice(row);
            } else {
                budget.sort(row)?;
                self.edges.extend(row.chunk_by(|a, b| a == b).map(|repeats| repeats[0]));
            }
            if accepts {
                self.accepting.grow_and_insert(self.starts.len() - 1);
            }
            self.starts.push(self.edges.len() as u32);
        }
        expanded.edges.clear();
        Ok(())
    }
}

impl Expanded {
    #[inline]
    fn extend(&mut self, generator: &dyn Lazy, states: &[State], cx: &mut Context<'_>) -> Run<()> {
        for &state in states {
            generator.successors(state, None, cx, &mut self.edges)?;
            if generator.has_silent() {
                let mut targets = cx.words.take();
                generator.silent(state, cx, &mut targets)?;
                self.edges.extend(targets.iter().map(|&target| Edge { class: EPSILON, target }));
                cx.words.give(targets);
            }
            self.rows.push((self.edges.len(), generator.accepts(state)));
        }
        Ok(())
    }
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
