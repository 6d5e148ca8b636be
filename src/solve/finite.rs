//! Whether a language has finitely many words, or lacks finitely many.
//!
//! Both ask whether one generator has a cycle on the way to acceptance. As with emptiness, the
//! wrong reading direction can cost the answer, so the directions take turns.

use super::call::Call;
use super::fold::Demand;
use crate::budget::Budget;
use crate::cofinite::{Pump, Walk, without_prefix};
use crate::compile::{
    BoundOperands, Compiler, Id, Lowering, Signed, Strategy, Term, Terms, directions, generators,
    has_complement,
};
use crate::error::{Error, Result};
use crate::language::{Language, Method, Operand, Passes, Stats, Verdict};
use crate::lazy::{AnyLazy, Direction, without_silent};

impl Call<'_> {
    pub(super) fn decide_finite(&self, language: &Language, stats: &mut Stats) -> Result<Verdict> {
        let budget = self.budget;
        if self.options.shortest {
            return Err(Error::Refused(
                "the witness of an infinite language is not searched for by length; ask without --shortest"
                    .into(),
            ));
        }
        let folded = self.fold(&[language], Demand::Part, stats)?;
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        let method = self.options.method;
        self.with_operands(&[language], stats, |bound, stats| {
            let mut lowering = Lowering::new(bound, method, budget);
            let root = lowering.lower(Signed::new(language, false))?;
            let terms = &mut lowering.terms;
            if method == Method::Auto && is_list(root, terms, bound) {
                stats.notes.push("word lists: a list is finite, so nothing is searched".into());
                return Ok(Verdict::Holds);
            }
            let beside = beside_cofinite(root, terms, bound).filter(|_| method == Method::Auto);
            let walkers = if let Some((rest, direction)) = beside {
                let (strategy, end) = (Strategy::plain(direction), ["prefix", "suffix"][direction as usize]);
                stats.notes.push(format!(
                    "word lists: cofinite if every long word has a {end} in the other factors"
                ));
                let rest = Compiler::new(bound, terms, strategy, &mut stats.notes, budget).generator(rest)?;
                vec![(strategy, without_prefix(rest, budget)?)]
            } else {
                walkers(root, method, terms, bound, budget, stats)?
            };
            Ok(match race(&walkers, budget, stats)?.1 {
                Some(pump) => Verdict::Fails(bound.pumping(pump, budget)?),
                None => Verdict::Holds,
            })
        })
    }
}

fn is_list(id: Id, terms: &Terms, bound: &BoundOperands<'_>) -> bool {
    matches!(terms[id], Term::Operand { position, .. } if matches!(bound.operands[position].operand(), Operand::List(_)))
}

/// If `root` is the complement of a concatenation with a cofinite language at one end: the other
/// factors, and the direction in which they are read first.
fn beside_cofinite(root: Id, terms: &mut Terms, bound: &BoundOperands<'_>) -> Option<(Id, Direction)> {
    let Term::Not(inner) = terms[root] else { return None };
    let Term::Concat(parts) = &terms[inner] else { return None };
    let is_cofinite = |id: Id| matches!(terms[id], Term::Not(list) if is_list(list, terms, bound));
    let (rest, direction) = match &parts[..] {
        [rest @ .., last] if is_cofinite(*last) => (rest.to_vec(), Direction::Forward),
        [first, rest @ ..] if is_cofinite(*first) => (rest.to_vec(), Direction::Backward),
        _ => return None,
    };
    Some((terms.concat(rest), direction))
}

/// The generators of `root` in each direction that `method` allows. There is at least one.
pub(super) fn walkers(
    root: Id,
    method: Method,
    terms: &Terms,
    bound: &BoundOperands<'_>,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Vec<(Strategy, AnyLazy)>> {
    if method == Method::Best || method.is_structured() && !has_complement(root, terms) {
        return Err(method.nothing_to_complement());
    }
    let directions = directions(root, method, terms, bound);
    Ok(generators((root, terms, bound), (method, Passes::new()), directions, &mut stats.notes, budget)?)
}

/// The position of the generator whose walk ends first, and its endless words from left to right.
pub(super) fn race(
    generators: &[(Strategy, AnyLazy)],
    budget: &Budget,
    stats: &mut Stats,
) -> Result<(usize, Option<Pump>)> {
    budget.enter("searching");
    // A quota that never runs out counts the work of each walk apart.
    let accounts: Vec<Budget> = generators.iter().map(|_| budget.with_quota(u64::MAX)).collect();
    let generators: Vec<_> =
        generators.iter().map(|(strategy, inner)| (strategy, without_silent(inner.clone()))).collect();
    let (mut walks, mut work) = (Vec::new(), budget.thresholds.pick(1 << 14, 1));
    loop {
        for (at, (strategy, generator)) in generators.iter().enumerate() {
            if walks.len() == at {
                walks.push(Walk::start(&**generator, &accounts[at])?);
            }
            if let Some(pump) = walks[at].advance(work)? {
                let found = if pump.is_some() { "a cycle" } else { "no cycle" };
                stats.notes.push(format!("walked {strategy}: {found} on the way to acceptance"));
                let backward = strategy.direction == Direction::Backward;
                return Ok((at, pump.map(|pump| if backward { pump.mirrored() } else { pump })));
            }
        }
        work += work.div_ceil(2);
    }
}
