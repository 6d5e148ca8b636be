//! The XML, and the layout of JFLAP 7. That of JFLAP 8 is left to [`version8`].
//!
//! Each symbol is one character: `<read>` holds a sequence of them, a range such as `[a-z]`, or
//! nothing for epsilon.

use memchr::{memchr, memmem};
use roxmltree::{Document, Node};

use super::elements::{LineCounter, children, declare, declared, sequence, start_at, text_of};
use super::version8;
use crate::alphabet::Labels;
use crate::error::Result;
use crate::format::sketch::Sketch;
use crate::format::text::{Input, count_lines, fault, placed, quoted, require_utf8};

// The XML parser cannot be interrupted, recurses on elements and is quadratic in attributes.
const MAX_BYTES: usize = 8 << 20;
const MAX_DEPTH: usize = 64;
const MAX_TAG: usize = 1024;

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

pub(in crate::format) fn read(input: Input<'_>, sketch: &mut Sketch<'_>) -> Result<Labels> {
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
    let mut lines = LineCounter::new(text.as_bytes(), text.len() - xml.len());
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
        version8::read(root, &mut lines, sketch)?;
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
