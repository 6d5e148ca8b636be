//! The smallest complement that any of several constructions finishes.
//!
//! There are more candidates than threads, and any may be hopeless. So a candidate runs under a
//! quota of work, and one that uses it up waits behind the others to start again with four times
//! as much. Once one has finished, the others have a size to beat. A powerset is stopped when it
//! is proved to be larger. For the other constructions no such proof exists, since reduction can
//! shrink them by any factor: they are given up when they have far outgrown that size.

mod candidate;
mod floor;
#[cfg(test)]
mod tests;

use std::sync::mpsc;
use std::time::Duration;

use parking_lot::Mutex;

use crate::budget::{Budget, Stop, threads};
use crate::compile::{Halt, structured};
use crate::error::Limit;
use crate::language::{Method, Passes};
use crate::nfa::Nfa;
use candidate::{Candidate, Job, Outcome};

/// A candidate's place in the contest.
struct Entrant {
    candidate: Candidate,
    /// How often it has run out of quota.
    rounds: u32,
    running: bool,
    outcome: Option<Outcome>,
}

/// The smallest complement so far. Among equals, the earlier candidate leads.
struct Leader {
    nfa: Nfa,
    number: usize,
    work: u64,
}

struct Board {
    entrants: Vec<Entrant>,
    leader: Option<Leader>,
}

struct Contest<'a> {
    job: Job<'a>,
    board: Mutex<Board>,
    budget: &'a Budget,
}

/// The smallest complement of the trimmed `nfa` by `method`, which is [`Method::Best`] for all.
/// It is minimised and reduced as `passes` say.
pub(super) fn smallest(
    nfa: &Nfa,
    method: Method,
    passes: Passes,
    threads: usize,
    notes: &mut Vec<String>,
    budget: &Budget,
) -> Result<Nfa, Halt> {
    let reversed = nfa.reversed(budget)?;
    // The winner still has to be handed over and written within the time limit.
    let early =
        budget.time_left().map(|left| budget.with_timeout(left - (left / 20).min(Duration::from_secs(2))));
    let enter = |candidate| Entrant { candidate, rounds: 0, running: false, outcome: None };
    let entrants: Vec<Entrant> = Candidate::all(method).map(enter).collect();
    let threads = threads::count(threads).min(entrants.len());
    let contest = Contest {
        job: Job { nfas: [nfa, &reversed], passes },
        board: Mutex::new(Board { entrants, leader: None }),
        budget: early.as_ref().unwrap_or(budget),
    };
    match threads::pool(threads - 1) {
        None => contest.work(),
        Some(pool) => pool.in_place_scope(|scope| {
            let (working, done) = mpsc::channel::<()>();
            for working in vec![working; threads - 1] {
                let contest = &contest;
                scope.spawn(move |_| {
                    contest.work();
                    drop(working);
                });
            }
            contest.work();
            threads::attend(&done, budget);
        }),
    }
    contest.board.into_inner().close(notes)
}

impl Contest<'_> {
    /// Gives turns to the waiting candidates until there is none. A candidate that another thread
    /// puts back is found by that thread.
    fn work(&self) {
        while let Some((number, candidate, quota, to_beat)) = self.next_turn() {
            let limited = self.budget.with_quota(quota);
            let result = self.budget.check().and_then(|()| self.job.run(candidate, to_beat, &limited));
            let mut board = self.board.lock();
            let outcome = match result {
                Ok((outcome, nfa)) => {
                    board.offer(nfa.map(|nfa| Leader { nfa, number, work: limited.spent() }));
                    Some(outcome)
                }
                Err(Stop::Quota) if quota < self.budget.quota_left() => {
                    board.is_too_slow(candidate, quota, self.budget).then_some(Outcome::Slow)
                }
                Err(stop) => Some(Outcome::Stopped(stop)),
            };
            let entrant = &mut board.entrants[number];
            (entrant.running, entrant.rounds, entrant.outcome) = (false, entrant.rounds + 1, outcome);
        }
    }

    /// The next candidate with its number, its quota, and the most states with which it would lead.
    fn next_turn(&self) -> Option<(usize, Candidate, u64, Option<usize>)> {
        let Board { entrants, leader } = &mut *self.board.lock();
        let open = entrants.iter().filter(|entrant| entrant.outcome.is_none()).count();
        let waiting = entrants
            .iter_mut()
            .enumerate()
            .filter(|(_, entrant)| !entrant.running && entrant.outcome.is_none());
        let (number, entrant) = waiting.min_by_key(|(_, entrant)| entrant.rounds)?;
        entrant.running = true;
        let nfa = self.job.nfas[0];
        let first =
            self.budget.thresholds.pick((1 << 17) + 128 * (nfa.state_count() + nfa.edge_count()) as u64, 64);
        // The two powersets win most often, and are the yardstick for the many others.
        let rounds = entrant.rounds + u32::from(entrant.candidate.is_powerset());
        let alone = open == 1 && leader.is_none();
        let quota = if alone { u64::MAX } else { first.saturating_mul(4u64.saturating_pow(rounds)) };
        let to_beat =
            |leader: &Leader| leader.nfa.state_count().saturating_sub(usize::from(leader.number < number));
        Some((number, entrant.candidate, quota, leader.as_ref().map(to_beat)))
    }
}

impl Board {
    fn offer(&mut self, challenger: Option<Leader>) {
        let rank = |leader: &Leader| (leader.nfa.state_count(), leader.number);
        self.leader = self.leader.take().into_iter().chain(challenger).min_by_key(rank);
    }

    /// Without a time limit, something else has to end a search for a partition or a reduction
    /// that goes on and on while a result is waiting.
    fn is_too_slow(&self, candidate: Candidate, quota: u64, budget: &Budget) -> bool {
        const LEAST: u64 = 1 << 28;
        let outlasts = |leader: &Leader| quota >= leader.work.saturating_mul(64).max(LEAST);
        !candidate.is_powerset() && budget.time_left().is_none() && self.leader.as_ref().is_some_and(outlasts)
    }

    fn close(self, notes: &mut Vec<String>) -> Result<Nfa, Halt> {
        let (mut stops, mut refusals) = (Vec::new(), Vec::new());
        for (number, Entrant { candidate, outcome, .. }) in self.entrants.into_iter().enumerate() {
            let Some(outcome) = outcome else { continue };
            let won = self.leader.as_ref().is_some_and(|leader| leader.number == number);
            notes.push(format!("{candidate}: {outcome}{}", if won { " (kept)" } else { "" }));
            match outcome {
                Outcome::Stopped(stop) => stops.push(stop),
                Outcome::Refused(reason) => refusals.push(structured::refusal(candidate.method(), &reason)),
                _ => {}
            }
        }
        let cancelled = Stop::Limit(Limit::Cancelled);
        match (self.leader, stops.first()) {
            _ if stops.contains(&cancelled) => Err(cancelled.into()),
            (Some(leader), _) => Ok(leader.nfa),
            (None, Some(&stop)) => Err(stop.into()),
            (None, None) => Err(refusals.swap_remove(0)),
        }
    }
}
