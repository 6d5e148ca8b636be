//! The checker, with its options and the work that it keeps between calls.

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::budget::{Budget, Limits, Thresholds};
use crate::compile::Cache;
use crate::language::{Method, Options, Stats};
use crate::search::Order;
use crate::solve::Call;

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
    cache: Option<Arc<Cache>>,
    /// Where [`measure`](Self::measure) gathers the cost of calls.
    ledger: Option<Arc<Mutex<Stats>>>,
}

impl Default for Checker {
    fn default() -> Self {
        Checker { cache: Some(Arc::default()), ..Self::forgetful() }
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
        Checker { options: Options::default(), cache: None, ledger: None }
    }

    /// Uses this complement and no other. If it does not apply, a call fails with
    /// [`Error::Refused`](crate::Error::Refused).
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

    /// Leaves out the first `kinds` of the planner's help, which would else decide small questions
    /// before the later ones join. For this project's tests, like [`head_start`](Self::head_start).
    #[doc(hidden)]
    pub fn skip_help(mut self, kinds: usize) -> Self {
        self.options.skipped_help = kinds;
        self
    }

    /// Makes the calls of `work` on this checker, and tells what they cost together.
    ///
    /// ```
    /// let language = lazyfa::Language::pattern("[ab]*a[ab]{3}")?;
    /// let (minimal, stats) = lazyfa::Checker::new().measure(|checker| checker.minimize(&language));
    /// assert!(stats.explored() >= minimal?.state_count() as u64);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn measure<T>(&self, work: impl FnOnce(&Checker) -> T) -> (T, Stats) {
        let ledger = Arc::<Mutex<Stats>>::default();
        let result = work(&Checker { ledger: Some(ledger.clone()), ..self.clone() });
        let stats = std::mem::take(&mut *ledger.lock());
        self.record(&stats);
        (result, stats)
    }

    fn record(&self, stats: &Stats) {
        if let Some(ledger) = &self.ledger {
            ledger.lock().extend(stats.clone());
        }
    }

    /// A call under a budget that is already running, in place of the limits.
    pub(crate) fn under<'a>(&'a self, budget: &'a Budget) -> Call<'a> {
        Call { options: &self.options, cache: self.cache.as_deref(), budget }
    }

    /// Starts the clock and does `work`.
    pub(crate) fn call<T>(&self, work: impl FnOnce(Call<'_>, &mut Stats) -> T) -> (T, Stats) {
        let (mut budget, mut stats) = (Budget::start(&self.options.limits), Stats::default());
        budget.thresholds = self.options.thresholds;
        budget.enter("preparing");
        let result = work(self.under(&budget), &mut stats);
        self.record(&stats);
        (result, stats)
    }
}
