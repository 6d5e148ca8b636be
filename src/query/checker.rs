//! The entry point for questions: options, limits, and the work kept between calls.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cache::Cache;
use super::cofinite::Demand;
use super::lower::{Lowering, Signed};
use super::member::{self, Word};
use super::scope::Scope;
use super::{Language, Report, Side, Stats, Verdict, planner};
use crate::alphabet::AlphabetOptions;
use crate::budget::{Budget, Limits, Thresholds, threads};
use crate::error::{Error, Limit, Result};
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
    /// finished when the time is up. It serves only [`Checker::build`] on a complement.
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
    pub(super) fn is_structured(self) -> bool {
        matches!(self, Method::Sequential | Method::Gate)
    }

    pub(super) fn nothing_to_complement(self) -> Error {
        if self == Method::Best {
            return Error::Refused("the method best only builds the complement of one language".into());
        }
        Error::Refused(format!("the {} method makes a complement, and none is needed here", self.name()))
    }
}

/// A question for [`Checker::ask`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Question<'a> {
    /// Is every word of the first language in the second?
    Included(&'a Language, &'a Language),
    /// Do both languages have the same words?
    Equivalent(&'a Language, &'a Language),
    /// Is there no word in the language?
    Empty(&'a Language),
    /// Is every word over the alphabet in the language?
    Universal(&'a Language),
    /// Has the language finitely many words?
    Finite(&'a Language),
    /// Does the language lack only finitely many words over the alphabet?
    Cofinite(&'a Language),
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
}

/// Answers questions, and keeps what they have in common.
///
/// It remembers each operand's reversal, its expanded complement states and its alphabet
/// classes, so asking many candidates against one specification pays for that specification
/// once. Clones share what is kept but have their own options, and any number of threads can
/// ask at once.
///
/// ```
/// use lazyfa::{Checker, Language, Limits};
/// use std::time::Duration;
///
/// let checker = Checker::new().shortest(true).limits(Limits::new().timeout(Duration::from_secs(5)));
/// let spec = Language::pattern("(ab)*")?;
/// assert!(checker.included(&Language::pattern("abab")?, &spec)?.holds());
/// let verdict = checker.included(&Language::pattern("[ab]{2,}")?, &spec)?;
/// assert_eq!(verdict.witness().unwrap().symbols().len(), 2);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Checker {
    pub(crate) options: Options,
    pub(super) cache: Option<Arc<Cache>>,
}

impl Default for Checker {
    fn default() -> Self {
        Checker { options: Options::default(), cache: Some(Arc::default()) }
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Checker {
    /// A checker that chooses its own methods, uses every core for long work, and has the
    /// default [`Limits`].
    pub fn new() -> Self {
        Self::default()
    }

    /// For a single question.
    pub(super) fn forgetful() -> Self {
        Checker { options: Options::default(), cache: None }
    }

    /// Uses this complement and no other. If it does not apply, a call fails with
    /// [`Error::Refused`].
    pub fn method(mut self, method: Method) -> Self {
        self.options.method = method;
        self
    }

    /// Searches in this order only, unless witnesses have to be [`shortest`](Self::shortest).
    /// By default the orders take turns.
    pub fn order(mut self, order: Order) -> Self {
        self.options.order = Some(order);
        self
    }

    /// Spreads long work over this many threads. 0, the default, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.threads = threads;
        self
    }

    /// Whether a witness must have the least possible length. Off by default.
    pub fn shortest(mut self, shortest: bool) -> Self {
        self.options.shortest = shortest;
        self
    }

    /// Sets the alphabet outright. Words with other symbols then do not count.
    ///
    /// ```
    /// # use lazyfa::{Checker, Language};
    /// let words = Language::pattern("[ab]*")?;
    /// assert!(Checker::new().alphabet(["a", "b"]).universal(&words)?.holds());
    /// assert!(!Checker::new().universal(&words)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn alphabet(mut self, symbols: impl IntoIterator<Item = impl ToString>) -> Self {
        self.options.alphabet.symbols = Some(symbols.into_iter().map(|symbol| symbol.to_string()).collect());
        self
    }

    /// Whether a symbol with a numeric name, where it meets characters, is the character with
    /// that code. Off by default.
    ///
    /// ```
    /// # use lazyfa::{Checker, Language};
    /// let numbered = Language::builder().initial(0).edge(0, "97", 1).accepting(1).finish()?;
    /// assert!(Checker::new().codes(true).equivalent(&numbered, &Language::pattern("a")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn codes(mut self, codes: bool) -> Self {
        self.options.alphabet.codes = codes;
        self
    }

    /// Bounds each call.
    ///
    /// ```
    /// # use lazyfa::{Checker, Error, Language, Limit, Limits};
    /// let (checker, long) = (Checker::new(), Language::pattern("a{1000}")?);
    /// let hasty = checker.clone().limits(Limits::new().max_states(10));
    /// assert!(matches!(hasty.empty(&long), Err(Error::GaveUp(Limit::States))));
    /// assert!(!checker.empty(&long)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    /// Bounds the bytes kept between calls. The default is 512 MiB, or a quarter of
    /// [`Limits::max_memory`] if that is less.
    pub fn cache_capacity(mut self, bytes: usize) -> Self {
        self.options.cache_capacity = Some(bytes);
        self
    }

    /// An estimate of the bytes kept now.
    pub fn cache_size(&self) -> usize {
        self.cache.as_ref().map_or(0, |cache| cache.memory())
    }

    /// Takes the paths for large inputs on small ones too. For this project's tests; it is no
    /// part of the stable interface.
    #[doc(hidden)]
    pub fn lowest_thresholds(mut self, lowest: bool) -> Self {
        self.options.thresholds = if lowest { Thresholds::Lowest } else { Thresholds::Tuned };
        self
    }

    /// Counts this much work against each plain search before it begins, so that simulation and
    /// bisimulation get to decide small questions too. For this project's tests, like
    /// [`lowest_thresholds`](Self::lowest_thresholds).
    #[doc(hidden)]
    pub fn head_start(mut self, work: u64) -> Self {
        self.options.head_start = work;
        self
    }

    /// Is every word of `a` in `b`? The witness is a word of `a` that is not in `b`. See
    /// [`Checker`] for an example.
    pub fn included(&self, a: &Language, b: &Language) -> Result<Verdict> {
        self.ask(Question::Included(a, b)).verdict
    }

    /// Do `a` and `b` have the same words? The witness is in only one, and tells which.
    ///
    /// ```
    /// # use lazyfa::{Checker, Language, Side};
    /// let verdict = Checker::new().equivalent(&Language::pattern("a*")?, &Language::pattern("a+")?)?;
    /// assert_eq!(verdict.witness().unwrap().side(), Some(Side::Left));
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn equivalent(&self, a: &Language, b: &Language) -> Result<Verdict> {
        self.ask(Question::Equivalent(a, b)).verdict
    }

    /// Is there no word in `language`? The witness is one of its words.
    ///
    /// ```
    /// # use lazyfa::{Checker, Language};
    /// let both = Language::pattern("(aa)+")?.intersection(&Language::pattern("(aaa)+")?);
    /// assert_eq!(Checker::new().shortest(true).empty(&both)?.witness().unwrap().text(), "aaaaaa");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn empty(&self, language: &Language) -> Result<Verdict> {
        self.ask(Question::Empty(language)).verdict
    }

    /// Is every word over the alphabet in `language`? The witness is a word that is not.
    ///
    /// ```
    /// # use lazyfa::{Checker, Language};
    /// let verdict = Checker::new().alphabet(["a"]).universal(&Language::pattern("|aa+")?)?;
    /// assert_eq!(verdict.witness().unwrap().text(), "a");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn universal(&self, language: &Language) -> Result<Verdict> {
        self.ask(Question::Universal(language)).verdict
    }

    /// Is the word with these symbols in `language`? See [`Language::accepts`].
    pub fn accepts(
        &self,
        language: &Language,
        word: impl IntoIterator<Item = impl ToString>,
    ) -> Result<bool> {
        let symbols: Vec<String> = word.into_iter().map(|symbol| symbol.to_string()).collect();
        self.run_word(language, Word::Symbols(&symbols), &self.start(), &mut Stats::default())
    }

    /// Answers `question` and tells what that cost.
    ///
    /// ```
    /// use lazyfa::{Checker, Language, Question};
    ///
    /// let (a, b) = (Language::pattern("[ab]*aa[ab]{99}")?, Language::pattern("[ab]*a[ab]{99}")?);
    /// let report = Checker::new().ask(Question::Included(&a, &b));
    /// assert!(report.verdict?.holds());
    /// assert!(report.stats.explored() < 5000);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn ask(&self, question: Question<'_>) -> Report {
        let mut stats = Stats::default();
        Report { verdict: self.decide(question, &self.start(), &mut stats), stats }
    }

    /// Starts the clock for one call.
    pub(crate) fn start(&self) -> Budget {
        let mut budget = Budget::start(&self.options.limits);
        budget.thresholds = self.options.thresholds;
        budget
    }

    /// [`ask`](Self::ask) under a budget that is already running, in place of the limits.
    pub(crate) fn decide(
        &self,
        question: Question<'_>,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Verdict> {
        let languages = match question {
            Question::Included(a, b) | Question::Equivalent(a, b) => &[a, b][..],
            Question::Empty(a) | Question::Universal(a) => &[a],
            Question::Finite(a) => return self.decide_finite(a, budget, stats),
            Question::Cofinite(a) => return self.decide_finite(&a.complement(), budget, stats),
        };
        let folded = self.fold(languages, Demand::Part, budget, stats)?;
        let folded = folded.as_ref().map(Vec::from_iter);
        let languages = folded.as_deref().unwrap_or(languages);
        let (a, b) = (languages[0], languages[languages.len() - 1]);
        self.within(languages, budget, stats, |scope, stats| {
            let mut lowering = Lowering::new(scope, self.options.method, budget);
            let roots = match question {
                Question::Included(..) => &[lowering.difference(a, b)?][..],
                Question::Equivalent(..) => &[lowering.difference(a, b)?, lowering.difference(b, a)?],
                _ => &[lowering.lower(Signed::new(a, matches!(question, Question::Universal(_))))?],
            };
            let mut found = None;
            let ended =
                planner::search(roots, &lowering.terms, scope, &self.options, budget, stats, &mut found);
            let Some(found) = found else { return ended.map(|()| Verdict::Holds) };
            // After a limit the word gets a moment of its own.
            let grace = ended.is_err().then(|| Budget::unlimited().with_timeout(Duration::from_millis(20)));
            let witness = scope.witness(&found.word, grace.as_ref().unwrap_or(budget)).map(|mut witness| {
                witness.side = (roots.len() == 2).then_some([Side::Left, Side::Right][found.root]);
                witness
            });
            if ended.is_err() {
                stats.found = witness.clone().ok();
            }
            ended.and(Ok(Verdict::Fails(witness?)))
        })
    }

    pub(crate) fn run_word(
        &self,
        language: &Language,
        word: Word<'_>,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<bool> {
        self.within(&[language], budget, stats, |scope, _| {
            member::accepts(language, word, scope, self.options.alphabet.codes, budget)
        })
    }

    pub(super) fn capacity(&self) -> usize {
        let quarter = self.options.limits.max_memory.and_then(|bytes| usize::try_from(bytes / 4).ok());
        self.options.cache_capacity.unwrap_or(quarter.unwrap_or(usize::MAX).min(512 << 20))
    }

    /// Binds `languages` to one alphabet and runs `work` on them. Adds its cost to `stats`.
    pub(super) fn within<T>(
        &self,
        languages: &[&Language],
        budget: &Budget,
        stats: &mut Stats,
        work: impl FnOnce(&Scope<'_>, &mut Stats) -> Result<T>,
    ) -> Result<T> {
        let (started, states) = (Instant::now(), budget.states());
        let scope = budget.check().map_err(Error::from).and_then(|()| Scope::bind(languages, self, budget));
        let bound = Instant::now();
        stats.refining += bound - started;
        let scope = scope?;
        let result = work(&scope, stats);
        if let Some(cache) = &self.cache {
            let exhausted = matches!(result, Err(Error::GaveUp(Limit::Memory)));
            cache.settle(&scope.leaves, if exhausted { 0 } else { self.capacity() });
        }
        if matches!(result, Err(Error::GaveUp(Limit::Timeout | Limit::Cancelled))) {
            threads::discard(scope.operands);
        }
        stats.explored += budget.states() - states;
        stats.solving += bound.elapsed();
        result
    }
}
