//! Help that needs several operands in one automaton: their quotient by bisimulation, simulation
//! across them, and bisimulation up to congruence. All cost much before they gain, so the planner
//! brings them in late.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::compiler::Compiler;
use super::strategy::Halt;
use super::term::{Id, Term, Terms};
use crate::budget::{Budget, Run, Stop};
use crate::lazy::{AnyLazy, Direction, Dominance, Effort, Polarity, Stored, Subsets};
use crate::nfa::{Bisimulation, Nfa, Simulation, State};
use crate::search::{Congruence, Search};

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
                _ if is_operand(part) => sides.plain.push(part),
                _ => sides.others.push(part),
            }
        }
        sides
    }

    /// The stored operands, ascending.
    pub(crate) fn operands(&self) -> Vec<Id> {
        let mut operands = [&self.plain[..], &self.complemented].concat();
        operands.sort_unstable();
        operands.dedup();
        operands
    }
}

/// One automaton with the states of several operands.
struct Joint<A> {
    automaton: A,
    operands: Vec<Id>,
    /// The initial states of each.
    initial: Vec<Vec<State>>,
}

impl Joint<Nfa> {
    /// `prepare` is done to each operand first.
    fn of(
        operands: Vec<Id>,
        compiler: &mut Compiler<'_>,
        mut prepare: impl FnMut(Nfa) -> Run<Nfa>,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let parts = operands.iter().map(|&operand| Ok(prepare(compiler.stored(operand)?)?));
        let (automaton, initial) = Nfa::side_by_side(&parts.collect::<Result<Vec<Nfa>, Halt>>()?, budget)?;
        Ok(Joint { automaton, operands, initial })
    }
}

impl<A> Joint<A> {
    /// The same operands in the `quotient`, where `image` tells what each state has become.
    fn merged(&self, quotient: Nfa, image: impl Fn(State) -> State, budget: &Budget) -> Run<Joint<Stored>> {
        let initial = self.initial.iter().map(|own| own.iter().copied().map(&image).collect()).collect();
        Ok(Joint {
            automaton: Stored::of(Arc::new(quotient), budget)?,
            operands: self.operands.clone(),
            initial,
        })
    }
}

impl Joint<Stored> {
    /// The union of some of the operands.
    fn union(&self, operands: &[Id]) -> Arc<Stored> {
        let places = operands.iter().map(|operand| self.operands.partition_point(|other| other < operand));
        Arc::new(self.automaton.starting_in(places.flat_map(|at| &self.initial[at]).copied().collect()))
    }

    /// A search that drops a tuple as soon as a complemented set holds the state of a plain operand
    /// or, by `order`, simulates it: every word that the one accepts is then ruled out by the other.
    fn search(
        &self,
        sides: &Sides,
        order: Option<Dominance>,
        compiler: &mut Compiler<'_>,
        shortest: bool,
        budget: &Budget,
    ) -> Result<Search, Halt> {
        let mut factors: Vec<AnyLazy> = sides.plain.chunks(1).map(|own| self.union(own) as AnyLazy).collect();
        for &other in &sides.others {
            factors.push(compiler.generator(other)?);
        }
        if sides.complemented.is_empty() {
            return Ok(Search::new(factors, shortest, budget));
        }
        let sets = Subsets::new(self.union(&sides.complemented), Polarity::Complement, budget);
        let sets = Arc::new(order.into_iter().fold(sets, |sets, order| sets.ordered_by(Arc::new(order))));
        let (plain, last) = (sides.plain.len(), factors.len());
        factors.push(sets.clone());
        let hopeless = move |tuple: &[State], effort: &mut Effort| {
            tuple[..plain].iter().any(|&state| sets.covers(tuple[last], state, effort))
        };
        Ok(Search::new(factors, shortest, budget).without(hopeless))
    }
}

/// A search that compares sets by the simulation across its stored operands.
pub(crate) fn simulated_search(
    sides: &Sides,
    compiler: &mut Compiler<'_>,
    shortest: bool,
    budget: &Budget,
) -> Result<Search, Halt> {
    let direct = |nfa: Nfa| if nfa.has_epsilon() { nfa.without_epsilon(budget) } else { Ok(nfa) };
    let joint = Joint::of(sides.operands(), compiler, direct, budget)?;
    budget.enter("computing simulation");
    let simulation = Simulation::of(&joint.automaton, budget)?;
    if simulation.is_identity() {
        return Err(Halt::no_simulation());
    }
    let (order, quotient) = Dominance::on_quotient(simulation, &joint.automaton, budget)?;
    joint.merged(quotient, |state| order.image(state), budget)?.search(
        sides,
        Some(order),
        compiler,
        shortest,
        budget,
    )
}

/// The quotient of some operands by bisimulation, which all goals over them share.
pub(crate) struct Quotient {
    direction: Direction,
    operands: Vec<Id>,
    stage: Stage,
}

enum Stage {
    /// With the number of states of each operand.
    Refining(Box<Joint<Bisimulation>>, Vec<usize>),
    Merged(Box<Joint<Stored>>),
    /// It did not fit, or a search on it would be the plain search over again.
    Useless,
}

impl Quotient {
    /// Takes a few passes over the operands. `compiler` reads in `direction`.
    pub(crate) fn start(
        sides: &Sides,
        direction: Direction,
        compiler: &mut Compiler<'_>,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut sizes = Vec::new();
        let measure = |nfa: Nfa| {
            sizes.push(nfa.state_count());
            Ok(nfa)
        };
        let Joint { automaton, operands, initial } = Joint::of(sides.operands(), compiler, measure, budget)?;
        let joint =
            Joint { automaton: Bisimulation::start(automaton, budget)?, operands: operands.clone(), initial };
        Ok(Quotient { direction, operands, stage: Stage::Refining(Box::new(joint), sizes) })
    }

    pub(crate) fn serves(&self, sides: &Sides, direction: Direction) -> bool {
        self.direction == direction && self.operands == sides.operands()
    }

    /// Refines within the quota of `limited`, and then gives the search on the quotient.
    pub(crate) fn search(
        &mut self,
        sides: &Sides,
        compiler: &mut Compiler<'_>,
        shortest: bool,
        [limited, budget]: [&Budget; 2],
    ) -> Result<Search, Halt> {
        if let Stage::Refining(joint, sizes) = &mut self.stage {
            if let Err(stop) = joint.automaton.advance(limited) {
                // Another goal must not go on from blocks that a limit has left half done.
                if stop != Stop::Quota {
                    self.stage = Stage::Useless;
                }
                return Err(stop.into());
            }
            let (quotient, image) = (joint.automaton.quotient(budget)?, |state| joint.automaton.image(state));
            self.stage = match pays(sizes, quotient.state_count(), image)
                || budget.thresholds.pick(false, sizes.len() > 1)
            {
                true => Stage::Merged(Box::new(joint.merged(quotient, image, budget)?)),
                false => Stage::Useless,
            };
        }
        match &self.stage {
            Stage::Merged(joint) => joint.search(sides, None, compiler, shortest, budget),
            _ => Err(Halt::Refused("few states are bisimilar".into())),
        }
    }
}

/// Whether operands of these `sizes` shrink much as a whole, or most of one is found in the others.
fn pays(sizes: &[usize], blocks: usize, image: impl Fn(State) -> State) -> bool {
    let (mut earlier, mut first, mut shared) = (FixedBitSet::with_capacity(blocks), 0, 0);
    for &size in sizes {
        let own = || (first..first + size).map(|state| image(state as State) as usize);
        shared += own().filter(|&block| earlier.contains(block)).count();
        earlier.extend(own());
        first += size;
    }
    8 * blocks <= 7 * first || sizes.len() > 1 && sizes.iter().any(|&size| 2 * shared >= size)
}

/// The check that two operands are equivalent.
pub(crate) fn congruence(
    operands: [Id; 2],
    compiler: &mut Compiler<'_>,
    budget: &Budget,
) -> Result<Congruence, Halt> {
    let Joint { automaton, mut initial, .. } = Joint::of(operands.to_vec(), compiler, Ok, budget)?;
    let (states, sides) = (automaton.state_count(), [0, 1].map(|side| std::mem::take(&mut initial[side])));
    let subsets = Subsets::new(Arc::new(Stored::of(Arc::new(automaton), budget)?), Polarity::Same, budget);
    Ok(Congruence::new(subsets, states, sides, budget)?)
}

#[cfg(test)]
mod tests {
    use super::pays;

    #[test]
    fn a_quotient_pays_if_it_drops_an_eighth_of_the_states_or_finds_half_of_an_operand() {
        for (sizes, blocks, expected) in
            [(&[80][..], 70, true), (&[80], 71, false), (&[990, 10], 995, true), (&[990, 10], 996, false)]
        {
            assert_eq!(pays(sizes, blocks, |state| state % blocks as u32), expected, "{sizes:?} in {blocks}");
        }
    }
}
