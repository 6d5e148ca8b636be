//! A built automaton, as callers see it.

use std::fmt;
use std::ops::RangeInclusive;

use super::Language;
use crate::alphabet::{Members, Partition};
use crate::nfa::{Edge, Labelled, of_class};

/// A stored automaton, made on request by [`Checker::build`](crate::Checker::build) or
/// [`Checker::minimize`](crate::Checker::minimize).
///
/// It is immutable and cheap to clone, and every edge reads a symbol. A method that takes a state
/// panics unless that is below [`state_count`](Self::state_count).
///
/// ```
/// use lazyfa::{Checker, Language};
///
/// let minimal = Checker::new().minimize(&Language::pattern("[ab]*a[ab]")?)?;
/// assert_eq!(minimal.state_count(), 4);
/// assert!(minimal.language().accepts("bab".chars())?);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton(pub(crate) Labelled);

impl Automaton {
    /// The number of states. They are numbered from 0.
    pub fn state_count(&self) -> usize {
        self.0.nfa.state_count()
    }

    /// The number of edges. Symbols that the automaton's operands treat alike share an edge.
    pub fn transition_count(&self) -> usize {
        self.0.nfa.edge_count()
    }

    /// Whether no word has two runs. A word may have none.
    pub fn is_deterministic(&self) -> bool {
        self.0.nfa.is_deterministic()
    }

    /// Its language, for further questions and expressions.
    pub fn language(&self) -> Language {
        self.0.clone().into()
    }

    /// All states, ascending.
    pub fn states(&self) -> std::ops::Range<u32> {
        self.0.nfa.states()
    }

    /// The initial states, ascending.
    pub fn initial(&self) -> impl Iterator<Item = u32> {
        self.0.nfa.initial().iter().copied()
    }

    /// The accepting states, ascending.
    pub fn accepting(&self) -> impl Iterator<Item = u32> {
        self.0.nfa.accepting()
    }

    /// Whether `state` accepts.
    pub fn is_accepting(&self, state: u32) -> bool {
        assert!(self.states().contains(&state), "the automaton has no state {state}");
        self.0.nfa.accepts(state)
    }

    /// The edges that leave `state`. See [`Transition`] for an example.
    pub fn transitions(&self, state: u32) -> impl Iterator<Item = Transition<'_>> {
        self.edges(state).iter().map(|&edge| Transition { edge, partition: &self.0.partition })
    }

    /// The states that `symbol` leads to from `state`, ascending. A symbol is written as in
    /// [`Witness::symbols`](crate::Witness::symbols); one outside the alphabet leads nowhere.
    ///
    /// ```
    /// use lazyfa::{Checker, Language};
    ///
    /// let number = Checker::new().minimize(&Language::pattern("[0-9]+")?)?;
    /// let start = number.initial().next().unwrap();
    /// assert!(number.successors(start, "7").any(|state| number.is_accepting(state)));
    /// assert_eq!(number.successors(start, "x").count(), 0);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn successors(&self, state: u32, symbol: &str) -> impl Iterator<Item = u32> + use<'_> {
        let (edges, class) = (self.edges(state), self.0.partition.class_of(symbol, false));
        class.map_or(&[][..], |class| of_class(edges, class)).iter().map(|edge| edge.target)
    }

    fn edges(&self, state: u32) -> &[Edge] {
        assert!(self.states().contains(&state), "the automaton has no state {state}");
        self.0.nfa.edges(state)
    }
}

/// An edge of an [`Automaton`], which reads any one of a set of symbols.
///
/// Two edges of one automaton read the same set, or have no symbol in common. Several edges may
/// join the same two states.
///
/// ```
/// use lazyfa::{Checker, Language};
///
/// // Copies an automaton, with each symbol in upper case.
/// let automaton = Checker::new().minimize(&Language::pattern("[a-c]x*")?)?;
/// let mut upper = Language::builder();
/// for state in automaton.states() {
///     for transition in automaton.transitions(state) {
///         for symbol in transition.symbols() {
///             upper.edge(state, &symbol.to_uppercase(), transition.target());
///         }
///     }
/// }
/// automaton.initial().for_each(|state| _ = upper.initial(state));
/// automaton.accepting().for_each(|state| _ = upper.accepting(state));
/// assert!(upper.finish()?.equivalent_to(&Language::pattern("[A-C]X*")?)?.holds());
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Transition<'a> {
    edge: Edge,
    partition: &'a Partition,
}

impl<'a> Transition<'a> {
    /// The state that it leads to.
    pub fn target(&self) -> u32 {
        self.edge.target
    }

    /// One symbol that it reads: the readable one that a witness would have.
    pub fn sample(&self) -> String {
        self.partition.sample(self.edge.class)
    }

    /// Each symbol that it reads, written as in [`Witness::symbols`](crate::Witness::symbols).
    ///
    /// They are made one at a time, since there can be a million characters or any number of bit
    /// vectors. For characters, [`ranges`](Self::ranges) is the short form.
    pub fn symbols(&self) -> impl Iterator<Item = String> + use<'a> {
        self.partition.spell(self.partition.members(&[self.edge.class]))
    }

    /// The characters that it reads, ascending, if the alphabet is all characters or all bytes.
    /// A byte is the character with its value.
    ///
    /// ```
    /// use lazyfa::{Checker, Language};
    ///
    /// let digit = Checker::new().minimize(&Language::pattern("[0-9a-f]")?)?;
    /// let transition = digit.transitions(0).next().unwrap();
    /// assert_eq!(transition.ranges(), Some(vec!['0'..='9', 'a'..='f']));
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn ranges(&self) -> Option<Vec<RangeInclusive<char>>> {
        let Members::Ranges(ranges) = self.partition.members(&[self.edge.class]) else {
            return None;
        };
        ranges.into_iter().map(|(first, last)| Some(char::from_u32(first)?..=char::from_u32(last)?)).collect()
    }
}

impl fmt::Debug for Transition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transition").field("sample", &self.sample()).field("target", &self.target()).finish()
    }
}
