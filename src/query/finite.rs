//! Whether a language has finitely many words, or lacks finitely many.
//!
//! Both ask whether one generator has a cycle on the way to acceptance. As with emptiness, the
//! wrong reading direction can cost the answer, so the directions take turns.

use super::cofinite::Demand;
use super::compile::{Compiler, Halt, Style, directions, has_complement};
use super::language::Operand;
use super::lower::{Lowering, Signed};
use super::scope::Scope;
use super::term::{Id, Term, Terms};
use super::{Checker, Language, Method, Question, Stats, Verdict, Witness};
use crate::budget::{Budget, Run};
use crate::cofinite::{Pump, Walk, without_prefix};
use crate::error::{Error, Result};
use crate::lazy::{Direction, Shared};

impl Language {
    /// Has this language finitely many words? The witness is one of them, with a
    /// [part that can be repeated](Witness::repeatable). [`list`](Self::list) gives the words.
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
    /// that it lacks, with a [part that can be repeated](Witness::repeatable).
    ///
    /// ```
    /// assert!(lazyfa::Language::pattern("(?s).{3,}")?.is_cofinite()?.holds());
    /// # Ok::<(), lazyfa::Error>(())
    /// ```
    pub fn is_cofinite(&self) -> Result<Verdict> {
        Checker::forgetful().cofinite(self)
    }
}

impl Checker {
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

    pub(super) fn decide_finite(
        &self,
        language: &Language,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Verdict> {
        if self.options.shortest {
            return Err(Error::Refused(
                "the witness of an infinite language is not searched for by length; ask without --shortest"
                    .into(),
            ));
        }
        let folded = self.fold(&[language], Demand::Part, budget, stats)?;
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        let method = self.options.method;
        self.within(&[language], budget, stats, |scope, stats| {
            let mut lowering = Lowering::new(scope, method, budget);
            let root = lowering.lower(Signed::new(language, false))?;
            let terms = &mut lowering.terms;
            if method == Method::Auto && is_list(root, terms, scope) {
                stats.notes.push("word lists: a list is finite, so nothing is searched".into());
                return Ok(Verdict::Holds);
            }
            let beside = beside_cofinite(root, terms, scope).filter(|_| method == Method::Auto);
            let walkers = if let Some((rest, direction)) = beside {
                let (style, end) = (Style::plain(direction), ["prefix", "suffix"][direction as usize]);
                stats.notes.push(format!(
                    "word lists: cofinite if every long word has a {end} in the other factors"
                ));
                let rest = Compiler::new(scope, terms, style, &mut stats.notes, budget).generator(rest)?;
                vec![(style, without_prefix(rest, budget)?)]
            } else {
                generators(root, method, terms, scope, budget, stats)?
            };
            Ok(match race(&walkers, budget, stats)?.1 {
                Some(pump) => Verdict::Fails(scope.pumping(pump, budget)?),
                None => Verdict::Holds,
            })
        })
    }
}

impl Scope<'_> {
    pub(super) fn pumping(&self, Pump { prefix, cycle, suffix }: Pump, budget: &Budget) -> Run<Witness> {
        let repeatable = prefix.len()..prefix.len() + cycle.len();
        let mut witness = self.witness(&[prefix, cycle, suffix].concat(), budget)?;
        witness.repeatable = Some(repeatable);
        Ok(witness)
    }
}

fn is_list(id: Id, terms: &Terms, scope: &Scope<'_>) -> bool {
    matches!(terms[id], Term::Operand { position, .. } if matches!(scope.operands[position].operand(), Operand::List(_)))
}

/// If `root` is the complement of a concatenation with a cofinite language at one end: the other
/// factors, and the direction in which they are read first.
fn beside_cofinite(root: Id, terms: &mut Terms, scope: &Scope<'_>) -> Option<(Id, Direction)> {
    let Term::Not(inner) = terms[root] else { return None };
    let Term::Concat(parts) = &terms[inner] else { return None };
    let is_cofinite = |id: Id| matches!(terms[id], Term::Not(list) if is_list(list, terms, scope));
    let (rest, direction) = match &parts[..] {
        [rest @ .., last] if is_cofinite(*last) => (rest.to_vec(), Direction::Forward),
        [first, rest @ ..] if is_cofinite(*first) => (rest.to_vec(), Direction::Backward),
        _ => return None,
    };
    Some((terms.concat(rest), direction))
}

/// The generators of `root` in each direction that `method` allows. There is at least one.
pub(super) fn generators(
    root: Id,
    method: Method,
    terms: &Terms,
    scope: &Scope<'_>,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Vec<(Style, Shared)>> {
    let structured = Some(method).filter(|method| method.is_structured());
    if method == Method::Best || structured.is_some() && !has_complement(root, terms) {
        return Err(method.nothing_to_complement());
    }
    let (mut made, mut refusal) = (Vec::new(), None);
    for &direction in directions(root, method, terms, scope) {
        let style = Style { structured, ..Style::plain(direction) };
        match Compiler::new(scope, terms, style, &mut stats.notes, budget).generator(root) {
            Ok(generator) => made.push((style, generator)),
            Err(halt @ Halt::Refused(_)) => refusal = refusal.or(Some(halt)),
            Err(halt) => return Err(halt.into()),
        }
    }
    refusal.filter(|_| made.is_empty()).map_or(Ok(made), |refusal| Err(refusal.into()))
}

/// The position of the generator whose walk ends first, and its endless words from left to right.
pub(super) fn race(
    generators: &[(Style, Shared)],
    budget: &Budget,
    stats: &mut Stats,
) -> Result<(usize, Option<Pump>)> {
    budget.enter("searching");
    // A quota that never runs out counts the work of each walk apart.
    let accounts: Vec<Budget> = generators.iter().map(|_| budget.with_quota(u64::MAX)).collect();
    let (mut walks, mut work) = (Vec::new(), budget.thresholds.pick(1 << 14, 1));
    loop {
        for (at, (style, generator)) in generators.iter().enumerate() {
            if walks.len() == at {
                walks.push(Walk::start(&**generator, &accounts[at])?);
            }
            if let Some(pump) = walks[at].advance(work)? {
                let found = if pump.is_some() { "a cycle" } else { "no cycle" };
                stats.notes.push(format!("walked {style}: {found} on the way to acceptance"));
                let backward = style.direction == Direction::Backward;
                return Ok((at, pump.map(|pump| if backward { pump.mirrored() } else { pump })));
            }
        }
        work += work.div_ceil(2);
    }
}
