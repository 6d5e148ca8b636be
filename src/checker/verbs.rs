//! The questions that a [`Language`] answers by itself, each with a checker that keeps nothing.

use super::Checker;
use crate::budget::Budget;
use crate::compile::relabel;
use crate::error::Result;
use crate::language::{Language, Verdict, WordList};

impl Language {
    /// Is every word of this language in `other`? A [`Checker`] asks the same with options, and
    /// keeps its work for the next question.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let verdict = Language::pattern("a*")?.included_in(&Language::pattern("a?")?)?;
    /// assert_eq!(verdict.witness().unwrap().text(), "aa");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn included_in(&self, other: &Self) -> Result<Verdict> {
        Checker::forgetful().included(self, other)
    }

    /// Do both languages have the same words? The witness tells which [`Side`](crate::Side) has it.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// assert!(Language::pattern("(ab)*a")?.equivalent_to(&Language::pattern("a(ba)*")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn equivalent_to(&self, other: &Self) -> Result<Verdict> {
        Checker::forgetful().equivalent(self, other)
    }

    /// Is there no word in this language? The witness is one of its words.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let both = Language::pattern("a+")?.intersection(&Language::pattern("b+")?);
    /// assert!(both.is_empty()?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn is_empty(&self) -> Result<Verdict> {
        Checker::forgetful().empty(self)
    }

    /// Is every word over the alphabet in this language? The witness is a word that is not.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// assert_eq!(Language::pattern(".*")?.is_universal()?.witness().unwrap().text(), "\n");
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn is_universal(&self) -> Result<Verdict> {
        Checker::forgetful().universal(self)
    }

    /// Is the word with these symbols in this language? A symbol is a name or a character, as
    /// in [`Witness::symbols`](crate::Witness::symbols).
    ///
    /// ```
    /// # use lazyfa::Language;
    /// assert!(Language::pattern("[a-z]+")?.accepts("word".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn accepts(&self, word: impl IntoIterator<Item = impl ToString>) -> Result<bool> {
        Checker::forgetful().accepts(self, word)
    }

    /// Has this language finitely many words? The witness is one of them, with a
    /// [part that can be repeated](crate::Witness::repeatable). [`list`](Self::list) gives the words.
    ///
    /// ```
    /// let verdict = lazyfa::Language::pattern("x(ab)+y")?.is_finite()?;
    /// assert_eq!(verdict.witness().unwrap().repeatable().unwrap().len(), 2);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn is_finite(&self) -> Result<Verdict> {
        Checker::forgetful().finite(self)
    }

    /// Does this language lack only finitely many words over the alphabet? The witness is a word
    /// that it lacks, with a [part that can be repeated](crate::Witness::repeatable).
    ///
    /// ```
    /// assert!(lazyfa::Language::pattern("(?s).{3,}")?.is_cofinite()?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn is_cofinite(&self) -> Result<Verdict> {
        Checker::forgetful().cofinite(self)
    }

    /// The words of this language, or [`Error::Refused`](crate::Error::Refused) if it is infinite. The words that a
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

    /// The words of this language with the first symbol of each pair replaced by the second, all at
    /// once. Several may get one name. A character can become only a character.
    ///
    /// No automaton is built, but the alphabet is settled now: the complements in this language are
    /// taken over its own. Bit vectors are refused.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let swapped = Language::pattern("a+b")?.rename([('a', 'b'), ('b', 'a')])?;
    /// assert!(swapped.equivalent_to(&Language::pattern("b+a")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn rename(&self, pairs: impl IntoIterator<Item = (impl ToString, impl ToString)>) -> Result<Self> {
        let pairs = pairs.into_iter().map(|(old, new)| (old.to_string(), Some(new.to_string())));
        relabel(self, &pairs.collect(), &Budget::unlimited())
    }

    /// The words of this language with these symbols left out. Otherwise as [`rename`](Self::rename).
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let system = Language::builder().initial(0).edge(0, "log", 1).edge(1, "send", 0).accepting(0).finish()?;
    /// assert!(system.hide(["log"])?.accepts(["send", "send"])?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn hide(&self, symbols: impl IntoIterator<Item = impl ToString>) -> Result<Self> {
        let pairs = symbols.into_iter().map(|symbol| (symbol.to_string(), None));
        relabel(self, &pairs.collect(), &Budget::unlimited())
    }
}
