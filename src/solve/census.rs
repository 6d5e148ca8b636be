//! Lists, counts and draws the words of a language.
//!
//! Counting needs a deterministic automaton, but a word counts the same when it is read from its end.
//! So the two directions take turns, and the first to finish serves.

use std::sync::Arc;

use num_bigint::BigUint;

use super::call::Call;
use super::construct::first_to_finish;
use super::finite::{race, walkers};
use super::fold::Demand;
use crate::alphabet::{Speller, SymbolKind};
use crate::budget::{Budget, Run};
use crate::census::{Layers, Lengths, Listing, Sampler, count_words};
use crate::compile::{BoundOperands, Lowering, Signed, Strategy};
use crate::error::{Error, Result};
use crate::language::{Count, Language, Options, Passes, Stats, Witness};
use crate::lazy::{AnyLazy, Direction, Stored, determinized};
use crate::nfa::Nfa;

type Generators = Vec<(Strategy, AnyLazy)>;

/// Words that are made one at a time.
pub(crate) struct WordSource {
    maker: Maker,
    direction: Direction,
    kind: SymbolKind,
}

enum Maker {
    Listing(Box<Listing>),
    Sampler(Box<Sampler>),
}

impl WordSource {
    /// After an error it must not be asked again.
    pub(crate) fn next(&mut self, budget: &Budget) -> Run<Option<Witness>> {
        budget.enter("listing");
        budget.check()?;
        let mut word = match &mut self.maker {
            Maker::Listing(listing) => listing.next(budget),
            Maker::Sampler(sampler) => sampler.draw(budget),
        }?;
        if let (Some(word), Direction::Backward) = (&mut word, self.direction) {
            word.reverse();
        }
        Ok(word.map(|word| Witness::new(word, self.kind)))
    }
}

/// A trimmed acyclic DFA.
struct Finite {
    dfa: Nfa,
    direction: Direction,
    speller: Speller,
    kind: SymbolKind,
}

fn speller(bound: &BoundOperands<'_>) -> Speller {
    Speller::new(bound.alphabet.partition.clone())
}

impl Call<'_> {
    pub(crate) fn listing(
        &self,
        language: &Language,
        lengths: Lengths,
        stats: &mut Stats,
    ) -> Result<WordSource> {
        self.with_generators(language, stats, |bound, mut generators, _| {
            let (Strategy { direction, .. }, generator) = generators.swap_remove(0);
            let listing = Listing::new(generator, speller(bound), lengths, self.budget)?;
            Ok(WordSource { maker: Maker::Listing(listing.into()), direction, kind: bound.kind() })
        })
    }

    pub(crate) fn count(&self, language: &Language, lengths: Lengths, stats: &mut Stats) -> Result<Count> {
        let (&min, budget) = (lengths.start(), self.budget);
        if *lengths.end() < u64::MAX {
            return Ok(Count(Some(self.count_within(language, lengths, stats)?)));
        }
        let Ok(Finite { dfa, speller, .. }) = self.finite(language, stats)? else { return Ok(Count(None)) };
        let order = dfa.sinks_first(budget)?.expect("the language is finite");
        let mut count = count_words(&dfa, order.into_iter().rev(), &speller, budget)?;
        if min > 0 {
            count -= self.count_within(language, 0..=min.min(dfa.state_count() as u64 + 1) - 1, stats)?;
        }
        Ok(Count(Some(count)))
    }

    pub(crate) fn sampling(
        &self,
        language: &Language,
        lengths: Lengths,
        seed: u64,
        stats: &mut Stats,
    ) -> Result<WordSource> {
        // The draws depend on the direction, so neither threads nor kept work may decide its race.
        let options = &Options { threads: 1, ..self.options.clone() };
        let (call, budget) = (Call { options, cache: None, ..*self }, self.budget);
        let endless = |word| {
            Error::Refused(format!(
                "the language has infinitely many words, as {word} shows; to draw among them, give a greatest length"
            ))
        };
        let Finite { dfa, direction, speller, kind } = match lengths.into_inner() {
            (0, u64::MAX) => call.finite(language, stats)?.map_err(endless)?,
            (min, u64::MAX) => {
                let longest = call.finite(language, stats)?.map_err(endless)?.dfa.max_length(budget)?;
                call.unrolled(language, min..=longest.unwrap_or(0), stats)?
            }
            (min, max) => call.unrolled(language, min..=max, stats)?,
        };
        let sampler = Sampler::new(dfa, speller, seed, budget)?;
        Ok(WordSource { maker: Maker::Sampler(sampler.into()), direction, kind })
    }

    /// Runs `work` on the generators of `language` in each direction that the method allows.
    fn with_generators<T>(
        &self,
        language: &Language,
        stats: &mut Stats,
        work: impl FnOnce(&BoundOperands<'_>, Generators, &mut Stats) -> Result<T>,
    ) -> Result<T> {
        let (method, folded) = (self.options.method, self.fold(&[language], Demand::Part, stats)?);
        let language = folded.as_ref().map_or(language, |folded| &folded[0]);
        self.with_operands(&[language], stats, |bound, stats| {
            let mut lowering = Lowering::new(bound, method, self.budget);
            let root = lowering.lower(Signed::new(language, false))?;
            work(bound, walkers(root, method, &lowering.terms, bound, self.budget, stats)?, stats)
        })
    }

    /// All the words of `language`, or else the witness that they never end.
    fn finite(&self, language: &Language, stats: &mut Stats) -> Result<Result<Finite, Witness>> {
        let budget = self.budget;
        let (kind, pump) = self.with_generators(language, stats, |bound, generators, stats| {
            let pump = race(&generators, budget, stats)?.1;
            Ok((bound.kind(), pump.map(|pump| bound.pumping(pump, budget)).transpose()?))
        })?;
        if let Some(witness) = pump {
            return Ok(Err(witness));
        }
        // Building trims. States that accept nothing may have cycles, which a powerset would multiply.
        let built = self.construct(language, Passes::new(), stats)?;
        let (direction, dfa) = if built.nfa.is_deterministic() {
            budget.reserve(built.nfa.memory())?;
            (Direction::Forward, Arc::unwrap_or_clone(built.nfa))
        } else {
            let (nfas, mut powersets) = ([built.nfa.clone(), built.nfa.reversed(budget)?.into()], Vec::new());
            for (direction, nfa) in Direction::BOTH.into_iter().zip(nfas) {
                powersets.push((direction, determinized(Arc::new(Stored::of(nfa, budget)?), budget)));
            }
            first_to_finish(&powersets, self.options.threads, budget)?
        };
        budget.enter("counting");
        Ok(Ok(Finite { dfa, direction, speller: Speller::new(built.partition), kind }))
    }

    fn count_within(&self, language: &Language, lengths: Lengths, stats: &mut Stats) -> Result<BigUint> {
        self.with_generators(language, stats, |bound, generators, stats| {
            Ok(self.unroll(generators, &speller(bound), lengths, false, stats, |layers| Ok(layers.total))?.1)
        })
    }

    /// The words of `language` that have one of `lengths`.
    fn unrolled(&self, language: &Language, lengths: Lengths, stats: &mut Stats) -> Result<Finite> {
        self.with_generators(language, stats, |bound, generators, stats| {
            let (speller, budget) = (speller(bound), self.budget);
            let (direction, dfa) = self.unroll(generators, &speller, lengths, true, stats, |layers| {
                layers.unrolled.unwrap_or_default().finish(bound.class_count(), budget)?.trimmed(budget)
            })?;
            Ok(Finite { dfa, direction, speller, kind: bound.kind() })
        })
    }

    /// The direction whose layers end first, and what `read` makes of them.
    fn unroll<T>(
        &self,
        generators: Generators,
        speller: &Speller,
        lengths: Lengths,
        keep: bool,
        stats: &mut Stats,
        read: impl FnOnce(Layers<'_>) -> Run<T>,
    ) -> Run<(Direction, T)> {
        let budget = self.budget;
        budget.enter("counting");
        // A quota that never runs out counts the work of each apart.
        let racer = |(strategy, inner)| (strategy, determinized(inner, budget), budget.with_quota(u64::MAX));
        let racers: Vec<(Strategy, AnyLazy, Budget)> = generators.into_iter().map(racer).collect();
        let (mut started, mut work) = (Vec::new(), budget.thresholds.pick(1 << 14, 1));
        loop {
            for (at, (strategy, generator, account)) in racers.iter().enumerate() {
                if started.len() == at {
                    started.push(Layers::start(&**generator, speller, lengths.clone(), keep, account)?);
                }
                if started[at].advance(work)? {
                    stats.notes.push(format!("unrolled {strategy}, length by length"));
                    return Ok((strategy.direction, read(started.swap_remove(at))?));
                }
            }
            work += work.div_ceil(2);
        }
    }
}
