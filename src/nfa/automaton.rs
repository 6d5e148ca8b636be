//! The stored automaton, in flat arrays.

use fixedbitset::FixedBitSet;

use crate::alphabet::Class;

/// A state of an automaton or generator.
pub(crate) type State = u32;

/// The class of an edge that reads nothing. It sorts after every real class.
pub(crate) const EPSILON: Class = Class::MAX;

/// The most states, and the most edges, that one automaton can have.
pub(crate) const MAX_SIZE: usize = (1 << 31) - 1;

/// An outgoing edge. Edges order by class, then target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub(crate) class: Class,
    pub(crate) target: State,
}

impl Ord for Edge {
    #[inline]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let packed = |edge: &Edge| u64::from(edge.class) << 32 | u64::from(edge.target);
        packed(self).cmp(&packed(other))
    }
}

impl PartialOrd for Edge {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The runs of equal class in `edges`, which are sorted by class.
#[inline]
pub(crate) fn by_class(edges: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    edges.chunk_by(|a, b| a.class == b.class)
}

/// The run of `class` in `edges`, which are sorted by class.
#[inline]
pub(crate) fn of_class(edges: &[Edge], class: Class) -> &[Edge] {
    let rest = &edges[edges.partition_point(|edge| edge.class < class)..];
    &rest[..rest.iter().take_while(|edge| edge.class == class).count()]
}

/// A nondeterministic automaton in flat arrays.
///
/// Each state's edges are sorted and distinct, as are the initial states. An operand may have
/// epsilon edges, which generators follow as silent steps. Simulation, the determinisations and
/// the partitions for complements need an automaton [without them](Nfa::without_epsilon).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nfa {
    pub(super) classes: u32,
    /// The edges of state `q` are `edges[starts[q]..starts[q + 1]]`.
    pub(super) starts: Vec<u32>,
    pub(super) edges: Vec<Edge>,
    pub(super) initial: Vec<State>,
    pub(super) accepting: FixedBitSet,
}

impl Nfa {
    /// From arrays whose rows are already sorted and distinct. A [`Draft`] takes any order.
    pub(crate) fn from_rows(
        classes: u32,
        starts: Vec<u32>,
        edges: Vec<Edge>,
        mut initial: Vec<State>,
        mut accepting: FixedBitSet,
    ) -> Self {
        initial.sort_unstable();
        initial.dedup();
        accepting.grow(starts.len() - 1);
        let nfa = Nfa { classes, starts, edges, initial, accepting };
        debug_assert!(nfa.states().all(|state| nfa.edges(state).is_sorted_by(|a, b| a < b)));
        nfa
    }

    /// The size of the alphabet that complements are relative to.
    pub(crate) fn class_count(&self) -> u32 {
        self.classes
    }

    /// This automaton over an alphabet with further classes, on which it has no edges.
    pub(crate) fn widened(self, classes: u32) -> Self {
        Nfa { classes: classes.max(self.classes), ..self }
    }

    /// This automaton with other initial states.
    pub(crate) fn starting_in(self, initial: Vec<State>) -> Self {
        Self::from_rows(self.classes, self.starts, self.edges, initial, self.accepting)
    }

    /// This automaton with other accepting states.
    pub(crate) fn accepting_in(mut self, accepting: impl IntoIterator<Item = State>) -> Self {
        self.accepting.clear();
        self.accepting.extend(accepting.into_iter().map(|state| state as usize));
        self
    }

    pub(crate) fn state_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn states(&self) -> std::ops::Range<State> {
        0..self.state_count() as State
    }

    #[inline]
    pub(crate) fn edges(&self, state: State) -> &[Edge] {
        let bounds = &self.starts[state as usize..state as usize + 2];
        &self.edges[bounds[0] as usize..bounds[1] as usize]
    }

    /// The epsilon edges of `state`, which are its last.
    #[inline]
    pub(crate) fn silent_edges(&self, state: State) -> &[Edge] {
        let edges = self.edges(state);
        &edges[edges.len() - edges.iter().rev().take_while(|edge| edge.class == EPSILON).count()..]
    }

    /// Whether `state` accepts and loops on each of the first `classes` classes.
    #[inline]
    pub(crate) fn accepts_all(&self, state: State, classes: u32) -> bool {
        let edges = self.edges(state);
        let loops = || edges.iter().filter(|edge| edge.target == state && edge.class < classes).count();
        self.accepts(state) && edges.len() >= classes as usize && loops() == classes as usize
    }

    pub(crate) fn initial(&self) -> &[State] {
        &self.initial
    }

    #[inline]
    pub(crate) fn accepts(&self, state: State) -> bool {
        self.accepting.contains(state as usize)
    }

    pub(crate) fn accepting(&self) -> impl Iterator<Item = State> {
        self.accepting.ones().map(|state| state as State)
    }

    pub(crate) fn has_epsilon(&self) -> bool {
        self.states().any(|state| self.edges(state).last().is_some_and(|edge| edge.class == EPSILON))
    }

    /// Whether no word has two runs. The automaton may be partial.
    pub(crate) fn is_deterministic(&self) -> bool {
        let distinct = |edges: &[Edge]| edges.is_sorted_by(|a, b| a.class < b.class);
        self.initial.len() <= 1
            && self.states().all(|state| distinct(self.edges(state)))
            && !self.has_epsilon()
    }

    /// The bytes that it holds.
    pub(crate) fn memory(&self) -> usize {
        size_of_val(&*self.edges)
            + size_of_val(&*self.starts)
            + size_of_val(&*self.initial)
            + self.state_count() / 8
    }
}
