//! A deterministic generator, unrolled length by length. Only the states within the greatest length
//! are made, and counting holds just two layers at a time.

use ahash::AHashMap;
use num_bigint::BigUint;

use super::{Lengths, Sizes};
use crate::alphabet::Speller;
use crate::budget::{Budget, Run, Stop};
use crate::error::Limit;
use crate::lazy::{Context, Lazy};
use crate::nfa::{Draft, MAX_SIZE, State};

/// An unrolling that can be paused.
pub(crate) struct Layers<'a> {
    generator: &'a dyn Lazy,
    cx: Context<'a>,
    sizes: Sizes<'a>,
    lengths: Lengths,
    /// The states that words of `length` lead to, each with the number of those words.
    layer: Vec<(State, BigUint)>,
    length: u64,
    /// How many of them have been expanded.
    done: usize,
    next: Vec<(State, BigUint)>,
    places: AHashMap<State, u32>,
    /// The words of the wanted lengths so far, unless the layers are kept.
    pub(crate) total: BigUint,
    /// If they are kept, the layers so far as an acyclic DFA of those words.
    pub(crate) unrolled: Option<Draft>,
}

impl<'a> Layers<'a> {
    /// It counts the words, or else it will `keep` the layers.
    pub(crate) fn start(
        generator: &'a dyn Lazy,
        speller: &'a Speller,
        lengths: Lengths,
        keep: bool,
        budget: &'a Budget,
    ) -> Run<Self> {
        let (mut cx, mut initial) = (Context::new(budget), Vec::new());
        generator.initial(&mut cx, &mut initial)?;
        let states = initial.len() as u32;
        Ok(Layers {
            generator,
            cx,
            sizes: Sizes::new(speller, generator.class_count()),
            lengths,
            layer: initial.into_iter().map(|state| (state, 1u8.into())).collect(),
            length: 0,
            done: 0,
            next: Vec::new(),
            places: AHashMap::new(),
            total: BigUint::ZERO,
            unrolled: keep.then(|| Draft { states, initial: (0..states).collect(), ..Draft::default() }),
        })
    }

    /// Goes on until `work` has been spent in all, as the budget's quota counts it. Tells whether it
    /// has reached the end.
    pub(crate) fn advance(&mut self, work: u64) -> Run<bool> {
        while !self.layer.is_empty() && self.cx.meter.spent() < work {
            self.expand()?;
            self.done += 1;
            if self.done == self.layer.len() {
                if let Some(draft) = &mut self.unrolled {
                    draft.states += self.next.len() as u32;
                }
                (self.layer, self.places) = (std::mem::take(&mut self.next), AHashMap::new());
                (self.length, self.done) = (self.length + 1, 0);
            }
        }
        Ok(self.layer.is_empty())
    }

    fn expand(&mut self) -> Run<()> {
        let (state, count) = std::mem::take(&mut self.layer[self.done]);
        let (budget, mut edges) = (self.cx.meter.budget(), self.cx.edges.take());
        self.cx.meter.count_state()?;
        if self.length < *self.lengths.end() {
            self.generator.successors(state, None, &mut self.cx, &mut edges)?;
        }
        self.cx.meter.tick(16 + 8 * edges.len())?;
        budget.grow(&mut self.next, edges.len())?;
        // In the unrolled automaton, this layer has the last numbers so far.
        let behind = (self.layer.len() - self.done) as u32;
        for edge in &edges {
            let place = *self.places.entry(edge.target).or_insert_with(|| {
                self.next.push((edge.target, BigUint::ZERO));
                self.next.len() as u32 - 1
            });
            match &mut self.unrolled {
                Some(draft) if draft.edges.len() >= MAX_SIZE => return Err(Stop::Limit(Limit::Memory)),
                Some(draft) => {
                    budget.grow(&mut draft.edges, 1)?;
                    draft.edges.push((draft.states - behind, edge.class, draft.states + place));
                }
                None => {
                    self.next[place as usize].1 += self.sizes.times(edge.class, &count, &mut self.cx.meter)?
                }
            }
        }
        self.cx.edges.give(edges);
        if self.lengths.contains(&self.length) && self.generator.accepts(state) {
            match &mut self.unrolled {
                Some(draft) => draft.accepting.push(draft.states - behind),
                None => self.total += count,
            }
        }
        Ok(())
    }
}
