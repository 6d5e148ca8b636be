//! A few words of each rule. One that another rule rejects shows that it is not covered by it.

use crate::alphabet::Class;
use crate::budget::{Budget, Run};
use crate::nfa::{Edge, Nfa};
use crate::sets::mix;

/// The words drawn for a rule.
const SAMPLES: u32 = 6;

/// The steps of one word that may lead away from acceptance.
const DETOURS: u32 = 16;

/// Lower for a byte that is easier to read.
fn awkwardness(byte: u8) -> u8 {
    match byte {
        b'a'..=b'z' | b'0'..=b'9' => 0,
        b'A'..=b'Z' => 1,
        b' '..=b'~' => 2,
        _ => 3,
    }
}

/// Words of a trimmed automaton, and none if it has none. The first is a shortest one, made of
/// readable bytes. The others wander, by choices that are the same in every run.
///
/// `distances` has the fewest edges from each state to acceptance.
pub(super) fn draw(
    nfa: &Nfa,
    distances: &[u32],
    class_of: &[Class; 256],
    budget: &Budget,
) -> Run<Vec<Vec<u8>>> {
    let distance = |state| distances[state as usize];
    let Some(start) = nfa.initial().iter().copied().min_by_key(|&state| distance(state)) else {
        return Ok(Vec::new());
    };
    let mut members = vec![Vec::new(); nfa.class_count() as usize];
    (0..=u8::MAX).for_each(|byte| members[class_of[usize::from(byte)] as usize].push(byte));
    members.iter_mut().for_each(|bytes| bytes.sort_by_key(|&byte| awkwardness(byte)));
    let mut meter = budget.meter();
    let (mut words, mut choices): (_, Vec<Edge>) = (Vec::new(), Vec::new());
    for sample in 0..SAMPLES {
        let mut draws = 0;
        let mut below = |bound: usize| {
            draws += 1;
            if sample == 0 { 0 } else { mix(sample, draws) as usize % bound }
        };
        let (mut state, mut word, mut detours) = (start, Vec::new(), DETOURS);
        loop {
            meter.tick(4 + nfa.edges(state).len())?;
            let nearer = |edge: &&Edge| distance(edge.target) < distance(state);
            choices.clear();
            if detours > 0 && below(2) == 1 {
                choices.extend(nfa.edges(state).iter().filter(|edge| !nearer(edge)));
                detours -= u32::from(!choices.is_empty());
            }
            if choices.is_empty() {
                choices.extend(nfa.edges(state).iter().filter(nearer));
                choices.sort_by_key(|edge| awkwardness(members[edge.class as usize][0]));
            }
            if choices.is_empty() {
                break;
            }
            let Edge { class, target } = choices[below(choices.len())];
            let bytes = &members[class as usize];
            budget.grow(&mut word, 1)?;
            word.push(bytes[below(bytes.len())]);
            state = target;
        }
        if !words.contains(&word) {
            words.push(word);
        }
    }
    Ok(words)
}
