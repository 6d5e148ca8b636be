//! What is computed for one operand, whatever question it is part of.
//!
//! Each piece is made on first use. If two threads make it at once, one result is dropped.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::budget::{Budget, Run};
use crate::build::materialise;
use crate::language::Operand;
use crate::lazy::{AnyLazy, Direction, Dominance, Lazy, Polarity, Stored, Subsets, complement, determinized};
use crate::nfa::{Nfa, Simulation, State, UNREACHABLE};

/// An operand without epsilon edges and useless states, in both directions.
struct Trimmed {
    nfas: [Arc<Nfa>; 2],
    /// For each direction, each state's distance from acceptance.
    distances: [Arc<Vec<u32>>; 2],
}

impl Trimmed {
    fn of(nfa: &Arc<Nfa>, budget: &Budget) -> Run<Self> {
        let forward = if nfa.has_epsilon() { Arc::new(nfa.without_epsilon(budget)?) } else { nfa.clone() };
        let backward = forward.reversed(budget)?;
        let mut distances = [backward.depths(budget)?, forward.depths(budget)?];
        let useful = |state: State| distances.iter().all(|to_end| to_end[state as usize] != UNREACHABLE);
        let nfas = if forward.states().all(useful) {
            [forward, Arc::new(backward)]
        } else {
            // Shortest paths between useful states pass only through useful ones.
            let nfas = [
                Arc::new(forward.restricted(useful, budget)?),
                Arc::new(backward.restricted(useful, budget)?),
            ];
            let kept = |all: &Vec<u32>| {
                forward.states().filter(|&state| useful(state)).map(|state| all[state as usize]).collect()
            };
            distances = distances.each_ref().map(kept);
            nfas
        };
        Ok(Trimmed { nfas, distances: distances.map(Arc::new) })
    }
}

/// The generators of an operand in one direction, over one number of classes.
#[derive(Default)]
struct Forms {
    stored: OnceLock<Arc<Stored>>,
    /// A user's generator.
    running: OnceLock<AnyLazy>,
    determinized: OnceLock<AnyLazy>,
    complement: OnceLock<AnyLazy>,
    /// The complement under simulation, or `None` if no state simulates another.
    simulated: OnceLock<Option<AnyLazy>>,
}

/// An operand with all that has been computed for it.
pub(crate) struct Prepared {
    operand: Operand,
    trimmed: OnceLock<Trimmed>,
    questions: AtomicU32,
    /// The direction in which its complement last won a race, plus one.
    favourite: AtomicUsize,
    /// By direction, then by whether the alphabet has symbols that the operand does not know.
    forms: [[Forms; 2]; 2],
}

fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Run<T>) -> Run<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

impl Prepared {
    pub(crate) fn new(operand: Operand) -> Self {
        Prepared {
            operand,
            trimmed: OnceLock::new(),
            questions: AtomicU32::new(0),
            favourite: AtomicUsize::new(0),
            forms: Default::default(),
        }
    }

    pub(crate) fn operand(&self) -> &Operand {
        &self.operand
    }

    /// Notes that a question has used it.
    pub(crate) fn count_question(&self) {
        self.questions.store(self.questions.load(Relaxed).saturating_add(1), Relaxed);
    }

    /// Whether enough questions have used it to expect more.
    pub(crate) fn is_reused(&self) -> bool {
        self.questions.load(Relaxed) > 1
    }

    /// The direction in which its complement was last searched with success, against competition.
    pub(crate) fn favourite(&self) -> Option<Direction> {
        self.favourite.load(Relaxed).checked_sub(1).map(|at| Direction::BOTH[at])
    }

    pub(crate) fn favour(&self, direction: Direction) {
        self.favourite.store(direction as usize + 1, Relaxed);
    }

    /// Its states and edges; nothing for a user's generator.
    pub(crate) fn size(&self) -> usize {
        match &self.operand {
            Operand::Automaton(automaton) | Operand::List(automaton) => {
                automaton.nfa.state_count() + automaton.nfa.edge_count()
            }
            Operand::Generated(_) => 0,
        }
    }

    /// Whether it can be read in `direction` without being built first.
    pub(crate) fn is_lazy(&self, direction: Direction) -> bool {
        direction == Direction::Forward || !matches!(self.operand, Operand::Generated(_))
    }

    fn trimmed(&self, budget: &Budget) -> Run<&Trimmed> {
        once(&self.trimmed, || match &self.operand {
            Operand::Automaton(automaton) | Operand::List(automaton) => Trimmed::of(&automaton.nfa, budget),
            Operand::Generated(source) => {
                let generator = source.clone().start(source.partition().class_count(), budget);
                Trimmed::of(&Arc::new(materialise(&*generator, budget)?), budget)
            }
        })
    }

    /// The trimmed automaton that reads in `direction`, over the operand's own classes.
    pub(crate) fn nfa(&self, direction: Direction, budget: &Budget) -> Run<&Arc<Nfa>> {
        Ok(&self.trimmed(budget)?.nfas[direction as usize])
    }

    fn forms(&self, direction: Direction, classes: u32) -> &Forms {
        &self.forms[direction as usize][(classes - self.operand.partition().class_count()) as usize]
    }

    fn stored(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<Arc<Stored>> {
        let make = || {
            let (Trimmed { nfas, distances }, at) = (self.trimmed(budget)?, direction as usize);
            Ok(Arc::new(Stored::new(nfas[at].clone(), distances[at].clone(), classes)))
        };
        once(&self.forms(direction, classes).stored, make).cloned()
    }

    fn running(&self, direction: Direction, classes: u32, budget: &Budget) -> Option<AnyLazy> {
        let (Operand::Generated(source), Direction::Forward) = (&self.operand, direction) else {
            return None;
        };
        Some(
            self.forms(direction, classes)
                .running
                .get_or_init(|| source.clone().start(classes, budget))
                .clone(),
        )
    }

    /// The operand itself. `classes` is its own number of classes, or one more.
    pub(crate) fn plain(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<AnyLazy> {
        self.running(direction, classes, budget)
            .map_or_else(|| Ok(self.stored(direction, classes, budget)? as AnyLazy), Ok)
    }

    pub(crate) fn determinized(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<AnyLazy> {
        let make = || {
            if let Some(running) = self.running(direction, classes, budget) {
                return Ok(determinized(running, budget));
            }
            let stored = self.stored(direction, classes, budget)?;
            Ok(if stored.is_deterministic() {
                stored as AnyLazy
            } else {
                Arc::new(Subsets::new(stored, Polarity::Same, budget))
            })
        };
        once(&self.forms(direction, classes).determinized, make).cloned()
    }

    /// The powerset complement.
    pub(crate) fn complement(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<AnyLazy> {
        let make = || match self.running(direction, classes, budget) {
            Some(running) => Ok(complement::of_generator(running, budget)),
            None => Ok(complement::powerset(self.stored(direction, classes, budget)?, budget)),
        };
        once(&self.forms(direction, classes).complement, make).cloned()
    }

    /// The powerset complement with its sets compared by simulation, if that changes anything.
    pub(crate) fn simulated_complement(
        &self,
        direction: Direction,
        classes: u32,
        budget: &Budget,
    ) -> Run<Option<AnyLazy>> {
        let make = || {
            let nfa = self.nfa(direction, budget)?;
            budget.enter("computing simulation");
            let simulation = Simulation::of(nfa, budget)?;
            if simulation.is_identity() {
                return Ok(None);
            }
            let (order, quotient) = Dominance::on_quotient(simulation, nfa, budget)?;
            let source = Arc::new(Stored::of(Arc::new(quotient.widened(classes)), budget)?);
            Ok(Some(Arc::new(Subsets::new(source, Polarity::Complement, budget).ordered_by(Arc::new(order)))
                as AnyLazy))
        };
        once(&self.forms(direction, classes).simulated, make).cloned()
    }

    /// The bytes that it keeps alive.
    pub(crate) fn memory(&self) -> usize {
        /// The empty tables of a generator.
        const BASE: usize = 2048;
        let forms = self.forms.iter().flatten().flat_map(|forms| {
            [
                forms.running.get(),
                forms.determinized.get(),
                forms.complement.get(),
                forms.simulated.get().and_then(Option::as_ref),
            ]
        });
        let expanded: usize = forms.flatten().map(|form| BASE + form.memory()).sum();
        let trimmed = self
            .trimmed
            .get()
            .map_or(0, |trimmed| 2 * trimmed.nfas[0].memory() + 8 * trimmed.nfas[0].state_count());
        BASE + 8 * self.size() + trimmed + expanded
    }
}
