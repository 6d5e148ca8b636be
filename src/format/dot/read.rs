//! Graphviz source as an automaton, by the common habit of drawing one.
//!
//! A double outline accepts, an arrow from nowhere marks an initial state, and a label lists
//! symbols. What a picture leaves open is refused, with a word on what to add.

use super::graph::{Arrow, Graph, Node};
use super::label::{EPSILONS, KINDS, MAX_LABEL, is_class, items, shown, suggests_a_set};
use super::tokens::Source;
use crate::alphabet::{Domain, Labels, SymbolKind};
use crate::error::Result;
use crate::format::mata::read_labels;
use crate::format::sketch::Sketch;
use crate::format::text::{Input, fault, placed, quoted};
use crate::nfa::EPSILON;

impl Node<'_> {
    fn accepts(&self) -> bool {
        let outlines = self.attributes.peripheries.parse::<u32>();
        outlines.map_or(self.attributes.shape.starts_with("double"), |count| count > 1)
    }

    /// Whether it is drawn as no state is.
    fn is_faint(&self) -> bool {
        self.attributes.style.contains("invis")
            || matches!(self.attributes.shape, "point" | "none" | "plain" | "plaintext")
    }

    fn is_unlabelled(&self) -> bool {
        self.attributes.label.filter(|&label| label != "\\N").unwrap_or(self.name).trim().is_empty()
    }
}

impl Arrow<'_> {
    /// Its source and target, once for each direction in which it is drawn.
    fn edges(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let ([tail, head], dir) = (self.ends, self.attributes.dir);
        let (forward, back) = (dir != "back", matches!(dir, "back" | "both"));
        let is_drawn = !self.attributes.style.contains("invis");
        forward
            .then_some([tail, head])
            .into_iter()
            .chain(back.then_some([head, tail]))
            .filter(move |_| is_drawn)
    }

    fn text(&self) -> String {
        shown(self.attributes.label.unwrap_or_default()).trim_ascii().to_owned()
    }

    /// The labels in Mata's syntax that it reads, with none for epsilon.
    fn labels(&self, declared: Option<SymbolKind>) -> Result<Vec<Option<String>>> {
        let is_exact = declared.is_some() && !self.attributes.reads.is_empty();
        let text = if is_exact { shown(self.attributes.reads) } else { self.text() };
        if self.attributes.dir == "none" {
            return Err(fault("the line has no direction; draw it as an arrow"));
        } else if text.is_empty() {
            return Err(fault(
                "the arrow has no label; give it its symbols, or `ε`, or let it come from a node with \
                 shape=point to mark an initial state",
            ));
        } else if !is_exact && text.ends_with('…') && text.chars().count() > MAX_LABEL {
            return Err(fault("the label is cut off, so some of its symbols are missing"));
        }
        let items = match declared {
            None | Some(SymbolKind::Names) => items(&text, declared.is_none())?,
            Some(_) => vec![&*text],
        };
        Ok(items
            .into_iter()
            .map(|item| (is_exact || !EPSILONS.contains(&item)).then(|| item.to_owned()))
            .collect())
    }
}

/// For each node, whether it is only the place that the arrows to initial states come from.
fn markers(graph: &Graph<'_>, sketch: &Sketch<'_>) -> Result<Vec<bool>> {
    let looks = |node: &Node<'_>| node.is_faint() || node.is_unlabelled();
    let mut markers: Vec<bool> = graph.nodes.iter().map(looks).collect();
    let mut meter = sketch.budget.meter();
    for arrow in &graph.arrows {
        let text = arrow.text();
        meter.tick(16 + text.len())?;
        for [source, target] in arrow.edges() {
            let says_start = graph.nodes[source].is_faint() && text.eq_ignore_ascii_case("start");
            markers[source] &= text.is_empty() || says_start;
            markers[target] = false;
        }
    }
    Ok(markers)
}

pub(in crate::format) fn read(input: Input<'_>, sketch: &mut Sketch<'_>) -> Result<Labels> {
    let source = Source::of(&input.with_comments().into_text()?, sketch.budget)?;
    let mut meter = sketch.budget.meter();
    let graph = Graph::of(&source, &mut meter)?;
    let declared = KINDS.iter().find(|(name, _)| *name == graph.attributes.symbols).map(|&(_, kind)| kind);
    let markers = markers(&graph, sketch)?;
    for (node, _) in graph.nodes.iter().zip(&markers).filter(|&(_, marker)| !marker) {
        meter.tick(16)?;
        sketch.state(node.name)?;
        if node.accepts() {
            sketch.accepting(node.name)?;
        }
    }
    let mut lines = Vec::new();
    for arrow in &graph.arrows {
        for [source, target] in arrow.edges() {
            if markers[source] {
                sketch.initial(graph.nodes[target].name)?;
                continue;
            }
            let [source, target] = [source, target].map(|at| graph.nodes[at].name);
            for text in arrow.labels(declared).map_err(|error| placed(error, arrow.line))? {
                meter.tick(32 + text.as_ref().map_or(0, String::len))?;
                let label = text.as_ref().map_or(Ok(EPSILON), |text| sketch.label(text))?;
                if let Some(text) = text.filter(|_| label as usize == lines.len()) {
                    lines.push(arrow.line);
                    if declared.is_none() && !is_class(&text) && suggests_a_set(&text) {
                        let cause =
                            "is read as one symbol; list several with commas, or as a class such as [a-z]";
                        sketch.warn(arrow.line, format!("{} {cause}", quoted(&text)));
                    }
                }
                let (source, target) = (sketch.state(source)?, sketch.state(target)?);
                sketch.push_edge(source, label, target)?;
            }
        }
    }
    if let Some(kind) = declared {
        let alphabet =
            items(&shown(graph.attributes.alphabet), false)?.into_iter().map(String::from).collect();
        return read_labels(kind, alphabet, sketch, &lines);
    }
    if sketch.draft.initial.is_empty() {
        return Err(fault("no state is marked as initial; add `start [shape=point]` and `start -> STATE`"));
    }
    if sketch.draft.accepting.is_empty() {
        sketch.warn(1, "no state has shape=doublecircle, so no word is accepted");
    }
    let domain = if sketch.options.bytes { Domain::Bytes } else { Domain::Unicode };
    let kind =
        if sketch.labels.iter().any(is_class) { SymbolKind::Characters(domain) } else { SymbolKind::Names };
    read_labels(kind, Vec::new(), sketch, &lines)
}
