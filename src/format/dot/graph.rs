//! The nodes and arrows that DOT's statements make, each with the attributes that apply to it.

use ahash::AHashMap;
use graphviz_rust::dot_structures as syntax;

use super::tokens::{Name, Source};
use crate::budget::Meter;
use crate::error::Result;
use crate::format::text::{fault, placed};

/// The attributes that bear on the automaton. An empty one is unset, except for the label.
#[derive(Clone, Copy, Default)]
pub(super) struct Attributes<'s> {
    pub(super) label: Option<&'s str>,
    pub(super) shape: &'s str,
    pub(super) style: &'s str,
    pub(super) peripheries: &'s str,
    pub(super) dir: &'s str,
    pub(super) reads: &'s str,
    pub(super) symbols: &'s str,
    pub(super) alphabet: &'s str,
}

pub(super) struct Node<'s> {
    pub(super) name: &'s str,
    pub(super) attributes: Attributes<'s>,
}

pub(super) struct Arrow<'s> {
    /// The positions of its tail and its head among the nodes.
    pub(super) ends: [usize; 2],
    pub(super) attributes: Attributes<'s>,
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct Graph<'s> {
    pub(super) attributes: Attributes<'s>,
    pub(super) nodes: Vec<Node<'s>>,
    pub(super) arrows: Vec<Arrow<'s>>,
    names: &'s [Name],
    positions: AHashMap<&'s str, usize>,
    /// In a strict graph, the one arrow between two nodes.
    only: Option<AHashMap<[usize; 2], usize>>,
    /// That of the last node named.
    line: usize,
}

/// What new nodes and arrows begin with. A subgraph changes its own copy.
#[derive(Clone, Copy, Default)]
struct Defaults<'s> {
    node: Attributes<'s>,
    arrow: Attributes<'s>,
}

/// The position of a name. The parser takes a keyword in the wrong place for a name too.
fn position(id: &syntax::Id, line: usize) -> Result<usize> {
    let text = id.to_string();
    text.parse().map_err(|_| placed(fault(format!("the keyword `{text}` needs quotes to be a name")), line))
}

impl<'s> Graph<'s> {
    pub(super) fn of(source: &'s Source, meter: &mut Meter<'_>) -> Result<Self> {
        let parsed = graphviz_rust::parse(&source.text).map_err(|message| {
            // The message begins with ` --> line:column`.
            let line = message.split(|c: char| !c.is_ascii_digit()).find_map(|number| number.parse().ok());
            placed(fault("the DOT source is malformed or cut short"), line.unwrap_or(1))
        })?;
        let (syntax::Graph::Graph { strict, stmts, .. } | syntax::Graph::DiGraph { strict, stmts, .. }) =
            parsed;
        let mut graph =
            Graph { names: &source.names, only: strict.then(AHashMap::new), line: 1, ..Graph::default() };
        graph.statements(&stmts, Defaults::default(), meter)?;
        Ok(graph)
    }

    fn with(&self, mut attributes: Attributes<'s>, list: &[syntax::Attribute]) -> Result<Attributes<'s>> {
        for syntax::Attribute(key, value) in list {
            let value = &*self.names[position(value, self.line)?].text;
            match &*self.names[position(key, self.line)?].text {
                "label" => attributes.label = Some(value),
                "shape" => attributes.shape = value,
                "style" => attributes.style = value,
                "peripheries" => attributes.peripheries = value,
                "dir" => attributes.dir = value,
                "reads" => attributes.reads = value,
                "symbols" => attributes.symbols = value,
                "alphabet" => attributes.alphabet = value,
                _ => {}
            }
        }
        Ok(attributes)
    }

    /// Carries out `statements`, and returns the nodes that they name.
    fn statements(
        &mut self,
        statements: &[syntax::Stmt],
        mut defaults: Defaults<'s>,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<usize>> {
        use syntax::{GraphAttributes as Of, Stmt};
        let mut named = Vec::new();
        for statement in statements {
            meter.tick(64)?;
            match statement {
                Stmt::Attribute(one) => {
                    self.attributes = self.with(self.attributes, std::slice::from_ref(one))?
                }
                Stmt::GAttribute(Of::Graph(list)) => self.attributes = self.with(self.attributes, list)?,
                Stmt::GAttribute(Of::Node(list)) => defaults.node = self.with(defaults.node, list)?,
                Stmt::GAttribute(Of::Edge(list)) => defaults.arrow = self.with(defaults.arrow, list)?,
                Stmt::Subgraph(inner) => named.extend(self.statements(&inner.stmts, defaults, meter)?),
                Stmt::Node(node) => {
                    for at in self.nodes_of(&node.id, defaults)? {
                        meter.tick(8 * node.attributes.len())?;
                        self.nodes[at].attributes = self.with(self.nodes[at].attributes, &node.attributes)?;
                        named.push(at);
                    }
                }
                Stmt::Edge(edge) => {
                    let chain = match &edge.ty {
                        syntax::EdgeTy::Pair(tail, head) => vec![tail, head],
                        syntax::EdgeTy::Chain(chain) => chain.iter().collect(),
                    };
                    let mut tails = Vec::new();
                    for vertex in chain {
                        let heads = match vertex {
                            syntax::Vertex::N(id) => self.nodes_of(id, defaults)?,
                            syntax::Vertex::S(inner) => self.statements(&inner.stmts, defaults, meter)?,
                        };
                        for ends in tails.iter().flat_map(|&tail| heads.iter().map(move |&head| [tail, head]))
                        {
                            self.arrow(ends, defaults.arrow, &edge.attributes, meter)?;
                        }
                        named.extend(&heads);
                        tails = heads;
                    }
                }
            }
        }
        named.sort_unstable();
        named.dedup();
        Ok(named)
    }

    /// The nodes of the list that begins with `id`.
    fn nodes_of(&mut self, id: &syntax::NodeId, defaults: Defaults<'s>) -> Result<Vec<usize>> {
        let first @ 1.. = position(&id.0, self.line)? else { return Ok(Vec::new()) };
        let names = self.names;
        let listed = names[first + 1..].iter().take_while(|name| name.is_listed);
        let mut node = |name: &'s Name| {
            self.line = name.line;
            *self.positions.entry(&name.text).or_insert_with(|| {
                self.nodes.push(Node { name: &name.text, attributes: defaults.node });
                self.nodes.len() - 1
            })
        };
        Ok([&names[first]].into_iter().chain(listed).map(&mut node).collect())
    }

    fn arrow(
        &mut self,
        ends: [usize; 2],
        defaults: Attributes<'s>,
        list: &[syntax::Attribute],
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        meter.tick(16 + 8 * list.len())?;
        let next = self.arrows.len();
        let at = self.only.as_mut().map_or(next, |only| *only.entry(ends).or_insert(next));
        if at == next {
            meter.budget().grow(&mut self.arrows, 1)?;
            self.arrows.push(Arrow { ends, attributes: defaults, line: self.line });
        }
        let (earlier, attributes) =
            (self.arrows[at].attributes.label, self.with(self.arrows[at].attributes, list)?);
        if at < next && earlier.is_some() && earlier != attributes.label {
            let cause = "a `strict` graph keeps only one arrow between two nodes, and would lose a label; drop that word";
            return Err(placed(fault(cause), self.line));
        }
        self.arrows[at].attributes = attributes;
        Ok(())
    }
}
