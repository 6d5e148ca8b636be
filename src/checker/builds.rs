//! The calls of a checker that make an automaton, a list of words or a quotient.

use super::Checker;
use crate::build::{Determinization, Minimization};
use crate::error::{Error, Result};
use crate::language::{Automaton, Language, Passes, WordList};
use crate::lazy::Direction;

impl Checker {
    /// Stores the automaton of `language`, trimmed, and runs `passes` on it.
    ///
    /// ```
    /// use lazyfa::{Checker, Language, Method, Passes};
    ///
    /// // Read from the right, this complement is small. From the left it has 2^20 states.
    /// let complement = Language::pattern("[ab]*a[ab]{19}")?.complement();
    /// let checker = Checker::new().alphabet(["a", "b"]).method(Method::Reverse);
    /// assert_eq!(checker.build(&complement, Passes::new())?.state_count(), 21);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn build(&self, language: &Language, passes: Passes) -> Result<Automaton> {
        self.call(|call, stats| call.construct(language, passes, stats)).0.map(Automaton)
    }

    /// The minimal DFA of `language`, without a dead state. See [`Automaton`] for an example.
    pub fn minimize(&self, language: &Language) -> Result<Automaton> {
        self.build(
            language,
            Passes::new().determinize(Determinization::Auto).minimize(Minimization::default()),
        )
    }

    /// The words of `language`. See [`Language::list`].
    pub fn list(&self, language: &Language) -> Result<WordList> {
        self.call(|call, stats| call.enumerate(language, stats)).0?.map_err(|word| {
            Error::Refused(format!("the language has infinitely many words, as {word} shows"))
        })
    }

    /// See [`Language::left_quotient`].
    pub fn left_quotient(
        &self,
        language: &Language,
        prefix: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Language> {
        self.quotient(language, prefix, Direction::Forward)
    }

    /// See [`Language::right_quotient`].
    pub fn right_quotient(
        &self,
        language: &Language,
        suffix: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Language> {
        self.quotient(language, suffix, Direction::Backward)
    }

    fn quotient(
        &self,
        language: &Language,
        word: impl IntoIterator<Item = impl ToString>,
        side: Direction,
    ) -> Result<Language> {
        let word: Vec<String> = word.into_iter().map(|symbol| symbol.to_string()).collect();
        self.call(|call, stats| call.quotient(language, &word, side, stats)).0
    }
}
