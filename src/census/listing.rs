//! The words of a generator, shortest first, with no powerset of it.
//!
//! This is the cross-section method of Ackerman and Shallit, "Efficient Enumeration of Words in Regular
//! Languages", with its table filled on demand. A front of the states that all words of one length lead
//! to finds the lengths that have a word. Each such length is spelled depth-first over sets of states,
//! so no word comes twice, and a symbol is taken only if a word of the remaining length follows, so no
//! branch is in vain. Both the front and that test skip states that others subsume.

use ahash::AHashMap;

use super::Lengths;
use crate::alphabet::{Speller, Steps};
use crate::budget::{Budget, Run};
use crate::lazy::{AnyLazy, Context, Effort, Lazy, close};
use crate::nfa::{State, by_class};

/// A state is compared with at most so many others, which keeps a wide front linear.
const COMPARED: usize = 16;

pub(crate) struct Listing {
    generator: AnyLazy,
    speller: Speller,
    lengths: Lengths,
    initial: Vec<State>,
    front: Front,
    prospects: Prospects,
    /// The length that is being spelled, and a fork for each position that `word` has reached.
    length: usize,
    path: Vec<Fork>,
    word: Vec<String>,
}

/// The symbols still to be tried at one position, each with a place among the sets that they lead to.
struct Fork {
    steps: Steps,
    targets: Vec<Vec<State>>,
}

impl Listing {
    pub(crate) fn new(generator: AnyLazy, speller: Speller, lengths: Lengths, budget: &Budget) -> Run<Self> {
        let (cx, mut initial) = (&mut Context::new(budget), Vec::new());
        generator.initial(cx, &mut initial)?;
        settle(&*generator, &mut initial, cx)?;
        let front = Front { states: initial.clone(), ..Front::default() };
        let (prospects, length, path, word) = Default::default();
        Ok(Listing { generator, speller, lengths, initial, front, prospects, length, path, word })
    }

    /// After an error it must not be asked again.
    pub(crate) fn next(&mut self, budget: &Budget) -> Run<Option<Vec<String>>> {
        let cx = &mut Context::new(budget);
        loop {
            let states = if let Some(fork) = self.path.last_mut() {
                let Some((symbol, place)) = fork.steps.next() else {
                    self.path.pop();
                    continue;
                };
                let states = fork.targets[place as usize].clone();
                self.word.truncate(self.path.len() - 1);
                self.word.push(symbol);
                states
            } else {
                let Some(length) = self.front.next_length(&*self.generator, &self.lengths, cx)? else {
                    return Ok(None);
                };
                (self.length, self.prospects) = (length as usize, Prospects::default());
                self.initial.clone()
            };
            if self.word.len() == self.length {
                budget.reserve(64 * self.length)?;
                return Ok(Some(self.word.clone()));
            }
            let fork = self.fork(&states, self.length - self.path.len() - 1, cx)?;
            budget.grow(&mut self.path, 1)?;
            self.path.push(fork);
        }
    }

    /// The symbols from `states` after which a word of `rest` symbols is accepted.
    fn fork(&mut self, states: &[State], rest: usize, cx: &mut Context<'_>) -> Run<Fork> {
        let (generator, mut edges) = (&*self.generator, Vec::new());
        states.iter().try_for_each(|&state| generator.successors(state, None, cx, &mut edges))?;
        cx.meter.budget().sort(&mut edges)?;
        let (mut classes, mut targets) = (Vec::new(), Vec::new());
        for run in by_class(&edges) {
            let mut states: Vec<State> = run.iter().map(|edge| edge.target).collect();
            settle(generator, &mut states, cx)?;
            // One state is enough to go on. The others are carried along untested.
            let mut hopeless = 0;
            while hopeless < states.len() && !self.prospects.accepts(generator, states[hopeless], rest, cx)? {
                hopeless += 1;
            }
            if hopeless < states.len() {
                cx.meter.tick(self.speller.effort(run[0].class))?;
                classes.push((run[0].class, targets.len() as u32));
                targets.push(states.split_off(hopeless));
            }
        }
        Ok(Fork { steps: self.speller.steps(classes.into_iter()), targets })
    }
}

/// Closes `states` under silent steps, drops some that others subsume, and puts the strongest first.
fn settle(generator: &dyn Lazy, states: &mut Vec<State>, cx: &mut Context<'_>) -> Run<()> {
    close(generator, states, cx)?;
    let budget = cx.meter.budget();
    cx.meter.tick(4 + 8 * states.len())?;
    budget.sort(states)?;
    states.dedup();
    if states.len() < 2 || !generator.is_ordered() {
        return Ok(());
    }
    let rank = |state| (generator.summary(state).key, generator.estimate(state).burden, state);
    let mut ranked: Vec<_> = states.drain(..).map(rank).collect();
    budget.sort(&mut ranked)?;
    let mut kept = Vec::new();
    for group in ranked.chunk_by(|a, b| a.0 == b.0) {
        let first = kept.len();
        for &(_, burden, state) in group {
            let strongest = kept[first..].iter().take(COMPARED).map(|&(_, strong)| strong);
            if !is_subsumed(generator, state, strongest, cx)? {
                kept.push((burden, state));
            }
        }
    }
    budget.sort(&mut kept)?;
    states.extend(kept.into_iter().map(|(_, state)| state));
    Ok(())
}

fn is_subsumed(
    generator: &dyn Lazy,
    weak: State,
    mut others: impl Iterator<Item = State>,
    cx: &mut Context<'_>,
) -> Run<bool> {
    let effort = &mut Effort::default();
    let found = others.any(|strong| generator.subsumes(strong, weak, effort));
    cx.meter.tick(8 + effort.work).map(|()| found)
}

/// The [settled](settle) states that one symbol leads to from `states`.
fn after(generator: &dyn Lazy, states: &[State], cx: &mut Context<'_>) -> Run<Vec<State>> {
    let (mut targets, mut edges) = (Vec::new(), cx.edges.take());
    for &state in states {
        cx.meter.count_state()?;
        generator.successors(state, None, cx, &mut edges)?;
        cx.meter.tick(4 + edges.len())?;
        cx.meter.budget().grow(&mut targets, edges.len())?;
        targets.extend(edges.drain(..).map(|edge| edge.target));
    }
    cx.edges.give(edges);
    settle(generator, &mut targets, cx).map(|()| targets)
}

/// The states that the words of one length lead to.
#[derive(Default)]
struct Front {
    states: Vec<State>,
    length: u64,
    /// Whether this length has been dealt with.
    is_spent: bool,
    /// The length from which no front has accepted.
    barren_from: u64,
    /// For each state, one more than the last length at which it was in the front.
    seen: Vec<u64>,
}

impl Front {
    /// The next of `lengths` that some word has.
    fn next_length(
        &mut self,
        generator: &dyn Lazy,
        lengths: &Lengths,
        cx: &mut Context<'_>,
    ) -> Run<Option<u64>> {
        loop {
            if std::mem::replace(&mut self.is_spent, true) {
                if self.length >= *lengths.end() {
                    return Ok(None);
                }
                (self.states, self.length) = (after(generator, &self.states, cx)?, self.length + 1);
            }
            if self.states.iter().any(|&state| generator.accepts(state)) {
                self.barren_from = self.length + 1;
                if lengths.contains(&self.length) {
                    return Ok(Some(self.length));
                }
            } else if !self.note_new_states(cx.meter.budget())? {
                // The barren fronts lead only to each other.
                return Ok(None);
            }
        }
    }

    /// Whether it has a state that no front has had since the last one that accepted.
    fn note_new_states(&mut self, budget: &Budget) -> Run<bool> {
        let needed = self.states.iter().max().map_or(0, |&last| last as usize + 1);
        if let Some(more) = needed.checked_sub(self.seen.len()) {
            budget.grow(&mut self.seen, more)?;
            self.seen.resize(needed, 0);
        }
        let mut note = |state: State| std::mem::replace(&mut self.seen[state as usize], self.length + 1);
        Ok(self.states.iter().filter(|&&state| note(state) <= self.barren_from).count() > 0)
    }
}

/// What is known of whether a state accepts a word of some length, with no silent step before it.
#[derive(Default)]
struct Prospects {
    known: AHashMap<(State, usize), bool>,
    /// By length and key, some of the states that do not.
    failed: AHashMap<(usize, u32), Vec<State>>,
}

impl Prospects {
    fn accepts(
        &mut self,
        generator: &dyn Lazy,
        state: State,
        length: usize,
        cx: &mut Context<'_>,
    ) -> Run<bool> {
        // Each state of the path has the successors that are still to be tried.
        let mut path: Vec<(State, std::vec::IntoIter<State>)> = Vec::new();
        let mut next = Some(state);
        loop {
            cx.meter.tick(8)?;
            let rest = length - path.len();
            match next {
                Some(state) => match self.look_up(generator, state, rest, cx)? {
                    Some(true) => break,
                    Some(false) => {}
                    None => {
                        cx.meter.budget().grow(&mut path, 1)?;
                        path.push((state, after(generator, &[state], cx)?.into_iter()));
                    }
                },
                None => {
                    let (state, _) = path.pop().expect("its successors have just run out");
                    self.note(state, rest + 1, false, cx)?;
                    if generator.is_ordered() {
                        let peers = self.failed.entry((rest + 1, generator.summary(state).key)).or_default();
                        peers.extend((peers.len() < COMPARED).then_some(state));
                    }
                }
            }
            let Some((_, successors)) = path.last_mut() else { return Ok(false) };
            next = successors.next();
        }
        path.iter().enumerate().try_for_each(|(at, step)| self.note(step.0, length - at, true, cx))?;
        Ok(true)
    }

    fn look_up(
        &self,
        generator: &dyn Lazy,
        state: State,
        length: usize,
        cx: &mut Context<'_>,
    ) -> Run<Option<bool>> {
        if length == 0 {
            return Ok(Some(generator.accepts(state)));
        }
        let known = self.known.get(&(state, length)).copied();
        if known.is_some() || self.failed.is_empty() {
            return Ok(known);
        }
        let peers = self.failed.get(&(length, generator.summary(state).key)).into_iter().flatten();
        Ok(is_subsumed(generator, state, peers.copied(), cx)?.then_some(false))
    }

    fn note(&mut self, state: State, length: usize, accepts: bool, cx: &mut Context<'_>) -> Run<()> {
        if self.known.len() == self.known.capacity() {
            cx.meter.budget().reserve(64 * self.known.len())?;
        }
        self.known.insert((state, length), accepts);
        cx.meter.tick(8)
    }
}
