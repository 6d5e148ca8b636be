//! The calls of a checker that answer yes or no.

use super::Checker;
use crate::error::Result;
use crate::language::{Language, Question, Report, Verdict, Word, WordRef};

impl Checker {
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

    /// Has `language` finitely many words? See [`Language::is_finite`].
    pub fn finite(&self, language: &Language) -> Result<Verdict> {
        self.ask(Question::Finite(language)).verdict
    }

    /// Does `language` lack only finitely many words? See [`Language::is_cofinite`].
    ///
    /// ```
    /// let long = lazyfa::Language::pattern("[ab]{3,}")?;
    /// assert!(lazyfa::Checker::new().alphabet(["a", "b"]).cofinite(&long)?.holds());
    /// assert!(!lazyfa::Checker::new().cofinite(&long)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn cofinite(&self, language: &Language) -> Result<Verdict> {
        self.ask(Question::Cofinite(language)).verdict
    }

    /// Is the word with these symbols in `language`? See [`Language::accepts`].
    pub fn accepts(
        &self,
        language: &Language,
        word: impl IntoIterator<Item = impl ToString>,
    ) -> Result<bool> {
        let symbols: Vec<String> = word.into_iter().map(|symbol| symbol.to_string()).collect();
        self.call(|call, stats| call.accepts(language, WordRef::Symbols(&symbols), stats)).0
    }

    /// Is this typed word in `language`? See [`Word`] for an example.
    pub fn member(&self, language: &Language, word: &Word) -> Result<bool> {
        self.call(|call, stats| call.accepts(language, word.as_ref(), stats)).0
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
        let (verdict, stats) = self.call(|call, stats| call.decide(question, stats));
        Report { verdict, stats }
    }
}
