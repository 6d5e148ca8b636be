//! Writes the layout of JFLAP 7.

use crate::error::Result;
use crate::format::Format;
use crate::format::spelling::{Spelled, cannot_hold};
use crate::format::text::{Printer, put};
use crate::nfa::Labelled;

/// So many states and edges make a file that is still small enough to be read back.
const MAX_ELEMENTS: u64 = 60_000;

pub(in crate::format) fn write(automaton: &Labelled, out: &mut Printer<'_>) -> Result<()> {
    let mut spelled = Spelled::new(automaton, Format::Jflap, out.budget)?;
    spelled.require(|symbol| symbol.chars().count() == 1, "its symbols are single characters")?;
    let in_xml = |c: char| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..);
    spelled.require(|symbol| symbol.chars().all(in_xml), "XML has no such character")?;
    let start = spelled.start_and_keep_alphabet(out.budget)?;
    out.written.transitions = spelled.edge_count(out.budget)?;
    if u64::from(spelled.state_count()) + out.written.transitions > MAX_ELEMENTS {
        return Err(cannot_hold(Format::Jflap, format!("more than {MAX_ELEMENTS} states and edges")));
    }
    for symbol in &mut spelled.symbols {
        if let Some(c) = symbol.chars().find(|&c| c.is_whitespace() || c.is_control() || "<>&".contains(c)) {
            *symbol = format!("&#{};", u32::from(c));
        }
    }
    out.push("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<structure>\n\t<type>fa</type>\n\t<automaton>\n");
    let width = spelled.state_count().isqrt() + 1;
    for state in 0..spelled.state_count() {
        let (x, y) = (80 + 140 * (state % width), 80 + 140 * (state / width));
        put!(out, "\t\t<state id=\"", state, "\" name=\"q", state, "\"><x>", x, "</x><y>", y, "</y>")?;
        let initial = if state == start { "<initial/>" } else { "" };
        put!(out, initial, if spelled.accepts(state) { "<final/>" } else { "" }, "</state>\n")?;
    }
    spelled.for_each_edge(out.budget, |source, symbol, target| {
        put!(out, "\t\t<transition><from>", source, "</from><to>", target, "</to>")?;
        put!(out, "<read>", symbol, "</read></transition>\n")
    })?;
    put!(out, "\t</automaton>\n</structure>\n")
}
