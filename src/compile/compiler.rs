//! From terms to generators that read in one direction.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::bound::BoundOperands;
use super::lower::{Lowering, Signed};
use super::prepared::{Prepared, Reading};
use super::strategy::{Halt, Help, Strategy};
use super::structured;
use super::term::{Id, Term, Terms};
use crate::alphabet::ClassMap;
use crate::budget::Budget;
use crate::build::{materialise, reachable};
use crate::error::Error;
use crate::language::{Language, Method, Passes};
use crate::lazy::{
    AnyLazy, Direction, Operator, Parity, Polarity, Product, Regular, Remainder, Repeated, Stored,
    complement, determinized, guarded, translated,
};
use crate::nfa::Nfa;
use crate::util::with_room;

/// Makes the generator of each term once, so that a repeated subexpression is shared.
pub(crate) struct Compiler<'a> {
    bound: &'a BoundOperands<'a>,
    terms: &'a Terms,
    strategy: Strategy,
    /// What to do to the components that a structured complement builds.
    passes: Passes,
    made: BTreeMap<Id, AnyLazy>,
    /// Whether determinising has changed any factor.
    pub(crate) has_determinized: bool,
    /// Whether a sequential complement has found its rear too dear to build.
    pub(crate) has_rear_on_demand: bool,
    notes: &'a mut Vec<String>,
    budget: &'a Budget,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(
        bound: &'a BoundOperands<'a>,
        terms: &'a Terms,
        strategy: Strategy,
        notes: &'a mut Vec<String>,
        budget: &'a Budget,
    ) -> Self {
        Compiler {
            bound,
            terms,
            strategy,
            passes: Passes::default(),
            made: BTreeMap::new(),
            has_determinized: false,
            has_rear_on_demand: false,
            notes,
            budget,
        }
    }

    /// Generators whose product is `id`, in the order in which a product should ask them.
    pub(crate) fn factors(&mut self, id: Id) -> Result<Vec<AnyLazy>, Halt> {
        let determinize = self.strategy.determinize;
        let mut parts = self.terms.factors(&id).to_vec();
        // A complement has an edge on nearly every class, and its edges cost the most.
        parts.sort_by_key(|&part| match self.terms[part] {
            Term::Operand { .. } | Term::EmptyWord => 0,
            Term::Not(_) => 2,
            _ => 1,
        });
        let factor = |part| if determinize { self.deterministic(part) } else { self.generator(part) };
        parts.into_iter().map(factor).collect()
    }

    /// The operand that `id` is, how it is read, and its classes.
    fn operand(&self, id: Id) -> Option<(&'a Prepared, Reading, &'a Arc<ClassMap>)> {
        let Term::Operand { position, reversed } = self.terms[id] else {
            return None;
        };
        let (Strategy { direction, help, .. }, map) = (self.strategy, &self.bound.alphabet.maps[position]);
        let direction = if reversed { direction.opposite() } else { direction };
        let reading =
            Reading { direction, classes: map.local_count(), counters: help == Some(Help::Counters) };
        Some((&self.bound.operands[position], reading, map))
    }

    pub(crate) fn deterministic(&mut self, id: Id) -> Result<AnyLazy, Halt> {
        let plain = self.generator(id)?;
        self.has_determinized |= !plain.is_deterministic();
        Ok(match self.operand(id) {
            Some((operand, reading, map)) => {
                translated(operand.powerset(reading, Polarity::Same, self.budget)?, map)
            }
            None => determinized(plain, self.budget),
        })
    }

    /// The automaton of `id` over the joint classes, with its silent steps.
    pub(crate) fn stored(&mut self, id: Id) -> Result<Nfa, Halt> {
        let budget = self.budget;
        let Some((operand, reading, map)) = self.operand(id).filter(|(_, _, map)| map.is_identity()) else {
            return Ok(reachable(&*self.generator(id)?, budget)?);
        };
        let stored = operand.stored(reading.direction, reading.classes, budget)?;
        budget.reserve(stored.nfa().memory())?;
        Ok((**stored.nfa()).clone().widened(map.joint_count()))
    }

    pub(crate) fn generator(&mut self, id: Id) -> Result<AnyLazy, Halt> {
        if let Some(made) = self.made.get(&id) {
            return Ok(made.clone());
        }
        let made = guarded(with_room(|| self.make(id))?, self.terms.depth(id));
        Ok(self.made.entry(id).or_insert(made).clone())
    }

    fn each(
        &mut self,
        parts: &[Id],
        make: fn(&mut Self, Id) -> Result<AnyLazy, Halt>,
    ) -> Result<Vec<AnyLazy>, Halt> {
        parts.iter().map(|&part| make(self, part)).collect()
    }

    fn make(&mut self, id: Id) -> Result<AnyLazy, Halt> {
        let (classes, budget) = (self.bound.class_count(), self.budget);
        if let Some((operand, reading, map)) = self.operand(id) {
            return Ok(translated(operand.plain(reading, budget)?, map));
        }
        Ok(match &self.terms[id] {
            Term::Everything => Arc::new(Stored::one_state(classes, true, budget)?),
            Term::EmptyWord => Arc::new(Stored::one_state(classes, false, budget)?),
            Term::Not(inner) => self.complement(*inner)?,
            &Term::Repeat(inner, counter) => {
                Arc::new(Repeated::new(self.generator(inner)?, counter, budget)?)
            }
            &Term::Remainder([whole, part], end) => Arc::new(Remainder::new(
                self.generator(whole)?,
                self.generator(part)?,
                end == self.strategy.direction,
            )),
            Term::And(_) => Arc::new(Product::new(self.factors(id)?)),
            Term::Xor(parts) => Arc::new(Parity::new(self.each(parts, Self::deterministic)?)),
            Term::Concat(parts) => {
                let mut parts = self.each(parts, Self::generator)?;
                if self.strategy.direction == Direction::Backward {
                    parts.reverse();
                }
                Arc::new(Regular::new(Operator::Concatenation, parts, classes))
            }
            union => {
                Arc::new(Regular::new(Operator::Union, self.each(union.parts(), Self::generator)?, classes))
            }
        })
    }

    fn complement(&mut self, inner: Id) -> Result<AnyLazy, Halt> {
        let budget = self.budget;
        let method = self.strategy.structured.filter(|_| self.terms[inner] != Term::EmptyWord);
        Ok(match (self.operand(inner), method) {
            (Some((operand, reading, map)), None)
                if self.strategy.help == Some(Help::Simulation) && operand.is_stored() =>
            {
                translated(
                    operand.simulated_complement(reading, budget)?.ok_or_else(Halt::no_simulation)?,
                    map,
                )
            }
            (Some((operand, reading, map)), None) => {
                translated(operand.powerset(reading, Polarity::Complement, budget)?, map)
            }
            (None, None) => complement::of_generator(self.generator(inner)?, budget),
            (Some((operand, reading, map)), Some(_)) => {
                let nfa = (**operand.nfa(reading.direction, budget)?).clone().widened(reading.classes);
                translated(self.structured(nfa)?, map)
            }
            // These methods partition an automaton, so they need the inner one stored.
            (None, Some(_)) => {
                let nfa = materialise(&*self.generator(inner)?, budget)?;
                self.structured(nfa)?
            }
        })
    }

    fn structured(&mut self, nfa: Nfa) -> Result<AnyLazy, Halt> {
        let made = structured::complement(nfa, self.strategy, self.passes, self.notes, self.budget)?;
        self.has_rear_on_demand |= made.rear_on_demand;
        Ok(made.generator)
    }
}

/// The generator of `language`, whose operands are `bound`, with no help and no choice of method.
pub(crate) fn plain_generator(
    language: &Language,
    bound: &BoundOperands<'_>,
    direction: Direction,
    budget: &Budget,
) -> Result<AnyLazy, Error> {
    let mut lowering = Lowering::new(bound, Method::Auto, budget);
    let root = lowering.lower(Signed::new(language, false))?;
    Ok(Compiler::new(bound, &lowering.terms, Strategy::plain(direction), &mut Vec::new(), budget)
        .generator(root)?)
}

/// The generators of `root` in each of the `directions` in which `method` applies. There is at
/// least one. `passes` are for the components that a structured complement builds.
pub(crate) fn generators(
    (root, terms, bound): (Id, &Terms, &BoundOperands<'_>),
    (method, passes): (Method, Passes),
    directions: &[Direction],
    notes: &mut Vec<String>,
    budget: &Budget,
) -> Result<Vec<(Strategy, AnyLazy)>, Halt> {
    let (mut made, mut refusal) = (Vec::new(), None);
    for &direction in directions {
        let strategy = Strategy::of(method, direction);
        match (Compiler { passes, ..Compiler::new(bound, terms, strategy, notes, budget) }).generator(root) {
            Ok(generator) => made.push((strategy, generator)),
            Err(halt @ Halt::Refused(_)) => refusal = refusal.or(Some(halt)),
            Err(halt) => return Err(halt),
        }
    }
    refusal.filter(|_| made.is_empty()).map_or(Ok(made), Err)
}
