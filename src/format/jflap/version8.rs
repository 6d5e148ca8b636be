//! The files of JFLAP 8, in which each part of an automaton is a `<structure>` with a type.
//!
//! Symbols can have several characters, and an edge lists its symbols with nothing between them.

use roxmltree::Node;

use super::elements::{LineCounter, children, declare, declared, sequence, start_at, text_of};
use crate::budget::Meter;
use crate::error::Result;
use crate::format::names::Names;
use crate::format::sketch::Sketch;
use crate::format::text::{fault, placed, quoted};

/// The structures that only hold the layout of another.
const WRAPPERS: [&str; 2] = ["editor_panel", "transition_graph"];

fn type_of<'a>(structure: Node<'a, '_>) -> &'a str {
    structure.attribute("type").unwrap_or_default()
}

/// The elements in the part of `automaton` that has the type `kind`.
fn part<'a, 'x>(automaton: Node<'a, 'x>, kind: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    let parts = children(automaton, "structure").filter(move |&part| type_of(part) == kind);
    parts.flat_map(|part| part.children()).filter(Node::is_element)
}

fn id_of(state: Node<'_, '_>) -> String {
    text_of(state, "id").trim().to_owned()
}

pub(super) fn read(root: Node<'_, '_>, lines: &mut LineCounter<'_>, sketch: &mut Sketch<'_>) -> Result<()> {
    let mut automaton = root;
    while let Some(inner) =
        children(automaton, "structure").next().filter(|_| WRAPPERS.contains(&type_of(automaton)))
    {
        automaton = inner;
    }
    if type_of(automaton) != "fsa" {
        let cause = format!(
            "the JFLAP type is {}; only finite automata (`fsa`) are read",
            quoted(type_of(automaton))
        );
        return Err(placed(fault(cause), lines.line_of(automaton)));
    }
    let (mut alphabet, mut longest, mut meter) = (Names::default(), 1, sketch.budget.meter());
    for symbol in part(automaton, "input_alph").filter_map(|symbol| symbol.text()) {
        meter.tick(64)?;
        alphabet.intern(symbol, sketch.budget)?;
        sketch.label(symbol)?;
        longest = longest.max(symbol.chars().count());
    }
    for kind in ["state_set", "start_state", "final_states", "transition_set"] {
        for element in part(automaton, kind) {
            meter.tick(64)?;
            let (line, id) = (lines.line_of(element), id_of(element));
            let mut add = || match kind {
                "state_set" if id.is_empty() => Err(fault("the state has no id")),
                "state_set" => declare(&id, sketch),
                "start_state" => declared(&id, "id", sketch).and_then(|_| start_at(&id, line, sketch)),
                "final_states" => declared(&id, "id", sketch).and_then(|_| Ok(sketch.accepting(&id)?)),
                _ => {
                    let mut end = |tag| {
                        declared(&children(element, tag).next().map(id_of).unwrap_or_default(), tag, sketch)
                    };
                    let (source, target, text) = (end("from")?, end("to")?, text_of(element, "input"));
                    let mut symbols = Vec::new();
                    for word in text.split(' ') {
                        symbols.extend(split(word, &alphabet, longest, &mut meter)?);
                    }
                    sequence(source, &symbols, target, line, sketch)
                }
            };
            add().map_err(|error| placed(error, line))?;
        }
    }
    Ok(())
}

/// `word` as JFLAP splits it: with the fewest characters outside `alphabet`, then into the fewest symbols.
fn split<'w>(word: &'w str, alphabet: &Names, longest: usize, meter: &mut Meter<'_>) -> Result<Vec<&'w str>> {
    meter.budget().reserve(48 * word.len())?;
    let cuts: Vec<usize> = word.char_indices().map(|(at, _)| at).chain([word.len()]).collect();
    let last = cuts.len() - 1;
    // For the rest from each cut: its foreign characters, its symbols, and the next cut.
    let mut best = vec![(0, 0, last); cuts.len()];
    for from in (0..last).rev() {
        best[from] = (best[from + 1].0 + 1, best[from + 1].1 + 1, from + 1);
        for to in from + 1..=last.min(from + longest) {
            meter.tick(4 + to - from)?;
            let cost = (best[to].0, best[to].1 + 1);
            if cost <= (best[from].0, best[from].1)
                && alphabet.find(&word.as_bytes()[cuts[from]..cuts[to]]).is_some()
            {
                best[from] = (cost.0, cost.1, to);
            }
        }
    }
    let starts = std::iter::successors(Some(0), |&from| Some(best[from].2)).take_while(|&from| from < last);
    Ok(starts.map(|from| &word[cuts[from]..cuts[best[from].2]]).collect())
}
