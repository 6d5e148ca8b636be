//! A division of all symbols of one kind into classes.

use std::cmp::Ordering;
use std::hash::Hash;
use std::sync::Arc;

use ahash::AHashMap;
use biodivine_lib_bdd::Bdd;

use super::diagram::Diagram;
use super::{Class, NO_CLASS, Range};

/// What character ranges are ranges of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    /// Unicode scalar values.
    Unicode,
    /// Bytes. As a symbol, a byte is the character with its value.
    Bytes,
}

impl Domain {
    pub(crate) fn ranges(self) -> &'static [Range] {
        match self {
            Domain::Unicode => &[(0, 0xD7FF), (0xE000, 0x10_FFFF)],
            Domain::Bytes => &[(0, 0xFF)],
        }
    }

    pub(crate) fn contains(self, code: u32) -> bool {
        self.ranges().iter().any(|&(first, last)| (first..=last).contains(&code))
    }
}

/// What the symbols of an alphabet are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SymbolKind {
    Names,
    Characters(Domain),
    Bits,
}

/// Classes of symbols, numbered from 0 in the order of their least members. None is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Partition {
    pub(super) symbols: Symbols,
    pub(super) classes: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Symbols {
    /// `names` is in [`name_order`]; `by_class` lists its positions ordered by class.
    Names { names: Vec<Arc<str>>, classes: Vec<Class>, by_class: Vec<u32> },
    /// The codes from each start up to the next are in one class, or outside the domain.
    Ranges { domain: Domain, starts: Vec<u32>, classes: Vec<Class> },
    /// `variables` is in [`variable_order`](super::variable_order).
    Bits { variables: Vec<Arc<str>>, diagram: Diagram },
}

/// The symbols of some classes, in a form that depends only on which symbols they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Members<'a> {
    Names(Vec<&'a str>),
    /// Ascending, and no two touch.
    Ranges(Vec<Range>),
    /// A guard over [`Partition::variables`].
    Guard(Bdd),
}

/// Shorter names first, so that numbers are in their natural order.
pub(super) fn name_order(a: &str, b: &str) -> Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

impl Partition {
    pub(super) fn of_names(names: Vec<Arc<str>>, classes: Vec<Class>) -> Self {
        let count = classes.iter().max().map_or(0, |last| last + 1);
        let mut by_class: Vec<u32> = (0..names.len() as u32).collect();
        by_class.sort_by_key(|&position| classes[position as usize]);
        Partition { symbols: Symbols::Names { names, classes, by_class }, classes: count }
    }

    pub(super) fn of_ranges(domain: Domain, starts: &[u32], classes: &[Class]) -> Self {
        let count = classes.iter().filter(|&&class| class != NO_CLASS).max().map_or(0, |last| last + 1);
        let changes = (0..starts.len()).filter(|&at| at == 0 || classes[at] != classes[at - 1]);
        let (starts, classes) = changes.map(|at| (starts[at], classes[at])).unzip();
        Partition { symbols: Symbols::Ranges { domain, starts, classes }, classes: count }
    }

    /// The partition of `domain`, which the ascending `pieces` cover, in which those with the same key
    /// are one class. With it comes the key of each class.
    pub(crate) fn by_keys<K: Copy + Eq + Hash>(
        domain: Domain,
        pieces: impl Iterator<Item = (Range, K)>,
    ) -> (Self, Vec<K>) {
        let (mut numbers, mut keys, mut starts, mut classes) =
            (AHashMap::new(), Vec::new(), Vec::new(), Vec::new());
        for ((first, last), key) in pieces {
            let class = *numbers.entry(key).or_insert(keys.len() as Class);
            keys.extend((class as usize == keys.len()).then_some(key));
            let kept = starts.len() - usize::from(starts.last() == Some(&first));
            starts.splice(kept.., [first, last + 1]);
            classes.splice(kept.., [class, NO_CLASS]);
        }
        (Self::of_ranges(domain, &starts, &classes), keys)
    }

    /// The runs of codes within a range that each lie in one class, ascending.
    pub(crate) fn pieces(&self, (low, high): Range) -> impl Iterator<Item = (Range, Class)> {
        let (starts, classes) = match &self.symbols {
            Symbols::Ranges { starts, classes, .. } => (&starts[..], &classes[..]),
            _ => Default::default(),
        };
        let clipped = starts
            .windows(2)
            .zip(classes)
            .map(move |(ends, &class)| ((ends[0].max(low), high.min(ends[1] - 1)), class));
        clipped.filter(|&((first, last), class)| first <= last && class != NO_CLASS)
    }

    pub(crate) fn class_count(&self) -> u32 {
        self.classes
    }

    pub(crate) fn kind(&self) -> SymbolKind {
        match self.symbols {
            Symbols::Names { .. } => SymbolKind::Names,
            Symbols::Ranges { domain, .. } => SymbolKind::Characters(domain),
            Symbols::Bits { .. } => SymbolKind::Bits,
        }
    }

    /// The bytes that it holds.
    pub(crate) fn memory(&self) -> usize {
        match &self.symbols {
            Symbols::Names { names, .. } => 64 * names.len(),
            Symbols::Ranges { starts, .. } => 8 * starts.len(),
            Symbols::Bits { variables, diagram } => 48 * variables.len() + diagram.memory(),
        }
    }

    /// All named symbols in order; none for another kind.
    pub(crate) fn names(&self) -> &[Arc<str>] {
        match &self.symbols {
            Symbols::Names { names, .. } => names,
            _ => &[],
        }
    }

    /// The variables of bit vectors in BDD order; none for another kind.
    pub(crate) fn variables(&self) -> &[Arc<str>] {
        match &self.symbols {
            Symbols::Bits { variables, .. } => variables,
            _ => &[],
        }
    }

    /// The symbols of the sorted `wanted` classes.
    pub(crate) fn members(&self, wanted: &[Class]) -> Members<'_> {
        match &self.symbols {
            Symbols::Names { names, classes, by_class } => {
                let mut positions: Vec<u32> = Vec::new();
                for &class in wanted {
                    let from = by_class.partition_point(|&at| classes[at as usize] < class);
                    positions
                        .extend(by_class[from..].iter().take_while(|&&at| classes[at as usize] == class));
                }
                positions.sort_unstable();
                Members::Names(positions.iter().map(|&at| &*names[at as usize]).collect())
            }
            Symbols::Ranges { .. } => {
                let mut ranges: Vec<Range> = Vec::new();
                for ((first, last), _) in
                    self.pieces((0, u32::MAX)).filter(|piece| wanted.binary_search(&piece.1).is_ok())
                {
                    match ranges.last_mut() {
                        Some((_, end)) if *end + 1 == first => *end = last,
                        _ => ranges.push((first, last)),
                    }
                }
                Members::Ranges(ranges)
            }
            Symbols::Bits { variables, diagram } => {
                Members::Guard(diagram.guard(wanted, variables.len() as u16))
            }
        }
    }

    /// The class of a character or byte, in a partition of ranges.
    pub(crate) fn class_of_code(&self, code: u32) -> Option<Class> {
        let Symbols::Ranges { starts, classes, .. } = &self.symbols else {
            return None;
        };
        Some(classes[starts.partition_point(|&start| start <= code) - 1]).filter(|&class| class != NO_CLASS)
    }

    /// The coarser partition in which each class is replaced by its image. Images must be
    /// numbered in order of first occurrence.
    pub(crate) fn merged(&self, image: &[Class]) -> Partition {
        let map = |classes: &[Class]| -> Vec<Class> {
            classes.iter().map(|&class| *image.get(class as usize).unwrap_or(&NO_CLASS)).collect()
        };
        match &self.symbols {
            Symbols::Names { names, classes, .. } => Self::of_names(names.clone(), map(classes)),
            Symbols::Ranges { domain, starts, classes } => Self::of_ranges(*domain, starts, &map(classes)),
            Symbols::Bits { variables, diagram } => Partition {
                symbols: Symbols::Bits {
                    variables: variables.clone(),
                    diagram: diagram.map(|class| image[class as usize]),
                },
                classes: image.iter().max().map_or(0, |last| last + 1),
            },
        }
    }
}
