//! Proves that a powerset complement is large, without finishing it.
//!
//! Two sets that differ on some word stay two states, however the automaton is minimised, and a
//! set that rejects some word is not trimmed from the complement. So the first sets are tried on
//! a few words, and the distinct results are counted. The words are the shortest of the states
//! that occur most often in those sets. Each is tried on all states at once, by reading it backward.

use std::cmp::Reverse;
use std::sync::Arc;

use ahash::AHashSet;
use fixedbitset::FixedBitSet;

use crate::budget::{Budget, Run};
use crate::lazy::{Context, Lazy, Polarity, Stored, Subsets};
use crate::nfa::State;
use crate::sets::Signature;

/// A number above `most` of states that the trimmed complement of the trimmed `source` is sure
/// to have, if one is found. With a larger quota it looks at more sets.
pub(super) fn floor(
    source: &Arc<Stored>,
    minimized: bool,
    most: usize,
    budget: &Budget,
) -> Run<Option<usize>> {
    let sets = Subsets::new(source.clone(), Polarity::Complement, budget);
    let (allowance, counted) = ((budget.quota_left() / 8).min(1 << 28), budget.with_quota(u64::MAX));
    let mut cx = Context::new(&counted);
    let (mut found, mut seen, mut edges) = (Vec::new(), FixedBitSet::new(), Vec::new());
    sets.initial(&mut cx, &mut found)?;
    found.iter().for_each(|&set| seen.grow_and_insert(set as usize));
    let (mut done, mut next_count) = (0, 2 * most + 64);
    // A powerset that is finished here is cheap to finish for real, which tells its exact size.
    while done < found.len() && cx.meter.spent() < allowance {
        sets.successors(found[done], None, &mut cx, &mut edges)?;
        done += 1;
        for edge in edges.drain(..) {
            if !seen.contains(edge.target as usize) {
                cx.meter.count_state()?;
                seen.grow_and_insert(edge.target as usize);
                found.push(edge.target);
            }
        }
        if found.len() >= next_count.max(source.nfa().state_count() * 4) {
            next_count = 4 * found.len();
            let least = count_apart(source, &sets, &found, minimized, &mut cx)?;
            if least > most {
                return Ok(Some(least));
            }
        }
    }
    Ok(None)
}

/// How many of the sets `found` survive trimming and, if `minimized`, minimisation, at least.
fn count_apart(
    source: &Stored,
    sets: &Subsets,
    found: &[State],
    minimized: bool,
    cx: &mut Context<'_>,
) -> Run<usize> {
    let mut occurrences = vec![0u32; source.nfa().state_count()];
    for &set in found {
        cx.meter.tick(1 + sets.for_each_member(set, |state| occurrences[state as usize] += 1))?;
    }
    let mut states: Vec<State> =
        source.nfa().states().filter(|&state| occurrences[state as usize] > 0).collect();
    states.sort_by_key(|&state| Reverse(occurrences[state as usize]));
    let (accepted, all) = try_words(source, &states, cx)?;
    let (mut results, mut live) = (AHashSet::new(), 0);
    for &set in found {
        let mut result = Signature::EMPTY;
        cx.meter.tick(16 + sets.for_each_member(set, |state| result = result | accepted[state as usize]))?;
        if result != all || sets.accepts(set) {
            results.insert(result.0);
            live += 1;
        }
    }
    Ok(if minimized { results.len() } else { live })
}

/// Gives a bit to a shortest word of each of the first `states`. Returns for every state the words
/// that it accepts, and all the bits given.
fn try_words(source: &Stored, states: &[State], cx: &mut Context<'_>) -> Run<(Vec<Signature>, Signature)> {
    let (nfa, budget) = (source.nfa(), cx.meter.budget());
    budget.reserve(nfa.state_count() * size_of::<Signature>())?;
    let reversed = Arc::new(Stored::of(Arc::new(nfa.reversed(budget)?), budget)?.without_universal());
    let backward = Subsets::new(reversed, Polarity::Same, budget);
    // For each state, once it is known, the set of those that accept its shortest word.
    let mut peers = vec![None; nfa.state_count()];
    let (mut start, mut edges, mut path) = (Vec::new(), Vec::new(), Vec::new());
    backward.initial(cx, &mut start)?;
    nfa.accepting().for_each(|state| peers[state as usize] = start.first().copied());
    let (mut accepted, mut all, mut used) =
        (vec![Signature::EMPTY; nfa.state_count()], Signature::EMPTY, Vec::new());
    let distance = |state: State| source.estimate(state).distance;
    for &first in states {
        let mut state = first;
        while peers[state as usize].is_none()
            && let Some(edge) = nfa.edges(state).iter().find(|edge| distance(edge.target) < distance(state))
        {
            cx.meter.tick(1 + nfa.edges(state).len())?;
            path.push((state, edge.class));
            state = edge.target;
        }
        let Some(mut set) = peers[state as usize] else { break };
        while let Some((state, class)) = path.pop() {
            backward.successors(set, Some(&[class]), cx, &mut edges)?;
            set = edges.pop().expect("the state that has this edge accepts the longer word").target;
            peers[state as usize] = Some(set);
        }
        cx.meter.tick(1 + used.len() / 8)?;
        if !used.contains(&set) {
            cx.meter.tick(backward.for_each_member(set, |state| accepted[state as usize].set(used.len())))?;
            all.set(used.len());
            used.push(set);
        }
        if used.len() == Signature::BITS {
            break;
        }
    }
    Ok((accepted, all))
}
