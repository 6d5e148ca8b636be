//! Races searches in rounds of growing budget.
//!
//! A question holds if each of some products, its goals, is empty. No direction or order wins
//! on all inputs, and a wrong one can cost the answer, so each goal has several searches. The one
//! with the best outlook gets the next turn, the first to finish settles the goal, and the losers
//! have cost a bounded multiple. Costly help joins once the plain searches have cost a fair part of
//! it, and look set to cost all of it.

use std::collections::VecDeque;

use super::racer::{Outcome, RaceContext, Racer};
use crate::alphabet::Class;
use crate::budget::{Budget, Stop, threads};
use crate::compile::joint::{self, Quotient};
use crate::compile::{
    BoundOperands, Compiler, Halt, Help, Id, NOTHING, Strategy, Term, Terms, has_complement, structured,
};
use crate::error::{Error, Limit, Result};
use crate::language::{Method, Options, Stats};
use crate::lazy::Direction;
use crate::search::Congruence;

/// A word, from left to right, and the position of the root that has it.
pub(super) struct Found {
    pub(super) word: Vec<Class>,
    pub(super) root: usize,
}

/// The kinds of help, from the cheapest. Each joins when a goal is expected to cost so many eighths
/// of the [threshold](RaceContext::help_threshold), and not while a quotient is being computed.
const HELP: &[(Help, &[Direction], u64)] = &[
    (Help::Counters, &Direction::BOTH, 0),
    (Help::NeededComplements, &[Direction::Forward], 0),
    (Help::Quotient, &[Direction::Forward], 12),
    (Help::Quotient, &[Direction::Backward], 20),
    (Help::Simulation, &Direction::BOTH, 20),
    (Help::JointSimulation, &Direction::BOTH, 20),
];

/// A product that has to be empty.
struct Goal {
    number: usize,
    root: usize,
    term: Id,
    racers: Vec<Racer>,
    /// The help that is still to join, from [`HELP`].
    pending: &'static [(Help, &'static [Direction], u64)],
    /// Whether the sequential and the gate complement are still to be considered.
    may_split: bool,
}

/// Bisimulation up to congruence, which settles both goals of an equivalence at once.
struct Equivalence {
    /// The first is the one whose words the first root has.
    operands: [Id; 2],
    check: Option<Congruence>,
}

struct Race<'a> {
    context: RaceContext<'a>,
    stats: &'a mut Stats,
    /// The first is the one whose turn it is.
    goals: VecDeque<Goal>,
    bisimulation: Option<Equivalence>,
    quotients: Vec<Quotient>,
    best: Option<Found>,
}

/// Finds a word of one of `roots`, or shows that they are all empty. After a limit, a word that
/// was `found` may not be the shortest.
pub(super) fn search(
    roots: &[Id],
    terms: &Terms,
    bound: &BoundOperands<'_>,
    options: &Options,
    budget: &Budget,
    stats: &mut Stats,
    found: &mut Option<Found>,
) -> Result<()> {
    let idle = options.method.is_structured() && !roots.iter().any(|&root| has_complement(root, terms));
    if idle || options.method == Method::Best {
        return Err(options.method.nothing_to_complement());
    }
    let size = bound.operands.iter().map(|operand| operand.size() as u64).sum();
    let context = RaceContext { bound, terms, options, budget, size };
    budget.enter("searching");
    let mut race = Race {
        context,
        stats,
        goals: VecDeque::new(),
        bisimulation: None,
        quotients: Vec::new(),
        best: None,
    };
    race.enter(roots);
    let result = race.run(roots);
    let goals = std::mem::take(&mut race.goals);
    goals.iter().for_each(|goal| race.record(goal, None));
    if matches!(result, Err(Halt::Stop(Stop::Limit(Limit::Timeout | Limit::Cancelled)))) {
        threads::discard((goals, race.bisimulation, race.quotients));
    }
    *found = race.best;
    result.map_err(Error::from)
}

impl Race<'_> {
    fn enter(&mut self, roots: &[Id]) {
        for (root, id) in roots.iter().enumerate() {
            let products = match &self.context.terms[*id] {
                Term::Or(parts) => &parts[..],
                _ => std::slice::from_ref(id),
            };
            for &term in products.iter().filter(|&&term| term != NOTHING) {
                let (racers, auto) =
                    (Racer::starters(term, self.context), self.context.options.method == Method::Auto);
                self.goals.push_back(Goal {
                    number: self.goals.len(),
                    root,
                    term,
                    racers,
                    pending: HELP.get(self.context.options.skipped_help..).filter(|_| auto).unwrap_or(&[]),
                    may_split: auto,
                });
            }
        }
    }

    fn run(&mut self, roots: &[Id]) -> Result<(), Halt> {
        let (mut level, mut help_pending) = (self.context.least_turn(), true);
        while !self.goals.is_empty() {
            for _ in 0..self.goals.len() {
                let Some((winner, word)) = self.round(level)? else {
                    self.reinforce(level)?;
                    self.goals.rotate_left(1);
                    continue;
                };
                let Some(goal) = self.goals.pop_front() else { break };
                self.record(&goal, Some(winner));
                if goal.racers.iter().filter(|racer| racer.search.is_some()).count() > 1
                    && let Some(specification) = self.context.specification(goal.term)
                {
                    specification.favour(goal.racers[winner].strategy.direction);
                }
                if let Some(mut word) = word {
                    if goal.racers[winner].strategy.direction == Direction::Backward {
                        word.reverse();
                    }
                    if self.propose(Found { word, root: goal.root }) {
                        return Ok(());
                    }
                }
            }
            if help_pending && level >= self.context.help_threshold() {
                (help_pending, self.bisimulation) = (false, self.equivalence(roots));
            }
            match if self.goals.is_empty() { Ok(false) } else { self.bisimulate(level / 12) } {
                Ok(true) => return Ok(()),
                Ok(false) => {}
                Err(Halt::Stop(Stop::Limit(Limit::Memory))) => self.bisimulation = None,
                Err(halt) => return Err(halt),
            }
            level = level.saturating_add(level / 2);
        }
        Ok(())
    }

    /// Keeps a word if it is the shortest so far. Returns whether that ends the race.
    fn propose(&mut self, found: Found) -> bool {
        let done = !self.context.options.shortest || found.word.is_empty();
        if self.best.as_ref().is_none_or(|best| found.word.len() < best.word.len()) {
            self.best = Some(found);
        }
        done
    }

    /// Gives turns to the racer of a goal with the best outlook, until all together have had
    /// `level` units. Returns the one that finished, and its word.
    fn round(&mut self, level: u64) -> Result<Option<(usize, Outcome)>, Halt> {
        let Goal { number, term, racers, .. } = &mut self.goals[0];
        self.context.budget.meter().tick(1)?;
        while racers.iter().fold(0, |total, racer| racer.given.saturating_add(total)) < level {
            // Between racers that look alike, an even split is the dearest, so the leader is favoured.
            let most = racers.iter().map(|racer| racer.given).max();
            let outlook =
                |racer: &Racer| racer.outlook().saturating_mul(if Some(racer.given) == most { 2 } else { 3 });
            let at = (0..racers.len()).min_by_key(|&at| outlook(&racers[at])).unwrap_or(0);
            let quota = racers[at].book_turn(self.context);
            let last_turn = quota >= self.context.budget.quota_left();
            let shorter_than = self.best.as_ref().map(|best| best.word.len());
            let (strategy, was_merging) = (racers[at].strategy, racers[at].is_merging());
            match racers[at].run(
                *term,
                (quota, shorter_than),
                self.context,
                (&mut self.quotients, &mut self.stats.notes),
            ) {
                Ok(word) => return Ok(Some((at, word))),
                Err(Halt::Stop(Stop::Quota)) if !last_turn => {}
                Err(Halt::Refused(_)) if racers.len() > 1 => {
                    racers.remove(at);
                    continue;
                }
                // The searches may well fit where a helper's tables do not.
                Err(Halt::Stop(Stop::Limit(Limit::Memory)))
                    if strategy.help.is_some() && racers[at].search.is_none() =>
                {
                    racers.remove(at);
                    continue;
                }
                Err(halt) => return Err(halt),
            }
            // A search on a quotient visits what the plain one does, with some of it merged.
            if was_merging && !racers[at].is_merging() {
                let plain =
                    racers.extract_if(.., |racer| racer.strategy == Strategy::plain(strategy.direction));
                self.stats.searches.extend(plain.filter_map(|racer| racer.attempt(*number, false)));
            }
        }
        Ok(None)
    }

    /// Adds the racers that are worth their preparation once a goal has cost `level`.
    fn reinforce(&mut self, level: u64) -> Result<(), Halt> {
        let goal = &mut self.goals[0];
        // Help is bought later for a goal that seems nearly done.
        let ahead = goal.racers.iter().filter_map(Racer::ahead).min().unwrap_or(u64::MAX);
        let expected = level.saturating_add(ahead.min(level.saturating_mul(3)));
        let (context, term) = (self.context, goal.term);
        let is_due = |help: Help, eighths: u64| match (help, eighths * context.help_threshold() / 8) {
            (Help::Simulation | Help::JointSimulation, price) => context.affords(expected, price),
            (Help::Quotient, price) if context.compares_copies(term) => expected >= price / 8,
            (_, price) => expected >= price,
        };
        while let [(help, directions, eighths), rest @ ..] = goal.pending
            && !goal.racers.iter().any(Racer::is_merging)
            && level >= 4 * self.context.least_turn()
            && is_due(*help, *eighths)
        {
            goal.pending = rest;
            let helped = Racer::helped(goal.term, *help, self.context).into_iter();
            goal.racers.extend(helped.filter(|racer| directions.contains(&racer.strategy.direction)));
        }
        for at in 0..goal.racers.len() {
            if std::mem::take(&mut goal.racers[at].has_rear_on_demand) {
                goal.racers
                    .push(Racer::new(Strategy { help: Some(Help::BuiltRear), ..goal.racers[at].strategy }));
            }
        }
        // A look at the structure that does not fit in its share is taken again at the next level.
        if goal.may_split && context.affords(level, 8 * context.help_threshold()) {
            let RaceContext { bound, terms, budget, .. } = self.context;
            match structured::suggested(
                goal.term,
                terms,
                bound,
                &budget.with_quota(level / 24 / context.crew()),
            ) {
                Err(Stop::Quota) => {}
                strategies => {
                    goal.may_split = false;
                    goal.racers.extend(strategies?.into_iter().map(Racer::new));
                }
            }
        }
        Ok(())
    }

    /// The bisimulation, if `roots` are the two differences of two stored operands.
    fn equivalence(&self, roots: &[Id]) -> Option<Equivalence> {
        let operands = |&root: &Id| {
            let sides = self.context.sides(root);
            match (&sides.plain[..], &sides.complemented[..], self.context.terms.factors(&root).len()) {
                (&[plain], &[complemented], 2) => Some([plain, complemented]),
                _ => None,
            }
        };
        let [first, second] = roots else { return None };
        let ([a, b], mirrored) = (operands(first)?, operands(second)?);
        (mirrored == [b, a] && self.context.options.method == Method::Auto)
            .then_some(Equivalence { operands: [a, b], check: None })
    }

    /// Gives the bisimulation a turn. Returns whether that ends the race.
    fn bisimulate(&mut self, quota: u64) -> Result<bool, Halt> {
        let RaceContext { bound, terms, budget, .. } = self.context;
        let Some(Equivalence { operands, check }) = &mut self.bisimulation else {
            return Ok(false);
        };
        let check = match check {
            Some(check) => check,
            none => {
                let mut compiler = Compiler::new(
                    bound,
                    terms,
                    Strategy::plain(Direction::Forward),
                    &mut self.stats.notes,
                    budget,
                );
                none.insert(joint::congruence(*operands, &mut compiler, budget)?)
            }
        };
        let outcome = match check.advance(&budget.with_quota(quota)) {
            Err(Stop::Quota) => return Ok(false),
            outcome => outcome?,
        };
        self.stats
            .notes
            .push(format!("bisimulation up to congruence: finished with {} pairs", check.pair_count()));
        self.bisimulation = None;
        Ok(outcome.is_none_or(|(word, root)| self.propose(Found { word, root })))
    }

    fn record(&mut self, goal: &Goal, winner: Option<usize>) {
        for (at, racer) in goal.racers.iter().enumerate() {
            self.stats.searches.extend(racer.attempt(goal.number, winner == Some(at)));
        }
    }
}
