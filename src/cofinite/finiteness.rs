//! Whether a generator accepts finitely many words; of a complement, whether a language is cofinite.
//!
//! A language is infinite exactly if a state that is reachable and live lies on a cycle (Lemma 3
//! of the paper). One depth-first walk decides it, and stops at the first such state. It marks
//! the targets of back edges, and it marks its whole path as live whenever it sees acceptance. The
//! first state that it enters in a component gets both marks if the component deserves them,
//! because the walk sees all edges of the component while that state is on its path.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::complement::of_generator;
use crate::lazy::{AnyLazy, Context, Lazy, Operator, Regular, Stored};
use crate::nfa::{Edge, State};

/// Infinitely many words: the prefix, the cycle any number of times, and the suffix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pump {
    pub(crate) prefix: Vec<Class>,
    /// Never empty.
    pub(crate) cycle: Vec<Class>,
    pub(crate) suffix: Vec<Class>,
}

impl Pump {
    /// The same words from right to left.
    pub(crate) fn mirrored(self) -> Pump {
        let mirror = |word: Vec<Class>| word.into_iter().rev().collect();
        Pump { prefix: mirror(self.suffix), cycle: mirror(self.cycle), suffix: mirror(self.prefix) }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Unseen,
    OnPath,
    Finished,
}

/// What the walk knows of a state. An edge that points backward has its source as the target.
#[derive(Clone, Copy, Default)]
struct Mark {
    stage: Stage,
    live: bool,
    /// Backward along the edge by which the walk came here.
    parent: Option<Edge>,
    /// Backward along an edge that closes a cycle here.
    closing: Option<Edge>,
    /// For a live state that does not accept, an edge on the way to one that does.
    onward: Edge,
}

/// A walk that can be paused, over a generator without silent steps.
pub(crate) struct Walk<'a> {
    generator: &'a dyn Lazy,
    cx: Context<'a>,
    marks: Vec<Mark>,
    /// The states of the path, each with where its edges begin among the pending ones.
    path: Vec<(State, usize)>,
    pending: Vec<Edge>,
}

/// The words that have no prefix in the language of `generator`. That language followed by a
/// cofinite one lacks them all, and is cofinite if they are finitely many (Lemma 13).
pub(crate) fn without_prefix(generator: AnyLazy, budget: &Budget) -> Run<AnyLazy> {
    let classes = generator.class_count();
    let anything = Arc::new(Stored::one_state(classes, true, budget)?);
    Ok(of_generator(
        Arc::new(Regular::new(Operator::Concatenation, vec![generator, anything], classes)),
        budget,
    ))
}

impl<'a> Walk<'a> {
    pub(crate) fn start(generator: &'a dyn Lazy, budget: &'a Budget) -> Run<Self> {
        let (mut cx, mut initial) = (Context::new(budget), Vec::new());
        generator.initial(&mut cx, &mut initial)?;
        let pending = initial.iter().rev().map(|&target| Edge { class: 0, target }).collect();
        Ok(Walk { generator, cx, marks: Vec::new(), path: Vec::new(), pending })
    }

    fn mark(&mut self, state: State) -> Run<&mut Mark> {
        if let Some(more) = (state as usize + 1).checked_sub(self.marks.len()) {
            self.cx.meter.budget().grow(&mut self.marks, more)?;
            self.marks.resize(state as usize + 1, Mark::default());
        }
        Ok(&mut self.marks[state as usize])
    }

    /// Goes on until `work` has been spent in all, as the budget's quota counts it. If the walk ends
    /// by then, it gives words that are accepted without end, or `None` for a finite language.
    pub(crate) fn advance(&mut self, work: u64) -> Run<Option<Option<Pump>>> {
        while self.cx.meter.spent() < work {
            self.cx.meter.tick(2)?;
            if let Some((state, _)) = self.path.pop_if(|(_, first)| *first == self.pending.len()) {
                self.marks[state as usize].stage = Stage::Finished;
                continue;
            }
            let Some(edge) = self.pending.pop() else { return Ok(Some(None)) };
            let found = match *self.mark(edge.target)? {
                Mark { stage: Stage::Unseen, .. } => self.enter(edge)?,
                Mark { live: true, .. } => self.enliven(edge)?,
                _ => None,
            };
            if let Some(state) = found {
                return Ok(Some(Some(self.pump_at(state)?)));
            }
        }
        Ok(None)
    }

    /// Puts the target of `edge` on the path, and looks at its back edges at once. Like
    /// [`enliven`](Self::enliven), it gives a state that is now known to be live and on a cycle.
    fn enter(&mut self, edge: Edge) -> Run<Option<State>> {
        let (state, first, generator) = (edge.target, self.pending.len(), self.generator);
        self.cx.meter.count_state()?;
        let mark = &mut self.marks[state as usize];
        mark.stage = Stage::OnPath;
        mark.parent = self.path.last().map(|&(target, _)| Edge { target, ..edge });
        mark.live = generator.accepts(state);
        if generator.is_universal(state) && generator.class_count() > 0 {
            mark.closing = Some(Edge { class: 0, target: state });
            return Ok(Some(state));
        }
        if mark.live
            && let Some(found) = self.enliven(edge)?
        {
            return Ok(Some(found));
        }
        let budget = self.cx.meter.budget();
        budget.grow(&mut self.path, 1)?;
        budget.grow(&mut self.pending, 1)?;
        self.path.push((state, first));
        generator.successors(state, None, &mut self.cx, &mut self.pending)?;
        self.cx.meter.tick(4 * (self.pending.len() - first))?;
        for at in first..self.pending.len() {
            let Edge { class, target } = self.pending[at];
            let mark = self.mark(target)?;
            if mark.stage == Stage::OnPath {
                mark.closing.get_or_insert(Edge { class, target: state });
                if mark.live {
                    return Ok(Some(target));
                }
            }
        }
        // The most promising edge goes last, and so is taken first.
        let remoteness = |target| (!generator.is_universal(target), generator.estimate(target).distance);
        self.pending[first..].sort_by_cached_key(|edge| Reverse((remoteness(edge.target), edge.class)));
        Ok(None)
    }

    /// Marks the path as live, since `edge` leads from its end to a live state.
    fn enliven(&mut self, mut edge: Edge) -> Run<Option<State>> {
        for &(state, _) in self.path.iter().rev() {
            self.cx.meter.tick(2)?;
            let mark = &mut self.marks[state as usize];
            if mark.live {
                break;
            }
            (mark.live, mark.onward) = (true, edge);
            if mark.closing.is_some() {
                return Ok(Some(state));
            }
            edge = Edge { class: mark.parent.map_or(0, |parent| parent.class), target: state };
        }
        Ok(None)
    }

    fn pump_at(&mut self, state: State) -> Run<Pump> {
        let (marks, generator, meter) = (&self.marks, self.generator, &mut self.cx.meter);
        let mut spell = |first: Option<Edge>, next: &dyn Fn(State) -> Option<Edge>| {
            let edges = std::iter::successors(first, |edge| next(edge.target));
            edges.map(|edge| meter.tick(2).map(|()| edge.class)).collect::<Run<Vec<Class>>>()
        };
        let parent = |at: State| marks[at as usize].parent;
        let onward = |at: State| (!generator.accepts(at)).then(|| marks[at as usize].onward);
        let mut prefix = spell(parent(state), &parent)?;
        let mut cycle = spell(marks[state as usize].closing, &|at| parent(at).filter(|_| at != state))?;
        prefix.reverse();
        cycle.reverse();
        Ok(Pump { prefix, cycle, suffix: spell(onward(state), &onward)? })
    }
}
