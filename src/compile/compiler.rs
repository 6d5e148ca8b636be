//! From terms to generators that read in one direction.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::bound::BoundOperands;
use super::prepared::Prepared;
use super::strategy::{Halt, Simulating, Strategy};
use super::structured;
use super::term::{Id, Term, Terms};
use crate::alphabet::ClassMap;
use crate::budget::Budget;
use crate::build::materialise;
use crate::language::{Method, Passes};
use crate::lazy::{
    AnyLazy, Direction, Parity, Plus, Product, Regular, Stored, complement, determinized, guarded, translated,
};
use crate::util::with_room;

/// Makes the generator of each term once, so that a repeated subexpression is shared.
pub(crate) struct Compiler<'a> {
    bound: &'a BoundOperands<'a>,
    terms: &'a Terms,
    strategy: Strategy,
    /// What to do to the components that a structured complement builds.
    passes: Passes,
    made: BTreeMap<Id, AnyLazy>,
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
        Compiler { bound, terms, strategy, passes: Passes::default(), made: BTreeMap::new(), notes, budget }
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

    /// The operand that `id` is, the direction in which it is read, and its classes.
    fn operand(&self, id: Id) -> Option<(&'a Prepared, Direction, &'a Arc<ClassMap>)> {
        let Term::Operand { position, reversed } = self.terms[id] else {
            return None;
        };
        let direction = if reversed { self.strategy.direction.opposite() } else { self.strategy.direction };
        Some((&self.bound.operands[position], direction, &self.bound.alphabet.maps[position]))
    }

    fn deterministic(&mut self, id: Id) -> Result<AnyLazy, Halt> {
        Ok(match self.operand(id) {
            Some((operand, direction, map)) => {
                translated(operand.determinized(direction, map.local_count(), self.budget)?, map)
            }
            None => determinized(self.generator(id)?, self.budget),
        })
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
        if let Some((operand, direction, map)) = self.operand(id) {
            return Ok(translated(operand.plain(direction, map.local_count(), budget)?, map));
        }
        Ok(match &self.terms[id] {
            Term::Everything => Arc::new(Stored::one_state(classes, true, budget)?),
            Term::EmptyWord => Arc::new(Stored::one_state(classes, false, budget)?),
            Term::Not(inner) => self.complement(*inner)?,
            Term::Plus(inner) => Arc::new(Plus::new(self.generator(*inner)?)),
            Term::And(_) => Arc::new(Product::new(self.factors(id)?, budget)),
            Term::Xor(parts) => Arc::new(Parity::new(self.each(parts, Self::deterministic)?, budget)),
            Term::Concat(parts) => {
                let mut parts = self.each(parts, Self::generator)?;
                if self.strategy.direction == Direction::Backward {
                    parts.reverse();
                }
                Arc::new(Regular::concatenation(parts, classes, budget))
            }
            union => Arc::new(Regular::union(self.each(union.parts(), Self::generator)?, classes, budget)),
        })
    }

    fn complement(&mut self, inner: Id) -> Result<AnyLazy, Halt> {
        let (budget, passes) = (self.budget, self.passes);
        let method = self.strategy.structured.filter(|_| self.terms[inner] != Term::EmptyWord);
        Ok(match (self.operand(inner), method) {
            (Some((operand, direction, map)), None)
                if self.strategy.simulating == Some(Simulating::Each)
                    && operand.is_lazy(Direction::Backward) =>
            {
                let complement = operand.simulated_complement(direction, map.local_count(), budget)?;
                translated(complement.ok_or_else(Halt::no_simulation)?, map)
            }
            (Some((operand, direction, map)), None) => {
                translated(operand.complement(direction, map.local_count(), budget)?, map)
            }
            (None, None) => complement::of_generator(self.generator(inner)?, budget),
            (Some((operand, direction, map)), Some(_)) => {
                let nfa = (**operand.nfa(direction, budget)?).clone().widened(map.local_count());
                translated(structured::complement(nfa, self.strategy, passes, self.notes, budget)?, map)
            }
            // These methods partition an automaton, so they need the inner one stored.
            (None, Some(_)) => {
                let nfa = materialise(&*self.generator(inner)?, budget)?;
                structured::complement(nfa, self.strategy, passes, self.notes, budget)?
            }
        })
    }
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
