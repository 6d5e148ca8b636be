//! Equivalence by bisimulation up to congruence (Bonchi and Pous, "Checking NFA Equivalence with
//! Bisimulations up to Congruence").
//!
//! Pairs of sets are assumed to accept the same words until one disagrees on the empty word.
//! Unions of equivalent sets are equivalent, so a pair that follows from the other pairs in this
//! way needs no check. That can spare exponentially many pairs that two antichains must visit.

use fixedbitset::FixedBitSet;

use crate::alphabet::Class;
use crate::budget::{Budget, Meter, Run};
use crate::lazy::{Context, Lazy, Subsets};
use crate::nfa::{State, of_class};

/// A set of the powerset, or `None` for the empty one.
type Set = Option<State>;

struct Pair {
    sets: [Set; 2],
    /// The pair and class that led here, except for the first pair.
    origin: Option<(u32, Class)>,
    /// Whether it follows from the others, and so implies nothing more.
    skipped: bool,
}

/// One side of a pair, as the rule that a set which holds it may add the other side.
type Rule = u32;

/// A resumable check that two sets of states of one automaton accept the same words.
pub(crate) struct Congruence {
    subsets: Subsets,
    /// In breadth-first order. Those before `next` are done.
    pairs: Vec<Pair>,
    next: usize,
    /// Each rule waits at one of the states that it needs, and at the last entry if it needs none.
    waiting: Vec<Vec<Rule>>,
    closure: FixedBitSet,
    members: Vec<State>,
}

impl Congruence {
    /// `subsets` has the language of an automaton with `states` states.
    pub(crate) fn new(subsets: Subsets, states: usize, sides: [Vec<State>; 2], budget: &Budget) -> Run<Self> {
        budget.reserve(states * size_of::<Vec<Rule>>())?;
        let mut cx = Context::new(budget);
        let [left, right] = sides.map(|states| subsets.of_states(states, &mut cx));
        let (waiting, closure) = (vec![Vec::new(); states + 1], FixedBitSet::with_capacity(states));
        let mut check =
            Congruence { subsets, pairs: Vec::new(), next: 0, waiting, closure, members: Vec::new() };
        check.assume([left?, right?], None, &mut cx.meter)?;
        Ok(check)
    }

    pub(crate) fn pair_count(&self) -> usize {
        self.pairs.len()
    }

    /// Goes on until it knows that the sides are equivalent, or has a word and the side that
    /// accepts it. After [`Stop::Quota`](crate::budget::Stop::Quota) it can be called again.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Run<Option<(Vec<Class>, usize)>> {
        let mut cx = Context::new(budget);
        let mut edges = [Vec::new(), Vec::new()];
        while let Some(&Pair { sets, .. }) = self.pairs.get(self.next) {
            let accepts = sets.map(|set| set.is_some_and(|set| self.subsets.accepts(set)));
            if accepts[0] != accepts[1] {
                let steps = std::iter::successors(self.pairs[self.next].origin, |step| {
                    self.pairs[step.0 as usize].origin
                });
                let mut word: Vec<Class> = steps.map(|step| step.1).collect();
                word.reverse();
                return Ok(Some((word, usize::from(accepts[1]))));
            }
            if self.implies(sets[0], sets[1], &mut cx.meter)?
                && self.implies(sets[1], sets[0], &mut cx.meter)?
            {
                self.pairs[self.next].skipped = true;
                self.next += 1;
                continue;
            }
            for (set, edges) in sets.iter().zip(&mut edges) {
                edges.clear();
                set.map_or(Ok(()), |set| self.subsets.successors(set, None, &mut cx, edges))?;
            }
            let mut classes: Vec<Class> = edges.iter().flatten().map(|edge| edge.class).collect();
            cx.meter.tick(32 * classes.len())?;
            classes.sort_unstable();
            classes.dedup();
            for class in classes {
                let targets =
                    edges.each_ref().map(|edges| of_class(edges, class).first().map(|edge| edge.target));
                self.assume(targets, Some((self.next as u32, class)), &mut cx.meter)?;
            }
            self.next += 1;
        }
        Ok(None)
    }

    fn assume(&mut self, sets: [Set; 2], origin: Option<(u32, Class)>, meter: &mut Meter<'_>) -> Run<()> {
        if sets[0] != sets[1] {
            meter.count_state()?;
            meter.budget().grow(&mut self.pairs, 1)?;
            for (side, set) in (0..).zip(sets) {
                let first = set.and_then(|set| self.subsets.find_member(set, |_| true));
                let place = first.map_or(self.closure.len(), |state| state as usize);
                self.waiting[place].push(2 * self.pairs.len() as Rule + side);
            }
            self.pairs.push(Pair { sets, origin, skipped: false });
        }
        Ok(())
    }

    /// Whether the rules of all pairs but the next let `from` grow until it holds `goal`.
    fn implies(&mut self, from: Set, goal: Set, meter: &mut Meter<'_>) -> Run<bool> {
        let Congruence { subsets, pairs, next, waiting, closure, members } = self;
        members.drain(..).for_each(|state| closure.remove(state as usize));
        let add = |set: Set, closure: &mut FixedBitSet, members: &mut Vec<State>| {
            set.map_or(0, |set| {
                subsets.for_each_member(set, |state| {
                    members.extend((!closure.put(state as usize)).then_some(state))
                })
            })
        };
        let lacking = |set: Set, closure: &FixedBitSet| {
            subsets.find_member(set?, |state| !closure.contains(state as usize))
        };
        let mut work = add(from, closure, members);
        // The first round is that of the rules that need nothing.
        let (mut place, mut done, mut missing) = (closure.len(), 0, lacking(goal, closure));
        while let Some(state) = missing {
            let mut at = 0;
            while let Some(&rule) = waiting[place].get(at) {
                let (number, side) = (rule as usize / 2, rule as usize % 2);
                let pair = &pairs[number];
                meter.tick(16 + std::mem::take(&mut work))?;
                if pair.skipped {
                    waiting[place].swap_remove(at);
                } else if let Some(needed) = lacking(pair.sets[side], closure) {
                    waiting[place].swap_remove(at);
                    waiting[needed as usize].push(rule);
                } else {
                    at += 1;
                    if number != *next {
                        work += 2 * add(pair.sets[1 - side], closure, members);
                    }
                }
            }
            if closure.contains(state as usize) {
                missing = lacking(goal, closure);
            }
            let Some(&member) = members.get(done) else { break };
            (place, done) = (member as usize, done + 1);
            work += 1;
        }
        meter.tick(work)?;
        Ok(missing.is_none())
    }
}
