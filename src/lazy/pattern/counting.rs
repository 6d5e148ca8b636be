//! An automaton with counters, which stand for repetitions that are never written out.
//!
//! A state is a position, and the number of the current copy in each repetition around it. Beside
//! its edges that read, the automaton has edges that [enter, repeat or leave](Tick) a repetition.
//! They are taken on the way to the next symbol, and no cycle consists of them alone.
//!
//! # Subsumption
//!
//! At one position, a count is as good as another if it allows every number of further copies that
//! the other does. Once the minimum is reached, that is the lower count. Without a maximum, it is
//! the higher one. Either can then follow the other step for step.

use std::sync::Arc;

use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{Context, Direction, Effort, Estimate, Lazy, Stored, Summary, Wanted, select};
use crate::nfa::{EPSILON, Edge, Nfa, State};
use crate::sets::{Interner, Signature, mix};

/// From `min` to `max` copies, where `max` is at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Counter {
    pub(crate) min: u64,
    pub(crate) max: Option<u64>,
}

/// What an edge does to a counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tick {
    Enter,
    Again,
    Leave,
}

impl Tick {
    const ALL: [Tick; 3] = [Tick::Enter, Tick::Again, Tick::Leave];

    /// How far after the real classes the class of its edges on `counter` stands.
    pub(crate) fn offset(self, counter: usize) -> Class {
        3 * counter as Class + self as Class
    }
}

impl Counter {
    /// One copy or more.
    pub(crate) const PLUS: Counter = Counter { min: 1, max: None };

    /// The count of the copy after the one with `count`, if there may be one. Past the minimum,
    /// only a maximum keeps it growing.
    pub(in crate::lazy) fn after(self, count: u32) -> Option<u32> {
        (self.max != Some(count.into()))
            .then(|| count + u32::from(self.max.is_some() || u64::from(count) < self.min))
    }

    /// Whether the count `better` allows every number of further copies that `worse` does.
    pub(in crate::lazy) fn allows_all(self, better: u32, worse: u32) -> bool {
        self.group(better) == self.group(worse) && self.strength(better) >= self.strength(worse)
    }

    /// A count that is comparable with others is in group 0, and any other in one of its own.
    pub(in crate::lazy) fn group(self, count: u32) -> u32 {
        if self.max.is_some() && u64::from(count) < self.min { count } else { 0 }
    }

    /// A number up to the second, which is the higher the better `count` is within its group.
    fn strength(self, count: u32) -> (u64, u64) {
        match self.max {
            Some(max) => (max - self.min.max(count.into()), max - self.min),
            None => (count.into(), self.min.max(1)),
        }
    }
}

struct Facts {
    accepts: bool,
    key: u32,
}

pub(crate) struct Counting {
    /// Its classes from `real` on are ticks.
    stored: Stored,
    real: u32,
    counters: Arc<[Counter]>,
    direction: Direction,
    /// A position, then a counter and its count for each repetition, from the outermost.
    states: Interner<Facts>,
}

impl Counting {
    /// `nfa` reads forward.
    pub(crate) fn new(
        nfa: &Arc<Nfa>,
        counters: Arc<[Counter]>,
        direction: Direction,
        budget: &Budget,
    ) -> Run<Self> {
        let real = nfa.class_count() - Tick::Enter.offset(counters.len());
        let nfa = if direction == Direction::Forward { nfa.clone() } else { Arc::new(nfa.reversed(budget)?) };
        Ok(Counting { stored: Stored::of(nfa, budget)?, real, counters, direction, states: Interner::new() })
    }

    /// Its automaton, in the direction in which it reads.
    pub(super) fn nfa(&self) -> &Nfa {
        self.stored.nfa()
    }

    pub(super) fn position(&self, state: State) -> State {
        self.states.words(state)[0]
    }

    fn counts(&self, state: State) -> (State, impl Iterator<Item = (Counter, u32)> + Clone) {
        let words = self.states.words(state);
        (
            words[0],
            words[1..].as_chunks().0.iter().map(|&[counter, count]| (self.counters[counter as usize], count)),
        )
    }

    /// Visits `state` and all that ticks lead to, with the edges of each that read. It recurses twice
    /// for each repetition that nests, and leaves `state` as it was.
    fn walk(
        &self,
        state: &mut Vec<u32>,
        cx: &mut Context<'_>,
        visit: &mut impl FnMut(&mut Vec<u32>, &[Edge], &mut Context<'_>) -> Run<()>,
    ) -> Run<()> {
        let (position, length) = (state[0], state.len());
        let edges = self.stored.nfa().edges(position);
        let (reading, ticks) = edges.split_at(edges.partition_point(|edge| edge.class < self.real));
        cx.meter.tick(6 + ticks.len())?;
        visit(state, reading, cx)?;
        for &Edge { class, target } in ticks.iter().take_while(|edge| edge.class != EPSILON) {
            let (number, kind) = ((class - self.real) / 3, ((class - self.real) % 3) as usize);
            let (counter, count) = (self.counters[number as usize], state[length - 1]);
            state[0] = target;
            match Tick::ALL[if self.direction == Direction::Forward { kind } else { 2 - kind }] {
                Tick::Enter => {
                    state.extend([number, 1]);
                    self.walk(state, cx, visit)?;
                    state.truncate(length);
                }
                Tick::Again => {
                    let Some(next) = counter.after(count) else { continue };
                    state[length - 1] = next;
                    self.walk(state, cx, visit)?;
                    state[length - 1] = count;
                }
                Tick::Leave if u64::from(count) >= counter.min => {
                    state.truncate(length - 2);
                    self.walk(state, cx, visit)?;
                    state.extend([number, count]);
                }
                Tick::Leave => {}
            }
        }
        state[0] = position;
        Ok(())
    }

    /// The state at `position` with the counts of `state`.
    fn intern(&self, position: State, state: &mut [u32], cx: &mut Context<'_>) -> Run<State> {
        let before = std::mem::replace(&mut state[0], position);
        let id = self.states.intern(state, cx.meter.budget(), || {
            let (mut copy, mut accepts) = (cx.words.take(), false);
            copy.extend_from_slice(state);
            self.walk(&mut copy, cx, &mut |state, _, _| {
                accepts |= self.stored.accepts(state[0]);
                Ok(())
            })?;
            cx.words.give(copy);
            let group = |&[counter, count]: &[u32; 2]| self.counters[counter as usize].group(count);
            cx.meter.tick(32).map(|()| Facts {
                accepts,
                key: state[1..].as_chunks().0.iter().map(group).fold(position, mix),
            })
        });
        state[0] = before;
        cx.meter.tick(16).and(id)
    }

    fn walk_from(
        &self,
        from: State,
        cx: &mut Context<'_>,
        mut visit: impl FnMut(&mut Vec<u32>, &[Edge], &mut Context<'_>) -> Run<()>,
    ) -> Run<()> {
        let mut state = cx.words.take();
        state.extend_from_slice(self.states.words(from));
        self.walk(&mut state, cx, &mut visit).map(|()| cx.words.give(state))
    }
}

impl Lazy for Counting {
    fn class_count(&self) -> u32 {
        self.real
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.stored
            .nfa()
            .initial()
            .iter()
            .try_for_each(|&position| self.intern(position, &mut [0], cx).map(|id| out.push(id)))
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let first = out.len();
        self.walk_from(from, cx, |state, reading, cx| {
            let (own, mut last) = (out.len(), None);
            select(reading, on, out);
            for edge in &mut out[own..] {
                // Neighbouring classes mostly lead to one position.
                edge.target = match last {
                    Some((position, id)) if position == edge.target => id,
                    _ => last.insert((edge.target, self.intern(edge.target, state, cx)?)).1,
                };
            }
            cx.meter.tick(2 * (out.len() - own))
        })?;
        if !out[first..].is_sorted_by_key(|edge| edge.class) {
            cx.meter.budget().sort(&mut out[first..])?;
        }
        Ok(())
    }

    fn has_silent(&self) -> bool {
        self.stored.has_silent()
    }

    fn silent(&self, from: State, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.walk_from(from, cx, |state, _, cx| {
            let edges = self.stored.nfa().silent_edges(state[0]);
            edges.iter().try_for_each(|edge| self.intern(edge.target, state, cx).map(|id| out.push(id)))
        })
    }

    fn accepts(&self, state: State) -> bool {
        self.states.fact(state).accepts
    }

    fn is_universal(&self, state: State) -> bool {
        self.nfa().accepts_all(self.position(state), self.real)
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        effort.work += 4;
        let ((position, better), (other, worse)) = (self.counts(strong), self.counts(weak));
        position == other && better.zip(worse).all(|((counter, a), (_, b))| counter.allows_all(a, b))
    }

    /// Each count has a share of the bits, of which it clears the more the better it is.
    fn summary(&self, state: State) -> Summary {
        let (counts, mut strengths) = (self.counts(state).1, [0u128; 2]);
        let share = 128 / counts.clone().count().clamp(1, 8) as u32;
        for (level, (counter, count)) in (0..8).zip(counts) {
            let (strength, most) = counter.strength(count);
            let halves = (strength as f64 / most.max(1) as f64 * f64::from(2 * share)) as u32;
            for (bits, steps) in strengths.iter_mut().zip([halves / 2, halves.div_ceil(2)]) {
                *bits |= u128::MAX.checked_shr(128 - steps.min(share)).unwrap_or(0) << (level * share);
            }
        }
        Summary { key: self.states.fact(state).key, signature: !Signature(bytemuck::cast(strengths)) }
    }

    fn estimate(&self, state: State) -> Estimate {
        let (position, counts) = self.counts(state);
        let owed = counts
            .fold(0u64, |sum, (counter, count)| sum.saturating_add(counter.min.saturating_sub(count.into())));
        let distance =
            self.stored.estimate(position).distance.saturating_add(owed.try_into().unwrap_or(u32::MAX));
        Estimate { distance: if self.accepts(state) { 0 } else { distance }, chances: 1, burden: 0 }
    }

    fn memory(&self) -> usize {
        self.states.memory() + self.stored.nfa().memory()
    }
}
