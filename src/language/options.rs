//! What a caller can choose about a question or a build.

use crate::alphabet::AlphabetOptions;
use crate::budget::{Limits, Thresholds};
use crate::build::{Determinization, Minimization};
use crate::error::Error;
use crate::search::Order;

/// The complement that a question or a build uses. It changes the cost, never the language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Race the methods that suit the automata.
    #[default]
    Auto,
    /// The powerset of the automaton, read from left to right.
    Forward,
    /// The powerset of the reversed automaton, read from right to left.
    Reverse,
    /// Complement the automaton component by component. Refused if it has only one.
    Sequential,
    /// Complement the two sides of a gate apart. Refused if the automaton has no gate.
    Gate,
    /// Try every method, partitioning and direction, and keep the smallest automaton that is
    /// finished when the time is up. It serves only [`Checker::build`](crate::Checker::build) on a complement.
    ///
    /// ```
    /// use lazyfa::{Checker, Language, Method, Passes};
    ///
    /// // Both powersets have over a billion states.
    /// let complement = Language::pattern("[ab]{30}a[ab]*a[ab]{30}")?.complement();
    /// let checker = Checker::new().alphabet(["a", "b"]).method(Method::Best);
    /// assert!(checker.build(&complement, Passes::new().reduce())?.state_count() <= 64);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    Best,
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Method::Auto => "auto",
            Method::Forward => "forward",
            Method::Reverse => "reverse",
            Method::Sequential => "sequential",
            Method::Gate => "gate",
            Method::Best => "best",
        }
    }

    /// Whether it works on a partition of the automaton.
    pub(crate) fn is_structured(self) -> bool {
        matches!(self, Method::Sequential | Method::Gate)
    }

    pub(crate) fn nothing_to_complement(self) -> Error {
        if self == Method::Best {
            return Error::Refused("the method best only builds the complement of one language".into());
        }
        Error::Refused(format!("the {} method makes a complement, and none is needed here", self.name()))
    }
}

/// What [`Checker::build`](crate::Checker::build) does to an automaton once it is built. By default, nothing.
///
/// The passes run in the order in which they stand here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Passes {
    pub(crate) determinize: Option<Determinization>,
    pub(crate) minimize: Option<Minimization>,
    pub(crate) reduce: bool,
    pub(crate) complete: bool,
}

impl Passes {
    /// No pass.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the result deterministic from left to right, whatever the method.
    pub fn determinize(self, algorithm: Determinization) -> Self {
        Passes { determinize: Some(algorithm), ..self }
    }

    /// Minimises each deterministic construction in its own reading direction. With
    /// [`Method::Auto`], [`Method::Forward`] or [`determinize`](Self::determinize) the result is
    /// the minimal DFA, and equal languages over one alphabet give equal automata.
    pub fn minimize(self, algorithm: Minimization) -> Self {
        Passes { minimize: Some(algorithm), ..self }
    }

    /// Merges states and prunes edges by simulation. The automaton never grows.
    pub fn reduce(self) -> Self {
        Passes { reduce: true, ..self }
    }

    /// Whether no algorithm was chosen for them.
    pub(crate) fn leaves_the_choice(self) -> bool {
        self.determinize.unwrap_or_default() == Determinization::Auto
            && self.minimize.unwrap_or_default() == Minimization::default()
    }

    /// Adds the dead state, if some state lacks an edge.
    pub fn complete(self) -> Self {
        Passes { complete: true, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) method: Method,
    pub(crate) order: Option<Order>,
    /// 0 is every core.
    pub(crate) threads: usize,
    pub(crate) shortest: bool,
    pub(crate) alphabet: AlphabetOptions,
    pub(crate) limits: Limits,
    pub(crate) cache_capacity: Option<usize>,
    pub(crate) thresholds: Thresholds,
    pub(crate) head_start: u64,
    pub(crate) skipped_help: usize,
}

impl Options {
    /// The bytes that may be kept between calls.
    pub(crate) fn capacity(&self) -> usize {
        let quarter = self.limits.bounds.max_memory.and_then(|bytes| usize::try_from(bytes / 4).ok());
        self.cache_capacity.unwrap_or(quarter.unwrap_or(usize::MAX).min(512 << 20))
    }
}
