//! The sequential and the gate complement, for the compiler and the planner.

use super::bound::BoundOperands;
use super::strategy::{Halt, Help, Strategy};
use super::term::{EMPTY_WORD, Id, Term, Terms};
use crate::budget::{Budget, Run};
use crate::language::{Method, Passes};
use crate::lazy::Direction;
use crate::nfa::Nfa;
use crate::split::{self, Complement, Gate, Recipe};

impl Passes {
    /// What these passes mean for the components of a complement.
    pub(crate) fn recipe(self) -> Recipe {
        Recipe {
            smallest: self.reduce,
            minimize: self.minimize.is_some(),
            reduce: self.reduce,
            ..Recipe::default()
        }
    }
}

pub(crate) fn refusal(method: Method, reason: &str) -> Halt {
    Halt::Refused(format!("the {} complement does not apply: {reason}", method.name()))
}

/// The complement of `nfa`, which is trimmed and already reads in the direction of the search.
/// `passes` apply to the components that have to be built.
pub(crate) fn complement(
    nfa: Nfa,
    strategy: Strategy,
    passes: Passes,
    notes: &mut Vec<String>,
    budget: &Budget,
) -> Result<Complement, Halt> {
    let on_demand = passes == Passes::new() && strategy.help != Some(Help::BuiltRear);
    let recipe = Recipe { on_demand, ..passes.recipe() };
    let (method, attempt) = match strategy.structured {
        Some(Method::Gate) => match Gate::find_either_way(&nfa, budget)? {
            Ok(gate) => (Method::Gate, Ok(gate.complement(&recipe, budget)?)),
            Err(reason) => (Method::Gate, Err(reason)),
        },
        _ => (Method::Sequential, split::cheapest_sequential(&nfa, &recipe, budget)?),
    };
    let made = attempt.map_err(|reason| refusal(method, &reason))?;
    let note =
        format!("{} complement, read {}: {}", method.name(), strategy.direction.name(), made.description);
    // A compilation that runs out of quota is started again.
    if !notes.iter().rev().take(64).any(|known| *known == note) {
        notes.push(note);
    }
    Ok(made)
}

/// Judges an automaton, given with its reversal.
type Guess = fn(&Nfa, &Nfa, &Budget) -> Run<bool>;

/// The strategies, at most one for each method, that the structure of every automaton complemented in
/// `goal` speaks for.
pub(crate) fn suggested(
    goal: Id,
    terms: &Terms,
    bound: &BoundOperands<'_>,
    budget: &Budget,
) -> Run<Vec<Strategy>> {
    let mut operands = Vec::new();
    for term in terms.below(goal) {
        match *term {
            Term::Not(EMPTY_WORD) => {}
            Term::Not(inner) => match terms[inner] {
                Term::Operand { position, reversed } => operands.push((&bound.operands[position], reversed)),
                // Anything else would have to be built before it can be partitioned.
                _ => return Ok(Vec::new()),
            },
            _ => {}
        }
    }
    if operands.is_empty() || !bound.reversible || operands.iter().any(|(operand, _)| !operand.is_stored()) {
        return Ok(Vec::new());
    }
    let mut strategies = Vec::new();
    let tests: [(_, _, Guess); 2] = [
        (Method::Sequential, &Direction::BOTH[..], split::suggests_sequential),
        (Method::Gate, &[Direction::Forward], split::suggests_gate),
    ];
    for (method, directions, suggests) in tests {
        'directions: for &direction in directions {
            for &(operand, reversed) in &operands {
                let own = if reversed { direction.opposite() } else { direction };
                if !suggests(operand.nfa(own, budget)?, operand.nfa(own.opposite(), budget)?, budget)? {
                    continue 'directions;
                }
            }
            strategies.push(Strategy { structured: Some(method), ..Strategy::plain(direction) });
            break;
        }
    }
    Ok(strategies)
}
