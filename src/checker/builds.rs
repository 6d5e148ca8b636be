//! The calls of a checker that make or measure an automaton, or make a list of words or a quotient.

use super::Checker;
use crate::build::{Determinization, Minimization};
use crate::error::{Error, Result};
use crate::language::{Automaton, Facts, Language, Passes, Size, Witness, WordList};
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

    /// `language` as one stored automaton. One that was read or given edge by edge stays as it is,
    /// with its useless states and epsilon edges, unless an [`alphabet`](Self::alphabet) is set. Any
    /// other language is [built](Self::build).
    pub fn stored(&self, language: &Language) -> Result<Language> {
        self.call(|call, stats| call.stored(language, stats)).0.map(Language::from)
    }

    /// The size of the [`stored`](Self::stored) automaton, at the cost of one pass over it.
    ///
    /// ```
    /// let either = lazyfa::Language::builder().initial(0).edge(0, "a", 1).edge(0, "b", 1).finish()?;
    /// let size = lazyfa::Checker::new().size(&either)?;
    /// assert_eq!((size.states, size.transitions), (2, 2));
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn size(&self, language: &Language) -> Result<Size> {
        self.call(|call, stats| call.size(language, stats)).0
    }

    /// Describes the [`stored`](Self::stored) automaton. See [`Facts`] for an example.
    pub fn facts(&self, language: &Language) -> Result<Facts> {
        self.call(|call, stats| call.facts(language, stats)).0
    }

    /// The words of `language`. See [`Language::list`].
    pub fn list(&self, language: &Language) -> Result<WordList> {
        self.try_list(language)?.map_err(|word| {
            Error::Refused(format!("the language has infinitely many words, as {word} shows"))
        })
    }

    /// The words of `language`, or else the witness that it is not [`finite`](Self::finite).
    pub fn try_list(&self, language: &Language) -> Result<Result<WordList, Witness>> {
        self.call(|call, stats| call.enumerate(language, stats)).0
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
