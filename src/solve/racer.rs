//! The contenders for one goal, and how promising each looks.

use crate::alphabet::Class;
use crate::budget::{Budget, threads};
use crate::compile::joint::{self, Sides};
use crate::compile::{
    BoundOperands, Compiler, Halt, Id, Prepared, Simulating, Strategy, Term, Terms, directions,
};
use crate::language::{Method, Options};
use crate::lazy::Direction;
use crate::search::{Order, Search};

/// A word in the direction of the search that found it, or `None` if there is no word.
pub(super) type Outcome = Option<Vec<Class>>;

/// The question that all racers work on.
#[derive(Clone, Copy)]
pub(super) struct RaceContext<'a> {
    pub(super) bound: &'a BoundOperands<'a>,
    pub(super) terms: &'a Terms,
    pub(super) options: &'a Options,
    pub(super) budget: &'a Budget,
    /// The states and edges of all operands.
    pub(super) size: u64,
}

impl RaceContext<'_> {
    /// The work of the shortest turn. Preparing a further racer costs about as much.
    pub(super) fn least_turn(&self) -> u64 {
        self.budget.thresholds.pick(16_384 + self.size / 4, 8)
    }

    /// The work after which help that takes several passes over the operands is worth a try.
    pub(super) fn help_threshold(&self) -> u64 {
        self.budget.thresholds.pick((1 << 17) + 64 * self.size, 16)
    }

    /// The largest operand that `goal` complements and reads in the direction of the search.
    pub(super) fn specification(&self, goal: Id) -> Option<&Prepared> {
        let operand = |&part: &Id| match self.terms[part] {
            Term::Not(inner) => match self.terms[inner] {
                Term::Operand { position, reversed: false } => Some(&*self.bound.operands[position]),
                _ => None,
            },
            _ => None,
        };
        self.terms.factors(&goal).iter().filter_map(operand).max_by_key(|operand| operand.size())
    }

    pub(super) fn sides(&self, goal: Id) -> Sides {
        Sides::of(goal, self.terms, |position| self.bound.operands[position].is_lazy(Direction::Backward))
    }
}

/// One search for one goal. Its generators are made on its first turn.
pub(super) struct Racer {
    pub(super) strategy: Strategy,
    pub(super) search: Option<Search>,
    /// That of its last turn.
    pub(super) order: Order,
    turns: usize,
    /// The work that it was given, whether or not it could use it.
    pub(super) given: u64,
}

impl Racer {
    pub(super) fn new(strategy: Strategy) -> Self {
        Racer { strategy, search: None, order: Order::Breadth, turns: 0, given: 0 }
    }

    /// The racers that cost next to nothing before they search.
    pub(super) fn starters(goal: Id, context: RaceContext<'_>) -> Vec<Racer> {
        let RaceContext { bound, terms, options, .. } = context;
        let structured = Some(options.method).filter(|method| method.is_structured());
        let plain = terms.factors(&goal).iter().filter(|&&part| !matches!(terms[part], Term::Not(_))).count();
        let directions = directions(goal, options.method, terms, bound);
        let mut racers = Vec::new();
        // Tuples of several automata can be exponentially many where tuples of their sets are few.
        for &determinize in if plain > 1 { &[false, true][..] } else { &[false] } {
            let strategy = |&direction| Strategy { structured, determinize, ..Strategy::plain(direction) };
            racers.extend(directions.iter().map(strategy).map(Racer::new));
        }
        // What won against this specification before is likely to win again, and has its sets expanded.
        if let Some(favourite) = context.specification(goal).and_then(Prepared::favourite) {
            let others = racers.iter_mut().filter(|racer| racer.strategy.direction != favourite);
            others.for_each(|racer| racer.given = 2 * context.least_turn());
        }
        racers.iter_mut().for_each(|racer| racer.given += options.head_start);
        racers
    }

    /// The racers that have to compute a simulation first.
    pub(super) fn simulators(goal: Id, context: RaceContext<'_>) -> Vec<Racer> {
        let sides = context.sides(goal);
        let reused = sides.complemented.iter().all(|&operand| {
            matches!(context.terms[operand], Term::Operand { position, .. } if context.bound.operands[position].is_reused())
        });
        // An operand's own simulation prunes less than a joint one, but is kept for later questions.
        let kinds = [
            (Simulating::Each, reused || sides.plain.is_empty()),
            (Simulating::Jointly, !sides.plain.is_empty()),
        ];
        let kinds = kinds.into_iter().filter(|&(_, suits)| suits && !sides.complemented.is_empty());
        let directions = directions(goal, Method::Auto, context.terms, context.bound);
        let strategies = kinds.flat_map(|(kind, _)| {
            directions
                .iter()
                .map(move |&direction| Strategy { simulating: Some(kind), ..Strategy::plain(direction) })
        });
        strategies.map(Racer::new).collect()
    }

    /// A guess at what it will have cost when it has expanded all that waits. The guess is capped,
    /// so that no racer starves: a search with a wide frontier may still be about to find a word.
    pub(super) fn outlook(&self) -> u64 {
        const MOST_AHEAD: u64 = 11;
        let most = self.given.saturating_mul(MOST_AHEAD);
        let ahead = match self.search.as_ref().map(Search::progress) {
            None => self.given.saturating_mul(MOST_AHEAD / 2),
            Some(progress) if progress.expanded == 0 => most,
            // Each waiting tuple is taken to bring one more.
            Some(progress) => (progress.work / progress.expanded).saturating_mul(2 * progress.pending),
        };
        self.given.saturating_add(ahead.min(most))
    }

    /// Books the work of its next turn. A preparation that is cut short starts again, so its turns
    /// double; a search goes on where it stopped.
    pub(super) fn book_turn(&mut self, context: RaceContext<'_>) -> u64 {
        let costly = self.strategy.simulating.is_some() && self.search.is_none();
        let least = if costly { context.help_threshold() / 4 } else { context.least_turn() };
        let quota = least.max(if self.search.is_some() { self.given / 4 } else { self.given });
        self.given = self.given.saturating_add(quota);
        quota
    }

    /// Works on `goal` for `quota` units. With `shorter_than`, only shorter words are of interest.
    pub(super) fn run(
        &mut self,
        goal: Id,
        quota: u64,
        shorter_than: Option<usize>,
        context: RaceContext<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Outcome, Halt> {
        let RaceContext { bound, terms, options, budget, .. } = context;
        let (strategy, limited) = (self.strategy, budget.with_quota(quota));
        let search = match &mut self.search {
            Some(search) => search,
            none => {
                // Trimming the operands is linear and serves all racers, so it is never cut short.
                let budget = if strategy.structured.is_some() || strategy.simulating.is_some() {
                    &limited
                } else {
                    budget
                };
                let mut compiler = Compiler::new(bound, terms, strategy, notes, budget);
                none.insert(match strategy.simulating {
                    Some(Simulating::Jointly) => joint::simulated_search(
                        &context.sides(goal),
                        &mut compiler,
                        options.shortest,
                        budget,
                    )?,
                    _ => Search::new(compiler.factors(goal)?, options.shortest, budget),
                })
            }
        };
        if let Some(length) = shorter_than {
            search.stay_below(length);
        }
        // All orders work off the same frontier, so a turn in the wrong one is seldom lost.
        use Order::{Breadth, Nearest, Smallest};
        let orders: &[Order] = if terms.factors(&goal).iter().any(|&part| matches!(terms[part], Term::Not(_)))
        {
            &[Smallest, Smallest, Breadth, Smallest, Smallest, Nearest, Smallest]
        } else {
            &[Nearest, Nearest, Breadth]
        };
        self.order = if options.shortest {
            Breadth
        } else {
            options.order.unwrap_or(orders[self.turns % orders.len()])
        };
        self.turns += 1;
        // A small question does not even ask how many cores there are.
        let small = self.given < budget.thresholds.pick(1 << 20, 0);
        budget.enter("searching");
        Ok(search.advance(self.order, if small { 1 } else { threads::count(options.threads) }, &limited)?)
    }
}
