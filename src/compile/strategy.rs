//! The ways to turn terms into generators, and which of them a term allows.

use std::fmt;

use super::bound::BoundOperands;
use super::prepared::Prepared;
use super::term::{Id, Term, Terms};
use crate::budget::Stop;
use crate::error::Error;
use crate::language::{Method, Operand};
use crate::lazy::Direction;

/// Why work that can be refused gave no result.
#[derive(Debug)]
pub(crate) enum Halt {
    Stop(Stop),
    /// The method does not apply, for this reason.
    Refused(String),
}

impl Halt {
    pub(crate) fn no_simulation() -> Self {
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

/// What a racer computes or uses beyond the plain operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Help {
    /// The counters of patterns, also of those that are small enough to be written out.
    Counters,
    /// Only those complements of a product that some word of the others has called for.
    NeededComplements,
    /// The quotient of all stored operands of a product by bisimulation.
    Quotient,
    /// The simulation of each complemented operand on its own.
    Simulation,
    /// The simulation across all stored operands of a product.
    JointSimulation,
    /// The reverse complement of a sequential complement's rear, whatever it costs.
    BuiltRear,
}

/// One way to turn terms into generators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Strategy {
    pub(crate) direction: Direction,
    /// The sequential or the gate method; powersets otherwise.
    pub(crate) structured: Option<Method>,
    /// Whether the operands of products are determinised on the fly.
    pub(crate) determinize: bool,
    pub(crate) help: Option<Help>,
}

impl Strategy {
    pub(crate) fn plain(direction: Direction) -> Self {
        Strategy { direction, structured: None, determinize: false, help: None }
    }

    /// With the complement of `method`, if that is no powerset.
    pub(crate) fn of(method: Method, direction: Direction) -> Self {
        Strategy {
            structured: Some(method).filter(|method| method.is_structured()),
            ..Self::plain(direction)
        }
    }

    /// Its description, in pieces.
    pub(crate) fn words(self) -> [&'static str; 4] {
        let complement = match self.structured {
            Some(Method::Gate) => " with the gate complement",
            Some(_) => " with the sequential complement",
            None => "",
        };
        let help = match self.help {
            Some(Help::Counters) => " with counters",
            Some(Help::NeededComplements) => " with the complements that it needs",
            Some(Help::Quotient) => " on the bisimulation quotient",
            Some(Help::Simulation) => " with simulation",
            Some(Help::JointSimulation) => " with simulation across operands",
            Some(Help::BuiltRear) => " and its rear built",
            None => "",
        };
        [
            self.direction.name(),
            complement,
            help,
            if self.determinize { " over determinised operands" } else { "" },
        ]
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words().concat())
    }
}

/// The directions in which `root` can be read without building a user's generator first, or
/// forward if there is none.
pub(crate) fn lazy_directions(root: Id, terms: &Terms, bound: &BoundOperands<'_>) -> &'static [Direction] {
    let mut lazy = [true; 2];
    if !bound.reversible {
        for term in terms.below(root) {
            if let Term::Operand { position, reversed } = *term {
                lazy[usize::from(!reversed)] &= bound.operands[position].is_lazy(Direction::Backward);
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
pub(crate) fn has_complement(root: Id, terms: &Terms) -> bool {
    terms.below(root).any(|term| matches!(*term, Term::Not(inner) if terms[inner] != Term::EmptyWord))
}

/// The directions that `method` allows for `root`.
pub(crate) fn directions(
    root: Id,
    method: Method,
    terms: &Terms,
    bound: &BoundOperands<'_>,
) -> &'static [Direction] {
    match method {
        Method::Forward => &[Direction::Forward],
        Method::Reverse => &[Direction::Backward],
        _ if is_palindrome(root, terms, bound) => &[Direction::Forward],
        _ => lazy_directions(root, terms, bound),
    }
}

/// Whether reading `root` backward would only repeat reading it forward.
fn is_palindrome(root: Id, terms: &Terms, bound: &BoundOperands<'_>) -> bool {
    let passes =
        |operand: &Prepared| matches!(operand.operand(), Operand::Pattern(own) if own.is_palindrome());
    bound.operands.first().is_some_and(|first| passes(first))
        && terms.below(root).all(|term| match *term {
            Term::Operand { position, .. } => passes(&bound.operands[position]),
            _ => !matches!(term, Term::Concat(_) | Term::Remainder(..)),
        })
}
