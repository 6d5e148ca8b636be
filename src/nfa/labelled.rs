//! An automaton together with the meaning of its classes: what readers give and writers take.

use std::sync::Arc;

use super::{Draft, Nfa};
use crate::alphabet::{Class, Labels, Partition};
use crate::budget::{Budget, Run};

/// An automaton over the classes of a partition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Labelled {
    pub(crate) nfa: Arc<Nfa>,
    pub(crate) partition: Arc<Partition>,
}

impl Labelled {
    pub(crate) fn new(nfa: Nfa, partition: Arc<Partition>) -> Self {
        debug_assert_eq!(nfa.class_count(), partition.class_count());
        Labelled { nfa: Arc::new(nfa), partition }
    }

    /// Finishes a draft whose labels are positions in `labels`. Symbols that have the same
    /// edges end in one class.
    pub(crate) fn assemble(draft: Draft, labels: &Labels, budget: &Budget) -> Run<Self> {
        let (partition, cover) = labels.refine(budget)?;
        let nfa = draft.expand(partition.class_count(), |&label| &cover[label as usize], budget)?;
        drop(draft);
        Ok(Self::with_twins_merged(nfa, partition, budget)?.0)
    }

    /// The automaton in which symbols that have the same edges are in one class, and the new
    /// number of each class if any changed.
    pub(crate) fn with_twins_merged(
        nfa: Nfa,
        partition: Partition,
        budget: &Budget,
    ) -> Run<(Self, Option<Vec<Class>>)> {
        Ok(match nfa.twin_classes(budget)? {
            Some(image) => (
                Self::new(nfa.merge_classes(&image, budget)?, Arc::new(partition.merged(&image))),
                Some(image),
            ),
            None => (Self::new(nfa, Arc::new(partition)), None),
        })
    }
}
