//! One thread's part in a round: it expands nodes, and keeps the successors that are new.

use super::frontier::{Order, Task};
use super::nodes::{NO_NODE, Node, Step};
use super::payoff::Tally;
use super::space::{Comparison, Space};
use crate::budget::{Budget, Run};
use crate::lazy::{Batch, Context, Effort, Summary};
use crate::nfa::{EPSILON, State};
use crate::sets::{Antichain, Entry, hash_words, mix};

/// What a round reads. Only the nodes grow meanwhile.
#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub(super) space: &'a Space,
    /// `None` while the search does without subsumption.
    pub(super) antichain: Option<&'a Antichain>,
    pub(super) order: Order,
    /// The comparisons after which a query gives up.
    pub(super) reach: u32,
    /// Whether the nodes have outgrown the cache, so that loading them ahead pays.
    pub(super) is_large: bool,
}

pub(super) struct Worker<'a> {
    pub(super) cx: Context<'a>,
    batch: Batch,
    tuple: Vec<State>,
    pub(super) intake: Intake,
}

/// The successors that wait to be looked up together, and what came of the earlier ones.
#[derive(Default)]
pub(super) struct Intake {
    steps: Vec<Step>,
    tuples: Vec<State>,
    guesses: Vec<Node>,
    covered: Covered,
    /// For the frontier.
    pub(super) tasks: Vec<Task>,
    /// For the antichain, now or later.
    pub(super) entries: Vec<Entry>,
    pub(super) unlisted: Vec<Node>,
    pub(super) tally: Tally,
}

/// Some tuples that were found to be subsumed. They have no node, and most are offered again soon.
#[derive(Default)]
struct Covered {
    tuples: Vec<State>,
    slots: usize,
    stored: usize,
}

impl Covered {
    #[inline]
    fn contains(&self, hash: u32, tuple: &[State]) -> bool {
        let slot = |at: usize| &self.tuples[at * tuple.len()..][..tuple.len()];
        self.slots > 0 && slot(hash as usize & (self.slots - 1)).iter().zip(tuple).all(|(a, b)| a == b)
    }

    #[inline]
    fn insert(&mut self, hash: u32, tuple: &[State]) {
        const MOST_WORDS: usize = 1 << 15;
        if self.stored >= self.slots && self.tuples.len() < MOST_WORDS {
            (self.slots, self.stored) = ((4 * self.slots).max(64), 0);
            self.tuples = vec![State::MAX; self.slots * tuple.len()];
        }
        self.stored += 1;
        self.tuples[(hash as usize & (self.slots - 1)) * tuple.len()..][..tuple.len()].copy_from_slice(tuple);
    }
}

/// A node is loaded so many nodes before its turn.
pub(super) const AHEAD: usize = 8;

/// Successors are looked up when so many wait, or when they have cost so much.
const MOST_WAITING: usize = 128;
const MOST_WORK: u64 = 4096;

impl<'a> Worker<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Worker {
            cx: Context::new(budget),
            batch: Batch::default(),
            tuple: Vec::new(),
            intake: Intake::default(),
        }
    }

    /// Keeps the initial tuples.
    pub(super) fn start(&mut self, round: Round<'_>) -> Run<()> {
        round.space.factors.initial(&mut self.batch, &mut self.cx)?;
        let Worker { cx, batch, intake, .. } = self;
        batch.for_each(cx, |class, tuple, cx| intake.offer((NO_NODE, class, 0), tuple, round, cx))?;
        intake.look_up(round, cx)
    }

    /// Expands the nodes of `tasks`. After an error, those that are not done are among its own tasks.
    #[inline]
    pub(super) fn expand(&mut self, tasks: &[Task], round: Round<'_>) -> Run<()> {
        tasks.iter().take(AHEAD).skip(1).for_each(|task| round.space.nodes.prefetch(task.1));
        let (mut done, mut since) = (0, self.cx.meter.total());
        let result = tasks.iter().enumerate().try_for_each(|(at, &task)| {
            tasks.get(at + AHEAD).inspect(|task| round.space.nodes.prefetch(task.1));
            self.step(task, round)?;
            if at + 1 == tasks.len() || self.cx.meter.total() > since + MOST_WORK {
                self.intake.look_up(round, &mut self.cx)?;
                (done, since) = (at + 1, self.cx.meter.total());
            }
            Ok(())
        });
        if result.is_err() {
            self.intake.steps.clear();
            self.intake.tuples.clear();
            self.intake.tasks.extend(&tasks[done..]);
        }
        if round.space.is_staged() {
            let silent = tasks[..done].iter().filter(|task| task.0 % 2 == 0);
            self.intake.tasks.extend(silent.map(|&(priority, node)| (priority + 1, node)));
        }
        result
    }

    #[inline]
    fn step(&mut self, (priority, node): Task, round: Round<'_>) -> Run<()> {
        let (Worker { cx, batch, tuple, intake }, space) = (self, round.space);
        let record = space.nodes.get(node);
        if record.is_evicted() || record.depth() > space.deepest || space.is_solved() {
            return cx.meter.tick(4);
        }
        tuple.clear();
        tuple.extend(record.tuple());
        let (depth, staged) = (record.depth(), space.is_staged());
        if space.factors.has_silent() && (!staged || priority % 2 == 0) {
            space.factors.silent(tuple, cx, |tuple, cx| {
                intake.offer((node, EPSILON, depth), tuple, round, cx).map(drop)
            })?;
        }
        if depth < space.deepest && (!staged || priority % 2 == 1) {
            space.factors.successors(tuple, None, batch, cx)?;
            batch
                .for_each(cx, |class, tuple, cx| intake.offer((node, class, depth + 1), tuple, round, cx))?;
            intake.tally.expanded += 1;
        }
        cx.meter.tick(16)
    }

    /// Evicts the members that those of `entries` subsume.
    pub(super) fn strike(
        &mut self,
        entries: &[Entry],
        space: &Space,
        antichain: &Antichain,
        reach: u32,
    ) -> Run<()> {
        for &Entry { member, ref signature, own_key, .. } in entries {
            let record = space.nodes.get(member);
            if !record.is_evicted() {
                self.tuple.clear();
                self.tuple.extend(record.tuple());
                let mut work = 16;
                let mut comparison =
                    Comparison::new(space, &self.tuple, Some(member), (reach, mix(0, member)));
                antichain.strike(own_key, signature, &mut comparison, &mut work);
                self.cx.meter.tick(comparison.close(work, &mut self.intake.tally))?;
            }
        }
        Ok(())
    }
}

impl Intake {
    /// Returns whether the search goes on.
    #[inline]
    fn offer(
        &mut self,
        (parent, class, depth): (Node, u32, u32),
        tuple: &[State],
        round: Round<'_>,
        cx: &mut Context<'_>,
    ) -> Run<bool> {
        let hash = hash_words(tuple);
        if round.is_large {
            round.space.nodes.prefetch_slot(hash);
        }
        self.steps.push(Step { parent, class, depth, hash });
        self.tuples.extend(tuple.iter().copied());
        if self.steps.len() < MOST_WAITING {
            return Ok(true);
        }
        self.look_up(round, cx).map(|()| !round.space.is_solved())
    }

    /// Keeps the waiting tuples that are neither known nor subsumed.
    fn look_up(
        &mut self,
        Round { space, antichain, order, reach, is_large }: Round<'_>,
        cx: &mut Context<'_>,
    ) -> Run<()> {
        let Intake { steps, tuples, guesses, covered, tasks, entries, unlisted, tally } = self;
        guesses.clear();
        guesses
            .extend(steps.iter().map(|step| if is_large { space.nodes.guess(step.hash) } else { NO_NODE }));
        for ((&step, &guess), tuple) in
            steps.iter().zip(&*guesses).zip(tuples.chunks_exact(space.factors.len()))
        {
            cx.meter.tick(10 + tuple.len())?;
            if space.nodes.contains(step.hash, tuple, guess) || covered.contains(step.hash, tuple) {
                continue;
            }
            let mut effort = Effort::default();
            let hopeless = space.hopeless.as_ref().is_some_and(|hopeless| hopeless(tuple, &mut effort));
            let (mut work, mut filing) = (0, None);
            if let Some(antichain) = antichain.filter(|_| !hopeless) {
                let (summary, mut comparison) = (
                    space.factors.summary(tuple.iter().copied()),
                    Comparison::new(space, tuple, None, (reach, step.hash)),
                );
                let key = antichain.admit(summary.key, &summary.signature, &mut comparison, &mut work);
                (work, filing) = (comparison.close(work, tally), key.map(|key| (key, summary)));
                tally.compared += 1;
            }
            work += effort.work;
            if hopeless || antichain.is_some() && filing.is_none() {
                covered.insert(step.hash, tuple);
                cx.meter.tick(work)?;
                continue;
            }
            if let Some(node) = space.nodes.add(step, tuple, cx.meter.budget())? {
                cx.meter.count_state()?;
                tally.explored += 1;
                if space.factors.accepts(tuple) {
                    space.solve(node);
                    break;
                }
                tasks.push((space.priority(order, step.depth, tuple.iter().copied()), node));
                match filing {
                    Some((key, Summary { key: own_key, signature })) => {
                        entries.push(Entry { signature, key, own_key, member: node })
                    }
                    None if space.factors.is_ordered() => unlisted.push(node),
                    None => {}
                }
            }
            cx.meter.tick(work + 32)?;
        }
        steps.clear();
        tuples.clear();
        Ok(())
    }
}
