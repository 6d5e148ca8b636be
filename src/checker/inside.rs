//! The calls that look inside a language: its words, their number, a pattern for them, and the run
//! that accepts one.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Bound, RangeBounds};

use super::Checker;
use crate::alphabet::SymbolKind;
use crate::census::Lengths;
use crate::error::Result;
use crate::format;
use crate::language::{Count, Language, Operand, StateName, Step, Witness, leaves};
use crate::lazy::Generator;
use crate::solve::WordSource;

/// Words of a language, made one at a time. See [`Checker::enumerate`] and [`Checker::sample`].
///
/// The checker's limits bound each word apart, unless they are those of a [`Job`](crate::Job). An error
/// is the last item.
#[must_use]
pub struct Words {
    checker: Checker,
    source: Option<WordSource>,
}

impl Iterator for Words {
    type Item = Result<Witness>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut source = self.source.take()?;
        let word = self.checker.call(|call, stats| {
            let before = call.budget.states();
            let word = source.next(call.budget);
            stats.explored += call.budget.states() - before;
            word
        });
        self.source = matches!(word.0, Ok(Some(_))).then_some(source);
        word.0.map_err(Into::into).transpose()
    }
}

impl FusedIterator for Words {}

impl fmt::Debug for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Words").finish_non_exhaustive()
    }
}

fn inclusive(lengths: impl RangeBounds<u64>) -> Lengths {
    let min = match lengths.start_bound() {
        Bound::Included(&min) => min,
        Bound::Excluded(&below) => below.saturating_add(1),
        Bound::Unbounded => 0,
    };
    match lengths.end_bound() {
        _ if !lengths.contains(&min) => Lengths::new(1, 0),
        // The greatest number is kept for a range without an end. No word gets that long.
        Bound::Included(&max) => min..=max.min(u64::MAX - 1),
        Bound::Excluded(&above) => min..=above - 1,
        Bound::Unbounded => min..=u64::MAX,
    }
}

fn strings(word: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    word.into_iter().map(|symbol| symbol.to_string()).collect()
}

impl Checker {
    /// Each word of `language` that has one of these `lengths`, shortest first. Only as much is explored
    /// as the words that are taken need.
    ///
    /// Within one length, characters are in the order of their codes, and shorter names come first.
    /// A method that reads from the right compares words from the right.
    ///
    /// ```
    /// let language = lazyfa::Language::pattern("[a-z]{2,100000000}")?;
    /// let words = lazyfa::Checker::new().enumerate(&language, ..)?.take(3);
    /// let texts: lazyfa::Result<Vec<String>> = words.map(|word| Ok(word?.text())).collect();
    /// assert_eq!(texts?, ["aa", "ab", "ac"]);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn enumerate(&self, language: &Language, lengths: impl RangeBounds<u64>) -> Result<Words> {
        let source = self.call(|call, stats| call.listing(language, inclusive(lengths), stats)).0?;
        Ok(Words { checker: self.clone(), source: Some(source) })
    }

    /// Independent, uniform draws among the words of `language` that have one of these `lengths`. They
    /// never end, unless there is no such word. If there are infinitely many, that is refused.
    ///
    /// The same language, options and `seed` give the same draws in one version of this crate. They are
    /// not fit for secrets.
    ///
    /// ```
    /// let language = lazyfa::Language::pattern("[a-z]+@corp")?;
    /// for word in lazyfa::Checker::new().sample(&language, ..=12, 7)?.take(5) {
    ///     assert!(language.accepts(word?.symbols())?);
    /// }
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn sample(&self, language: &Language, lengths: impl RangeBounds<u64>, seed: u64) -> Result<Words> {
        let source = self.call(|call, stats| call.sampling(language, inclusive(lengths), seed, stats)).0?;
        Ok(Words { checker: self.clone(), source: Some(source) })
    }

    /// The number of words of `language` that have one of these `lengths`. If those have an end, only
    /// the states within it are made. See [`Count`] for an example.
    pub fn count(&self, language: &Language, lengths: impl RangeBounds<u64>) -> Result<Count> {
        self.call(|call, stats| call.count(language, inclusive(lengths), stats)).0
    }

    /// A pattern for `language`. See [`Language::to_pattern`]. With [`codes`](Self::codes), names are
    /// read as they would be beside a pattern.
    pub fn to_pattern(&self, language: &Language) -> Result<String> {
        let pattern = self.call(|call, stats| {
            let is_named = |leaf: &(_, &Operand)| leaf.1.partition().kind() == SymbolKind::Names;
            let automaton =
                if self.options.alphabet.codes && leaves(&[language], call.budget)?.iter().all(is_named) {
                    call.stored(&language.with_symbols_of(&Language::words([""])?), stats)
                } else {
                    call.stored(language, stats)
                }?;
            call.budget.enter("writing");
            format::pattern(&automaton, call.budget)
        });
        pattern.0
    }

    /// A run with the fewest steps by which a stored automaton accepts the word with these symbols, or
    /// `None` if it does not. It begins in an initial state, and shows each silent step.
    ///
    /// States are called as in the [`Builder`](crate::Builder), file or [`Automaton`](crate::Automaton)
    /// that `language` came from. An expression is refused; ask about its operands.
    ///
    /// ```
    /// use lazyfa::{Checker, Language};
    ///
    /// let system = Language::builder().initial(10).epsilon(10, 20).edge(20, "go", 30).accepting(30).finish()?;
    /// let verdict = system.is_empty()?;
    /// let run = Checker::new().trace(&system, verdict.witness().unwrap().symbols())?.unwrap();
    /// let steps: Vec<_> = run.iter().map(|step| (step.position, step.state.number().unwrap())).collect();
    /// assert_eq!(steps, [(None, 10), (None, 20), (Some(0), 30)]);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn trace(
        &self,
        language: &Language,
        word: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Option<Vec<Step<StateName>>>> {
        self.call(|call, stats| call.trace(language, &strings(word), stats)).0
    }

    /// As [`trace`](Self::trace), with the generator's own states. To keep a generator that a language
    /// also has, put it in an [`Arc`](std::sync::Arc).
    pub fn trace_generator<G: Generator>(
        &self,
        generator: &G,
        word: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Option<Vec<Step<G::State>>>> {
        self.call(|call, stats| call.trace_generator(generator, &strings(word), stats)).0
    }
}

impl Language {
    /// Its words of these `lengths`, shortest first. See [`Checker::enumerate`].
    pub fn enumerate(&self, lengths: impl RangeBounds<u64>) -> Result<Words> {
        Checker::forgetful().enumerate(self, lengths)
    }

    /// The number of its words of these `lengths`. See [`Count`] for an example.
    pub fn count(&self, lengths: impl RangeBounds<u64>) -> Result<Count> {
        Checker::forgetful().count(self, lengths)
    }

    /// A pattern that [`pattern`](Self::pattern) reads back as the same words. For a language over
    /// bytes, read it with [`bytes`](crate::ReadOptions::bytes).
    ///
    /// It refuses bit vectors, names that are not one character, and a language for which it finds no
    /// pattern of at most 100,000 bytes.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let positive = Language::pattern("[0-9]+")?.difference(&Language::pattern("0.*")?);
    /// assert_eq!(positive.to_pattern()?, "[1-9][0-9]*");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn to_pattern(&self) -> Result<String> {
        Checker::forgetful().to_pattern(self)
    }
}
