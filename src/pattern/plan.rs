//! The automaton of a pattern and of its lookarounds over classes, and the generator that reads it.

use std::sync::Arc;

use ahash::AHashMap;

use super::assertion::Context;
use super::closure::close;
use super::expr::Expr;
use super::graph::Graph;
use super::sets::Body;
use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::lazy::{AnyLazy, Counter, Counting, Direction, Lookaround, Looking};
use crate::nfa::{Draft, Edge, Nfa, State};

/// An expression, with what its sets are in classes.
pub(super) struct Plan {
    pub(super) expr: Expr,
    pub(super) bodies: Vec<Body>,
    /// The set of all symbols, at each end where the match may stop short of the word.
    pub(super) padding: [Option<u32>; 2],
    pub(super) classes: u32,
    pub(super) cover: Vec<Vec<Class>>,
    pub(super) contexts: Vec<(Context, u32)>,
}

/// The bodies and then the pattern, side by side. After the real classes come checks, and then ticks.
pub(super) struct Parts {
    pub(super) nfa: Arc<Nfa>,
    counters: Arc<[Counter]>,
    lookarounds: Vec<Lookaround>,
}

impl Plan {
    pub(super) fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.bodies.iter().map(|body| &body.expr).chain([&self.expr])
    }

    /// Unless it is `counting`, every repetition is written out.
    pub(super) fn parts(&self, counting: bool, budget: &Budget) -> Run<Parts> {
        let (mut marks, mut counters) = (2 * self.bodies.len() as u32, Vec::new());
        let mut automaton = |expr: &Expr, padding: [Option<u32>; 2]| {
            let graph = Graph::unroll(expr, padding, (counting, marks), budget)?;
            marks = graph.marks;
            counters.extend_from_slice(&graph.counters);
            close(&graph, self.classes, &self.cover, &self.contexts, budget)
        };
        let (mut automata, mut lookarounds) = (Vec::new(), Vec::<Lookaround>::new());
        for Body { expr, behind, longest } in &self.bodies {
            let mut nfa = automaton(expr, [None; 2])?;
            if let Some(longest) = *longest {
                nfa = up_to(&nfa, longest, self.classes, budget)?;
            }
            let first = lookarounds.last().map_or(0, |last| last.positions.end);
            lookarounds
                .push(Lookaround { positions: first..first + nfa.state_count() as State, behind: *behind });
            automata.push(nfa);
        }
        let mut nfa = automaton(&self.expr, self.padding)?;
        if !automata.is_empty() {
            automata.push(nfa);
            nfa = Nfa::side_by_side(&automata, budget)?.0;
        }
        Ok(Parts { nfa: Arc::new(nfa), counters: counters.into(), lookarounds })
    }
}

impl Parts {
    /// A generator over the real classes that has met no state yet.
    pub(super) fn start(&self, direction: Direction, budget: &Budget) -> Run<AnyLazy> {
        let counting = Counting::new(&self.nfa, self.counters.clone(), direction, budget)?;
        Ok(match self.lookarounds[..] {
            [] => Arc::new(counting),
            _ => Arc::new(Looking::new(counting, &self.lookarounds, direction, budget)?),
        })
    }
}

/// `nfa` without the paths that have more than `longest` edges on the first `real` classes.
fn up_to(nfa: &Nfa, longest: u64, real: u32, budget: &Budget) -> Run<Nfa> {
    let (mut found, mut meter) =
        (Vec::from_iter(nfa.initial().iter().map(|&state| (state, 0))), budget.meter());
    let mut numbers: AHashMap<(State, u64), State> = found.iter().copied().zip(0..).collect();
    let mut draft = Draft {
        states: 0,
        edges: Vec::new(),
        initial: (0..found.len() as State).collect(),
        accepting: Vec::new(),
    };
    while let Some(&(state, length)) = found.get(draft.states as usize) {
        let (number, edges) = (draft.states as State, nfa.edges(state));
        meter.tick(16 + 16 * edges.len())?;
        budget.grow(&mut draft.edges, edges.len())?;
        draft.states += 1;
        draft.accepting.extend(nfa.accepts(state).then_some(number));
        for &Edge { class, target } in edges.iter().filter(|edge| edge.class >= real || length < longest) {
            let next = (target, length + u64::from(class < real));
            let known = *numbers.entry(next).or_insert(found.len() as State);
            found.extend((known as usize == found.len()).then_some(next));
            draft.edges.push((number, class, known));
        }
    }
    draft.finish(nfa.class_count(), budget)?.trimmed(budget)
}
