//! The states that may still simulate a block: bits while they are many, a list once they are few.

use fixedbitset::FixedBitSet;

use crate::nfa::State;

/// A set of states that is listed and also answers membership at once.
#[derive(Debug)]
pub(super) struct Marks {
    bits: FixedBitSet,
    list: Vec<State>,
}

impl Marks {
    pub(super) fn new(states: usize) -> Self {
        Marks { bits: FixedBitSet::with_capacity(states), list: Vec::new() }
    }

    #[inline]
    pub(super) fn insert(&mut self, state: State) {
        if !self.bits.put(state as usize) {
            self.list.push(state);
        }
    }

    #[inline]
    pub(super) fn contains(&self, state: State) -> bool {
        self.bits.contains(state as usize)
    }

    pub(super) fn list(&self) -> &[State] {
        &self.list
    }

    pub(super) fn clear(&mut self) {
        self.list.drain(..).for_each(|state| self.bits.remove(state as usize));
    }
}

/// Which side of some [`Marks`] a row is narrowed to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Marked,
    Unmarked,
}

/// A set of states.
#[derive(Clone, Debug)]
pub(super) enum Row {
    Dense {
        bits: FixedBitSet,
        len: usize,
    },
    /// In no order.
    Sparse(Vec<State>),
}

impl Row {
    pub(super) fn full(states: usize) -> Self {
        let mut bits = FixedBitSet::with_capacity(states);
        bits.insert_range(..);
        Row::Dense { bits, len: states }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Row::Dense { len, .. } => *len,
            Row::Sparse(list) => list.len(),
        }
    }

    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(State)) {
        match self {
            Row::Dense { bits, .. } => bits.ones().for_each(|state| visit(state as State)),
            Row::Sparse(list) => list.iter().copied().for_each(visit),
        }
    }

    /// The work of [`narrowed`](Self::narrowed).
    pub(super) fn narrowing_cost(&self, marks: &Marks, keep: Keep, sparse_limit: usize) -> usize {
        match self {
            Row::Dense { .. } if keep == Keep::Marked && marks.list.len() <= sparse_limit => marks.list.len(),
            Row::Dense { bits, .. } => bits.len() / 128,
            Row::Sparse(list) => list.len() / 2,
        }
    }

    /// The part on one side of `marks`, as a list if it has at most `sparse_limit` states.
    /// `None` if that is the whole row.
    pub(super) fn narrowed(&self, marks: &Marks, keep: Keep, sparse_limit: usize) -> Option<Row> {
        let bits = match self {
            Row::Sparse(list) => {
                let stays = |state: &State| marks.contains(*state) == (keep == Keep::Marked);
                let changes = !list.iter().all(stays);
                return changes.then(|| Row::Sparse(list.iter().copied().filter(stays).collect()));
            }
            Row::Dense { bits, .. } => bits,
        };
        let narrowed = match keep {
            Keep::Marked if marks.list.len() <= sparse_limit => {
                let list = marks.list.iter().copied().filter(|&state| bits.contains(state as usize));
                let row = Row::Sparse(list.collect());
                return (row.len() < self.len()).then_some(row);
            }
            Keep::Marked if bits.is_subset(&marks.bits) => return None,
            Keep::Unmarked if bits.is_disjoint(&marks.bits) => return None,
            Keep::Marked => bits & &marks.bits,
            Keep::Unmarked => {
                let mut rest = bits.clone();
                rest.difference_with(&marks.bits);
                rest
            }
        };
        Some(match narrowed.count_ones(..) {
            len if len > sparse_limit => Row::Dense { bits: narrowed, len },
            _ => Row::Sparse(narrowed.ones().map(|state| state as State).collect()),
        })
    }

    /// Appends to `lost` the states that [`narrowed`](Self::narrowed) drops.
    pub(super) fn dropped(&self, marks: &Marks, keep: Keep, lost: &mut Vec<State>) {
        match (self, keep) {
            (Row::Sparse(list), _) => {
                lost.extend(list.iter().filter(|&&state| marks.contains(state) != (keep == Keep::Marked)));
            }
            (Row::Dense { bits, .. }, Keep::Unmarked) => {
                lost.extend(marks.list.iter().filter(|&&state| bits.contains(state as usize)));
            }
            (Row::Dense { bits, .. }, Keep::Marked) => {
                let mut rest = bits.clone();
                rest.difference_with(&marks.bits);
                lost.extend(rest.ones().map(|state| state as State));
            }
        }
    }
}
