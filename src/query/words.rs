//! From a finite language to its words, and quotients by a word.

use std::sync::Arc;

use super::cofinite::Demand;
use super::finite::{generators, race};
use super::lower::{Lowering, Signed};
use super::member::{Word, classes_of};
use super::{Checker, Language, Method, Passes, Stats};
use crate::alphabet::{Class, Domain, Members, Partition, SymbolKind};
use crate::budget::{Budget, Run};
use crate::build::materialise;
use crate::cofinite::{Listed, Spelling};
use crate::error::{Error, Result};
use crate::lazy::{Direction, Stored};
use crate::nfa::{Labelled, Nfa};

/// The words of a finite language. They are held as a minimal automaton, so there can be far more
/// of them than would fit in memory.
///
/// ```
/// use lazyfa::Language;
///
/// // What the star of a cofinite language lacks: "ab" is "a" followed by "b".
/// let lacking = Language::except(["ab", "b", "c"])?.union(&Language::words(["b"])?).star().complement();
/// let list = lacking.list()?;
/// assert_eq!(list.count(), Some(1));
/// assert_eq!(list.iter().collect::<Vec<_>>(), [["c"]]);
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WordList {
    words: Listed,
    partition: Arc<Partition>,
    /// Whether its characters stand for bytes.
    pub(crate) bytes: bool,
    count: Option<u128>,
}

impl WordList {
    /// The number of words, or `None` if it is too large for the type.
    pub fn count(&self) -> Option<u128> {
        self.count
    }

    /// Each word once, after its prefixes, as [`Witness::symbols`](crate::Witness::symbols) would
    /// give it. Over all characters or all bytes, the words are sorted by code.
    pub fn iter(&self) -> impl Iterator<Item = Vec<String>> {
        Spelling::new(&self.words, &self.partition).words()
    }

    /// A symbol of one of the words that a line of text cannot hold.
    pub(crate) fn symbol_that_is_no_character(&self) -> Option<String> {
        let is_character = |symbol: &str| symbol.parse::<char>().is_ok();
        self.words.used_classes().find_map(|class| match self.partition.members(&[class]) {
            Members::Names(names) => names.into_iter().find(|name| !is_character(name)).map(str::to_owned),
            Members::Ranges(_) => None,
            Members::Guard(_) => Some(self.partition.sample(class)),
        })
    }
}

impl Language {
    /// The words of this language, or [`Error::Refused`] if it is infinite. The words that a
    /// cofinite language lacks are those of its [`complement`](Self::complement).
    ///
    /// ```
    /// assert_eq!(lazyfa::Language::pattern("[0-9a-f]{16}")?.list()?.count(), Some(1 << 64));
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn list(&self) -> Result<WordList> {
        Checker::forgetful().list(self)
    }

    /// The words that are in this language when the word with these symbols is put before them.
    ///
    /// Unlike an operator it does its work at once, so the complements in this language are taken
    /// over its own alphabet. On a word list that work is linear.
    ///
    /// ```
    /// let rest = lazyfa::Language::except(["undo", "unit", "do"])?.left_quotient("un".chars())?;
    /// assert!(rest.equivalent_to(&lazyfa::Language::except(["do", "it"])?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn left_quotient(&self, prefix: impl IntoIterator<Item = impl ToString>) -> Result<Self> {
        Checker::forgetful().left_quotient(self, prefix)
    }

    /// As [`left_quotient`](Self::left_quotient), with the word put after them.
    ///
    /// ```
    /// let stems = lazyfa::Language::pattern("[a-z]+ing")?.right_quotient("ing".chars())?;
    /// assert!(stems.equivalent_to(&lazyfa::Language::pattern("[a-z]+")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn right_quotient(&self, suffix: impl IntoIterator<Item = impl ToString>) -> Result<Self> {
        Checker::forgetful().right_quotient(self, suffix)
    }
}

impl Checker {
    /// The words of `language`. See [`Language::list`].
    pub fn list(&self, language: &Language) -> Result<WordList> {
        self.enumerate(language, &self.start(), &mut Stats::default())?.map_err(|word| {
            Error::Refused(format!("the language has infinitely many words, as {word} shows"))
        })
    }

    /// See [`Language::left_quotient`].
    pub fn left_quotient(
        &self,
        language: &Language,
        prefix: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Language> {
        self.quotient(
            language,
            &Vec::from_iter(prefix.into_iter().map(|symbol| symbol.to_string())),
            Direction::Forward,
        )
    }

    /// See [`Language::right_quotient`].
    pub fn right_quotient(
        &self,
        language: &Language,
        suffix: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Language> {
        self.quotient(
            language,
            &Vec::from_iter(suffix.into_iter().map(|symbol| symbol.to_string())),
            Direction::Backward,
        )
    }

    /// The words of `language` or else the witness that they never end, under a running budget.
    pub(crate) fn enumerate(
        &self,
        language: &Language,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Result<WordList, super::Witness>> {
        let (method, folded) = (self.options.method, self.fold(&[language], Demand::Whole, budget, stats)?);
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        self.within(&[language], budget, stats, |scope, stats| {
            let is_list = method == Method::Auto && matches!(language.as_list(), Some((_, false)));
            let words = if is_list && let Some(words) = scope.listed(language, budget)? {
                words
            } else {
                let mut lowering = Lowering::new(scope, method, budget);
                let root = lowering.lower(Signed::new(language, false))?;
                let mut generators = generators(root, method, &lowering.terms, scope, budget, stats)?;
                let (style, mut generator) = match race(&generators, budget, stats)? {
                    (_, Some(pump)) => return Ok(Err(scope.pumping(pump, budget)?)),
                    (winner, None) => generators.swap_remove(winner),
                };
                // States that accept nothing may have cycles, which a powerset would multiply.
                if !generator.is_deterministic() {
                    let trimmed = materialise(&*generator, budget)?;
                    generator = Arc::new(Stored::of(Arc::new(trimmed), budget)?);
                }
                let words = Listed::of_finite(generator, budget)?;
                if style.direction == Direction::Backward { words.reverse(budget)? } else { words }
            };
            let partition = scope.alphabet.partition.clone();
            let count = Spelling::new(&words, &partition).count(budget)?;
            let bytes = scope.kind() == SymbolKind::Characters(Domain::Bytes);
            Ok(Ok(WordList { words, partition, bytes, count }))
        })
    }

    /// Takes `word` off the end of `language` at which `side` begins to read.
    fn quotient(&self, language: &Language, word: &[String], side: Direction) -> Result<Language> {
        let (budget, stats) = (&self.start(), &mut Stats::default());
        let folded = self.fold(&[language], Demand::Whole, budget, stats)?;
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        // A list must be over all symbols, so over a given alphabet the result is a plain automaton.
        let dedicated = self.options.method == Method::Auto && self.options.alphabet.symbols.is_none();
        let (classes, quotient) = self.within(&[language], budget, stats, |scope, _| {
            let classes = classes_of(Word::Symbols(word), scope, self.options.alphabet.codes, budget)?;
            let list = if dedicated { scope.listed(language, budget)? } else { None };
            let quotient = list.zip(classes.as_ref()).map(|(list, classes)| match side {
                Direction::Forward => list.left_quotient(classes, budget),
                Direction::Backward => list.right_quotient(classes, budget),
            });
            let quotient = quotient.transpose()?;
            Ok((classes, quotient.map(|list| Language::of_list(&list, scope.alphabet.partition.clone()))))
        })?;
        if let Some(quotient) = quotient {
            return Ok(quotient);
        }
        let built = self.construct(language, Passes::new(), budget, stats)?;
        Ok(Labelled::new(shifted(&built.nfa, classes, side, budget)?, built.partition).into())
    }
}

/// The quotient of `nfa` by `word`, or the empty language for a word outside the alphabet.
fn shifted(nfa: &Nfa, word: Option<Vec<Class>>, side: Direction, budget: &Budget) -> Run<Nfa> {
    let Some(word) = word else { return nfa.restricted(|_| false, budget) };
    budget.reserve(nfa.memory())?;
    if side == Direction::Forward {
        return Ok(nfa.clone().starting_at(nfa.states_after(word, budget)?));
    }
    let reversed = nfa.reversed(budget)?;
    let states = reversed.states_after(word.into_iter().rev(), budget)?;
    reversed.starting_at(states).reversed(budget)
}
