//! The default way from an NFA to its minimal DFA: two constructions in turns.
//!
//! The direct one determinises and then refines, and can pass through far more states than the result
//! has. The other builds no state beyond the result, but first needs a basis of the
//! [acceptors](Acceptors), which can be huge, and its sets can be long. Nothing cheap tells which
//! wins. Both give the same automaton, so the race decides only the cost.

use super::minimize_dfa;
use crate::budget::{Budget, Run};
use crate::build::determinize::{Acceptors, Adaptive, plain_subsets, trimmed};
use crate::nfa::Nfa;

pub(super) fn minimal(nfa: &Nfa, threads: usize, budget: &Budget) -> Run<Nfa> {
    let nfa = trimmed(nfa, budget)?;
    let (direct_work, rival_work) = (budget.with_quota(u64::MAX), budget.with_quota(u64::MAX));
    let mut direct = Adaptive::start(nfa.clone(), threads, &direct_work)?;
    let mut done = direct.begin()?;
    if !done {
        // A basis is found soon or not at all, so the search for it gets the smaller share.
        let mut acceptors = Acceptors::start(&nfa, &rival_work)?;
        let allowance = || {
            let share = budget.thresholds.pick(direct_work.spent() / 4, 8 * direct_work.spent());
            share.saturating_sub(rival_work.spent())
        };
        while !done && !acceptors.advance(allowance(), &rival_work)? {
            done = direct.step()?;
        }
        if !done {
            let mut rival = plain_subsets(acceptors.automaton(&rival_work)?, threads, &rival_work)?;
            drop(acceptors);
            while !done {
                if rival_work.spent() > budget.thresholds.pick(1, 16) * direct_work.spent() {
                    done = direct.step()?;
                } else if rival.advance(rival.next_pause(budget), &rival_work)? {
                    return rival.finish(budget);
                }
            }
        }
    }
    minimize_dfa(&direct.finish()?, threads, budget)
}
