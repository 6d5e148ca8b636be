//! JFLAP's XML, for finite automata. The layout of JFLAP 8 is left to [`jflap8`].
//!
//! Each symbol is one character: `<read>` holds a sequence of them, a range such as `[a-z]`, or
//! nothing for epsilon.

use memchr::{memchr, memmem};
use roxmltree::{Document, Node};

use super::encoding::require_utf8;
use super::input::{Input, count_lines, fault, placed, quoted};
use super::printer::{Printer, put};
use super::sketch::Sketch;
use super::spelling::{Spelled, cannot_hold};
use super::{Format, jflap8};
use crate::alphabet::Labels;
use crate::error::Result;
use crate::nfa::{EPSILON, Labelled, State};

// The XML parser cannot be interrupted, recurses on elements and is quadratic in attributes.
const MAX_BYTES: usize = 8 << 20;
const MAX_DEPTH: usize = 64;
const MAX_TAG: usize = 1024;
/// So many states and edges stay below [`MAX_BYTES`] when they are written.
const MAX_ELEMENTS: u64 = 60_000;

/// Refuses what would cost the XML parser more than a moment. Malformed XML is left to it.
/// Bytes that are not UTF-8 are blanked out of comments.
fn check_shape(xml: &mut [u8]) -> Result<()> {
    if xml.len() > MAX_BYTES {
        return Err(fault(format!("a JFLAP file may have at most {} MiB", MAX_BYTES >> 20)));
    }
    let (mut at, mut depth) = (0, 0usize);
    while let Some(start) = memchr(b'<', &xml[at..]).map(|offset| at + offset) {
        let rest = &xml[start..];
        let refuse = |cause: String| Err(placed(fault(cause), count_lines(&xml[..start]) + 1));
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = opaque.iter().find(|(open, _)| rest.starts_with(open.as_bytes())) {
            at = start + open.len();
            at = memmem::find(&xml[at..], close.as_bytes()).map_or(xml.len(), |end| at + end);
            if *open == "<!--" {
                xml[start..at].iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
            }
            continue;
        }
        if rest.starts_with(b"<!") {
            return refuse("document types and XML entities are not supported".into());
        }
        let mut quote = None;
        let ends_tag = |&byte: &u8| {
            match quote {
                None if byte == b'"' || byte == b'\'' => quote = Some(byte),
                Some(open) if open == byte => quote = None,
                _ => {}
            }
            byte == b'>' && quote.is_none()
        };
        let length = rest.iter().position(ends_tag).unwrap_or(rest.len());
        match rest[..length] {
            _ if length > MAX_TAG => return refuse(format!("a tag is longer than {MAX_TAG} bytes")),
            [_, b'/', ..] => depth = depth.saturating_sub(1),
            [.., b'/'] => {}
            _ if depth == MAX_DEPTH => return refuse(format!("elements nest more than {MAX_DEPTH} deep")),
            _ => depth += 1,
        }
        at = start + length;
    }
    Ok(())
}

pub(super) fn children<'a, 'x>(node: Node<'a, 'x>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

/// The text in the child `tag`, which is empty if there is none.
pub(super) fn text_of(node: Node<'_, '_>, tag: &'static str) -> String {
    let parts = children(node, tag).take(1).flat_map(|child| child.children());
    parts.filter(Node::is_text).filter_map(|part| part.text()).collect()
}

/// Finds the lines of elements that are visited in order.
pub(super) struct LineCounter<'x> {
    text: &'x [u8],
    /// Where the document begins in `text`.
    skipped: usize,
    at: usize,
    line: usize,
}

impl LineCounter<'_> {
    pub(super) fn line_of(&mut self, node: Node<'_, '_>) -> usize {
        let offset = self.skipped + node.range().start;
        if offset < self.at {
            (self.at, self.line) = (0, 1);
        }
        self.line += count_lines(&self.text[self.at..offset]);
        self.at = offset;
        self.line
    }
}

pub(super) fn read(input: Input<'_>, sketch: &mut Sketch<'_>) -> Result<Labels> {
    let mut bytes = input.with_comments().into_text()?.into_bytes();
    check_shape(&mut bytes)?;
    let text = String::from_utf8(bytes).expect("only NULs were replaced");
    if let Some(at) = text.find('\0') {
        require_utf8(&text).map_err(|error| placed(error, count_lines(&text.as_bytes()[..at]) + 1))?;
    }
    // The parser sets aside a node for each `<` and an attribute for each `=`.
    sketch.budget.reserve(text.len() + 160 * memchr::memchr2_iter(b'<', b'=', text.as_bytes()).count())?;
    // The declaration is skipped: the text is decoded already, and editors put blank lines before it.
    let declared = text.trim_ascii_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
    let xml = declared.map_or(&*text, |(_, rest)| rest);
    let mut lines = LineCounter { text: text.as_bytes(), skipped: text.len() - xml.len(), at: 0, line: 1 };
    let document = Document::parse(xml).map_err(|error| {
        let line = match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                count_lines(text.trim_ascii_end().as_bytes()) + 1
            }
            _ => count_lines(&lines.text[..lines.skipped]) + error.pos().row as usize,
        };
        placed(fault(format!("the XML is malformed: {error}")), line)
    })?;
    let root = document.root_element();
    if root.has_tag_name("structure") && root.has_attribute("type") && children(root, "type").next().is_none()
    {
        jflap8::read(root, &mut lines, sketch)?;
    } else {
        read_version_7(root, &mut lines, sketch)?;
    }
    if sketch.draft.initial.is_empty() {
        sketch.warn(lines.line_of(root), "no state is initial, so no word is accepted");
    }
    sketch.plain_symbols()
}

fn read_version_7(root: Node<'_, '_>, lines: &mut LineCounter<'_>, sketch: &mut Sketch<'_>) -> Result<()> {
    let kind = text_of(root, "type");
    if !root.has_tag_name("structure") || kind.trim() != "fa" {
        let cause = match kind.trim() {
            "" | "fa" => "a JFLAP file is a <structure> with a <type>".into(),
            kind => format!("the JFLAP type is {}; only finite automata (`fa`) are read", quoted(kind)),
        };
        return Err(placed(fault(cause), lines.line_of(children(root, "type").next().unwrap_or(root))));
    }
    if let Some(second) = children(root, "automaton").nth(1) {
        return Err(placed(
            fault("a second automaton begins here; give each a file of its own"),
            lines.line_of(second),
        ));
    }
    let elements =
        |tag| children(root, "automaton").chain([root]).flat_map(move |parent| children(parent, tag));
    let mut meter = sketch.budget.meter();
    for element in elements("state").chain(elements("transition")) {
        meter.tick(64)?;
        let line = lines.line_of(element);
        let outcome = if element.has_tag_name("state") {
            state(element, line, sketch)
        } else {
            transition(element, line, sketch)
        };
        outcome.map_err(|error| placed(error, line))?;
    }
    Ok(())
}

fn state(element: Node<'_, '_>, line: usize, sketch: &mut Sketch<'_>) -> Result<()> {
    let id = element.attribute("id").ok_or_else(|| fault("the state has no id"))?.trim();
    declare(id, sketch)?;
    children(element, "initial").take(1).try_for_each(|_| start_at(id, line, sketch))?;
    Ok(children(element, "final").try_for_each(|_| sketch.accepting(id))?)
}

fn transition(element: Node<'_, '_>, line: usize, sketch: &mut Sketch<'_>) -> Result<()> {
    let mut end = |tag: &'static str| declared(text_of(element, tag).trim(), tag, sketch);
    let (source, target) = (end("from")?, end("to")?);
    let text = text_of(element, "read");
    match text.chars().collect::<Vec<char>>()[..] {
        ['[', first, '-', last, ']'] if first <= last => {
            let mut meter = sketch.budget.meter();
            (first..=last).try_for_each(|symbol| {
                meter.tick(16)?;
                let label = sketch.label(symbol.encode_utf8(&mut [0; 4]))?;
                Ok(sketch.push_edge(source, label, target)?)
            })
        }
        [_, _, ..] if text.contains('[') => {
            Err(fault(format!("{} is not one ascending range such as [a-z]", quoted(&text))))
        }
        _ => sequence(source, &text.split_inclusive(|_| true).collect::<Vec<_>>(), target, line, sketch),
    }
}

pub(super) fn declare(id: &str, sketch: &mut Sketch<'_>) -> Result<()> {
    if sketch.states.contains(id) {
        return Err(fault(format!("two states have the id {}", quoted(id))));
    }
    Ok(sketch.state(id).map(drop)?)
}

/// The state whose `id` the element `tag` holds.
pub(super) fn declared(id: &str, tag: &str, sketch: &mut Sketch<'_>) -> Result<State> {
    if !sketch.states.contains(id) {
        return Err(fault(format!("<{tag}> holds {}, which is no state's id", quoted(id))));
    }
    Ok(sketch.state(id)?)
}

pub(super) fn start_at(id: &str, line: usize, sketch: &mut Sketch<'_>) -> Result<()> {
    if sketch.draft.initial.len() == 1 {
        sketch.warn(line, "a second state is initial; all are read as initial, but JFLAP keeps only one");
    }
    Ok(sketch.initial(id)?)
}

/// Adds a path that reads `symbols` one after another.
pub(super) fn sequence(
    mut source: State,
    symbols: &[&str],
    target: State,
    line: usize,
    sketch: &mut Sketch<'_>,
) -> Result<()> {
    let Some((last, before)) = symbols.split_last() else {
        return Ok(sketch.push_edge(source, EPSILON, target)?);
    };
    if !before.is_empty() && symbols.iter().any(|symbol| matches!(*symbol, "," | " " | "\n")) {
        let cause = "is read as a sequence, with any comma or space; alternatives need an edge each";
        sketch.warn(line, format!("{} {cause}", quoted(&symbols.concat())));
    }
    let mut meter = sketch.budget.meter();
    for symbol in before {
        meter.tick(16)?;
        // No id can hold a NUL, so this name is new.
        let (label, next) =
            (sketch.label(symbol)?, sketch.state(&format!("\0{}", sketch.draft.edges.len()))?);
        sketch.push_edge(source, label, next)?;
        source = next;
    }
    let label = sketch.label(last)?;
    Ok(sketch.push_edge(source, label, target)?)
}

pub(super) fn write(automaton: &Labelled, out: &mut Printer<'_>) -> Result<()> {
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
