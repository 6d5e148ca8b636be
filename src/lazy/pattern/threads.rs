//! Runs of a pattern that owe something to the rest of the word, and sets of such runs.
//!
//! A *thread* is a state of the pattern, a set that has to fail, and sets that each have to
//! succeed. It succeeds if its state reaches an end and the sets do as they must. A *set* succeeds if
//! one of its threads does. Sets nest only as deep as lookaround does, so there are finitely many.

use super::counting::Counting;
use crate::budget::Run;
use crate::lazy::effort::keep_maximal;
use crate::lazy::{Context, Effort, Lazy};
use crate::nfa::State;
use crate::sets::{Interner, MAX_ID};

pub(super) type Thread = u32;
pub(super) type Set = u32;

/// The sets that have failed and succeeded, whatever follows. Neither is stored.
pub(super) const NEVER: Set = MAX_ID;
pub(super) const ALWAYS: Set = MAX_ID - 1;

/// In place of the state of a thread that has reached its end.
pub(super) const DONE: State = State::MAX;

/// What follows from a thread or a set.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// Threads are only compared if their keys are equal.
    pub(super) key: u32,
    /// The trackers that it may still ask, by their numbers modulo 64.
    pub(super) needs: u64,
    /// A guess at the symbols that it must still read.
    pub(super) distance: u32,
}

pub(super) struct Threads {
    pub(super) pattern: Counting,
    /// [`Facts::needs`] for each position.
    needs: Vec<u64>,
    /// A state, the set that has to fail, and ascending those that have to succeed.
    threads: Interner<Facts>,
    /// Threads by key, none of which is known to subsume another.
    sets: Interner<Facts>,
}

impl Threads {
    pub(super) fn new(pattern: Counting, needs: Vec<u64>) -> Self {
        Threads { pattern, needs, threads: Interner::new(), sets: Interner::new() }
    }

    /// Its state, the set that has to fail, and those that have to succeed.
    pub(super) fn parts(&self, thread: Thread) -> (State, Set, &[Set]) {
        let words = self.threads.words(thread);
        (words[0], words[1], &words[2..])
    }

    pub(super) fn of_thread(&self, thread: Thread) -> Facts {
        *self.threads.fact(thread)
    }

    pub(super) fn of_set(&self, set: Set) -> Facts {
        if set >= ALWAYS { Facts::default() } else { *self.sets.fact(set) }
    }

    pub(super) fn members(&self, set: Set) -> &[Thread] {
        if set >= ALWAYS { &[] } else { self.sets.words(set) }
    }

    fn intern(&self, words: &[u32], cx: &mut Context<'_>) -> Run<Thread> {
        cx.meter.tick(16 + 2 * words.len())?;
        self.threads.intern(words, cx.meter.budget(), || {
            let (state, mut facts) =
                (words[0], Facts { key: DONE, needs: self.of_set(words[1]).needs, distance: 0 });
            if state != DONE {
                facts.key = self.pattern.summary(state).key;
                facts.needs |= self.needs[self.pattern.position(state) as usize];
                facts.distance = self.pattern.estimate(state).distance;
            }
            for owed in words[2..].iter().map(|&set| self.of_set(set)) {
                facts.needs |= owed.needs;
                facts.distance = facts.distance.saturating_add(owed.distance);
            }
            Ok(facts)
        })
    }

    /// The thread at `state` that owes nothing.
    pub(super) fn free(&self, state: State, cx: &mut Context<'_>) -> Run<Thread> {
        self.intern(&[state, NEVER], cx)
    }

    /// The thread at `state` that owes what `thread` does.
    pub(super) fn moved(&self, thread: Thread, state: State, cx: &mut Context<'_>) -> Run<Thread> {
        let mut words = cx.words.take();
        words.push(state);
        words.extend_from_slice(&self.threads.words(thread)[1..]);
        self.intern(&words, cx).inspect(|_| cx.words.give(words))
    }

    /// The thread at `state` for which each of `failing` has to fail and each of `succeeding` has to
    /// succeed, unless one of them has done otherwise.
    pub(super) fn owing(
        &self,
        state: State,
        failing: [Set; 2],
        succeeding: impl Iterator<Item = Set>,
        cx: &mut Context<'_>,
    ) -> Run<Option<Thread>> {
        let mut words = cx.words.take();
        words.extend(succeeding.filter(|&set| set != ALWAYS));
        words.sort_unstable();
        words.dedup();
        let mut thread = None;
        if !failing.contains(&ALWAYS) && words.last() != Some(&NEVER) {
            words.splice(..0, [state, self.union(failing, cx)?]);
            thread = Some(self.intern(&words, cx)?);
        }
        cx.words.give(words);
        Ok(thread)
    }

    pub(super) fn union(&self, sets: [Set; 2], cx: &mut Context<'_>) -> Run<Set> {
        match sets {
            [only, NEVER] | [NEVER, only] => Ok(only),
            [ALWAYS, _] | [_, ALWAYS] => Ok(ALWAYS),
            [a, b] => self.set([self.members(a), self.members(b)].concat(), cx),
        }
    }

    /// The set that succeeds if one of `threads` does.
    pub(super) fn set(&self, mut threads: Vec<Thread>, cx: &mut Context<'_>) -> Run<Set> {
        if threads.iter().any(|&thread| self.threads.words(thread) == [DONE, NEVER]) {
            return Ok(ALWAYS);
        }
        let key = |&thread: &Thread| self.threads.fact(thread).key;
        cx.meter.tick(16 + 16 * threads.len())?;
        threads.sort_unstable_by_key(|thread| (key(thread), *thread));
        threads.dedup();
        let (mut kept, mut best) = (cx.words.take(), cx.words.take());
        for group in threads.chunk_by(|a, b| key(a) == key(b)) {
            let subsumes = |strong, weak, effort: &mut Effort| self.subsumes(strong, weak, effort);
            keep_maximal(group.iter().copied(), subsumes, &mut best, &mut cx.meter)?;
            kept.append(&mut best);
        }
        let join = |all: Facts, own: Facts| Facts {
            needs: all.needs | own.needs,
            distance: all.distance.min(own.distance),
            ..all
        };
        let set = match kept.iter().map(|&thread| self.of_thread(thread)).reduce(join) {
            Some(facts) => self.sets.intern(&kept, cx.meter.budget(), || Ok(facts))?,
            None => NEVER,
        };
        cx.words.give(kept);
        cx.words.give(best);
        Ok(set)
    }

    /// True only if `strong` succeeds wherever `weak` does.
    pub(super) fn subsumes(&self, strong: Thread, weak: Thread, effort: &mut Effort) -> bool {
        let ((state, failing, succeeding), (other, more_failing, more)) =
            (self.parts(strong), self.parts(weak));
        let parts =
            self.members(failing).len() + more.iter().map(|&set| self.members(set).len()).sum::<usize>();
        let is_implied = |set: &Set, effort: &mut Effort| {
            more.binary_search(set).is_ok() || more.iter().any(|&own| self.is_within(own, *set, effort))
        };
        effort.work += 4 + more.len();
        strong == weak
            || (state == other || state.max(other) != DONE && self.pattern.subsumes(state, other, effort))
                && effort.bounded(parts, |effort| {
                    self.is_within(failing, more_failing, effort)
                        && succeeding.iter().all(|set| is_implied(set, effort))
                })
    }

    /// True only if `wide` succeeds wherever `narrow` does.
    fn is_within(&self, narrow: Set, wide: Set, effort: &mut Effort) -> bool {
        let (key, all) = (|&thread: &Thread| self.threads.fact(thread).key, self.members(wide));
        narrow == wide
            || self.members(narrow).iter().all(|thread| {
                effort.work += 8;
                let from = all.partition_point(|other| key(other) < key(thread));
                let peers = all[from..].iter().take_while(|other| key(other) == key(thread));
                peers
                    .map_while(|&other| effort.spend().then(|| self.subsumes(other, *thread, effort)))
                    .any(|is| is)
            })
    }

    pub(super) fn memory(&self) -> usize {
        self.pattern.memory() + self.threads.memory() + self.sets.memory() + 8 * self.needs.len()
    }
}
