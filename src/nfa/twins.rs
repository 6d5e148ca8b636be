//! Finds classes that have exactly the same edges, so that they can be one.

use ahash::AHashMap;

use super::{EPSILON, Edge, Nfa, by_class, of_class};
use crate::alphabet::Class;
use crate::budget::{Budget, Run};

impl Nfa {
    /// The new number of each class once twins are merged, or `None` if there are none.
    pub(super) fn twin_classes(&self, budget: &Budget) -> Run<Option<Vec<Class>>> {
        let mut meter = budget.meter();
        let mut prints = vec![(0u32, 0u64); self.classes as usize];
        for state in self.states() {
            meter.tick(1 + self.edges(state).len())?;
            for edge in self.edges(state) {
                if let Some((count, sum)) = prints.get_mut(edge.class as usize) {
                    let mixed =
                        (u64::from(state) << 32 | u64::from(edge.target)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
                    *count += 1;
                    *sum = sum.wrapping_add(mixed ^ mixed >> 29);
                }
            }
        }
        let mut firsts: AHashMap<(u32, u64), Class> = AHashMap::with_capacity(prints.len());
        let mut twin: Vec<Class> =
            (0..).zip(&prints).map(|(class, &print)| *firsts.entry(print).or_insert(class)).collect();
        if firsts.len() == twin.len() {
            return Ok(None);
        }
        // Equal prints only suggest twins. With equal counts, one inclusion proves it.
        if (0..).zip(&twin).any(|(class, &first)| first != class && prints[class as usize].0 > 0) {
            for state in self.states() {
                let edges = self.edges(state);
                meter.tick(1 + 4 * edges.len())?;
                for run in by_class(edges).filter(|run| run[0].class != EPSILON) {
                    let (class, first) = (run[0].class, &mut twin[run[0].class as usize]);
                    let target = |edge: &Edge| edge.target;
                    if *first != class
                        && !run.iter().map(target).eq(of_class(edges, *first).iter().map(target))
                    {
                        *first = class;
                    }
                }
            }
        }
        let mut count = 0;
        for class in 0..twin.len() {
            let first = twin[class] as usize;
            twin[class] = if first == class { count } else { twin[first] };
            count += Class::from(first == class);
        }
        Ok(Some(twin))
    }

    /// Keeps the edges of the first class of each image, under its new number.
    pub(crate) fn merge_classes(mut self, image: &[Class], budget: &Budget) -> Run<Nfa> {
        let mut meter = budget.meter();
        let mut count = 0;
        let mut is_first = Vec::with_capacity(image.len());
        for &class in image {
            is_first.push(class == count);
            count += Class::from(class == count);
        }
        let (mut from, mut kept) = (0, 0);
        for state in 1..self.starts.len() {
            let to = self.starts[state] as usize;
            meter.tick(1 + to - from)?;
            for at in from..to {
                let Edge { class, target } = self.edges[at];
                if *is_first.get(class as usize).unwrap_or(&true) {
                    self.edges[kept] = Edge { class: *image.get(class as usize).unwrap_or(&EPSILON), target };
                    kept += 1;
                }
            }
            (from, self.starts[state]) = (to, kept as u32);
        }
        self.edges.truncate(kept);
        if kept < self.edges.capacity() / 2 {
            self.edges.shrink_to_fit();
        }
        Ok(Nfa { classes: count, ..self })
    }
}
