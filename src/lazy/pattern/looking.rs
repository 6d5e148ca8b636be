//! A pattern with lookahead and lookbehind, which reads in either direction.
//!
//! The pattern and the bodies of its lookarounds lie side by side in one automaton, which has an edge
//! for each *check* of a body. The value of a body at a place in the word is a [set of
//! threads](super::threads), and a thread that passes a check owes that this set succeeds or fails.
//!
//! A body that looks the way the word is read begins at the check. For one that looks the other way,
//! a *tracker* begins it at every place, and its value is the threads that end at the check. A tracker
//! is dropped once no check can ask for it.
//!
//! Checks are taken when the next symbol is known, so most are settled at once. The end of the word
//! counts as one more class, which nothing reads, and which therefore settles every set.

use std::ops::Range;

use super::counting::Counting;
use super::threads::{DONE, NEVER, Set, Thread, Threads};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{Context, Direction, Effort, Estimate, Lazy, Summary, Wanted, each_class};
use crate::nfa::{Edge, State};
use crate::sets::{Interner, Signature, mix};
use crate::util::with_room;

/// The body of a lookaround. Its checks lead only to bodies before it.
#[derive(Clone, Debug)]
pub(crate) struct Lookaround {
    pub(crate) positions: Range<State>,
    pub(crate) behind: bool,
}

struct Body {
    positions: Range<State>,
    /// The threads that begin it.
    start: Set,
    /// The number of its tracker, if it looks against the direction.
    tracker: Option<usize>,
}

/// The class that is read next, and the trackers before it.
#[derive(Clone, Copy)]
struct Step {
    class: Class,
    trackers: u32,
}

/// What has become of some threads in one step.
#[derive(Default)]
struct Advanced {
    /// Those that have read the symbol, and those that had reached their end before it.
    moved: Vec<Thread>,
    ended: Vec<Thread>,
}

pub(crate) struct Looking {
    threads: Threads,
    bodies: Vec<Body>,
    initial: Vec<Thread>,
    real: u32,
    /// The classes after the real ones. Each body has two, of which the second is negated.
    checks: Vec<Class>,
    /// A set for each tracker.
    trackers: Interner<()>,
    /// For a set and a step: what is left of it, and for a tracker's set also its value.
    steps: Interner<[Set; 2]>,
    /// For a step and the trackers that are needed after it, those trackers.
    next_trackers: Interner<u32>,
    /// A thread of the pattern and the trackers, with whether the word may end there.
    states: Interner<bool>,
}

/// For each position of `pattern`, the trackers that a check after it may ask.
fn needs(pattern: &Counting, bodies: &[Body], real: u32, budget: &Budget) -> Run<Vec<u64>> {
    let (nfa, mut meter) = (pattern.nfa(), budget.meter());
    let (reversed, mut needs) = (nfa.reversed(budget)?, vec![0; nfa.state_count()]);
    let own = bodies.last().map_or(0, |last| last.positions.end)..nfa.state_count() as State;
    let mut of_bodies: Vec<u64> = Vec::new();
    for (number, positions) in bodies.iter().map(|body| body.positions.clone()).chain([own]).enumerate() {
        let mut waiting = Vec::from_iter(positions.clone());
        while let Some(position) = waiting.pop() {
            meter.tick(4 + reversed.edges(position).len())?;
            for &Edge { class, target } in reversed.edges(position) {
                let is_check = (real..pattern.class_count()).contains(&class);
                let asked = if is_check { of_bodies[(class - real) as usize / 2] } else { 0 };
                let wider = needs[target as usize] | needs[position as usize] | asked;
                waiting.extend(
                    (std::mem::replace(&mut needs[target as usize], wider) != wider).then_some(target),
                );
            }
        }
        let tracker = bodies.get(number).and_then(|body| body.tracker).map_or(0, bit);
        of_bodies.push(positions.fold(tracker, |all, position| all | needs[position as usize]));
    }
    Ok(needs)
}

fn bit(tracker: usize) -> u64 {
    1 << (tracker % 64)
}

impl Looking {
    /// The positions of `pattern` after those of the `lookarounds` are its own, and its last classes
    /// are their checks.
    pub(crate) fn new(
        pattern: Counting,
        lookarounds: &[Lookaround],
        direction: Direction,
        budget: &Budget,
    ) -> Run<Self> {
        let (classes, mut numbers) = (pattern.class_count(), 0..);
        let real = classes - 2 * lookarounds.len() as u32;
        let body = |Lookaround { positions, behind }: &Lookaround| {
            let tracker = (*behind == (direction == Direction::Forward)).then(|| numbers.next()).flatten();
            Body { positions: positions.clone(), start: NEVER, tracker }
        };
        let mut bodies = Vec::from_iter(lookarounds.iter().map(body));
        let needs = needs(&pattern, &bodies, real, budget)?;
        let (threads, cx, mut states) = (Threads::new(pattern, needs), &mut Context::new(budget), Vec::new());
        threads.pattern.initial(cx, &mut states)?;
        let mut starts = vec![Vec::new(); bodies.len() + 1];
        for state in states {
            let owner = bodies.partition_point(|body| body.positions.end <= threads.pattern.position(state));
            starts[owner].push(threads.free(state, cx)?);
        }
        let initial = starts.pop().unwrap_or_default();
        for (body, start) in bodies.iter_mut().zip(starts) {
            body.start = threads.set(start, cx)?;
        }
        Ok(Looking {
            threads,
            bodies,
            initial,
            real,
            checks: (real..classes).collect(),
            trackers: Interner::new(),
            steps: Interner::new(),
            next_trackers: Interner::new(),
            states: Interner::new(),
        })
    }

    /// What is left of `set` after `step`. With the `start` of a tracker, that begins anew, and the
    /// threads that have ended make a second set.
    fn advance(&self, set: Set, start: Option<Set>, step: Step, cx: &mut Context<'_>) -> Run<[Set; 2]> {
        if set == NEVER {
            return Ok([NEVER; 2]);
        }
        cx.meter.tick(12)?;
        let trackers = if self.threads.of_set(set).needs == 0 { 0 } else { step.trackers };
        let budget = cx.meter.budget();
        let work = || {
            let mut all = Advanced::default();
            self.threads
                .members(set)
                .iter()
                .try_for_each(|&thread| self.follow(thread, step, cx, &mut all))?;
            let Advanced { mut moved, ended } = all;
            Ok(match start {
                Some(start) => {
                    moved.extend_from_slice(self.threads.members(start));
                    [self.threads.set(moved, cx)?, self.threads.set(ended, cx)?]
                }
                None => [self.threads.set([moved, ended].concat(), cx)?, NEVER],
            })
        };
        let known = self.steps.intern(&[set, step.class, trackers], budget, || with_room(work))?;
        Ok(*self.steps.fact(known))
    }

    /// What is left after `step` of the value that `body` has before it.
    fn value(&self, body: &Body, step: Step, cx: &mut Context<'_>) -> Run<Set> {
        Ok(match body.tracker {
            Some(number) => {
                self.advance(self.trackers.words(step.trackers)[number], Some(body.start), step, cx)?[1]
            }
            None => self.advance(body.start, None, step, cx)?[0],
        })
    }

    /// Takes `thread` through `step`, by way of every check that it can pass.
    fn follow(&self, thread: Thread, step: Step, cx: &mut Context<'_>, out: &mut Advanced) -> Run<()> {
        let (threads, pattern) = (&self.threads, &self.threads.pattern);
        let ((state, failing, succeeding), mut waiting) = (threads.parts(thread), cx.words.take());
        for &set in succeeding {
            waiting.push(self.advance(set, None, step, cx)?[0]);
        }
        let failing = [self.advance(failing, None, step, cx)?[0], NEVER];
        let first = threads.owing(state, failing, waiting.drain(..), cx)?;
        waiting.extend(first);
        let (mut seen, mut edges, mut targets) =
            (cx.marks.pop().unwrap_or_default(), cx.edges.take(), cx.words.take());
        let mut next = 0;
        while let Some(&thread) = waiting.get(next) {
            next += 1;
            let (state, failing, succeeding) = threads.parts(thread);
            seen.grow(thread as usize + 1);
            if seen.put(thread as usize) {
                continue;
            }
            if state == DONE || pattern.accepts(state) {
                out.ended.push(threads.moved(thread, DONE, cx)?);
            }
            if state == DONE {
                continue;
            }
            if step.class < self.real {
                pattern.successors(state, Some(&[step.class]), cx, &mut edges)?;
            }
            pattern.successors(state, Some(&self.checks), cx, &mut edges)?;
            if pattern.has_silent() {
                pattern.silent(state, cx, &mut targets)?;
            }
            for target in targets.drain(..) {
                waiting.push(threads.moved(thread, target, cx)?);
            }
            for Edge { class, target } in edges.drain(..) {
                let Some(check) = class.checked_sub(self.real) else {
                    out.moved.push(threads.moved(thread, target, cx)?);
                    continue;
                };
                let (value, negated) =
                    (self.value(&self.bodies[check as usize / 2], step, cx)?, check % 2 == 1);
                let succeeding = succeeding.iter().copied().chain((!negated).then_some(value));
                waiting.extend(threads.owing(
                    target,
                    [failing, if negated { value } else { NEVER }],
                    succeeding,
                    cx,
                )?);
            }
        }
        waiting.iter().for_each(|&thread| seen.remove(thread as usize));
        cx.marks.push(seen);
        cx.edges.give(edges);
        cx.words.give(targets);
        cx.words.give(waiting);
        Ok(())
    }

    /// The trackers that `needs` names, each with the set that `set_of` gives for its body.
    fn trackers_for(
        &self,
        needs: u64,
        cx: &mut Context<'_>,
        mut set_of: impl FnMut(&Body, usize, &mut Context<'_>) -> Run<Set>,
    ) -> Run<u32> {
        let mut sets = Vec::new();
        for (body, number) in self.bodies.iter().filter_map(|body| Some((body, body.tracker?))) {
            sets.push(if needs & bit(number) == 0 { NEVER } else { set_of(body, number, cx)? });
        }
        cx.meter.tick(16 + 2 * self.bodies.len())?;
        self.trackers.intern(&sets, cx.meter.budget(), || Ok(()))
    }

    fn intern(&self, thread: Thread, trackers: u32, cx: &mut Context<'_>) -> Run<State> {
        cx.meter.tick(24)?;
        self.states.intern(&[thread, trackers], cx.meter.budget(), || {
            let mut at_end = Advanced::default();
            self.follow(thread, Step { class: self.real, trackers }, cx, &mut at_end)?;
            Ok(!at_end.ended.is_empty())
        })
    }

    /// The ascending real classes that the pattern can read from `state`, if it passes every check.
    fn readable(&self, state: State, cx: &mut Context<'_>) -> Run<Vec<Class>> {
        let (pattern, mut seen) = (&self.threads.pattern, ahash::AHashSet::new());
        let (mut classes, mut edges, mut waiting) = (Vec::new(), Vec::new(), vec![state]);
        while let Some(state) = waiting.pop() {
            if seen.insert(state) {
                pattern.successors(state, None, cx, &mut edges)?;
                pattern.silent(state, cx, &mut waiting)?;
            }
            for Edge { class, target } in edges.drain(..) {
                if class < self.real { classes.push(class) } else { waiting.push(target) }
            }
        }
        cx.meter.budget().sort(&mut classes)?;
        classes.dedup();
        Ok(classes)
    }

    fn thread(&self, state: State) -> Thread {
        self.states.words(state)[0]
    }
}

impl Lazy for Looking {
    fn class_count(&self) -> u32 {
        self.real
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        for &thread in &self.initial {
            let trackers =
                self.trackers_for(self.threads.of_thread(thread).needs, cx, |body, _, _| Ok(body.start))?;
            out.push(self.intern(thread, trackers, cx)?);
        }
        Ok(())
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let (thread, trackers, mut all) =
            (self.thread(from), self.states.words(from)[1], Advanced::default());
        let is_few = on.is_some_and(|classes| classes.len() <= 2);
        let readable = (!is_few).then(|| self.readable(self.threads.parts(thread).0, cx)).transpose()?;
        let is_readable =
            |class: &Class| readable.as_ref().is_none_or(|own| own.binary_search(class).is_ok());
        for class in each_class(on, self.real).filter(is_readable) {
            let step = Step { class, trackers };
            self.follow(thread, step, cx, &mut all)?;
            all.ended.clear();
            all.moved.sort_unstable();
            all.moved.dedup();
            for thread in all.moved.drain(..) {
                let needs = self.threads.of_thread(thread).needs;
                let key = [trackers, class, needs as u32, (needs >> 32) as u32];
                let next = self.next_trackers.intern(&key, cx.meter.budget(), || {
                    self.trackers_for(needs, cx, |body, number, cx| {
                        Ok(self.advance(self.trackers.words(trackers)[number], Some(body.start), step, cx)?
                            [0])
                    })
                })?;
                out.push(Edge { class, target: self.intern(thread, *self.next_trackers.fact(next), cx)? });
            }
        }
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        *self.states.fact(state)
    }

    fn is_universal(&self, state: State) -> bool {
        let pattern = &self.threads.pattern;
        matches!(self.threads.parts(self.thread(state)), (own, NEVER, [])
            if pattern.nfa().accepts_all(pattern.position(own), self.real))
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        let (strong, weak) = (self.states.words(strong), self.states.words(weak));
        strong[1] == weak[1] && self.threads.subsumes(strong[0], weak[0], effort)
    }

    /// The counts have half of the bits. In the other half, each thread that has to fail sets one, and
    /// so does the body of each set that has to succeed.
    fn summary(&self, state: State) -> Summary {
        let (threads, thread) = (&self.threads, self.thread(state));
        let (own, failing, succeeding) = threads.parts(thread);
        let mut signature = threads.pattern.summary(own).signature & Signature([0, 0, u64::MAX, u64::MAX]);
        for &member in threads.members(failing) {
            signature.set(mix(0, threads.of_thread(member).key) as usize % 64);
        }
        let firsts = succeeding.iter().map(|&set| threads.parts(threads.members(set)[0]).0);
        for position in firsts.filter(|&first| first != DONE).map(|first| threads.pattern.position(first)) {
            signature.set(64 + self.bodies.partition_point(|body| body.positions.end <= position) % 64);
        }
        Summary { key: mix(threads.of_thread(thread).key, self.states.words(state)[1]), signature }
    }

    fn estimate(&self, state: State) -> Estimate {
        let (thread, threads) = (self.thread(state), &self.threads);
        let (_, failing, succeeding) = threads.parts(thread);
        let distance = if self.accepts(state) { 0 } else { threads.of_thread(thread).distance.max(1) };
        Estimate { distance, chances: 1, burden: (threads.members(failing).len() + succeeding.len()) as u32 }
    }

    fn memory(&self) -> usize {
        let memos = self.steps.memory() + self.next_trackers.memory();
        self.threads.memory() + self.trackers.memory() + self.states.memory() + memos
    }
}
