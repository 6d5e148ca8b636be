//! The symbols of each class: how many they are, the one of a given rank, and all in order.

use std::sync::{Arc, OnceLock};

use biodivine_lib_bdd::{Bdd, BddPointer};
use num_bigint::BigUint;

use super::partition::{Partition, Symbols};
use super::symbol::bit_vector;
use super::{Class, NO_CLASS, Range};

/// Symbols, each with the number that was given with its class.
pub(crate) type Steps = Box<dyn Iterator<Item = (String, u32)> + Send + Sync>;

/// A partition, indexed by class. Symbols are written as [`Partition::sample`] writes them.
#[derive(Debug)]
pub(crate) struct Speller {
    partition: Arc<Partition>,
    /// For each class, its codes or the positions of its names.
    runs: Vec<Vec<Range>>,
    /// For each class of bit vectors, once it is needed.
    guards: Vec<OnceLock<Guard>>,
}

#[derive(Clone, Debug)]
struct Guard {
    bdd: Bdd,
    /// For each node, the assignments to the variables from its own on that satisfy it.
    counts: Vec<BigUint>,
}

impl Guard {
    fn new(bdd: Bdd) -> Self {
        let mut guard = Guard { bdd, counts: vec![0u8.into(), 1u8.into()] };
        for node in guard.bdd.pointers().skip(2) {
            let (bdd, next) = (&guard.bdd, guard.bdd.var_of(node).to_index() + 1);
            let count = guard.count(bdd.low_link_of(node), next) + guard.count(bdd.high_link_of(node), next);
            guard.counts.push(count);
        }
        guard
    }

    /// The assignments to the variables from `first` on that satisfy `node`.
    fn count(&self, node: BddPointer, first: usize) -> BigUint {
        &self.counts[node.to_index()] << (self.bdd.var_of(node).to_index() - first)
    }

    fn assignment(&self, mut rank: BigUint) -> Vec<bool> {
        let (bdd, mut node) = (&self.bdd, self.bdd.root_pointer());
        let choose = |variable| {
            let is_tested = bdd.var_of(node).to_index() == variable;
            let (low, high) =
                if is_tested { (bdd.low_link_of(node), bdd.high_link_of(node)) } else { (node, node) };
            let below = self.count(low, variable + 1);
            let bit = rank >= below;
            if bit {
                rank -= below;
            }
            node = if bit { high } else { low };
            bit
        };
        (0..bdd.num_vars().into()).map(choose).collect()
    }
}

impl Speller {
    pub(crate) fn new(partition: Arc<Partition>) -> Self {
        let (count, mut runs, mut guards) = (partition.classes as usize, Vec::new(), Vec::new());
        match &partition.symbols {
            Symbols::Names { classes, .. } => {
                runs.resize(count, Vec::new());
                (0..).zip(classes).for_each(|(at, &class)| runs[class as usize].push((at, at)));
            }
            Symbols::Ranges { starts, classes, .. } => {
                runs.resize(count, Vec::new());
                for (bounds, &class) in starts.windows(2).zip(classes).filter(|run| *run.1 != NO_CLASS) {
                    runs[class as usize].push((bounds[0], bounds[1] - 1));
                }
            }
            Symbols::Bits { .. } => guards.resize(count, OnceLock::new()),
        }
        Speller { partition, runs, guards }
    }

    fn guard(&self, class: Class) -> Option<&Guard> {
        let Symbols::Bits { variables, diagram } = &self.partition.symbols else { return None };
        let make = || Guard::new(diagram.guard(&[class], variables.len() as u16));
        Some(self.guards[class as usize].get_or_init(make))
    }

    /// A bound on the work of one call about one class.
    pub(crate) fn effort(&self, class: Class) -> usize {
        self.runs.get(class as usize).map_or_else(|| self.partition.memory() / 4, Vec::len)
    }

    pub(crate) fn size(&self, class: Class) -> BigUint {
        match self.guard(class) {
            Some(guard) => guard.count(guard.bdd.root_pointer(), 0),
            None => {
                self.runs[class as usize].iter().map(|(first, last)| last - first + 1).sum::<u32>().into()
            }
        }
    }

    /// `rank` is less than the [`size`](Self::size) of `class`.
    pub(crate) fn symbol(&self, class: Class, rank: BigUint) -> String {
        if let Some(guard) = self.guard(class) {
            return self.partition.vector(guard.assignment(rank));
        }
        let mut codes = self.runs[class as usize].iter().flat_map(|&(first, last)| first..=last);
        let code = usize::try_from(rank).ok().and_then(|rank| codes.nth(rank));
        self.partition.text(code.expect("the rank is within the class"))
    }

    /// The symbols of distinct classes: characters by their codes, names as the partition has them,
    /// and bit vectors class by class.
    pub(crate) fn steps(&self, classes: impl Iterator<Item = (Class, u32)>) -> Steps {
        let (partition, mut runs, mut guards) = (self.partition.clone(), Vec::new(), Vec::new());
        for (class, number) in classes {
            match self.guard(class) {
                Some(guard) => guards.push((guard.bdd.clone(), number)),
                None => runs.extend(self.runs[class as usize].iter().map(|&run| (run, number))),
            }
        }
        if !guards.is_empty() {
            let each = |(bdd, number): (Bdd, u32)| bdd.into_sat_valuations().zip(std::iter::repeat(number));
            let vectors = guards.into_iter().flat_map(each);
            return Box::new(
                vectors.map(move |(bits, number)| (partition.vector(bits.into_vector()), number)),
            );
        }
        runs.sort_unstable();
        let each = |((first, last), number): (Range, u32)| (first..=last).zip(std::iter::repeat(number));
        Box::new(runs.into_iter().flat_map(each).map(move |(code, number)| (partition.text(code), number)))
    }
}

impl Partition {
    /// The name at this position, or the character with this code.
    fn text(&self, code: u32) -> String {
        match &self.symbols {
            Symbols::Names { names, .. } => names[code as usize].to_string(),
            _ => char::from_u32(code).expect("no class holds a surrogate").to_string(),
        }
    }

    pub(super) fn vector(&self, bits: Vec<bool>) -> String {
        bit_vector(self.variables().iter().zip(bits).rev().filter_map(|(name, bit)| bit.then_some(&**name)))
    }
}
