//! A few words of each rule. One that another rule rejects shows that it is not covered by it.

use crate::alphabet::Partition;
use crate::budget::{Budget, Run};
use crate::nfa::{Edge, Nfa};
use crate::sets::mix;

/// The words drawn for a rule.
const SAMPLES: u32 = 6;

/// The steps of one word that may lead away from acceptance.
const DETOURS: u32 = 16;

/// The text of a word whose symbols are bytes, or else its UTF-8.
pub(super) fn encoded(word: &str, is_over_bytes: bool) -> Vec<u8> {
    if is_over_bytes { word.chars().map(|symbol| symbol as u8).collect() } else { word.into() }
}

/// Lower for a symbol that is easier to read.
fn awkwardness(symbol: char) -> u8 {
    match symbol {
        'a'..='z' | '0'..='9' => 0,
        'A'..='Z' => 1,
        ' '..='~' => 2,
        _ => 3,
    }
}

/// Words of a trimmed automaton, and none if it has none. The first is a shortest one, made of
/// readable symbols. The others wander, by choices that are the same in every run.
///
/// `distances` has the fewest edges from each state to acceptance.
pub(super) fn draw(nfa: &Nfa, distances: &[u32], partition: &Partition, budget: &Budget) -> Run<Vec<String>> {
    let distance = |state| distances[state as usize];
    let Some(start) = nfa.initial().iter().copied().min_by_key(|&state| distance(state)) else {
        return Ok(Vec::new());
    };
    let mut members = vec![Vec::new(); nfa.class_count() as usize];
    for ((first, last), class) in partition.pieces((0, u32::MAX)) {
        members[class as usize].extend((first..=last.min(first.max(0xFF))).filter_map(char::from_u32));
    }
    members.iter_mut().for_each(|symbols| symbols.sort_by_key(|&symbol| awkwardness(symbol)));
    let mut meter = budget.meter();
    let (mut words, mut choices): (_, Vec<Edge>) = (Vec::new(), Vec::new());
    for sample in 0..SAMPLES {
        let mut draws = 0;
        let mut below = |bound: usize| {
            draws += 1;
            if sample == 0 { 0 } else { mix(sample, draws) as usize % bound }
        };
        let (mut state, mut word, mut detours) = (start, String::new(), DETOURS);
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
            let symbols = &members[class as usize];
            word.push(symbols[below(symbols.len())]);
            state = target;
        }
        if !words.contains(&word) {
            words.push(word);
        }
    }
    Ok(words)
}
