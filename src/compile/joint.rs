//! Help that needs several operands in one automaton: simulation across them, and bisimulation up
//! to congruence. Both cost much before they gain, so the planner brings them in late.

use std::sync::Arc;

use super::compiler::Compiler;
use super::strategy::Halt;
use super::term::{Id, Term, Terms};
use crate::budget::{Budget, Run};
use crate::build::reachable;
use crate::lazy::{AnyLazy, Dominance, Polarity, Stored, Subsets};
use crate::nfa::{Nfa, Simulation, State};
use crate::search::{Congruence, Search};

/// Each plain operand gets its own copy of the joint automaton, so there cannot be many.
const MOST_PLAIN: usize = 8;

/// The factors of a goal, by kind.
#[derive(Default)]
pub(crate) struct Sides {
    pub(crate) plain: Vec<Id>,
    /// The operands that stand under a complement.
    pub(crate) complemented: Vec<Id>,
    others: Vec<Id>,
}

impl Sides {
    /// Only the operands that pass `is_stored` count as such.
    pub(crate) fn of(goal: Id, terms: &Terms, is_stored: impl Fn(usize) -> bool) -> Self {
        let is_operand = |id: Id| matches!(terms[id], Term::Operand { position, .. } if is_stored(position));
        let mut sides = Sides::default();
        for &part in terms.factors(&goal) {
            match terms[part] {
                Term::Not(inner) if is_operand(inner) => sides.complemented.push(inner),
                _ if is_operand(part) && sides.plain.len() < MOST_PLAIN => sides.plain.push(part),
                _ => sides.others.push(part),
            }
        }
        sides
    }
}

/// One automaton with the states of all `operands`, and the initial states of each.
fn side_by_side(
    operands: &[Id],
    compiler: &mut Compiler<'_>,
    budget: &Budget,
) -> Result<(Nfa, Vec<Vec<State>>), Halt> {
    let mut parts = Vec::with_capacity(operands.len());
    for &operand in operands {
        parts.push(reachable(&*compiler.generator(operand)?, budget)?);
    }
    Ok(Nfa::side_by_side(&parts, budget)?)
}

/// A search that compares sets by simulation, and drops a tuple as soon as a complemented state
/// simulates a plain one: every word that the one accepts is then ruled out by the other.
pub(crate) fn simulated_search(
    sides: &Sides,
    compiler: &mut Compiler<'_>,
    shortest: bool,
    budget: &Budget,
) -> Result<Search, Halt> {
    let (joint, initial) = side_by_side(&[&sides.plain[..], &sides.complemented].concat(), compiler, budget)?;
    budget.enter("computing simulation");
    let simulation = Simulation::of(&joint, budget)?;
    if simulation.is_identity() {
        return Err(Halt::no_simulation());
    }
    let (order, quotient) = Dominance::on_quotient(simulation, &joint, budget)?;
    let distances = Arc::new(quotient.reversed(budget)?.depths(budget)?);
    let from = |initial: &[Vec<State>]| -> Run<Arc<Stored>> {
        budget.reserve(quotient.memory())?;
        let nfa =
            quotient.clone().starting_in(initial.iter().flatten().map(|&state| order.image(state)).collect());
        Ok(Arc::new(Stored::new(Arc::new(nfa), distances.clone(), quotient.class_count())))
    };
    let (plain, complemented) = initial.split_at(sides.plain.len());
    let mut factors = plain.chunks(1).map(|own| Ok(from(own)? as AnyLazy)).collect::<Run<Vec<AnyLazy>>>()?;
    let source = from(complemented)?;
    let complement = Arc::new(Subsets::new(source, Polarity::Complement, budget).ordered_by(Arc::new(order)));
    factors.push(complement.clone());
    for &other in &sides.others {
        factors.push(compiler.generator(other)?);
    }
    let count = sides.plain.len();
    let hopeless =
        move |tuple: &[State]| tuple[..count].iter().any(|&state| complement.covers(tuple[count], state));
    Ok(Search::new(factors, shortest, budget).without(hopeless))
}

/// The check that two operands are equivalent.
pub(crate) fn congruence(
    operands: [Id; 2],
    compiler: &mut Compiler<'_>,
    budget: &Budget,
) -> Result<Congruence, Halt> {
    let (joint, mut initial) = side_by_side(&operands, compiler, budget)?;
    let (states, sides) = (joint.state_count(), [0, 1].map(|side| std::mem::take(&mut initial[side])));
    let subsets = Subsets::new(Arc::new(Stored::of(Arc::new(joint), budget)?), Polarity::Same, budget);
    Ok(Congruence::new(subsets, states, sides, budget)?)
}
