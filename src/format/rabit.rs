//! The `.ba` files of RABIT and Reduce, read as automata on finite words.
//!
//! A line is an edge or a state's name. The first line gives the initial state, and the other
//! names accept; if there are none, every state does. `%` begins a comment line.

use super::Format;
use super::sketch::Sketch;
use super::spelling::Spelled;
use super::text::{Input, Printer, fault, placed, put, quoted, require_utf8};
use crate::alphabet::Labels;
use crate::error::{Error, Result, printable};
use crate::nfa::Labelled;

fn malformed(line: &str) -> Error {
    fault(format!("expected `symbol,source->target` or a state, found {}", quoted(line)))
}

pub(super) fn read(input: Input<'_>, format: Format, sketch: &mut Sketch<'_>) -> Result<Labels> {
    // Accepting states that no edge has named so far, with their lines.
    let mut strangers: Vec<(String, usize)> = Vec::new();
    input.with_comments().for_each_line(|number, line| {
        let line = line.trim_ascii();
        if format == Format::Rabit && line.starts_with('%') {
            if line.split_once("->").is_some_and(|(left, _)| left.contains(',')) {
                let cause = "looks like an edge, but `%` makes it a comment; --from rabit-1 reads it as one";
                sketch.warn(number, format!("{} {cause}", quoted(line)));
            }
            return Ok(());
        }
        require_utf8(line)?;
        let Some((left, target)) = line.split_once("->") else {
            match line {
                "" => {}
                name if sketch.draft.initial.is_empty() => sketch.initial(name)?,
                name if sketch.states.contains(name) => sketch.accepting(name)?,
                name => {
                    sketch.budget.grow(&mut strangers, 1)?;
                    strangers.push((name.to_owned(), number));
                }
            }
            return Ok(());
        };
        let (symbol, source) = left.split_once(',').ok_or_else(|| malformed(line))?;
        let fields @ [symbol, source, target] = [symbol, source, target].map(str::trim_ascii);
        if fields.contains(&"") || target.contains("->") {
            return Err(malformed(line));
        }
        if sketch.draft.edges.is_empty() && !(strangers.is_empty() && sketch.draft.accepting.is_empty()) {
            return Err(fault(
                "several states stand before the first edge, and could be initial or accepting; \
                 keep the initial one there, and put the accepting ones last",
            ));
        }
        if sketch.draft.initial.is_empty() {
            sketch.initial(source)?;
        }
        Ok(sketch.edge(source, symbol, target).map(drop)?)
    })?;
    if sketch.draft.initial.is_empty() {
        return Err(fault("the file is empty"));
    }
    let mut meter = sketch.budget.meter();
    for (name, line) in strangers {
        meter.tick(16)?;
        if !sketch.states.contains(&name) && !sketch.draft.edges.is_empty() {
            // What is left of an edge that was cut short looks like a state's name.
            if name.contains(',') {
                return Err(placed(malformed(&name), line));
            }
            sketch.warn(line, format!("{} is read as an accepting state, but no edge has it", quoted(&name)));
        }
        sketch.accepting(&name)?;
    }
    if sketch.draft.accepting.is_empty() {
        sketch.accept_everywhere()?;
    }
    sketch.plain_symbols()
}

pub(super) fn write(automaton: &Labelled, format: Format, out: &mut Printer<'_>) -> Result<()> {
    let mut spelled = Spelled::new(automaton, format, out.budget)?;
    spelled.require_on_a_line(
        |symbol| {
            !(symbol.is_empty() || symbol.contains(',') || symbol.contains("->")) && symbol == symbol.trim()
        },
        "it has no quoting for `,`, `->` or white space at either end",
    )?;
    spelled.require(
        |symbol| format == Format::Rabit1 || !symbol.starts_with('%'),
        "`%` would make its edges comments",
    )?;
    let mut dropped = spelled.symbols.iter().filter(|symbol| symbol.contains(['-', '>']));
    if let Some(symbol) = dropped.next() {
        let more = match dropped.count() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        out.written.warnings.push(printable(&format!(
            "RABIT and Reduce split lines at `-` and `>`, so they cannot read the symbol {}{more}",
            quoted(symbol)
        )));
    }
    let start = spelled.start_and_keep_alphabet(out.budget)?;
    put!(out, "[", start, "]\n")?;
    let mut on_edge = fixedbitset::FixedBitSet::with_capacity(spelled.state_count() as usize);
    spelled.for_each_edge(out.budget, |source, symbol, target| {
        on_edge.extend([source as usize, target as usize]);
        out.written.transitions += 1;
        put!(out, symbol, ",[", source, "]->[", target, "]\n")
    })?;
    let matters = |state: u32| on_edge.contains(state as usize) || state == start;
    let mut accepting =
        (0..spelled.state_count()).filter(|&state| spelled.accepts(state) && matters(state)).peekable();
    if accepting.peek().is_some() {
        return accepting.try_for_each(|state| put!(out, "[", state, "]\n"));
    }
    // With no accepting state listed, all would accept. One that cannot be reached prevents that.
    let unreachable = spelled.state_count();
    if let Some(symbol) = spelled.symbols.first() {
        out.written.transitions += 1;
        put!(out, symbol.as_str(), ",[", unreachable, "]->[", unreachable, "]\n")?;
    }
    put!(out, "[", unreachable, "]\n")
}
