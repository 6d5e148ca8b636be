//! Languages as expressions over automata. Combining them computes nothing.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use ahash::AHashSet;

use crate::alphabet::Partition;
use crate::budget::{Budget, Run};
use crate::cofinite::Listed;
use crate::error::Result;
use crate::format::rules::RuleFile;
use crate::lazy::{Counter, Direction, Generator, Source, source};
use crate::nfa::Labelled;
use crate::pattern::{Combined, Compiled, Expr as Pattern, OnDemand};
use crate::util::with_room;

/// A regular language: an automaton, a pattern, a word list, or an expression over others.
///
/// It is immutable and cheap to clone. Operators only record the expression; the work is done
/// by a question, and only as far as its answer needs.
///
/// A complement is relative to the alphabet of the question in which it occurs: all characters
/// if a pattern or word list takes part, else all symbols that any operand declares or uses.
///
/// ```
/// use lazyfa::{Language, Verdict};
///
/// let spec = Language::pattern(r"[a-z]+@[a-z]+\.com")?;
/// let seen = Language::pattern(r"(ann|bob)@corp\.(com|org)")?;
/// let Verdict::Fails(word) = seen.included_in(&spec)? else { panic!() };
/// assert!(word.text().ends_with(".org"));
///
/// let rest = seen.difference(&Language::pattern(".*org")?);
/// assert!(rest.included_in(&spec)?.holds());
/// # Ok::<(), lazyfa::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Language(pub(crate) Arc<Expr>);

pub(crate) enum Expr {
    Operand(Operand),
    Nothing,
    EmptyWord,
    Not(Language),
    Reverse(Language),
    /// The language of a rule file, which remembers its rules.
    Rules(Language, Arc<RuleFile>),
    Repeat(Language, Counter),
    /// The words of the first without a word of the second, at the end where the direction begins.
    Remainder(Language, Language, Direction),
    And(Language, Language),
    Or(Language, Language),
    Xor(Language, Language),
    Concat(Language, Language),
}

/// A leaf of an expression.
#[derive(Clone)]
pub(crate) enum Operand {
    Automaton(Labelled),
    /// The automaton of a finite [`Listed`], over all characters or all bytes.
    List(Labelled),
    Pattern(Arc<OnDemand>),
    Generated(Arc<dyn Source>),
}

impl Operand {
    pub(crate) fn partition(&self) -> &Arc<Partition> {
        match self {
            Operand::Automaton(automaton) | Operand::List(automaton) => &automaton.partition,
            Operand::Pattern(pattern) => &pattern.partition,
            Operand::Generated(source) => source.partition(),
        }
    }

    /// Its automaton, unless that would have to be built first.
    pub(crate) fn automaton(&self) -> Option<&Labelled> {
        match self {
            Operand::Automaton(automaton) | Operand::List(automaton) => Some(automaton),
            Operand::Pattern(pattern) => pattern.written_out.as_ref(),
            Operand::Generated(_) => None,
        }
    }
}

impl Expr {
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = &Language> {
        let children = match self {
            Expr::Operand(_) | Expr::Nothing | Expr::EmptyWord => [None, None],
            Expr::Not(a) | Expr::Reverse(a) | Expr::Rules(a, _) | Expr::Repeat(a, _) => [Some(a), None],
            Expr::And(a, b)
            | Expr::Or(a, b)
            | Expr::Xor(a, b)
            | Expr::Concat(a, b)
            | Expr::Remainder(a, b, _) => [Some(a), Some(b)],
        };
        children.into_iter().flatten()
    }
}

/// A loop can build an expression of any depth, so the stack grows as needed to drop it.
impl Drop for Language {
    fn drop(&mut self) {
        if self.0.children().next().is_some() && Arc::strong_count(&self.0) == 1 {
            static NOTHING: std::sync::LazyLock<Arc<Expr>> =
                std::sync::LazyLock::new(|| Arc::new(Expr::Nothing));
            let expr = std::mem::replace(&mut self.0, NOTHING.clone());
            with_room(|| drop(expr));
        }
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_automaton() {
            Some(automaton) => write!(f, "Language({} states)", automaton.nfa.state_count()),
            None => f.write_str("Language(..)"),
        }
    }
}

impl From<Labelled> for Language {
    fn from(automaton: Labelled) -> Self {
        Language::of(Expr::Operand(Operand::Automaton(automaton)))
    }
}

impl Language {
    pub(crate) fn of(expr: Expr) -> Self {
        Language(Arc::new(expr))
    }

    pub(crate) fn expr(&self) -> &Expr {
        &self.0
    }

    /// The same for clones, and different for any other language that exists at the same time.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The stored automaton that this language is, if it is no expression.
    pub(crate) fn as_automaton(&self) -> Option<&Labelled> {
        match self.expr() {
            Expr::Operand(operand) => operand.automaton(),
            _ => None,
        }
    }

    /// The same words, in questions whose alphabet also has the symbols of `other`.
    pub(crate) fn with_symbols_of(&self, other: &Self) -> Self {
        self.union(&other.intersection(&Self::nothing()))
    }

    /// The language of an automaton that is given by code. See [`Generator`].
    pub fn generated(generator: impl Generator) -> Result<Self> {
        Ok(Self::of(Expr::Operand(Operand::Generated(source(generator, &Budget::unlimited())?))))
    }

    /// The language without any word.
    pub fn nothing() -> Self {
        Self::of(Expr::Nothing)
    }

    /// The language whose only word is the empty one.
    pub fn empty_word() -> Self {
        Self::of(Expr::EmptyWord)
    }

    /// The words over the question's alphabet that are not in this language.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let others = Language::pattern("a+")?.complement();
    /// assert!(others.accepts("ab".chars())? && !others.accepts("aa".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn complement(&self) -> Self {
        Self::of(Expr::Not(self.clone()))
    }

    /// The words in both languages.
    pub fn intersection(&self, other: &Self) -> Self {
        Self::of(Expr::And(self.clone(), other.clone()))
    }

    /// The words in either language.
    pub fn union(&self, other: &Self) -> Self {
        Self::of(Expr::Or(self.clone(), other.clone()))
    }

    /// The words of this language that are not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        self.intersection(&other.complement())
    }

    /// The words in exactly one of the two languages.
    pub fn symmetric_difference(&self, other: &Self) -> Self {
        Self::of(Expr::Xor(self.clone(), other.clone()))
    }

    /// The words for which `rule` holds, given whether they are in this language and in `other`.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let (a, b) = (Language::pattern("x+")?, Language::pattern("x*")?);
    /// assert!(a.combine(&b, |in_a, in_b| !in_a || in_b).is_universal()?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn combine(&self, other: &Self, rule: impl Fn(bool, bool) -> bool) -> Self {
        let signed =
            |language: &Self, sign: bool| if sign { language.clone() } else { language.complement() };
        let corners = [(true, true), (true, false), (false, true), (false, false)];
        let (holding, failing): (Vec<_>, Vec<_>) = corners.into_iter().partition(|&(a, b)| rule(a, b));
        // An operand that the rule ignores still brings its symbols to the alphabet.
        let neither = self.intersection(other).intersection(&Self::nothing());
        match (&holding[..], &failing[..]) {
            (&[(a, b)], _) => signed(self, a).intersection(&signed(other, b)),
            (_, &[(a, b)]) => signed(self, !a).union(&signed(other, !b)),
            (&[(a, _), (same, _)], _) if a == same => signed(self, a).union(&neither),
            (&[(_, b), (_, same)], _) if b == same => signed(other, b).union(&neither),
            (&[(a, b), _], _) => signed(&self.symmetric_difference(other), a != b),
            _ => signed(&neither, holding.is_empty()),
        }
    }

    /// A word of this language followed by a word of `other`.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let (item, comma) = (Language::pattern("[a-z]+")?, Language::pattern(",")?);
    /// let list = item.concat(&comma.concat(&item).star());
    /// assert!(list.accepts("a,bc,d".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn concat(&self, other: &Self) -> Self {
        Self::of(Expr::Concat(self.clone(), other.clone()))
    }

    /// Any number of words of this language in a row, none included.
    pub fn star(&self) -> Self {
        self.repeat(0..)
    }

    /// One or more words of this language in a row.
    pub fn plus(&self) -> Self {
        self.repeat(1..)
    }

    /// So many words of this language in a row. No copy is made, so a count costs only what a
    /// question explores of it. An empty range gives no word.
    ///
    /// ```
    /// let even = lazyfa::Language::pattern("[0-9]+,")?.repeat(2..=1_000_000_000);
    /// assert!(even.accepts("1,22,".chars())? && !even.accepts("1,".chars())?);
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn repeat(&self, counts: impl RangeBounds<u64>) -> Self {
        let min = match counts.start_bound() {
            Bound::Included(&min) => min,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let max = match counts.end_bound() {
            Bound::Included(&max) => Some(max),
            Bound::Excluded(&above) => Some(above.saturating_sub(1)),
            Bound::Unbounded => None,
        };
        match max {
            _ if !counts.contains(&min) => Self::nothing().with_symbols_of(self),
            Some(0) => Self::empty_word().with_symbols_of(self),
            _ => Self::of(Expr::Repeat(self.clone(), Counter { min, max })),
        }
    }

    /// What is left of the words of this language that begin with a word of `prefixes`, without it.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let hosts = Language::pattern(r"https?://[a-z]+\.org")?.left_quotient_by(&Language::pattern(".*//")?);
    /// assert!(hosts.equivalent_to(&Language::pattern(r"[a-z]+\.org")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn left_quotient_by(&self, prefixes: &Self) -> Self {
        Self::of(Expr::Remainder(self.clone(), prefixes.clone(), Direction::Forward))
    }

    /// What is left of the words of this language that end with a word of `suffixes`, without it.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// let prefixes = Language::pattern("abc")?.right_quotient_by(&Language::pattern(".*")?);
    /// assert!(prefixes.equivalent_to(&Language::words(["", "a", "ab", "abc"])?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn right_quotient_by(&self, suffixes: &Self) -> Self {
        Self::of(Expr::Remainder(self.clone(), suffixes.clone(), Direction::Backward))
    }

    /// This language and the empty word.
    pub fn optional(&self) -> Self {
        self.union(&Self::empty_word())
    }

    /// The words of this language, each read from its end.
    ///
    /// ```
    /// # use lazyfa::Language;
    /// assert!(Language::pattern("ab+")?.reverse().equivalent_to(&Language::pattern("b+a")?)?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn reverse(&self) -> Self {
        Self::of(Expr::Reverse(self.clone()))
    }
}

impl Language {
    pub(crate) fn of_pattern(pattern: Combined, budget: &Budget) -> Run<Self> {
        let inner = |pattern: Combined| with_room(|| Self::of_pattern(pattern, budget));
        let chain = |parts: Vec<Combined>, join: fn(&Self, &Self) -> Self| {
            let parts = parts.into_iter().map(inner).collect::<Run<Vec<Self>>>()?;
            Ok(parts.into_iter().reduce(|all, part| join(&all, &part)).unwrap_or_else(Self::nothing))
        };
        Ok(match pattern {
            Combined::One(translation) => match translation.compile(budget)? {
                Compiled::Stored(automaton) => automaton.into(),
                Compiled::OnDemand(pattern) => Self::of(Expr::Operand(Operand::Pattern(pattern.into()))),
            },
            Combined::Not(body) => inner(*body)?.complement(),
            Combined::Repeat(body, min, Pattern::UNBOUNDED) => inner(*body)?.repeat(min..),
            Combined::Repeat(body, min, max) => inner(*body)?.repeat(min..=max),
            Combined::All(parts) => chain(parts, Self::intersection)?,
            Combined::Either(parts) => chain(parts, Self::union)?,
            Combined::Sequence(parts) => chain(parts, Self::concat)?,
        })
    }

    /// A language that has the same words outside `other` as this one, if both are rule files and it
    /// can do without the rules that they share. After a small edit, little is left to search.
    pub(crate) fn without_rules_of(&self, other: &Self, budget: &Budget) -> Result<Option<Self>> {
        let (Expr::Rules(_, own), Expr::Rules(_, other)) = (self.expr(), other.expr()) else {
            return Ok(None);
        };
        Ok(own.union_without(other, budget)?.map(|rest| Self::of_pattern(rest, budget)).transpose()?)
    }

    /// `partition` covers all characters or all bytes.
    pub(crate) fn of_list(language: &Listed, partition: Arc<Partition>) -> Self {
        let list = Labelled::new(language.list().clone(), partition);
        let words = Language::of(Expr::Operand(Operand::List(list)));
        if language.is_except() { words.complement() } else { words }
    }

    /// The list under any number of complements, and whether that number is odd.
    pub(crate) fn as_list(&self) -> Option<(&Language, bool)> {
        let (mut language, mut except) = (self, false);
        while let Expr::Not(inner) = language.expr() {
            (language, except) = (inner, !except);
        }
        matches!(language.expr(), Expr::Operand(Operand::List(_))).then_some((language, except))
    }
}

/// The distinct operands under `roots`, from left to right.
pub(crate) fn leaves<'a>(
    roots: &[&'a Language],
    budget: &Budget,
) -> Result<Vec<(&'a Language, &'a Operand)>> {
    let mut meter = budget.meter();
    let (mut leaves, mut seen) = (Vec::new(), AHashSet::with_capacity(8));
    let mut stack: Vec<&Language> = roots.iter().rev().copied().collect();
    while let Some(language) = stack.pop() {
        meter.tick(8)?;
        if seen.insert(language.address()) {
            match language.expr() {
                Expr::Operand(operand) => leaves.push((language, operand)),
                expr => stack.extend(expr.children().rev()),
            }
        }
    }
    Ok(leaves)
}
