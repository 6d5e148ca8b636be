//! Tests of the readers and writers of automata, by the words that the automata accept.

mod bad_input;
mod guards;
mod mata;
mod other_tools;
mod pictures;
mod round_trip;
mod saved;

use std::collections::BTreeSet;

use super::text::{Content, Input};
use super::{Format, ReadOptions, write};
use crate::budget::Budget;
use crate::error::Result;
use crate::nfa::{EPSILON, Labelled, State, of_class};

#[derive(Debug)]
struct Loaded {
    automaton: Labelled,
    format: Format,
    warnings: Vec<String>,
}

fn read_bytes(name: &str, bytes: &[u8], options: &ReadOptions, budget: &Budget) -> Result<Loaded> {
    let parsed = super::read(Input::of_bytes(name, bytes, Content::Text, budget)?, options, budget)?;
    let warnings = parsed.warnings.iter().map(ToString::to_string).collect();
    Ok(Loaded { automaton: parsed.automaton, format: parsed.format, warnings })
}

fn load_with(name: &str, text: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Loaded> {
    read_bytes(name, text.as_ref(), options, &Budget::unlimited())
}

fn load(text: impl AsRef<[u8]>) -> Result<Loaded> {
    load_with("file", text, &ReadOptions::new())
}

#[track_caller]
fn automaton(text: &str) -> Labelled {
    match load(text) {
        Ok(loaded) => loaded.automaton,
        Err(error) => panic!("{error}\n{text}"),
    }
}

fn written(automaton: &Labelled, format: Format) -> Result<String> {
    let mut bytes = Vec::new();
    let outcome = write(automaton, format, &mut bytes, &Budget::unlimited());
    assert!(outcome.is_ok() || bytes.is_empty(), "a refusal must come before any output");
    outcome.map(|_| String::from_utf8(bytes).unwrap())
}

fn accepts(automaton: &Labelled, word: &[&str]) -> bool {
    let nfa = &automaton.nfa;
    let step = |states: &BTreeSet<State>, class| -> BTreeSet<State> {
        states.iter().flat_map(|&state| of_class(nfa.edges(state), class)).map(|edge| edge.target).collect()
    };
    let close = |mut states: BTreeSet<State>| {
        nfa.states().for_each(|_| states.extend(step(&states, EPSILON)));
        states
    };
    let mut states = close(nfa.initial().iter().copied().collect());
    for symbol in word {
        let Some(class) = automaton.partition.class_of(symbol, false) else { return false };
        states = close(step(&states, class));
    }
    states.iter().any(|&state| nfa.accepts(state))
}

fn alphabet(automaton: &Labelled) -> Vec<&str> {
    automaton.partition.names().iter().map(|name| &**name).collect()
}

/// The accepted words of up to `length` of `symbols`, shortest first, with dots between symbols.
fn words_over(automaton: &Labelled, symbols: &[&str], length: usize) -> Vec<String> {
    let mut words = vec![Vec::new()];
    let mut next = 0;
    while let Some(word) = words.get(next).filter(|word| word.len() < length).cloned() {
        words.extend(symbols.iter().map(|&symbol| [&word[..], &[symbol]].concat()));
        next += 1;
    }
    words.iter().filter(|word| accepts(automaton, word)).map(|word| word.join(".")).collect()
}

fn words(automaton: &Labelled, length: usize) -> Vec<String> {
    words_over(automaton, &alphabet(automaton), length)
}
