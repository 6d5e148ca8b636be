//! The walk over the tree.

use ahash::AHashMap;

use super::atomic::{Choices, Order};
use super::empty::either;
use super::leaves::Leaves;
use super::references::Expansion;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::pattern::encoding::Encoding;
use crate::pattern::expr::Expr;
use crate::pattern::sets::Sets;
use crate::pattern::translation::{Combined, PatternOptions, Translation};
use crate::pattern::tree::{Habits, Node};
use crate::util::with_room;

/// A pattern as its parser leaves it.
pub(in crate::pattern) struct Tree {
    pub(in crate::pattern) root: Node,
    pub(in crate::pattern) sets: Sets,
    /// `None` for a name that several groups have.
    pub(in crate::pattern) names: AHashMap<String, Option<u32>>,
    pub(in crate::pattern) habits: Habits,
    pub(in crate::pattern) encoding: Encoding,
}

/// Where a node stands.
#[derive(Clone, Copy, Default)]
struct Place {
    /// In what is or may become the body of a lookaround.
    in_body: bool,
    /// Directly in a lookbehind that steps back by characters.
    back: bool,
}

impl Tree {
    /// `fault` makes the error for a place in the pattern.
    pub(in crate::pattern) fn lower(
        mut self,
        options: PatternOptions,
        fault: &dyn Fn(usize, String) -> Error,
        budget: &Budget,
    ) -> Result<Combined> {
        let last = match self.encoding {
            Encoding::Plain if options.bytes => 0xFF,
            Encoding::Surrogates => 0xFFFF,
            _ => char::MAX.into(),
        };
        Expansion { sets: &mut self.sets, habits: self.habits, last, fault, meter: budget.meter(), added: 0 }
            .expand(&mut self.root, &self.names)?;
        self.combined(&self.root, options, budget)
    }

    fn combined(&self, node: &Node, options: PatternOptions, budget: &Budget) -> Result<Combined> {
        let is_boolean = |node: &Node| node.nodes().any(|own| matches!(own, Node::All(_) | Node::Not(_)));
        let inner = |node: &Node| with_room(|| self.combined(node, options, budget));
        // Neighbours without such an operator stay one expression.
        let runs = |parts: &[Node], wrap: fn(Vec<Node>) -> Node| {
            let runs = parts.chunk_by(|a, b| !is_boolean(a) && !is_boolean(b));
            runs.map(|run| inner(&Node::joined(wrap, run.to_vec()))).collect::<Result<Vec<_>>>()
        };
        Ok(match node {
            Node::Not(body) => Combined::Not(Box::new(inner(body)?)),
            Node::All(parts) => Combined::All(parts.iter().map(inner).collect::<Result<_>>()?),
            Node::Sequence(parts) if is_boolean(node) => Combined::Sequence(runs(parts, Node::Sequence)?),
            Node::Either(branches) if is_boolean(node) => Combined::Either(runs(branches, Node::Either)?),
            Node::Repeat(body, counts) if is_boolean(node) => {
                Combined::Repeat(Box::new(inner(body)?), counts.min, counts.max)
            }
            _ => {
                let mut leaves = Leaves::new(&self.sets, self.encoding, self.habits, budget.meter());
                let expr = leaves.lower(node, Place::default())?;
                Translation { expr, sets: leaves.sets, options, encoding: self.encoding }.into()
            }
        })
    }
}

impl Leaves<'_> {
    fn lower(&mut self, node: &Node, place: Place) -> Result<Expr> {
        self.meter.tick(8)?;
        let mut each = |nodes: &[Node], place: Place| {
            with_room(|| nodes.iter().map(|node| self.lower(node, place)).collect::<Result<Vec<Expr>>>())
        };
        let expr = match node {
            &Node::Set(set) => Some(self.set(set, place.back)?),
            &Node::Assert(assertion) => self.assertion(assertion, place.in_body),
            Node::Sequence(_) | Node::Group(..) => Some(Expr::sequence(each(node.children(), place)?)),
            Node::Either(branches) => either(each(branches, place)?.into_iter().map(Some)),
            Node::Repeat(_, counts) => {
                let body = Expr::sequence(each(node.children(), place)?);
                self.repeat(body, *counts)
            }
            Node::Look(_, look) => {
                let body = each(
                    node.children(),
                    Place { in_body: true, back: look.behind && look.units.is_none() },
                )?;
                self.look(Expr::sequence(body), *look)
            }
            Node::Atomic(body) => {
                let choices = with_room(|| self.choices(body, Place { in_body: true, ..place }))?;
                self.atomic(&choices)?
            }
            _ => unreachable!("references were expanded, and Boolean operators taken apart"),
        };
        let expr = self.or_nothing(expr);
        self.checked(expr)
    }

    fn choices(&mut self, node: &Node, place: Place) -> Result<Choices> {
        if node.is_rigid() {
            return Ok(Choices { all: self.lower(node, place)?, order: Order::Rigid });
        }
        let parts = node.children().iter().map(|child| with_room(|| self.choices(child, place)));
        let mut parts: Vec<Choices> = parts.collect::<Result<_>>()?;
        let all = Vec::from_iter(parts.iter().map(|part| part.all.clone()));
        let (all, order) = match node {
            Node::Either(_) => (Some(Expr::either(all)), Order::Either(parts)),
            Node::Repeat(_, counts) => {
                (self.repeat(Expr::sequence(all), *counts), Order::Repeat(Box::new(parts.remove(0)), *counts))
            }
            _ => (Some(Expr::sequence(all)), Order::Sequence(parts)),
        };
        let all = self.or_nothing(all);
        self.spend(all.counted_size()).map(|()| Choices { all, order })
    }
}
