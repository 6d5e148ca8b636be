//! Aldebaran's labelled transition systems, from mCRL2 and CADP.
//!
//! Every state accepts, so the language is the set of traces. `tau` reads nothing, and the order of
//! the actions in a label does not count.

use std::cell::Cell;

use super::Format;
use super::names::numeral;
use super::sketch::Sketch;
use super::spelling::{Spelled, cannot_hold};
use super::text::{Input, Printer, fault, placed, put, quoted, require_utf8};
use crate::alphabet::Labels;
use crate::alphabet::actions::{SILENT, sorted};
use crate::error::Result;
use crate::nfa::{Labelled, MAX_SIZE, Nfa, State};

/// What CADP calls the silent action.
const CADP_SILENT: &str = "i";

/// What the first line claims. Nothing is allocated on its word.
struct Header {
    line: usize,
    transitions: usize,
    states: usize,
    /// The highest state that has occurred.
    highest: Cell<usize>,
}

/// The three parts of `(first, middle, last)`. Only the middle one can hold commas.
fn triple(text: &str) -> Option<[&str; 3]> {
    let (first, rest) = text.trim_ascii().strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let (middle, last) = rest.rsplit_once(',')?;
    Some([first, middle, last].map(str::trim_ascii))
}

impl Header {
    fn read(number: usize, line: &str, sketch: &mut Sketch<'_>) -> Result<Header> {
        let malformed =
            || fault(format!("expected `des (initial, transitions, states)`, found {}", quoted(line)));
        let [initial, transitions, states] =
            line.strip_prefix("des").and_then(triple).ok_or_else(malformed)?;
        let count = |text: &str, what: &str| match numeral(text).ok_or_else(malformed)?.parse() {
            Ok(count @ 0..=MAX_SIZE) => Ok(count),
            _ => Err(fault(format!(
                "the header claims {} {what}, but at most {MAX_SIZE} are possible",
                quoted(text)
            ))),
        };
        let header = Header {
            line: number,
            transitions: count(transitions, "transitions")?,
            states: count(states, "states")?,
            highest: Cell::new(0),
        };
        sketch.initial(header.state(initial)?)?;
        Ok(header)
    }

    fn state<'t>(&self, text: &'t str) -> Result<&'t str> {
        match numeral(text).map(|name| (name, name.parse())) {
            Some((name, Ok(state))) if state < self.states => {
                self.highest.set(self.highest.get().max(state));
                Ok(name)
            }
            Some(_) => {
                Err(fault(format!("there is no state {}: the header counts {}", quoted(text), self.states)))
            }
            None if text.contains('/') => {
                Err(fault(format!("{} is a probabilistic state, which is not supported", quoted(text))))
            }
            None => Err(fault(format!("expected the number of a state, found {}", quoted(text)))),
        }
    }
}

/// The edge on a line of the usual form, whose label has occurred before. Nearly all lines are such.
#[inline]
fn usual(line: &[u8], sketch: &Sketch<'_>) -> Option<(State, u32, State)> {
    let inner = line.strip_prefix(b"(")?.strip_suffix(b")")?;
    let (source, length) = sketch.states.leading(inner)?;
    let rest = inner[length..].strip_prefix(b",")?;
    let (middle, target) = rest.split_at(rest.iter().rposition(|byte| !byte.is_ascii_digit())? + 1);
    let label = middle.trim_ascii().strip_suffix(b",")?;
    let label = label.strip_prefix(b"\"")?.strip_suffix(b"\"")?;
    Some((source, sketch.labels.find(label)?, sketch.states.number(target)?))
}

pub(super) fn read(input: Input<'_>, format: Format, sketch: &mut Sketch<'_>) -> Result<Labels> {
    let mut header: Option<Header> = None;
    let mut cadp_line = None;
    input.with_comments().for_each_line(|number, line| {
        if let (Some(header), Some((source, label, target))) = (&header, usual(line.as_bytes(), sketch))
            && let highest = source.max(target) as usize
            && highest < header.states
        {
            header.highest.set(header.highest.get().max(highest));
            sketch.states.mark(source);
            sketch.states.mark(target);
            return Ok(sketch.push_edge(source, label, target)?);
        }
        match (line.trim_ascii(), &header) {
            ("", _) => {}
            (line, None) if line.starts_with('#') => {}
            (line, None) => header = Some(Header::read(number, line, sketch)?),
            (line, Some(header)) => {
                require_utf8(line)?;
                let malformed =
                    || fault(format!("expected `(source, label, target)`, found {}", quoted(line)));
                let [source, label, target] = triple(line).ok_or_else(malformed)?;
                let label = match label.strip_prefix('"') {
                    Some(rest) => rest.strip_suffix('"'),
                    None => Some(label).filter(|name| !name.is_empty()),
                };
                cadp_line = cadp_line.or((label == Some(CADP_SILENT)).then_some(number));
                sketch.edge(header.state(source)?, label.ok_or_else(malformed)?, header.state(target)?)?;
            }
        }
        Ok(())
    })?;
    let Header { line, transitions, states, highest } =
        header.ok_or_else(|| fault("there is no `des` line"))?;
    let (found, highest) = (sketch.draft.edges.len(), highest.get());
    if found != transitions {
        let cause = format!(
            "the header counts {transitions} transitions, but there are {found}; the file is damaged"
        );
        return Err(placed(fault(cause), line));
    }
    if highest + 1 < states {
        sketch.warn(line, format!("the header counts {states} states, but none above {highest} occurs"));
    }
    sketch.accept_everywhere()?;
    let is_hidden = sketch.options.silent.iter().chain(&sketch.options.hide).any(|name| name == CADP_SILENT);
    if let Some(line) = cadp_line.filter(|_| !is_hidden && sketch.labels.find(SILENT.as_bytes()).is_none()) {
        sketch.warn(line, "`i` is read as a visible action; if it is CADP's silent one, use --silent i");
    }
    if format == Format::Aldebaran1 {
        return sketch.symbols(|label| (label != SILENT).then_some(label.into()));
    }
    sketch.hider.sort_labels();
    sketch.symbols(sorted)
}

pub(super) fn write(automaton: &Labelled, format: Format, out: &mut Printer<'_>) -> Result<()> {
    let refuse = |what: &str| Err(cannot_hold(format, what));
    let nfa = Nfa::clone(&automaton.nfa).trimmed(out.budget)?;
    if nfa.state_count() == 0 {
        return refuse("the empty language, since every state accepts");
    }
    if nfa.accepting().count() < nfa.state_count() {
        return refuse(if nfa.is_deterministic() {
            "a language that lacks a prefix of one of its words, since every state accepts"
        } else {
            "a state that does not accept; if the language has all prefixes of its words, determinize it first"
        });
    }
    let mut spelled = Spelled::new(&Labelled::new(nfa, automaton.partition.clone()), format, out.budget)?;
    spelled.require_on_a_line(|symbol| !symbol.contains('"'), "it has no escape for a double quote")?;
    spelled.require(|symbol| symbol != SILENT, "it would read nothing")?;
    spelled.require(
        |symbol| format == Format::Aldebaran1 || sorted(symbol).as_deref() == Some(symbol),
        "`|` joins actions, which are read in sorted order and without `tau`",
    )?;
    let start = spelled.start_and_keep_alphabet(out.budget)?;
    out.written.transitions = spelled.edge_count(out.budget)?;
    let edges = out.written.transitions.to_string();
    put!(out, "des (", start, ",", edges.as_str(), ",", spelled.state_count(), ")\n")?;
    spelled.for_each_edge(out.budget, |source, symbol, target| {
        put!(out, "(", source, ",\"", symbol, "\",", target, ")\n")
    })
}
