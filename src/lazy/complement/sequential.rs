//! The sequential complement, expanded on demand.
//!
//! The automaton is a front and a rear, and no edge leads back. A state is a set of the front's
//! states, with one *instance* of the rear's complement for each run that has crossed over
//! (Holík, Lengál, Major, Štěpková and Strejček, "On Complementation of Nondeterministic Finite
//! Automata without Full Determinization", appendix C).
//!
//! The invariant: a state accepts the words that the whole automaton accepts from no member of its
//! set, and that each of its instances accepts.
//!
//! Two things follow from it. Nesting the construction over several front components only groups
//! the same members and instances, so one set serves them all, and nothing here recurses. And if
//! no two states of the rear's complement share a word, as in any reverse complement, a state with
//! two instances accepts nothing. Such states are never made.
//!
//! # Subsumption
//!
//! Each member and each instance is one more condition on the word. So a state subsumes another
//! if its set is within the other's set and its instances are among the other's instances.

use std::sync::Arc;

use super::ports::{ExitTable, Port, PortNfa, Ported};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{Context, Effort, Estimate, Lazy, Polarity, Stored, Subsets, Summary, Wanted};
use crate::nfa::{Edge, State};
use crate::sets::{Interner, mix};

/// The part of an automaton that is determinised, and how it leads into the rear.
pub(crate) struct Front {
    pub(crate) ports: PortNfa,
    /// For each exit, in ascending order: the class on which it crosses, and the rear's entry.
    pub(crate) transfers: Vec<(Class, Port)>,
    /// The rear's entry that holds its initial states, if it has any.
    pub(crate) start_in_rear: Option<Port>,
    /// For each entry, the rear's entry that is part of it, if any.
    pub(crate) entries_in_rear: Vec<Option<Port>>,
}

/// An entry of the whole: states of the front, and an entry of the rear.
type Entry = (Vec<State>, Option<Port>);

pub(crate) struct Sequential {
    sets: Subsets,
    exits: ExitTable,
    transfers: Vec<(Class, Port)>,
    start: Option<Entry>,
    entries: Vec<Entry>,
    rear: Arc<dyn Ported>,
    /// The states of each entry of the rear, in ascending order.
    rear_entries: Vec<Vec<State>>,
    /// Each state is its set, then its instances in ascending order.
    states: Interner<()>,
}

impl Sequential {
    /// `rear` is a complement of the rear, which may itself be expanded on demand.
    pub(crate) fn new(front: Front, rear: Arc<dyn Ported>, budget: &Budget) -> Run<Self> {
        let Front { ports, transfers, start_in_rear, entries_in_rear } = front;
        debug_assert!(transfers.is_sorted());
        let exits = ExitTable::of(&ports, budget)?;
        let start = ports.starts.then(|| (ports.nfa.initial().to_vec(), start_in_rear));
        let source = Arc::new(Stored::of(Arc::new(ports.nfa), budget)?);
        let (mut cx, mut rear_entries) =
            (Context::new(budget), vec![Vec::new(); rear.port_counts().0 as usize]);
        for (port, states) in (0..).zip(&mut rear_entries) {
            rear.entry(port, &mut cx, states)?;
            budget.sort(states)?;
        }
        Ok(Sequential {
            rear_entries,
            sets: Subsets::new(source, Polarity::Complement, budget),
            exits,
            transfers,
            start,
            entries: ports.entries.into_iter().zip(entries_in_rear).collect(),
            rear,
            states: Interner::new(),
        })
    }

    fn split(&self, state: State) -> (State, &[State]) {
        let words = self.states.words(state);
        (words[0], &words[1..])
    }

    fn enter(&self, (states, port): &Entry, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        let Some(set) = self.sets.of_states(states.clone(), cx)? else {
            return Ok(());
        };
        let choices = port.map(|port| &self.rear_entries[port as usize][..]);
        self.combine(set, choices.into_iter(), cx, |state| out.push(state))
    }

    /// Visits the states with `set` and one instance out of each of the ascending `choices`.
    fn combine<'a>(
        &self,
        set: State,
        choices: impl Iterator<Item = &'a [State]> + Clone,
        cx: &mut Context<'_>,
        mut visit: impl FnMut(State),
    ) -> Run<()> {
        // An instance that accepts everything is no condition, and beats the other choices.
        let choices = choices.filter(|states| !matches!(states, [only] if self.rear.is_universal(*only)));
        let Some(fewest) = choices.clone().min_by_key(|states| states.len()) else {
            visit(self.states.intern(&[set], cx.meter.budget(), || Ok(()))?);
            return cx.meter.tick(16);
        };
        if self.rear.is_exclusive() || fewest.is_empty() {
            let work = 16 + 4 * choices.clone().count();
            for &instance in fewest {
                cx.meter.tick(work)?;
                if choices.clone().all(|states| states.binary_search(&instance).is_ok()) {
                    visit(self.states.intern(&[set, instance], cx.meter.budget(), || Ok(()))?);
                }
            }
            return Ok(());
        }
        for mut words in selections(choices.collect(), cx)? {
            cx.meter.tick(16 + words.len())?;
            words.insert(0, set);
            visit(self.states.intern(&words, cx.meter.budget(), || Ok(()))?);
        }
        Ok(())
    }
}

/// Sorted sets with a state out of each of the `choices`. Every such set contains one of them.
fn selections(mut choices: Vec<&[State]>, cx: &mut Context<'_>) -> Run<Vec<Vec<State>>> {
    choices.sort_unstable_by_key(|states| states.len());
    let mut sets = vec![Vec::new()];
    for states in choices {
        let mut longer = Vec::new();
        for set in sets {
            cx.meter.tick(8 + 4 * set.len())?;
            if set.iter().any(|state| states.binary_search(state).is_ok()) {
                longer.push(set);
                continue;
            }
            cx.meter.tick(states.len() * (32 + set.len()))?;
            cx.meter.budget().grow(&mut longer, states.len())?;
            longer.extend(states.iter().map(|state| {
                let (below, above) = set.split_at(set.partition_point(|other| other < state));
                [below, &[*state], above].concat()
            }));
        }
        sets = longer;
    }
    Ok(sets)
}

impl Lazy for Sequential {
    fn class_count(&self) -> u32 {
        self.sets.class_count()
    }

    fn initial(&self, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.start.as_ref().map_or(Ok(()), |start| self.enter(start, cx, out))
    }

    fn successors(&self, from: State, on: Wanted<'_>, cx: &mut Context<'_>, out: &mut Vec<Edge>) -> Run<()> {
        let (set, instances) = self.split(from);
        let (mut steps, mut edges, mut exits) = (cx.edges.take(), cx.edges.take(), cx.words.take());
        // The instances' successors on one class, and where those of each instance begin.
        let (mut moves, mut starts) = (cx.words.take(), cx.words.take());
        self.sets.successors(set, on, cx, &mut steps)?;
        self.exits.of_set((&self.sets, set), cx, &mut exits)?;
        let class_of = |exit: &Port| self.transfers[*exit as usize].0;
        for &Edge { class, target: set } in &steps {
            moves.clear();
            starts.clear();
            for &instance in instances {
                starts.push(moves.len() as u32);
                self.rear.successors(instance, Some(&[class]), cx, &mut edges)?;
                moves.extend(edges.drain(..).map(|edge| edge.target));
            }
            starts.push(moves.len() as u32);
            cx.meter.tick(4 * starts.len() + moves.len())?;
            let running = starts.windows(2).map(|range| &moves[range[0] as usize..range[1] as usize]);
            let crossing = exits[exits.partition_point(|exit| class_of(exit) < class)..]
                .iter()
                .take_while(|exit| class_of(exit) == class)
                .map(|&exit| &self.rear_entries[self.transfers[exit as usize].1 as usize][..]);
            self.combine(set, running.chain(crossing), cx, |target| out.push(Edge { class, target }))?;
        }
        cx.edges.give(steps);
        cx.edges.give(edges);
        [exits, moves, starts].into_iter().for_each(|words| cx.words.give(words));
        Ok(())
    }

    fn accepts(&self, state: State) -> bool {
        let (set, instances) = self.split(state);
        self.sets.accepts(set) && instances.iter().all(|&instance| self.rear.accepts(instance))
    }

    fn is_universal(&self, state: State) -> bool {
        matches!(self.split(state), (set, []) if self.sets.is_universal(set))
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn subsumes(&self, strong: State, weak: State, effort: &mut Effort) -> bool {
        let ((small, few), (large, many)) = (self.split(strong), self.split(weak));
        effort.work += 2 * few.len();
        few.iter().all(|instance| many.binary_search(instance).is_ok())
            && self.sets.subsumes(small, large, effort)
    }

    fn summary(&self, state: State) -> Summary {
        let (set, instances) = self.split(state);
        let mut summary = self.sets.summary(set);
        for &instance in instances {
            if self.rear.is_exclusive() {
                summary.key = mix(1, instance);
            } else {
                summary.signature.set(mix(0, instance) as usize);
            }
        }
        summary
    }

    fn estimate(&self, state: State) -> Estimate {
        let (set, instances) = self.split(state);
        let front = self.sets.estimate(set);
        let distances = instances.iter().map(|&instance| self.rear.estimate(instance).distance);
        Estimate {
            distance: distances.fold(front.distance, u32::max),
            chances: 0,
            burden: front.burden + instances.len() as u32,
        }
    }

    fn memory(&self) -> usize {
        self.sets.memory() + self.states.memory() + self.rear.memory()
    }
}

impl Ported for Sequential {
    fn port_counts(&self) -> (u32, u32) {
        (self.entries.len() as u32, 0)
    }

    fn entry(&self, port: Port, cx: &mut Context<'_>, out: &mut Vec<State>) -> Run<()> {
        self.enter(&self.entries[port as usize], cx, out)
    }

    fn exits(&self, _: State, _: &mut Context<'_>, _: &mut Vec<Port>) -> Run<()> {
        Ok(())
    }
}
