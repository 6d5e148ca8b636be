//! What the layouts of both versions share: elements, their lines, and the states and edges in them.

use roxmltree::Node;

use crate::error::Result;
use crate::format::sketch::Sketch;
use crate::format::text::{count_lines, fault, quoted};
use crate::nfa::{EPSILON, State};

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
    pub(super) text: &'x [u8],
    /// Where the document begins in `text`.
    pub(super) skipped: usize,
    at: usize,
    line: usize,
}

impl<'x> LineCounter<'x> {
    pub(super) fn new(text: &'x [u8], skipped: usize) -> Self {
        LineCounter { text, skipped, at: 0, line: 1 }
    }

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
