//! The number of words of an acyclic DFA.

use num_bigint::BigUint;

use crate::alphabet::{Class, Speller};
use crate::budget::{Budget, Meter, Run};
use crate::nfa::{Nfa, State};

/// The number of symbols in each class, found when it is first needed.
pub(crate) struct Sizes<'a> {
    speller: &'a Speller,
    known: Vec<Option<BigUint>>,
}

impl<'a> Sizes<'a> {
    pub(crate) fn new(speller: &'a Speller, classes: u32) -> Self {
        Sizes { speller, known: vec![None; classes as usize] }
    }

    /// The ways to extend `count` words by a symbol of `class`.
    pub(super) fn times(&mut self, class: Class, count: &BigUint, meter: &mut Meter<'_>) -> Run<BigUint> {
        let size = &mut self.known[class as usize];
        meter
            .tick(8 + count.bits() as usize / 64 + size.as_ref().map_or(self.speller.effort(class), |_| 0))?;
        Ok(count * &*size.get_or_insert_with(|| self.speller.size(class)))
    }
}

/// `order` has each state of `dfa` before those that it leads to. A state's count is dropped once it
/// is passed on, since all of them together can be quadratic in size.
pub(crate) fn count_words(
    dfa: &Nfa,
    order: impl Iterator<Item = State>,
    speller: &Speller,
    budget: &Budget,
) -> Run<BigUint> {
    budget.reserve(dfa.state_count() * size_of::<BigUint>())?;
    let (mut sizes, mut meter) = (Sizes::new(speller, dfa.class_count()), budget.meter());
    let (mut counts, mut total) = (vec![BigUint::ZERO; dfa.state_count()], BigUint::ZERO);
    dfa.initial().iter().for_each(|&state| counts[state as usize] += 1u8);
    for state in order {
        let count = std::mem::take(&mut counts[state as usize]);
        for edge in dfa.edges(state) {
            counts[edge.target as usize] += sizes.times(edge.class, &count, &mut meter)?;
        }
        if dfa.accepts(state) {
            total += count;
        }
    }
    Ok(total)
}
