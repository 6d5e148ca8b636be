//! From an automaton to a pattern that a person can read, in the syntax of the `regex` crate.
//!
//! The length of a pattern depends far more on the automaton and on the order in which its states are
//! eliminated than on any later simplification. So several automata of the language are each
//! eliminated in several orders, and the shortest text wins, with a handicap for those that
//! tend to be puzzles. Effort is counted in work, not in time, so an automaton always gives the same pattern.

mod alternation;
mod characters;
mod eliminate;
mod inclusions;
mod loosen;
mod primes;
mod print;
mod sequence;
mod tree;

use crate::budget::{Budget, Run, Stop};
use crate::build::{self, Determinization, Minimization};
use crate::error::{Error, Result};
use crate::nfa::{Labelled, Nfa};
use characters::Characters;
use eliminate::{Order, eliminate};
use inclusions::Inclusions;
use tree::{MAX_DEPTH, Tree};

/// The longest pattern that is written, in bytes.
const MAX_LENGTH: usize = 100_000;

/// How many shaken orders are tried on an automaton, as long as they are cheap.
const SHAKEN: u64 = 24;

pub(crate) fn pattern(automaton: &Labelled, budget: &Budget) -> Result<String> {
    let nfa = automaton.nfa.without_epsilon(budget)?.trimmed(budget)?;
    let characters = Characters::of(&nfa, &automaton.partition, budget)?;
    let passes = (nfa.state_count() + nfa.edge_count()) as u64;
    let (mut tree, mut best) = (Tree::new(characters), None::<(usize, String)>);
    for Candidate { nfa, mirrored, weight } in candidates(nfa, budget, (1 << 22) + 512 * passes)? {
        budget.enter("writing");
        let (plain, shaken) = (budget.with_quota((1 << 25) + 2048 * passes), budget.with_quota(1 << 19));
        let orders =
            [Order::Lightest, Order::Backward, Order::Forward, Order::Farthest].map(|order| (order, &plain));
        for (order, budget) in
            orders.into_iter().chain((0..SHAKEN).map(|seed| (Order::Shaken(seed), &shaken)))
        {
            // Factoring and counts can still shorten a part that is longer than the best whole.
            let longest = 64 + 3 * best.as_ref().map_or(MAX_LENGTH, |best| best.1.len());
            if budget.quota_left() == 0 {
                continue;
            }
            let Some(root) =
                unless_spent(eliminate(&nfa, mirrored, order, longest, &mut tree, budget))?.flatten()
            else {
                continue;
            };
            let root = tree.counted(root);
            let cost = weight * tree.length(root);
            let fits = tree.depth(root) <= MAX_DEPTH && tree.length(root) <= MAX_LENGTH;
            if fits && best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, tree.print(root)));
            }
        }
    }
    best.map(|best| best.1).ok_or_else(|| {
        Error::Refused(format!(
            "no pattern was found that has at most {MAX_LENGTH} bytes and nests at most {MAX_DEPTH} deep; \
             write an automaton instead"
        ))
    })
}

fn unless_spent<T>(outcome: Run<T>) -> Run<Option<T>> {
    if matches!(outcome, Err(Stop::Quota)) { Ok(None) } else { outcome.map(Some) }
}

struct Candidate {
    nfa: Nfa,
    /// Whether it reads from the right.
    mirrored: bool,
    /// What a byte of its pattern costs a reader. Cases that are told apart from the right are harder to
    /// follow, and so are cases that overlap.
    weight: usize,
}

/// The automata of the language of `nfa` that each take at most `work` to find, the smallest first.
fn candidates(nfa: Nfa, budget: &Budget, work: u64) -> Run<Vec<Candidate>> {
    let mut found = Vec::<Candidate>::new();
    let mut add = |nfa: Option<Nfa>, mirrored, overlaps| {
        let is_new = |nfa: &Nfa| !found.iter().any(|old| old.nfa == *nfa && old.mirrored == mirrored);
        let weight = 8 + 3 * usize::from(mirrored) + 2 * usize::from(overlaps);
        let new = nfa.filter(is_new).map(|nfa| Candidate { nfa, mirrored, weight });
        found.extend(new);
    };
    for (nfa, mirrored) in [(&nfa, false), (&nfa.reversed(budget)?, true)] {
        let (minimization, limited) = (Minimization::Refinement, budget.with_quota(work));
        let minimal = unless_spent(build::minimize(nfa, minimization, Determinization::Subset, 1, &limited))?;
        let Some(minimal) = minimal else { continue };
        let (mut loose, mut primes) = (None, None);
        if let Some(Some(order)) =
            unless_spent(Inclusions::of(&minimal, &mut budget.with_quota(work).meter()))?
        {
            loose = unless_spent(loosen::loosened(&order, &budget.with_quota(work)))?.flatten();
            primes = unless_spent(primes::on_primes(&order, &budget.with_quota(work)))?;
        }
        add(Some(minimal), mirrored, false);
        add(primes, mirrored, false);
        add(loose, mirrored, true);
    }
    if !nfa.is_deterministic() {
        add(unless_spent(build::reduce(&nfa, &budget.with_quota(work)))?, false, false);
    }
    add(Some(nfa), false, false);
    found.sort_by_key(|candidate| candidate.nfa.state_count());
    Ok(found)
}
