//! The cut with the fewest edges that separates an automaton's first components from its last.
//!
//! It is found as a maximum flow, along shortest augmenting paths (Edmonds and Karp). Each edge has
//! a twin of unbounded capacity that leads back, so no edge crosses a finite cut the wrong way.

use crate::budget::{Budget, Run};
use crate::nfa::{Components, Nfa};

const NONE: u32 = u32::MAX;
/// Marks a component at which paths begin.
const SOURCE: u32 = NONE - 1;

/// An arc of the residual graph. Arcs come in pairs: an even one and its twin.
struct Arc {
    target: u32,
    /// The next arc with the same source.
    next: u32,
    room: u32,
}

/// For each of at least two `components`, whether it lies before the cut. The front is the least.
pub(super) fn min_cut(nfa: &Nfa, components: &Components, budget: &Budget) -> Run<Vec<bool>> {
    const SINK: usize = 0;
    let count = components.count;
    budget.reserve(16 * count)?;
    let mut meter = budget.meter();
    let (mut heads, mut arcs, mut targets) = (vec![NONE; count], Vec::new(), Vec::new());
    let mut is_source = vec![true; count];
    for state in nfa.states() {
        meter.tick(1 + 4 * nfa.edges(state).len())?;
        let source = components.of_state[state as usize];
        targets.clear();
        targets.extend(nfa.edges(state).iter().map(|edge| components.of_state[edge.target as usize]));
        budget.sort(&mut targets)?;
        for run in targets.chunk_by(|a, b| a == b).filter(|run| run[0] != source) {
            is_source[run[0] as usize] = false;
            budget.grow(&mut arcs, 2)?;
            for (from, target, room) in [(source, run[0], run.len() as u32), (run[0], source, u32::MAX)] {
                let next = std::mem::replace(&mut heads[from as usize], arcs.len() as u32);
                arcs.push(Arc { target, next, room });
            }
        }
    }
    let (mut reached_by, mut queue) = (vec![NONE; count], Vec::new());
    loop {
        meter.tick(count)?;
        reached_by.fill(NONE);
        queue.clear();
        queue.extend((SINK + 1..count).filter(|&at| is_source[at]));
        queue.iter().for_each(|&at| reached_by[at] = SOURCE);
        let mut done = 0;
        while let Some(&at) = queue.get(done).filter(|_| reached_by[SINK] == NONE) {
            done += 1;
            let mut number = heads[at];
            while let Some(arc) = arcs.get(number as usize) {
                meter.tick(2)?;
                if arc.room > 0 && reached_by[arc.target as usize] == NONE {
                    reached_by[arc.target as usize] = number;
                    queue.push(arc.target as usize);
                }
                number = arc.next;
            }
        }
        if reached_by[SINK] == NONE {
            return Ok(reached_by.iter().map(|&arc| arc != NONE).collect());
        }
        let before = |&arc: &usize| {
            Some(reached_by[arcs[arc ^ 1].target as usize])
                .filter(|&arc| arc != SOURCE)
                .map(|arc| arc as usize)
        };
        let path: Vec<usize> = std::iter::successors(Some(reached_by[SINK] as usize), before).collect();
        meter.tick(4 * path.len())?;
        let flow = path.iter().map(|&arc| arcs[arc].room).min().unwrap_or(0);
        for arc in path {
            match arc % 2 {
                0 => arcs[arc].room -= flow,
                _ => arcs[arc ^ 1].room = arcs[arc ^ 1].room.saturating_add(flow),
            }
        }
    }
}
