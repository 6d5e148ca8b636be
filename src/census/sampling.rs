//! Uniform draws among the words of an acyclic DFA: one random rank, and the word that has it.

use num_bigint::BigUint;

use super::Sizes;
use crate::alphabet::Speller;
use crate::budget::{Budget, Run};
use crate::nfa::Nfa;

pub(crate) struct Sampler {
    dfa: Nfa,
    speller: Speller,
    /// For each state, the number of words that it accepts.
    counts: Vec<BigUint>,
    random: fastrand::Rng,
}

impl Sampler {
    /// `dfa` is trimmed.
    pub(crate) fn new(dfa: Nfa, speller: Speller, seed: u64, budget: &Budget) -> Run<Self> {
        budget.reserve(dfa.state_count() * size_of::<BigUint>())?;
        let (mut sizes, mut meter) = (Sizes::new(&speller, dfa.class_count()), budget.meter());
        let mut counts = vec![BigUint::ZERO; dfa.state_count()];
        for state in dfa.sinks_first(budget)?.expect("the automaton has no cycle") {
            let mut count = BigUint::from(dfa.accepts(state));
            for edge in dfa.edges(state) {
                count += sizes.times(edge.class, &counts[edge.target as usize], &mut meter)?;
            }
            counts[state as usize] = count;
        }
        Ok(Sampler { dfa, speller, counts, random: fastrand::Rng::with_seed(seed) })
    }

    /// A word, unless there is none.
    pub(crate) fn draw(&mut self, budget: &Budget) -> Run<Option<Vec<String>>> {
        let &[mut state] = self.dfa.initial() else { return Ok(None) };
        let mut rank = below(&self.counts[state as usize], &mut self.random);
        let (mut word, mut meter) = (Vec::new(), budget.meter());
        // The empty word has the last rank, so it is what no edge claims.
        'word: loop {
            for edge in self.dfa.edges(state) {
                let each = &self.counts[edge.target as usize];
                meter.tick(16 + self.speller.effort(edge.class) + each.bits() as usize / 16)?;
                let all = each * self.speller.size(edge.class);
                if rank < all {
                    budget.grow(&mut word, 1)?;
                    word.push(self.speller.symbol(edge.class, &rank / each));
                    (rank, state) = (rank % each, edge.target);
                    continue 'word;
                }
                rank -= all;
            }
            return Ok(Some(word));
        }
    }
}

/// Draws as many bits as `bound` has until they are less, which takes two tries on average at most.
fn below(bound: &BigUint, random: &mut fastrand::Rng) -> BigUint {
    let (bits, digits) = (bound.bits(), bound.bits().div_ceil(32));
    loop {
        let number = BigUint::new((0..digits).map(|_| random.u32(..)).collect()) >> (32 * digits - bits);
        if number < *bound {
            return number;
        }
    }
}
