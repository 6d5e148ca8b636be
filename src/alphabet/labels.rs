//! The distinct edge labels of one automaton, and their refinement into classes.

use std::cell::Cell;
use std::cmp::Ordering;
use std::sync::Arc;

use biodivine_lib_bdd::Bdd;

use super::diagram::Overlay;
use super::partition::{Domain, Partition, Symbols, name_order};
use super::{Class, NO_CLASS, Range, renumber};
use crate::budget::{Budget, Run};

/// A table of labels. Edges refer to them by position.
#[derive(Clone, Debug)]
pub(crate) enum Labels {
    /// Each label is one symbol. All of them are in the alphabet, whether or not an edge uses them.
    Names(Vec<String>),
    /// Each label is a set of characters. What lies outside the domain is dropped.
    Ranges(Domain, Vec<Vec<Range>>),
    /// Each label is a guard over `variables`, which are in [`variable_order`].
    Guards { variables: Vec<String>, guards: Vec<Bdd> },
}

/// The one order of BDD variables, which lets the guards of any two files be overlaid. Numbers
/// come before stems, so that `x1` and `y1`, which tend to be related, are neighbours. High numbers
/// come first: they are the significant bits, and ranges of codes then share their upper nodes.
pub(crate) fn variable_order(a: &str, b: &str) -> Ordering {
    fn number(name: &str) -> &str {
        &name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..]
    }
    name_order(number(b), number(a)).then_with(|| b.cmp(a))
}

impl Labels {
    /// The coarsest partition in which each label is a union of classes, and those classes,
    /// ascending, for each label.
    pub(crate) fn refine(&self, budget: &Budget) -> Run<(Partition, Vec<Vec<Class>>)> {
        match self {
            Labels::Names(names) => refine_names(names, budget),
            Labels::Ranges(domain, sets) => refine_ranges(*domain, sets, budget),
            Labels::Guards { variables, guards } => {
                let (mut overlay, mut meter) = (Overlay::default(), budget.meter());
                for (label, guard) in guards.iter().enumerate() {
                    meter.tick(guard.size())?;
                    overlay.add_guard(guard, label as u32);
                }
                let (diagram, holding) = overlay.finish(budget)?;
                let mut cover = vec![Vec::new(); guards.len()];
                for (class, labels) in holding.iter().enumerate() {
                    meter.tick(1 + labels.len())?;
                    labels.iter().for_each(|&label| cover[label as usize].push(class as Class));
                }
                let variables = variables.iter().map(|name| Arc::from(name.as_str())).collect();
                let symbols = Symbols::Bits { variables, diagram };
                Ok((Partition { symbols, classes: holding.len() as u32 }, cover))
            }
        }
    }
}

fn refine_names(labels: &[String], budget: &Budget) -> Run<(Partition, Vec<Vec<Class>>)> {
    let mut meter = budget.meter();
    let mut order: Vec<usize> = (0..labels.len()).collect();
    budget.sort_by(&mut order, |&a, &b| name_order(&labels[a], &labels[b]))?;
    budget.reserve(labels.len() * size_of::<Vec<Class>>())?;
    let mut names: Vec<Arc<str>> = Vec::with_capacity(labels.len());
    let mut cover = vec![Vec::new(); labels.len()];
    for label in order {
        meter.tick(32)?;
        if names.last().is_none_or(|last| **last != *labels[label]) {
            names.push(Arc::from(labels[label].as_str()));
        }
        cover[label].push(names.len() as Class - 1);
    }
    let classes = (0..names.len() as Class).collect();
    Ok((Partition::of_names(names, classes), cover))
}

/// The sorted points at which the domain or one of `ranges` begins or has just ended.
pub(super) fn boundaries(
    domain: Domain,
    ranges: impl Iterator<Item = Range>,
    budget: &Budget,
) -> Run<Vec<u32>> {
    let all = ranges.chain(domain.ranges().iter().copied());
    let mut starts: Vec<u32> = all.flat_map(|(first, last)| [first, last.saturating_add(1)]).collect();
    if starts.len() <= budget.thresholds.pick(1 << 18, 8) {
        // This sort merges runs, and the ranges of one label are mostly ascending.
        starts.sort();
    } else {
        budget.sort(&mut starts)?;
    }
    starts.dedup();
    Ok(starts)
}

fn refine_ranges(domain: Domain, sets: &[Vec<Range>], budget: &Budget) -> Run<(Partition, Vec<Vec<Class>>)> {
    let mut meter = budget.meter();
    let starts = boundaries(domain, sets.iter().flatten().copied(), budget)?;
    // Within a label, the next boundary is seldom far from the last.
    let cursor = Cell::new(0);
    let find = |code: u32| {
        let near = starts[cursor.get()..].iter().take(4).position(|&start| start == code);
        cursor
            .set(near.map_or_else(|| starts.partition_point(|&start| start < code), |at| cursor.get() + at));
        cursor.get()
    };
    let span = |&(first, last): &Range| find(first)..find(last.saturating_add(1));
    let mut classes: Vec<Class> =
        starts.iter().map(|&code| if domain.contains(code) { 0 } else { NO_CLASS }).collect();
    // For each class, the newest class that a label split off it.
    let mut split: Vec<Class> = vec![0];
    for set in sets {
        let fresh = split.len() as Class;
        for piece in set.iter().flat_map(span) {
            meter.tick(2)?;
            let old = classes[piece];
            if old < fresh {
                if split[old as usize] < fresh {
                    split[old as usize] = split.len() as Class;
                    split.push(0);
                }
                classes[piece] = split[old as usize];
            }
        }
        if split.len() > 2 * starts.len() {
            split = vec![0; renumber(&mut classes, split.len()).len()];
        }
    }
    renumber(&mut classes, split.len());
    let mut cover = Vec::with_capacity(sets.len());
    for set in sets {
        let pieces = set.iter().flat_map(span).map(|piece| classes[piece]);
        let mut own: Vec<Class> = pieces.filter(|&class| class != NO_CLASS).collect();
        meter.tick(4 * own.len())?;
        own.sort_unstable();
        own.dedup();
        cover.push(own);
    }
    Ok((Partition::of_ranges(domain, &starts, &classes), cover))
}
