//! The contenders for one goal, and how promising each looks.

use super::member::runs;
use crate::alphabet::Class;
use crate::budget::{Budget, threads};
use crate::compile::joint::{self, Quotient, Sides};
use crate::compile::{BoundOperands, Compiler, Halt, Help, Id, Prepared, Strategy, Term, Terms, directions};
use crate::language::{Attempt, Method, Options};
use crate::lazy::AnyLazy;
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
        self.budget.thresholds.pick(24_576 + self.size / 3, 8)
    }

    /// The work after which help that takes several passes over the operands is worth a try.
    pub(super) fn help_threshold(&self) -> u64 {
        self.budget.thresholds.pick((1 << 18) + 128 * self.size, 16)
    }

    /// Whether a goal that costs `work` can afford a preparation of `price` that only one thread does.
    /// Searches are shared, so with more threads they get further in the same time.
    pub(super) fn affords(&self, work: u64, price: u64) -> bool {
        work >= price && work / self.crew() >= price
    }

    /// The threads that share a long search. Tests share searches that take no time.
    pub(super) fn crew(&self) -> u64 {
        self.budget.thresholds.pick(threads::useful(self.options.threads, self.budget.thresholds) as u64, 1)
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

    /// Whether `goal` holds an operand against a large specification of nearly its size, as a copy would be.
    pub(super) fn compares_copies(&self, goal: Id) -> bool {
        let Some(size) = self.specification(goal).map(Prepared::size).filter(|&size| size > 1 << 14) else {
            return false;
        };
        self.terms.factors(&goal).iter().any(|&part| {
            matches!(self.terms[part], Term::Operand { position, .. }
                if self.bound.operands[position].size().abs_diff(size) <= size / 256)
        })
    }

    fn complements(&self, goal: Id) -> usize {
        self.terms.factors(&goal).iter().filter(|&&part| matches!(self.terms[part], Term::Not(_))).count()
    }

    pub(super) fn sides(&self, goal: Id) -> Sides {
        Sides::of(goal, self.terms, |position| self.bound.operands[position].is_stored())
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
    /// Whether its sequential complement expands the rear on demand, where a built one may be better.
    pub(super) has_rear_on_demand: bool,
    /// The factors that its search has, and the complements that it leaves out so far.
    factors: [Vec<AnyLazy>; 2],
}

impl Racer {
    pub(super) fn new(strategy: Strategy) -> Self {
        Racer {
            strategy,
            search: None,
            order: Order::Breadth,
            turns: 0,
            given: 0,
            has_rear_on_demand: false,
            factors: Default::default(),
        }
    }

    /// The racers that cost next to nothing before they search.
    pub(super) fn starters(goal: Id, context: RaceContext<'_>) -> Vec<Racer> {
        let RaceContext { bound, terms, options, .. } = context;

        let plain = terms.factors(&goal).len() - context.complements(goal);
        let directions = directions(goal, options.method, terms, bound);
        let mut racers = Vec::new();
        // Tuples of several automata can be exponentially many where tuples of their sets are few.
        for &determinize in if plain > 1 { &[false, true][..] } else { &[false] } {
            let strategy = |&direction| Strategy { determinize, ..Strategy::of(options.method, direction) };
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

    /// The racers with `help` that suit `goal`.
    pub(super) fn helped(goal: Id, help: Help, context: RaceContext<'_>) -> Vec<Racer> {
        let (RaceContext { bound, terms, budget, .. }, sides) = (context, context.sides(goal));
        let operand = |term: &Term| match *term {
            Term::Operand { position, .. } => Some(&bound.operands[position]),
            _ => None,
        };
        let suits = match help {
            Help::Counters => {
                terms.below(goal).filter_map(operand).any(|operand| operand.has_counters_too(budget))
            }
            Help::NeededComplements => context.complements(goal) >= budget.thresholds.pick(3, 2),
            Help::Quotient => !sides.operands().is_empty(),
            // An operand's own simulation prunes less than a joint one, but is kept for later questions.
            Help::Simulation => {
                let mut complemented = sides.complemented.iter().filter_map(|&id| operand(&terms[id]));
                !sides.complemented.is_empty()
                    && (sides.plain.is_empty() || complemented.all(|operand| operand.is_reused()))
            }
            Help::JointSimulation => !sides.complemented.is_empty() && !sides.plain.is_empty(),
            Help::BuiltRear => false,
        };
        let directions = directions(goal, Method::Auto, terms, bound).iter().filter(|_| suits);
        directions
            .map(|&direction| Racer::new(Strategy { help: Some(help), ..Strategy::plain(direction) }))
            .collect()
    }

    /// A guess at the work that its search still needs, once it has expanded something.
    pub(super) fn ahead(&self) -> Option<u64> {
        let progress = self.search.as_ref()?.progress();
        // Each waiting tuple is taken to bring one more.
        Some(progress.work.checked_div(progress.tally.expanded)?.saturating_mul(2 * progress.pending))
    }

    /// A guess at what it will have cost when it has expanded all that waits. The guess is capped,
    /// so that no racer starves: a search with a wide frontier may still be about to find a word.
    pub(super) fn outlook(&self) -> u64 {
        const MOST_AHEAD: u64 = 11;
        let most = self.given.saturating_mul(MOST_AHEAD);
        let ahead = match self.search {
            // A quotient is sure to be finished after some passes.
            None if self.is_merging() => 0,
            None => most / 2,
            Some(_) => self.ahead().unwrap_or(most),
        };
        self.given.saturating_add(ahead.min(most))
    }

    /// What it has done for the goal at this position, if it has begun to search.
    pub(super) fn attempt(&self, goal: usize, won: bool) -> Option<Attempt> {
        let (strategy, order) = (self.strategy.words(), self.order);
        self.search.as_ref().map(|search| Attempt { goal, strategy, order, progress: search.progress(), won })
    }

    pub(super) fn is_merging(&self) -> bool {
        self.search.is_none() && self.strategy.help == Some(Help::Quotient)
    }

    /// Whether it still has a preparation ahead that cannot pause.
    fn starts_over(&self) -> bool {
        let Strategy { structured, help, .. } = self.strategy;
        self.search.is_none()
            && (structured.is_some() || matches!(help, Some(Help::Simulation | Help::JointSimulation)))
    }

    /// Books the work of its next turn. A preparation that is cut short starts again, so its turns
    /// double; a search goes on where it stopped.
    pub(super) fn book_turn(&mut self, context: RaceContext<'_>) -> u64 {
        let costly = self.starts_over() && self.strategy.structured.is_none();
        let least = if costly { context.help_threshold() / 4 } else { context.least_turn() };
        let quota = least.max(if self.starts_over() { self.given / context.crew() } else { self.given / 4 });
        self.given = self.given.saturating_add(if self.starts_over() {
            quota.saturating_mul(context.crew())
        } else {
            quota
        });
        quota
    }

    /// Makes its generators. Passes that are linear are never cut short by `limited`.
    fn prepare(
        &mut self,
        goal: Id,
        limited: &Budget,
        context: RaceContext<'_>,
        (quotients, notes): (&mut Vec<Quotient>, &mut Vec<String>),
    ) -> Result<Search, Halt> {
        let (RaceContext { bound, terms, options, .. }, strategy) = (context, self.strategy);
        let budget = if self.starts_over() { limited } else { context.budget };
        let mut compiler = Compiler::new(bound, terms, strategy, notes, budget);
        match strategy.help {
            Some(Help::JointSimulation) => {
                joint::simulated_search(&context.sides(goal), &mut compiler, options.shortest, budget)
            }
            Some(Help::Quotient) => {
                let sides = context.sides(goal);
                let at = quotients
                    .iter()
                    .position(|known| known.serves(&sides, strategy.direction))
                    .unwrap_or(quotients.len());
                if at == quotients.len() {
                    let counted = budget.with_quota(u64::MAX);
                    quotients.push(Quotient::start(&sides, strategy.direction, &mut compiler, &counted)?);
                    self.given = self.given.saturating_add(counted.spent());
                }
                quotients[at].search(&sides, &mut compiler, options.shortest, [limited, budget])
            }
            _ => {
                let mut factors = compiler.factors(goal)?;
                if strategy.help == Some(Help::NeededComplements) {
                    let omitted = factors.split_off((factors.len() - context.complements(goal)).max(1));
                    self.factors = [factors.clone(), omitted];
                }
                if strategy.determinize && !compiler.has_determinized {
                    return Err(Halt::Refused("the plain search visits the same tuples".into()));
                }
                self.has_rear_on_demand = compiler.has_rear_on_demand;
                Ok(Search::new(factors, options.shortest, budget))
            }
        }
    }

    /// Works on `goal` for `quota` units, and is billed for any excess. With `shorter_than`, only
    /// shorter words are of interest.
    pub(super) fn run(
        &mut self,
        goal: Id,
        (quota, shorter_than): (u64, Option<usize>),
        context: RaceContext<'_>,
        shared: (&mut Vec<Quotient>, &mut Vec<String>),
    ) -> Result<Outcome, Halt> {
        let RaceContext { options, budget, .. } = context;
        let limited = budget.with_quota(quota);
        let search = match self.search.take() {
            Some(search) => search,
            None => self.prepare(goal, &limited, context, shared)?,
        };
        let search = self.search.insert(search);
        // All orders work off the same frontier, so a turn in the wrong one is seldom lost.
        use Order::{Breadth, Nearest, Smallest};
        let orders: &[Order] = if context.complements(goal) > 0 {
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
        let threads = if small { 1 } else { threads::useful(options.threads, budget.thresholds) };
        let (counted, [chosen, omitted]) = (budget.with_quota(u64::MAX), &mut self.factors);
        let outcome = loop {
            shorter_than.inspect(|&length| search.stay_below(length));
            let outcome = search.advance(self.order, threads, &limited);
            // A word counts only if the complements that were left out have it. The first that lacks it joins.
            let Ok(Some(word)) = &outcome else { break outcome };
            let mut answers =
                omitted.iter().map(|factor| runs(&**factor, word.iter().copied(), &counted)).enumerate();
            let Some((at, answer)) = answers.find(|(_, answer)| *answer != Ok(true)) else { break outcome };
            answer?;
            chosen.push(omitted.remove(at));
            *search = Search::new(chosen.clone(), options.shortest, budget);
        };
        self.given = self.given.saturating_add(limited.spent().saturating_sub(quota) + counted.spent());
        Ok(outcome?)
    }
}
