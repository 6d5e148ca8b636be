//! Folds the parts of an expression that stay finite or cofinite into single word lists.
//!
//! Whether a part folds shows in its operators, so that is settled before anything is computed.
//! A list is over all characters or all bytes, and restricting the alphabet commutes with every
//! operator but the quotients, since what they take off may have other symbols. So under a given
//! alphabet no part with a quotient folds. A folded part then means the same in any question that
//! folds it, and the checker keeps it.

use std::sync::Arc;

use ahash::AHashMap;

use super::call::Call;
use crate::budget::{Budget, Meter, Run};
use crate::cofinite::{Listed, StarAlgorithm};
use crate::compile::{BoundOperands, plain_generator};
use crate::error::Result;
use crate::language::{Expr, Language, Method, Operand, Options, Stats};
use crate::lazy::{Counter, Direction};
use crate::util::with_room;

/// How much of a language its user will look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Demand {
    /// A search, which may end early.
    Part,
    Whole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Extent {
    Finite,
    Cofinite,
    Unknown,
    /// It has a quotient, and the alphabet is given.
    Relative,
}

impl Extent {
    fn complement(self) -> Self {
        match self {
            Extent::Finite => Extent::Cofinite,
            Extent::Cofinite => Extent::Finite,
            other => other,
        }
    }

    fn intersection(self, other: Self) -> Self {
        match (self, other) {
            (Extent::Finite, _) | (_, Extent::Finite) => Extent::Finite,
            (Extent::Cofinite, Extent::Cofinite) => Extent::Cofinite,
            _ => Extent::Unknown,
        }
    }
}

impl Call<'_> {
    /// `languages` with their parts folded, or `None` if there is nothing to fold.
    pub(super) fn fold(
        &self,
        languages: &[&Language],
        demand: Demand,
        stats: &mut Stats,
    ) -> Result<Option<Vec<Language>>> {
        let budget = self.budget;
        let is_leaf = |language: &&Language| language.expr().children().next().is_none();
        if self.options.method != Method::Auto || languages.iter().all(is_leaf) {
            return Ok(None);
        }
        let is_restricted = self.options.alphabet.symbols.is_some();
        let mut survey =
            Survey { extents: AHashMap::new(), lists: Vec::new(), is_restricted, meter: budget.meter() };
        languages.iter().try_for_each(|language| survey.extent(language).map(drop))?;
        if survey.lists.is_empty() {
            return Ok(None);
        }
        // The first question about a list has to pass over all of it anyway. A later one may be
        // one of thousands that each look at a few words, so it folds only what would need a powerset.
        let familiar = self.cache.is_some_and(|cache| cache.folds.meet(&survey.lists, budget));
        let demand = if familiar { demand } else { Demand::Whole };
        let mut options = Options::default();
        options.alphabet.codes = self.options.alphabet.codes;
        let plain = Call { options: &options, cache: None, budget };
        let (extents, done) = (survey.extents, AHashMap::new());
        let mut folding = Folding { call: *self, plain, extents, done, budget, stats };
        languages.iter().map(|language| folding.rewrite(language, demand)).collect::<Result<_>>().map(Some)
    }
}

/// Finds the lists of an expression, and what its operators tell of the extent of each part.
struct Survey<'a> {
    extents: AHashMap<usize, Extent>,
    lists: Vec<&'a Language>,
    is_restricted: bool,
    meter: Meter<'a>,
}

impl<'a> Survey<'a> {
    fn extent(&mut self, language: &'a Language) -> Run<Extent> {
        use Extent::{Cofinite, Finite, Relative, Unknown};
        self.meter.tick(16)?;
        if let Some(&extent) = self.extents.get(&language.address()) {
            return Ok(extent);
        }
        let mut parts = [Unknown; 2];
        for (part, child) in parts.iter_mut().zip(language.expr().children()) {
            *part = with_room(|| self.extent(child))?;
        }
        let extent = match (language.expr(), parts) {
            (Expr::Operand(Operand::List(_)), _) => {
                self.lists.push(language);
                Finite
            }
            (Expr::Remainder(..), _) if self.is_restricted => Relative,
            (_, [Relative, _] | [_, Relative]) => Relative,
            (Expr::Not(_), [inner, _]) => inner.complement(),
            (Expr::Reverse(_), [inner, _]) => inner,
            (Expr::Repeat(_, Counter { min: 0 | 1, max: None }), [Cofinite, _])
            | (Expr::Concat(..), [Cofinite, Cofinite]) => Cofinite,
            (Expr::And(..), [a, b]) => a.intersection(b),
            (Expr::Or(..), [a, b]) => a.complement().intersection(b.complement()).complement(),
            (Expr::Xor(..), [Finite, other]) => other,
            (Expr::Xor(..), [Cofinite, other]) => other.complement(),
            _ => Unknown,
        };
        self.extents.insert(language.address(), extent);
        Ok(extent)
    }
}

struct Folding<'a> {
    call: Call<'a>,
    /// Binds the operands of one operation, over all symbols and without keeping anything.
    plain: Call<'a>,
    extents: AHashMap<usize, Extent>,
    /// By a part's address and whether all of it was demanded.
    done: AHashMap<(usize, bool), Language>,
    budget: &'a Budget,
    stats: &'a mut Stats,
}

/// Past so many notes, a long expression adds no more.
const MAX_NOTES: usize = 32;

impl Folding<'_> {
    /// With [`Demand::Whole`], a part of known extent comes back as a list or its complement.
    fn rewrite(&mut self, language: &Language, demand: Demand) -> Result<Language> {
        let (expr, key) = (language.expr(), (language.address(), demand == Demand::Whole));
        if expr.children().next().is_none() {
            return Ok(language.clone());
        }
        if let Some(known) = self.done.get(&key) {
            return Ok(known.clone());
        }
        self.budget.check()?;
        let needs_powerset = matches!(expr, Expr::Repeat(..) | Expr::Concat(..));
        let folds = matches!(self.extents[&key.0], Extent::Finite | Extent::Cofinite)
            && !matches!(expr, Expr::Not(_));
        let result = with_room(|| match folds.then(|| self.kept(language)) {
            Some(Some(kept)) => {
                self.note("kept from an earlier question", &kept);
                Ok(kept)
            }
            Some(None) if needs_powerset || demand == Demand::Whole => self.evaluate(language),
            _ => self.rebuild(language, demand),
        })?;
        self.done.insert(key, result.clone());
        Ok(result)
    }

    fn kept(&self, language: &Language) -> Option<Language> {
        self.call.cache?.folds.get(language, self.plain.options.alphabet.codes)
    }

    /// The same operator over rewritten operands.
    fn rebuild(&mut self, language: &Language, demand: Demand) -> Result<Language> {
        let children = || language.expr().children();
        let parts: Vec<Language> =
            children().map(|child| self.rewrite(child, demand)).collect::<Result<_>>()?;
        Ok(match (language.expr(), &parts[..]) {
            _ if children().map(Language::address).eq(parts.iter().map(Language::address)) => {
                language.clone()
            }
            (Expr::Not(_), [a]) => a.complement(),
            (Expr::Reverse(_), [a]) => a.reverse(),
            (&Expr::Repeat(_, counter), [a]) => Language::of(Expr::Repeat(a.clone(), counter)),
            (&Expr::Remainder(.., end), [a, b]) => Language::of(Expr::Remainder(a.clone(), b.clone(), end)),
            (Expr::And(..), [a, b]) => a.intersection(b),
            (Expr::Or(..), [a, b]) => a.union(b),
            (Expr::Xor(..), [a, b]) => a.symmetric_difference(b),
            (Expr::Concat(..), [a, b]) => a.concat(b),
            _ => language.clone(),
        })
    }

    /// The rewritten operands of `language` and of the same operator below it, from left to right.
    fn operands(&mut self, language: &Language) -> Result<Vec<Language>> {
        let (mut parts, mut stack) = (Vec::new(), Vec::from_iter(language.expr().children().rev()));
        let operator = (stack.len() == 2).then(|| std::mem::discriminant(language.expr()));
        while let Some(part) = stack.pop() {
            let unshared = Arc::strong_count(&part.0) == 1;
            if operator == Some(std::mem::discriminant(part.expr())) && unshared && self.kept(part).is_none()
            {
                stack.extend(part.expr().children().rev());
            } else {
                parts.push(self.rewrite(part, Demand::Whole)?);
            }
        }
        Ok(parts)
    }

    fn evaluate(&mut self, language: &Language) -> Result<Language> {
        let (expr, budget) = (language.expr(), self.budget);
        let (mut lists, regular): (Vec<_>, Vec<_>) =
            self.operands(language)?.into_iter().partition(|part| part.as_list().is_some());
        budget.enter("combining word lists");
        let mut what = "";
        // In pairs, so that no word is handled more often than the logarithm of their number.
        loop {
            let unary = expr.children().count() == 1;
            let mut step = |group: &[Language]| match group {
                [only] if !unary => Ok(only.clone()),
                _ => self.on_lists(group, |lists, _| {
                    let (name, result) = operate(expr, lists, budget)?;
                    what = name;
                    Ok(result)
                }),
            };
            lists = lists.chunks(2).map(&mut step).collect::<Result<_>>()?;
            if lists.len() == 1 {
                break;
            }
        }
        let mut result = lists.remove(0);
        if !what.is_empty() {
            self.note(what, &result);
        }
        for part in regular {
            result = self.on_lists(&[result, part.clone()], |lists, bound| {
                let sieve = plain_generator(&part, bound, Direction::Forward, budget)?;
                Ok(lists[0].absorb(sieve, budget)?)
            })?;
            let operation = if matches!(expr, Expr::Or(..)) { "union" } else { "intersection" };
            self.note(&format!("{operation} with a regular language"), &result);
        }
        if let Some(cache) = self.call.cache {
            cache.folds.keep(
                language,
                self.plain.options.alphabet.codes,
                &result,
                self.call.options.capacity(),
            );
        }
        Ok(result)
    }

    /// Runs `work` on those of `parts` that are lists, over the classes of all of them.
    fn on_lists(
        &mut self,
        parts: &[Language],
        work: impl FnOnce(&[Listed], &BoundOperands<'_>) -> Result<Listed>,
    ) -> Result<Language> {
        let budget = self.budget;
        self.plain.with_operands(&Vec::from_iter(parts), self.stats, |bound, _| {
            let lists = parts.iter().filter_map(|part| bound.listed(part, budget).transpose());
            let result = work(&lists.collect::<Run<Vec<_>>>()?, bound)?;
            Ok(Language::of_list(&result, bound.alphabet.partition.clone()))
        })
    }

    fn note(&mut self, what: &str, result: &Language) {
        if let Some((leaf, except)) = result.as_list().filter(|_| self.stats.notes.len() < MAX_NOTES) {
            let states = leaf.as_automaton().map_or(0, |list| list.nfa.state_count());
            let listed = if except { "exceptions" } else { "words" };
            self.stats.notes.push(format!("word lists: {what}; the {listed} take {states} states"));
        }
    }
}

/// The operator of `expr` on its one or two operands, and what to call that.
fn operate(expr: &Expr, lists: &[Listed], budget: &Budget) -> Run<(&'static str, Listed)> {
    let (a, b) = (&lists[0], &lists[lists.len() - 1]);
    Ok(match expr {
        Expr::And(..) => ("intersection", a.combine(b, |a, b| a & b, budget)?),
        Expr::Or(..) => ("union", a.combine(b, |a, b| a | b, budget)?),
        Expr::Xor(..) => ("symmetric difference", a.combine(b, |a, b| a ^ b, budget)?),
        Expr::Concat(..) => ("concatenation", a.concatenate(b, budget)?),
        Expr::Reverse(_) => ("reversal", a.reverse(budget)?),
        _ => {
            let algorithm = a.star_algorithm(budget)?;
            let name = match algorithm {
                StarAlgorithm::Subsets => "repetition by subsets",
                StarAlgorithm::Splits => "repetition by splitting words",
            };
            (name, a.repeat(matches!(expr, Expr::Repeat(_, Counter::PLUS)), algorithm, budget)?)
        }
    })
}
