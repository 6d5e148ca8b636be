//! What is computed for one operand, whatever question it is part of.
//!
//! Each piece is made on first use. If two threads make it at once, one result is dropped.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::budget::{Budget, Run};
use crate::build::reachable;
use crate::language::Operand;
use crate::lazy::{AnyLazy, Direction, Dominance, Lazy, Polarity, Stored, Subsets, complement, determinized};
use crate::nfa::{Nfa, Simulation, State, UNREACHABLE};

/// An operand without useless states, in both directions.
struct Trimmed {
    nfas: [Arc<Nfa>; 2],
    /// For each direction, each state's distance from acceptance.
    distances: [Arc<Vec<u32>>; 2],
    silent: bool,
}

impl Trimmed {
    fn of(forward: Arc<Nfa>, budget: &Budget) -> Run<Self> {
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
        Ok(Trimmed { silent: nfas[0].has_epsilon(), nfas, distances: distances.map(Arc::new) })
    }

    fn memory(&self) -> usize {
        2 * self.nfas[0].memory() + 8 * self.nfas[0].state_count()
    }
}

/// The generators of an operand in one direction, over one number of classes.
#[derive(Default)]
struct Forms {
    stored: OnceLock<Arc<Stored>>,
    /// A user's generator, a renamed language, or a pattern with counters or lookaround.
    running: OnceLock<AnyLazy>,
    /// Those of the stored automaton, and those of the running generator.
    determinized: [OnceLock<AnyLazy>; 2],
    complement: [OnceLock<AnyLazy>; 2],
    /// The complement under simulation, or `None` if no state simulates another.
    simulated: OnceLock<Option<AnyLazy>>,
}

/// How a question reads an operand.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) direction: Direction,
    /// The operand's own number of classes, or one more.
    pub(crate) classes: u32,
    /// Whether a pattern uses its counters even if it is written out.
    pub(crate) counters: bool,
}

/// An operand with all that has been computed for it.
pub(crate) struct Prepared {
    operand: Operand,
    trimmed: OnceLock<Trimmed>,
    /// Without silent steps, if it has any.
    direct: OnceLock<Trimmed>,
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
            direct: OnceLock::new(),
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

    /// Its states and edges, as far as they are held.
    pub(crate) fn size(&self) -> usize {
        match (self.operand.automaton(), &self.operand) {
            (Some(automaton), _) => automaton.nfa.state_count() + automaton.nfa.edge_count(),
            (None, Operand::Pattern(pattern)) => pattern.size(),
            (None, _) => 0,
        }
    }

    pub(crate) fn is_stored(&self) -> bool {
        self.operand.automaton().is_some()
    }

    /// Whether it is stored, and also has counters that order its states.
    pub(crate) fn has_counters_too(&self, budget: &Budget) -> bool {
        self.is_stored()
            && matches!(&self.operand, Operand::Pattern(pattern) if pattern.has_order(budget.thresholds))
    }

    /// Whether it can be read in `direction` without being built first.
    pub(crate) fn is_lazy(&self, direction: Direction) -> bool {
        direction == Direction::Forward
            || !matches!(&self.operand, Operand::Generated(source) if !source.is_reversible())
    }

    fn trimmed(&self, budget: &Budget) -> Run<&Trimmed> {
        once(&self.trimmed, || {
            let nfa = match self.operand.automaton() {
                Some(automaton) => automaton.nfa.clone(),
                None => {
                    let generator =
                        self.start(Direction::Forward, self.operand.partition().class_count(), budget)?;
                    Arc::new(reachable(&*generator, budget)?)
                }
            };
            Trimmed::of(nfa.tidied(budget)?.map_or(nfa, Arc::new), budget)
        })
    }

    /// A generator of an operand that is no plain automaton, which has met no state yet.
    fn start(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<AnyLazy> {
        match &self.operand {
            Operand::Pattern(pattern) => pattern.start(direction, classes, budget),
            Operand::Generated(source) => source.clone().start(direction, classes, budget),
            Operand::Automaton(_) | Operand::List(_) => unreachable!("a stored operand is read as it is"),
        }
    }

    /// Whether its stored form has silent steps, which were too many to remove.
    pub(crate) fn has_silent(&self, budget: &Budget) -> Run<bool> {
        Ok(self.is_stored() && self.trimmed(budget)?.silent)
    }

    /// The trimmed automaton that reads in `direction`, over the operand's own classes and without
    /// epsilon edges.
    pub(crate) fn nfa(&self, direction: Direction, budget: &Budget) -> Run<&Arc<Nfa>> {
        let mut trimmed = self.trimmed(budget)?;
        if trimmed.silent {
            trimmed = once(&self.direct, || {
                Trimmed::of(Arc::new(trimmed.nfas[0].without_epsilon(budget)?), budget)
            })?;
        }
        Ok(&trimmed.nfas[direction as usize])
    }

    fn forms(&self, direction: Direction, classes: u32) -> &Forms {
        &self.forms[direction as usize][(classes - self.operand.partition().class_count()) as usize]
    }

    /// Its stored form. `classes` is its own number of classes, or one more.
    pub(crate) fn stored(&self, direction: Direction, classes: u32, budget: &Budget) -> Run<Arc<Stored>> {
        let make = || {
            let (Trimmed { nfas, distances, .. }, at) = (self.trimmed(budget)?, direction as usize);
            Ok(Arc::new(Stored::new(nfas[at].clone(), distances[at].clone(), classes)))
        };
        once(&self.forms(direction, classes).stored, make).cloned()
    }

    fn running(
        &self,
        Reading { direction, classes, counters }: Reading,
        budget: &Budget,
    ) -> Run<Option<AnyLazy>> {
        if self.is_stored() && !(counters && self.has_counters_too(budget)) || !self.is_lazy(direction) {
            return Ok(None);
        }
        once(&self.forms(direction, classes).running, || self.start(direction, classes, budget))
            .cloned()
            .map(Some)
    }

    /// The operand itself.
    pub(crate) fn plain(&self, reading: Reading, budget: &Budget) -> Run<AnyLazy> {
        let stored = || Ok(self.stored(reading.direction, reading.classes, budget)? as AnyLazy);
        self.running(reading, budget)?.map_or_else(stored, Ok)
    }

    /// The powerset, or the powerset complement.
    pub(crate) fn powerset(&self, reading: Reading, polarity: Polarity, budget: &Budget) -> Run<AnyLazy> {
        let (forms, running) =
            (self.forms(reading.direction, reading.classes), self.running(reading, budget)?);
        let cells = if polarity == Polarity::Same { &forms.determinized } else { &forms.complement };
        let make = || {
            let stored = || self.stored(reading.direction, reading.classes, budget);
            Ok(match (running.clone(), polarity) {
                (Some(running), Polarity::Same) => determinized(running, budget),
                (Some(running), Polarity::Complement) => complement::of_generator(running, budget),
                (None, Polarity::Complement) => complement::powerset(stored()?, budget),
                (None, Polarity::Same) if stored()?.is_deterministic() => stored()?,
                (None, Polarity::Same) => Arc::new(Subsets::new(stored()?, polarity, budget)),
            })
        };
        once(&cells[usize::from(running.is_some())], make).cloned()
    }

    /// The powerset complement with its sets compared by simulation, if that changes anything.
    pub(crate) fn simulated_complement(
        &self,
        Reading { direction, classes, .. }: Reading,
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
            let plain = [&forms.running].into_iter().chain(&forms.determinized).chain(&forms.complement);
            plain.filter_map(OnceLock::get).chain(forms.simulated.get().into_iter().flatten())
        });
        let expanded: usize = forms.map(|form| BASE + form.memory()).sum();
        let trimmed: usize =
            [&self.trimmed, &self.direct].into_iter().filter_map(OnceLock::get).map(Trimmed::memory).sum();
        BASE + 8 * self.size() + trimmed + expanded
    }
}
