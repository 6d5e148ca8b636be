//! A short formula for a BDD, which depends on the function alone and not on the order of its nodes.
//!
//! Expanding one variable after another prints every path, and there can be exponentially many.
//! So the BDD is cut across instead: a function is the disjunction, over the nodes just below a
//! cut, of "the upper part leads to this node" and "this node holds". A cut that meets only one
//! node and a leaf repeats nothing, and a cut through the middle keeps the recursion shallow.

use std::sync::Arc;

use ahash::AHashMap;
use biodivine_lib_bdd::Bdd;

use super::tokens::quote;
use crate::budget::{Budget, Meter, Run};
use crate::error::{Error, Result};

/// A guard with more variable occurrences than this is not written.
const MAX_LITERALS: usize = 1 << 18;

const FALSE: u32 = 0;
const TRUE: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: u32,
    low: u32,
    high: u32,
}

const LEAF: Node = Node { level: u32::MAX, low: FALSE, high: FALSE };

/// A reduced BDD: the two leaves, then nodes as a walk that takes low links first finishes them.
struct Function(Vec<Node>);

/// Copies the part of `nodes` below `root`, with the links that `leaf` picks turned into leaves.
fn extract(
    nodes: &[Node],
    root: u32,
    leaf: impl Fn(u32) -> Option<u32>,
    meter: &mut Meter<'_>,
) -> Run<Function> {
    let mut copy = vec![LEAF; 2];
    let (mut copies, mut known) = (AHashMap::new(), AHashMap::new());
    let mut pending = vec![root];
    while let Some(&link) = pending.last() {
        meter.tick(8)?;
        let node = nodes[link as usize];
        let copied = |link: u32| leaf(link).or_else(|| copies.get(&link).copied());
        match (copied(node.low), copied(node.high)) {
            (None, _) => pending.push(node.low),
            (_, None) => pending.push(node.high),
            (Some(low), Some(high)) => {
                let node = Node { low, high, ..node };
                let add = || {
                    copy.push(node);
                    copy.len() as u32 - 1
                };
                copies.insert(link, if low == high { low } else { *known.entry(node).or_insert_with(add) });
                pending.pop();
            }
        }
    }
    Ok(Function(copy))
}

fn own_leaf(link: u32) -> Option<u32> {
    (link <= TRUE).then_some(link)
}

impl Function {
    fn root(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    /// The level before which to cut, and the nodes and leaves that links across the cut reach.
    fn cut(&self) -> (u32, Vec<u32>) {
        let nodes = &self.0;
        let mut levels: Vec<u32> = nodes[2..].iter().map(|node| node.level).collect();
        levels.sort_unstable();
        levels.dedup();
        let rank = |level: u32| levels.partition_point(|&other| other < level);
        // For each node the highest level that links to it, and the size of its expansion by paths.
        let (mut entered, mut expansion) = (vec![u32::MAX; nodes.len()], vec![0usize; nodes.len()]);
        for (link, node) in nodes.iter().enumerate().skip(2) {
            for child in [node.low as usize, node.high as usize] {
                entered[child] = entered[child].min(node.level);
                expansion[link] = expansion[link].saturating_add(expansion[child]).saturating_add(1);
            }
        }
        // The width of each cut, from where it changes.
        let mut widths = vec![0i64; levels.len() + 2];
        for (node, &from) in nodes.iter().zip(&entered).take(nodes.len() - 1) {
            widths[rank(from) + 1] += 1;
            widths[rank(node.level) + 1] -= 1;
        }
        (1..widths.len()).for_each(|cut| widths[cut] += widths[cut - 1]);
        let (count, first_leaf) = (levels.len(), rank(entered[0].min(entered[1])));
        let off_centre = |cut: &usize| (2 * cut).abs_diff(count);
        let free = (first_leaf + 1..count).filter(|&cut| widths[cut] == 2).min_by_key(off_centre);
        let middle = || (count.div_ceil(3)..=2 * count / 3).min_by_key(|cut| (widths[*cut], off_centre(cut)));
        let is_treelike = expansion[nodes.len() - 1] <= 8 * nodes.len();
        let level = levels[free.or_else(|| if is_treelike { None } else { middle() }).unwrap_or(1)];
        let crosses = |&link: &u32| entered[link as usize] < level && level <= nodes[link as usize].level;
        (level, (TRUE..self.root()).filter(crosses).collect())
    }
}

/// Text, and the operator that joins its parts, if it has several.
struct Phrase {
    text: String,
    operator: Option<&'static str>,
}

fn join(mut parts: Vec<Phrase>, operator: &'static str) -> Phrase {
    if parts.len() == 1 {
        return parts.swap_remove(0);
    }
    let operands = parts.into_iter().map(|part| match part.operator {
        Some(inner) if inner != operator => format!("({})", part.text),
        _ => part.text,
    });
    Phrase { text: operands.collect::<Vec<_>>().join(operator), operator: Some(operator) }
}

struct Phraser<'a> {
    variables: &'a [Arc<str>],
    literals: usize,
    meter: Meter<'a>,
}

impl Phraser<'_> {
    /// The formula of a function that is not constant. Each recursion leaves out a variable.
    fn phrase(&mut self, function: &Function) -> Result<Phrase> {
        let (nodes, root) = (&function.0, function.root());
        if let [_, _, only] = nodes[..] {
            self.literals += 1;
            if self.literals > MAX_LITERALS {
                let cause = format!("a guard would be written with more than {MAX_LITERALS} literals");
                return Err(Error::Refused(cause));
            }
            let sign = if only.high == TRUE { "" } else { "!" };
            return Ok(Phrase {
                text: format!("{sign}{}", quote(&self.variables[only.level as usize])),
                operator: None,
            });
        }
        self.meter.tick(8 * nodes.len())?;
        let (level, below) = function.cut();
        // If the upper part can only accept or go on to one node, it need not be repeated.
        let either = below.len() == 2 && below[0] == TRUE && !reaches_false_above(nodes, level);
        let mut terms = Vec::new();
        for &node in &below {
            let mut factors = Vec::new();
            if node == TRUE || !either {
                let leaf =
                    |link: u32| (nodes[link as usize].level >= level).then_some(u32::from(link == node));
                factors.push(extract(nodes, root, leaf, &mut self.meter)?);
            }
            if node != TRUE {
                factors.push(extract(nodes, node, own_leaf, &mut self.meter)?);
            }
            let phrases = factors.iter().map(|factor| crate::util::with_room(|| self.phrase(factor)));
            terms.push(join(phrases.collect::<Result<_>>()?, " & "));
        }
        Ok(join(terms, " | "))
    }
}

fn reaches_false_above(nodes: &[Node], level: u32) -> bool {
    nodes.iter().any(|node| node.level < level && (node.low == FALSE || node.high == FALSE))
}

/// A formula for `guard`, whose variables have the names in `variables`.
pub(super) fn guard_text(guard: &Bdd, variables: &[Arc<str>], budget: &Budget) -> Result<String> {
    if let Some(value) = guard.as_bool() {
        return Ok(format!("\\{value}"));
    }
    let inner = guard.pointers().skip(2).map(|pointer| Node {
        level: guard.var_of(pointer).to_index() as u32,
        low: guard.low_link_of(pointer).to_index() as u32,
        high: guard.high_link_of(pointer).to_index() as u32,
    });
    let nodes: Vec<Node> = [LEAF; 2].into_iter().chain(inner).collect();
    let mut meter = budget.meter();
    let function = extract(&nodes, nodes.len() as u32 - 1, own_leaf, &mut meter)?;
    let Phrase { text, operator } = Phraser { variables, literals: 0, meter }.phrase(&function)?;
    Ok(if operator.is_some() { format!("({text})") } else { text })
}
