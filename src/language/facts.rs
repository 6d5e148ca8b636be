//! What a stored automaton is like.

use super::alphabet::Alphabet;
use crate::alphabet::{Members, SymbolKind};
use crate::budget::{Budget, Run};
use crate::nfa::{EPSILON, Labelled};

/// What an automaton is like, as it is [stored](crate::Checker::stored).
///
/// ```
/// let language = lazyfa::Language::parse("@NFA-explicit\n%Initial p\n%Final q\np a q\np a r\n")?;
/// let facts = lazyfa::Checker::new().facts(&language)?;
/// assert_eq!((facts.size.states, facts.useful_states, facts.deterministic), (3, 2, false));
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Facts {
    /// Its states and transitions.
    pub size: Size,
    /// The transitions that read nothing.
    pub epsilon_transitions: usize,
    /// The initial states.
    pub initial_states: usize,
    /// The accepting states.
    pub accepting_states: usize,
    /// The states on a path from an initial to an accepting one.
    pub useful_states: usize,
    /// Its symbols.
    pub alphabet: Alphabet,
    /// Whether no word has two runs.
    pub deterministic: bool,
    /// The length of its shortest word, or `None` if it has no word.
    pub min_length: Option<u64>,
    /// The length of its longest word, or `None` if it has no word or infinitely many.
    pub max_length: Option<u64>,
    /// The strongly connected components.
    pub components: usize,
    /// The states of the largest of them.
    pub largest_component: usize,
    /// The measure powSC, read from the left. The lower one predicts the smaller powerset.
    pub pow_sc_forward: u64,
    /// The same, read from the right.
    pub pow_sc_reverse: u64,
    /// Whether [`Method::Sequential`](crate::Method::Sequential) applies.
    pub sequential: Fit,
    /// Whether [`Method::Gate`](crate::Method::Gate) applies.
    pub gate: Fit,
}

/// Whether a method applies to an automaton. See [`Facts`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// `None` if finding out takes more than a moment.
    pub applies: Option<bool>,
    /// Its partition or the condition that fails, in words that may change.
    pub detail: String,
}

/// The size of an automaton as people count it. See [`Checker::size`](crate::Checker::size).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The states.
    pub states: usize,
    /// One for each named symbol, and one for all the characters or bit vectors, that lead from one
    /// state to another.
    pub transitions: u64,
}

impl Size {
    pub(crate) fn of(automaton: &Labelled, budget: &Budget) -> Run<Self> {
        let Labelled { nfa, partition, .. } = automaton;
        let size =
            |class| if let Members::Names(names) = partition.members(&[class]) { names.len() } else { 1 };
        let named = partition.kind() == SymbolKind::Names;
        let sizes: Vec<usize> = (0..partition.class_count()).take_while(|_| named).map(size).collect();
        let (mut meter, mut count) = (budget.meter(), 0);
        let mut last_source = vec![u32::MAX; if named { 0 } else { nfa.state_count() }];
        for state in nfa.states() {
            meter.tick(1 + nfa.edges(state).len())?;
            for edge in nfa.edges(state) {
                count += match edge.class {
                    EPSILON => 1,
                    class if named => sizes[class as usize] as u64,
                    _ => u64::from(std::mem::replace(&mut last_source[edge.target as usize], state) != state),
                };
            }
        }
        Ok(Size { states: nfa.state_count(), transitions: count })
    }
}
