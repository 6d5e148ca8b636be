//! Pictures: Graphviz source, and SVG drawn from it by `dot`.
//!
//! What a picture does not show stands in attributes that Graphviz ignores, so that the source reads
//! back as the same language over the same alphabet.

use std::fs::File;
use std::io::{self, ErrorKind, Seek};
use std::process::Command;
use std::time::Duration;

use super::label::{EPSILONS, KINDS, MAX_LABEL};
use crate::budget::Budget;
use crate::error::{Error, Result, is_printable, printable};
use crate::format::bundles::Bundles;
use crate::format::mata::{label_text, quote};
use crate::format::text::{Printer, put};
use crate::nfa::Labelled;

/// The layout of more states and arrows than this takes minutes, and shows nothing.
const MAX_DRAWN: usize = 2000;

fn escaped(label: &str) -> String {
    let mut shown: String = label.chars().take(MAX_LABEL).collect();
    if shown.len() < label.len() {
        shown.push('…');
    }
    // Graphviz reads entities such as `&lt;` in any label, but leaves a lone `&` alone.
    let entities = printable(&shown).replace('&', "&amp;").replace("&amp; ", "& ");
    entities.replace('\\', "\\\\").replace('"', "\\\"")
}

/// All of `text` in quotes, in pieces that are short enough for Graphviz.
fn exact(text: &str) -> String {
    let mut quoted = String::from('"');
    for (count, c) in (1..).zip(text.chars()) {
        match c {
            '\\' | '"' => quoted.extend(['\\', c]),
            _ if c == '&' || !is_printable(c) => quoted += &format!("&#{};", u32::from(c)),
            _ => quoted.push(c),
        }
        if count % 1000 == 0 {
            quoted += "\" + \"";
        }
    }
    quoted + "\""
}

/// The attributes of an arrow that reads the symbols in `text`.
fn attributes(text: &str) -> String {
    let is_shown = text.chars().count() <= MAX_LABEL
        && text.chars().all(is_printable)
        && !text.split(", ").any(|symbol| EPSILONS.contains(&symbol));
    let reads = if is_shown { String::new() } else { format!(", reads={}", exact(text)) };
    format!("label=\"{}\"{reads}", escaped(text))
}

pub(in crate::format) fn write(automaton: &Labelled, out: &mut Printer<'_>) -> Result<()> {
    write_at_most(automaton, usize::MAX, out)
}

/// Refuses once there are more than `most` states and arrows.
fn write_at_most(automaton: &Labelled, most: usize, out: &mut Printer<'_>) -> Result<()> {
    let (nfa, budget) = (&automaton.nfa, out.budget);
    let mut left = most;
    let mut count = || {
        left = left.checked_sub(1).ok_or_else(|| {
            Error::Refused(format!(
                "a picture holds at most {most} states and arrows; write the format dot instead"
            ))
        })?;
        Ok::<(), Error>(())
    };
    let describe = |members: crate::alphabet::Members<'_>| {
        Ok(attributes(&label_text(members, &automaton.partition, budget)?))
    };
    out.push("digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n");
    let partition = &automaton.partition;
    let (kind, _) = KINDS.iter().find(|(_, kind)| *kind == partition.kind()).expect("every kind has a name");
    put!(out, "  symbols=", *kind, ";\n")?;
    let names: Vec<_> =
        partition.names().iter().chain(partition.variables()).map(|name| quote(name)).collect();
    if !names.is_empty() {
        out.push("  alphabet=");
        out.push(exact(&names.join(", ")).as_str());
        out.push(";\n");
    }
    for state in nfa.states() {
        count()?;
        put!(out, "  q", state, if nfa.accepts(state) { " [shape=doublecircle];\n" } else { ";\n" })?;
    }
    for &state in nfa.initial() {
        put!(out, "  start", state, " [shape=point];\n  start", state, " -> q", state, ";\n")?;
    }
    Bundles::new(automaton, describe).for_each(budget, |source, label, target| {
        count()?;
        put!(out, "  q", source, " -> q", target, " [", label.unwrap_or("label=\"ε\", style=dashed"), "];\n")
    })?;
    put!(out, "}\n")
}

pub(in crate::format) fn draw(automaton: &Labelled, out: &mut Printer<'_>) -> Result<()> {
    let mut source = tempfile::tempfile().map_err(scratch_failed)?;
    let mut printer = Printer::new(&mut source, out.budget);
    write_at_most(automaton, MAX_DRAWN, &mut printer)?;
    printer.flush()?;
    put!(out, run_dot(source, out.budget)?.as_str())
}

fn scratch_failed(error: io::Error) -> Error {
    Error::io("a temporary file for Graphviz", error)
}

/// Files stand in for pipes, so that nothing can block while the budget is watched.
fn run_dot(mut source: File, budget: &Budget) -> Result<String> {
    let scratch =
        || tempfile::tempfile().and_then(|file| Ok((file.try_clone()?, file))).map_err(scratch_failed);
    let ((picture, stdout), (complaints, stderr)) = (scratch()?, scratch()?);
    source.rewind().map_err(scratch_failed)?;
    let spawned = Command::new("dot").arg("-Tsvg").stdin(source).stdout(stdout).stderr(stderr).spawn();
    let mut dot = spawned.map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::Refused(
            "drawing needs Graphviz, whose `dot` is not on the PATH; install it, or write the format dot"
                .into(),
        ),
        _ => Error::io("dot", error),
    })?;
    let status = loop {
        let exited = dot.try_wait().map_err(|error| Error::io("dot", error))?;
        if let Err(stop) = budget.check() {
            dot.kill().and_then(|()| dot.wait()).ok();
            return Err(stop.into());
        }
        match exited {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(5)),
        }
    };
    let content =
        |mut file: File| file.rewind().and_then(|()| io::read_to_string(file)).map_err(scratch_failed);
    if !status.success() {
        return Err(Error::Refused(format!("Graphviz failed ({status}): {}", content(complaints)?.trim())));
    }
    content(picture)
}
