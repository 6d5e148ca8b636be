//! Minimisation of a finite language in linear time, while its automaton is being made.
//!
//! After Revuz, "Minimisation of Acyclic Deterministic Automata in Linear Time": once all states
//! below two states are merged, the two are equivalent exactly if their edges and acceptance are
//! equal. Revuz finds equal states by sorting those of each height. Here a depth-first walk looks
//! each finished state up in a register, so the automaton before merging is never stored.

use fixedbitset::FixedBitSet;

use super::Listed;
use super::register::Register;
use crate::alphabet::Class;
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::lazy::{AnyLazy, Context, Lazy, determinized};
use crate::nfa::{Edge, MAX_SIZE, Nfa, State};

/// A deterministic automaton of a finite language, expanded depth-first. It may have states that
/// accept nothing, and cycles among those.
pub(super) trait Unfolding {
    type Node: Copy;

    /// Whether its nodes count against the limit on states, as those of an input do not.
    const COUNTED: bool = true;

    /// A dense id under which the result for `node` is remembered. The nodes of a tree need none.
    fn id(node: Self::Node) -> Option<u32>;

    /// Appends the edges of `node` to `out` by ascending class, and tells whether it accepts.
    fn expand(
        &mut self,
        node: Self::Node,
        out: &mut Vec<(Class, Self::Node)>,
        cx: &mut Context<'_>,
    ) -> Run<bool>;
}

/// Marks for a node that has no merged state.
const UNSEEN: State = State::MAX;
const DEAD: State = State::MAX - 1;

/// A node on the path of the walk.
struct Frame {
    id: Option<u32>,
    /// The class of the edge that led here.
    class: Class,
    /// Where its edges begin among those that are pending, and its row among the open rows.
    pending: usize,
    row: usize,
}

/// The minimal automaton of what `root` accepts, numbered as [`Listed`] needs it.
pub(super) fn minimal<U: Unfolding>(
    mut unfolding: U,
    root: Option<U::Node>,
    classes: u32,
    budget: &Budget,
) -> Run<Nfa> {
    let mut cx = Context::new(budget);
    // A row is a state's acceptance, then the class and the merged target of each edge.
    let mut register = Register::new(budget);
    let (mut rows, mut known, mut path) = (Vec::new(), Vec::<State>::new(), Vec::<Frame>::new());
    let mut pending: Vec<(Class, U::Node)> = root.map(|root| (0, root)).into_iter().collect();
    loop {
        cx.meter.tick(8)?;
        let floor = path.last().map_or(0, |frame| frame.pending);
        let next = if pending.len() > floor { pending.pop() } else { None };
        let (class, merged) = if let Some((class, node)) = next {
            let id = U::id(node);
            let merged = id.map_or(Ok(UNSEEN), |id| enter(&mut known, id as usize, budget))?;
            if merged == UNSEEN {
                if U::COUNTED {
                    cx.meter.count_state()?;
                }
                budget.grow(&mut path, 1)?;
                budget.grow(&mut pending, 1)?;
                budget.grow(&mut rows, 3)?;
                let first = pending.len();
                path.push(Frame { id, class, pending: first, row: rows.len() });
                rows.push(u32::from(unfolding.expand(node, &mut pending, &mut cx)?));
                pending[first..].reverse();
                continue;
            }
            (class, merged)
        } else if let Some(frame) = path.pop() {
            let row = &rows[frame.row..];
            let newest = row[1..].iter().skip(1).step_by(2).fold(0, |newest, &target| target.max(newest));
            let merged = if matches!(row, [0]) { DEAD } else { register.id(row, newest)? };
            rows.truncate(frame.row);
            if let Some(id) = frame.id {
                known[id as usize] = merged;
            }
            (frame.class, merged)
        } else {
            drop((unfolding, known, path, pending));
            return assemble(&register, classes, &mut cx);
        };
        if merged != DEAD {
            rows.extend([class, merged]);
        }
    }
}

/// What is known of a node. From now until it is finished it counts as dead: to meet it again in
/// that time is to find it on a cycle, where a finite language accepts nothing.
#[inline]
fn enter(known: &mut Vec<State>, id: usize, budget: &Budget) -> Run<State> {
    if let Some(more) = (id + 1).checked_sub(known.len()) {
        budget.grow(known, more)?;
        known.resize(id + 1, UNSEEN);
    }
    let merged = known[id];
    if merged == UNSEEN {
        known[id] = DEAD;
    }
    Ok(merged)
}

/// States were registered after their targets, and the root last, so numbering turns them round.
fn assemble(register: &Register<'_>, classes: u32, cx: &mut Context<'_>) -> Run<Nfa> {
    let (count, budget) = (register.len(), cx.meter.budget());
    budget.reserve(count as usize * size_of::<u32>())?;
    let (mut starts, mut edges) = (Vec::with_capacity(count as usize + 1), Vec::new());
    let mut accepting = FixedBitSet::with_capacity(count as usize);
    starts.push(0);
    for state in 0..count {
        let row = register.key(count - 1 - state);
        cx.meter.tick(2 + row.len())?;
        accepting.set(state as usize, row[0] == 1);
        budget.grow(&mut edges, row.len() / 2)?;
        let pairs = row[1..].as_chunks().0.iter();
        edges.extend(pairs.map(|&[class, target]| Edge { class, target: count - 1 - target }));
        if edges.len() > MAX_SIZE {
            return Err(Stop::Limit(Limit::Memory));
        }
        starts.push(edges.len() as u32);
    }
    Ok(Nfa::from_rows(classes, starts, edges, (0..count.min(1)).collect(), accepting))
}

/// A deterministic generator as it is.
struct Generated<'a>(&'a dyn Lazy);

impl Unfolding for Generated<'_> {
    type Node = State;

    fn id(state: State) -> Option<u32> {
        Some(state)
    }

    fn expand(&mut self, state: State, out: &mut Vec<(Class, State)>, cx: &mut Context<'_>) -> Run<bool> {
        let mut edges = cx.edges.take();
        self.0.successors(state, None, cx, &mut edges)?;
        out.extend(edges.iter().map(|edge| (edge.class, edge.target)));
        cx.edges.give(edges);
        Ok(self.0.accepts(state))
    }
}

/// `generator` made deterministic, and its initial state.
pub(super) fn deterministic(generator: AnyLazy, budget: &Budget) -> Run<(AnyLazy, Option<State>)> {
    let (generator, mut initial) = (determinized(generator, budget), Vec::new());
    generator.initial(&mut Context::new(budget), &mut initial)?;
    Ok((generator, initial.pop()))
}

impl Listed {
    /// The language of a generator that is known to be finite.
    pub(crate) fn of_finite(generator: AnyLazy, budget: &Budget) -> Run<Self> {
        let (generator, root) = deterministic(generator, budget)?;
        Ok(Self::new(minimal(Generated(&*generator), root, generator.class_count(), budget)?, false))
    }
}
