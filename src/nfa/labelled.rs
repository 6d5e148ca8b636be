//! An automaton together with the meaning of its classes: what readers give and writers take.

use std::sync::Arc;

use super::{Draft, Nfa, Origins};
use crate::alphabet::{Class, Labels, Partition};
use crate::budget::{Budget, Run};

/// An automaton over the classes of a partition.
#[derive(Clone, Debug)]
pub(crate) struct Labelled {
    pub(crate) nfa: Arc<Nfa>,
    pub(crate) partition: Arc<Partition>,
    /// Without them, a state is called by its number.
    pub(crate) origins: Option<Arc<Origins>>,
}

/// What the states are called makes no difference.
impl PartialEq for Labelled {
    fn eq(&self, other: &Self) -> bool {
        self.nfa == other.nfa && self.partition == other.partition
    }
}

impl Labelled {
    pub(crate) fn new(nfa: impl Into<Arc<Nfa>>, partition: Arc<Partition>) -> Self {
        let nfa = nfa.into();
        debug_assert_eq!(nfa.class_count(), partition.class_count());
        Labelled { nfa, partition, origins: None }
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
