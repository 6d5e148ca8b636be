//! From terms to generators that read in one direction.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::Method;
use super::construct::Passes;
use super::prepared::Prepared;
use super::scope::Scope;
use super::structured;
use super::term::{Id, Term, Terms};
use crate::alphabet::ClassMap;
use crate::budget::{Budget, Stop};
use crate::build::materialise;
use crate::error::Error;
use crate::lazy::{
    Direction, Joined, Parity, Plus, Product, Shared, Stored, complement, determinized, guarded, translated,
    with_room,
};

/// Why work that can be refused gave no result.
#[derive(Debug)]
pub(super) enum Halt {
    Stop(Stop),
    /// The method does not apply, for this reason.
    Refused(String),
}

impl Halt {
    pub(super) fn no_simulation() -> Self {
        Halt::Refused("no state simulates another".into())
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stop(stop)
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stop(stop) => stop.into(),
            Halt::Refused(reason) => Error::Refused(reason),
        }
    }
}

/// Which states are compared by simulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Simulating {
    /// Those of each complemented operand, among themselves.
    Each,
    /// Those of all operands of a product.
    Jointly,
}

/// One way to turn terms into generators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Style {
    pub(super) direction: Direction,
    /// The sequential or the gate method; powersets otherwise.
    pub(super) structured: Option<Method>,
    /// Whether the operands of products are determinised on the fly.
    pub(super) determinize: bool,
    pub(super) simulating: Option<Simulating>,
}

impl Style {
    pub(super) fn plain(direction: Direction) -> Self {
        Style { direction, structured: None, determinize: false, simulating: None }
    }
}

impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.direction.name())?;
        if let Some(method) = self.structured {
            write!(f, " with the {} complement", method.name())?;
        }
        f.write_str(match self.simulating {
            Some(Simulating::Each) => " with simulation",
            Some(Simulating::Jointly) => " with simulation across operands",
            None => "",
        })?;
        f.write_str(if self.determinize { " over determinised operands" } else { "" })
    }
}

/// Makes the generator of each term once, so that a repeated subexpression is shared.
pub(super) struct Compiler<'a> {
    scope: &'a Scope<'a>,
    terms: &'a Terms,
    style: Style,
    /// What to do to the components that a structured complement builds.
    pub(super) passes: Passes,
    made: BTreeMap<Id, Shared>,
    notes: &'a mut Vec<String>,
    budget: &'a Budget,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(
        scope: &'a Scope<'a>,
        terms: &'a Terms,
        style: Style,
        notes: &'a mut Vec<String>,
        budget: &'a Budget,
    ) -> Self {
        Compiler { scope, terms, style, passes: Passes::default(), made: BTreeMap::new(), notes, budget }
    }

    /// Generators whose product is `id`, in the order in which a product should ask them.
    pub(super) fn factors(&mut self, id: Id) -> Result<Vec<Shared>, Halt> {
        let determinize = self.style.determinize;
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
        let direction = if reversed { self.style.direction.opposite() } else { self.style.direction };
        Some((&self.scope.operands[position], direction, &self.scope.alphabet.maps[position]))
    }

    fn deterministic(&mut self, id: Id) -> Result<Shared, Halt> {
        Ok(match self.operand(id) {
            Some((operand, direction, map)) => {
                translated(operand.determinized(direction, map.local_count(), self.budget)?, map)
            }
            None => determinized(self.generator(id)?, self.budget),
        })
    }

    pub(super) fn generator(&mut self, id: Id) -> Result<Shared, Halt> {
        if let Some(made) = self.made.get(&id) {
            return Ok(made.clone());
        }
        let made = guarded(with_room(|| self.make(id))?, self.terms.depth(id));
        Ok(self.made.entry(id).or_insert(made).clone())
    }

    fn each(
        &mut self,
        parts: &[Id],
        make: fn(&mut Self, Id) -> Result<Shared, Halt>,
    ) -> Result<Vec<Shared>, Halt> {
        parts.iter().map(|&part| make(self, part)).collect()
    }

    fn make(&mut self, id: Id) -> Result<Shared, Halt> {
        let (classes, budget) = (self.scope.class_count(), self.budget);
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
                if self.style.direction == Direction::Backward {
                    parts.reverse();
                }
                Arc::new(Joined::concatenation(parts, classes, budget))
            }
            union => Arc::new(Joined::union(self.each(union.parts(), Self::generator)?, classes, budget)),
        })
    }

    fn complement(&mut self, inner: Id) -> Result<Shared, Halt> {
        let (budget, passes) = (self.budget, self.passes);
        let method = self.style.structured.filter(|_| self.terms[inner] != Term::EmptyWord);
        Ok(match (self.operand(inner), method) {
            (Some((operand, direction, map)), None)
                if self.style.simulating == Some(Simulating::Each)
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
                translated(structured::complement(nfa, self.style, passes, self.notes, budget)?, map)
            }
            // These methods partition an automaton, so they need the inner one stored.
            (None, Some(_)) => {
                let nfa = materialise(&*self.generator(inner)?, budget)?;
                structured::complement(nfa, self.style, passes, self.notes, budget)?
            }
        })
    }
}

/// The directions in which `root` can be read without building a user's generator first, or
/// forward if there is none.
pub(super) fn lazy_directions(root: Id, terms: &Terms, scope: &Scope<'_>) -> &'static [Direction] {
    let mut lazy = [true; 2];
    if !scope.reversible {
        for term in terms.below(root) {
            if let Term::Operand { position, reversed } = *term {
                lazy[usize::from(!reversed)] &= scope.operands[position].is_lazy(Direction::Backward);
            }
        }
    }
    match lazy {
        [true, true] => &Direction::BOTH,
        [false, true] => &[Direction::Backward],
        _ => &[Direction::Forward],
    }
}

/// Whether a complement occurs in `root`, other than the trivial one of the empty word.
pub(super) fn has_complement(root: Id, terms: &Terms) -> bool {
    terms.below(root).any(|term| matches!(*term, Term::Not(inner) if terms[inner] != Term::EmptyWord))
}

/// The directions that `method` allows for `root`.
pub(super) fn directions(root: Id, method: Method, terms: &Terms, scope: &Scope<'_>) -> &'static [Direction] {
    match method {
        Method::Forward => &[Direction::Forward],
        Method::Reverse => &[Direction::Backward],
        _ => lazy_directions(root, terms, scope),
    }
}
