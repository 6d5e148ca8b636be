//! Races searches in rounds of growing budget.
//!
//! A question holds if each of some products, its goals, is empty. No direction or order wins
//! on all inputs, and a wrong one can cost the answer, so each goal has several searches. They
//! take turns, the first to finish settles the goal, and the losers have cost a bounded multiple.

use super::Method;
use super::checker::Options;
use super::compile::{Compiler, Halt, Style, directions, has_complement};
use super::report::{Attempt, Stats};
use super::scope::Scope;
use super::term::{Id, NOTHING, Term, Terms};
use crate::alphabet::Class;
use crate::budget::{Budget, Stop, threads};
use crate::error::{Error, Limit, Result};
use crate::lazy::Direction;
use crate::search::{Order, Search};

/// A word, from left to right, and the position of the root that has it.
pub(super) struct Found {
    pub(super) word: Vec<Class>,
    pub(super) root: usize,
}

/// A word in the direction of the search that found it, or `None` if there is no word.
type Outcome = Option<Vec<Class>>;

/// One search for one goal. Its generators are made on its first turn.
struct Racer {
    style: Style,
    search: Option<Search>,
    order: Order,
    turns: usize,
}

/// A product that has to be empty.
struct Goal {
    number: usize,
    root: usize,
    term: Id,
    racers: Vec<Racer>,
}

struct Race<'a> {
    scope: &'a Scope<'a>,
    terms: &'a Terms,
    options: &'a Options,
    budget: &'a Budget,
    stats: &'a mut Stats,
    goals: Vec<Goal>,
    best: Option<Found>,
}

/// Finds a word of one of `roots`, or shows that they are all empty.
pub(super) fn search(
    roots: &[Id],
    terms: &Terms,
    scope: &Scope<'_>,
    options: &Options,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Option<Found>> {
    if options.method.is_structured() && !roots.iter().any(|&root| has_complement(root, terms)) {
        return Err(options.method.nothing_to_complement());
    }
    budget.enter("searching");
    let mut race = Race { scope, terms, options, budget, stats, goals: Vec::new(), best: None };
    let result = race.enter(roots).and_then(|()| race.run());
    let goals = std::mem::take(&mut race.goals);
    goals.iter().for_each(|goal| race.record(goal, None));
    if matches!(result, Err(Halt::Stop(Stop::Limit(Limit::Timeout | Limit::Cancelled)))) {
        threads::discard(goals);
    }
    result.map(|()| race.best).map_err(Error::from)
}

impl Race<'_> {
    fn enter(&mut self, roots: &[Id]) -> Result<(), Halt> {
        for (root, id) in roots.iter().enumerate() {
            let products = match &self.terms[*id] {
                Term::Or(parts) => &parts[..],
                _ => std::slice::from_ref(id),
            };
            for &term in products.iter().filter(|&&term| term != NOTHING) {
                let racers = self.racers(term)?;
                self.goals.push(Goal { number: self.goals.len(), root, term, racers });
            }
        }
        Ok(())
    }

    fn racers(&self, term: Id) -> Result<Vec<Racer>, Halt> {
        let Race { terms, options, .. } = *self;
        let directions = directions(term, options.method, terms, self.scope, self.budget)?;
        let structured = Some(options.method).filter(|method| method.is_structured());
        let mut styles: Vec<Style> =
            directions.iter().map(|&direction| Style { structured, ..Style::plain(direction) }).collect();
        let positive = |&&part: &&Id| !matches!(terms[part], Term::Not(_));
        if matches!(&terms[term], Term::And(parts) if parts.iter().filter(positive).count() > 1) {
            styles.extend(directions.iter().map(|&direction| Style {
                direction,
                structured,
                determinize: true,
            }));
        }
        Ok(styles
            .into_iter()
            .map(|style| Racer { style, search: None, order: Order::Breadth, turns: 0 })
            .collect())
    }

    fn run(&mut self) -> Result<(), Halt> {
        let size: usize = self.scope.operands.iter().map(|operand| operand.size()).sum();
        let mut quota = self.budget.thresholds.pick(16_384 + 2 * size as u64, 8);
        while !self.goals.is_empty() {
            let mut at = 0;
            while at < self.goals.len() {
                let Some((winner, word)) = self.round(at, quota)? else {
                    at += 1;
                    continue;
                };
                let goal = self.goals.remove(at);
                self.record(&goal, Some(winner));
                let Some(mut word) =
                    word.filter(|word| self.best.as_ref().is_none_or(|best| word.len() < best.word.len()))
                else {
                    continue;
                };
                if goal.racers[winner].style.direction == Direction::Backward {
                    word.reverse();
                }
                let least = !self.options.shortest || word.is_empty();
                self.best = Some(Found { word, root: goal.root });
                if least {
                    return Ok(());
                }
            }
            quota = quota.saturating_add(quota / 2);
        }
        Ok(())
    }

    /// Gives each racer of a goal one turn. Returns the one that finished, and its word.
    fn round(&mut self, goal: usize, quota: u64) -> Result<Option<(usize, Outcome)>, Halt> {
        let mut at = 0;
        while at < self.goals[goal].racers.len() {
            let last_turn = quota >= self.budget.quota_left();
            match self.turn(goal, at, quota) {
                Ok(word) => return Ok(Some((at, word))),
                Err(Halt::Stop(Stop::Quota)) if !last_turn => at += 1,
                Err(Halt::Refused(_)) if self.goals[goal].racers.len() > 1 => {
                    drop(self.goals[goal].racers.remove(at))
                }
                Err(halt) => return Err(halt),
            }
        }
        Ok(None)
    }

    fn turn(&mut self, goal: usize, at: usize, quota: u64) -> Result<Outcome, Halt> {
        let Race { scope, terms, options, budget, .. } = *self;
        let Goal { term, racers, .. } = &mut self.goals[goal];
        let racer = &mut racers[at];
        let limited = budget.with_quota(quota);
        let search = match &mut racer.search {
            Some(search) => search,
            none => {
                // Preparing operands is linear and serves all racers; finding a partition is neither.
                let budget = if racer.style.structured.is_some() { &limited } else { budget };
                let factors =
                    Compiler::new(scope, terms, racer.style, &mut self.stats.notes, budget).factors(*term)?;
                none.insert(Search::new(factors, options.shortest, budget))
            }
        };
        if let Some(best) = &self.best {
            search.stay_below(best.word.len());
        }
        let negative = |&part: &Id| matches!(terms[part], Term::Not(_));
        let complemented =
            negative(term) || matches!(&terms[*term], Term::And(parts) if parts.iter().any(negative));
        let orders: &[Order] = if complemented {
            &[Order::Smallest, Order::Breadth, Order::Smallest, Order::Nearest]
        } else {
            &[Order::Nearest, Order::Nearest, Order::Breadth]
        };
        racer.order = if options.shortest {
            Order::Breadth
        } else {
            options.order.unwrap_or(orders[racer.turns % orders.len()])
        };
        racer.turns += 1;
        // A small question does not even ask how many cores there are.
        let threads = if racer.turns == 1 && quota < budget.thresholds.pick(1 << 20, 0) {
            1
        } else {
            threads::count(options.threads)
        };
        Ok(search.advance(racer.order, threads, &limited)?)
    }

    fn record(&mut self, goal: &Goal, winner: Option<usize>) {
        for (at, racer) in goal.racers.iter().enumerate() {
            self.stats.searches.extend(racer.search.as_ref().map(|search| Attempt {
                goal: goal.number,
                style: racer.style,
                order: racer.order,
                progress: search.progress(),
                won: winner == Some(at),
            }));
        }
    }
}
