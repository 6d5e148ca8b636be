//! Runs many words through one rule: its lazy powerset, behind a flat table of the steps taken.

use super::subject::Subject;
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{AnyLazy, Context};
use crate::nfa::State;

/// The entries of the table that are no state. The last two settle a word whatever follows.
const UNKNOWN: State = State::MAX;
const REJECTED: State = State::MAX - 1;
const ACCEPTED: State = State::MAX - 2;

pub(super) struct Matcher<'a> {
    subject: &'a Subject,
    sets: AnyLazy,
    classes: usize,
    start: State,
    /// By set, then by class.
    table: Vec<State>,
    cx: Context<'a>,
}

impl<'a> Matcher<'a> {
    /// `budget` must have a quota, however large, by which work is counted.
    pub(super) fn new(subject: &'a Subject, budget: &'a Budget) -> Run<Self> {
        let sets = subject.powerset(budget);
        let (classes, cx) = (sets.class_count() as usize, Context::new(budget));
        let mut matcher = Matcher { subject, sets, classes, start: REJECTED, table: Vec::new(), cx };
        let mut initial = Vec::new();
        matcher.sets.initial(&mut matcher.cx, &mut initial)?;
        matcher.start = matcher.entry(initial.first().copied())?;
        Ok(matcher)
    }

    /// The entry for a set, which gets its row.
    fn entry(&mut self, set: Option<State>) -> Run<State> {
        match set {
            None => Ok(REJECTED),
            Some(set) if self.sets.is_universal(set) => Ok(ACCEPTED),
            Some(set) => {
                let missing = ((set as usize + 1) * self.classes).saturating_sub(self.table.len());
                self.cx.meter.budget().grow(&mut self.table, missing)?;
                self.table.resize(self.table.len() + missing, UNKNOWN);
                Ok(set)
            }
        }
    }

    /// Whether the rule matches the `parts` of a word put together, or `None` if that costs so
    /// much that it is better left to a search.
    pub(super) fn matches(&mut self, parts: &[&[u8]]) -> Run<Option<bool>> {
        if parts.iter().map(|part| part.len()).sum::<usize>() < self.subject.shortest {
            return self.cx.meter.tick(1).map(|()| Some(false));
        }
        let bytes = parts.iter().flat_map(|part| part.iter().map(|&byte| u32::from(byte)));
        let characters = parts.iter().flat_map(|part| part.utf8_chunks().flat_map(|run| run.valid().chars()));
        self.cx.meter.tick(parts.iter().map(|part| 1 + part.len() / 4).sum())?;
        if self.subject.is_over_bytes { self.run(bytes) } else { self.run(characters.map(u32::from)) }
    }

    fn run(&mut self, codes: impl Iterator<Item = u32>) -> Run<Option<bool>> {
        let budget = self.cx.meter.budget();
        let (work, memory) = budget.thresholds.pick((2 << 20, 32 << 20), (200, 0));
        let (mut set, mut allowed) = (self.start, None);
        for code in codes {
            if set >= ACCEPTED {
                break;
            }
            let class = self.subject.class_of(code);
            set = match self.table[set as usize * self.classes + class as usize] {
                UNKNOWN if self.cx.meter.spent() > *allowed.get_or_insert(self.cx.meter.spent() + work) => {
                    UNKNOWN
                }
                UNKNOWN => self.step(set, class)?,
                known => known,
            };
        }
        let verdict =
            (set != UNKNOWN).then(|| set == ACCEPTED || (set != REJECTED && self.sets.accepts(set)));
        if allowed.is_some() && self.sets.memory() > memory {
            *self = Self::new(self.subject, budget)?;
        }
        Ok(verdict)
    }

    #[cold]
    fn step(&mut self, set: State, class: Class) -> Run<State> {
        let mut edges = self.cx.edges.take();
        self.sets.successors(set, Some(&[class]), &mut self.cx, &mut edges)?;
        let next = self.entry(edges.first().map(|edge| edge.target))?;
        self.cx.edges.give(edges);
        self.table[set as usize * self.classes + class as usize] = next;
        Ok(next)
    }
}
