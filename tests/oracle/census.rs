//! The words of a language, their number and their lengths are the oracle's, and its pattern reads
//! back as it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use lazyfa::{Checker, Error, Language, Method, Result, Witness};

use super::Outcome;
use super::eager::{Dfa, Letter};
use super::machine::Machine;
use super::question::Settings;
use super::spelling::{Form, World};

/// So many words of a listing are compared.
const LISTED: usize = 40;

/// A language beside the oracle's minimal automaton for it.
pub struct Census<'a> {
    pub world: World,
    pub settings: Settings,
    pub checker: &'a Checker,
    pub language: &'a Language,
    pub expected: &'a Dfa,
    /// Whether a letter stands for all the symbols of its range or assignment.
    pub symbolic: bool,
}

impl Census<'_> {
    /// The outcomes of counting, listing, drawing, measuring and writing. `lengths` end by 6, so that
    /// the oracle's counts fit.
    pub fn check(&self, lengths: &RangeInclusive<u64>) -> [Outcome; 5] {
        let outcomes =
            [self.counts(lengths), self.words(lengths), self.draws(lengths), self.lengths(), self.pattern()];
        outcomes.map(|outcome| outcome.map_or_else(|error| self.settings.excuse(&error), |()| Outcome::Holds))
    }

    /// How many symbols each letter stands for. Bit vectors have only the variables that an operand names.
    fn weights(&self) -> Result<Vec<u128>> {
        Ok(match self.world {
            _ if !self.symbolic => vec![1; 8],
            World::Bits => {
                let all = Language::nothing().complement().union(self.language);
                let symbols = all.enumerate(1..=1)?.collect::<Result<Vec<_>>>()?;
                let named = symbols.iter().fold(0, |named, word| named | self.letters(word)[0]);
                (0..8).map(|letter| u128::from(letter & !named == 0)).collect()
            }
            _ => (0..6).map(World::characters).collect(),
        })
    }

    /// The number of words of each length from 0 on, while there are any. A number saturates.
    fn by_length(&self) -> Result<impl Iterator<Item = u128>> {
        let (dfa, weights, live) = (self.expected, self.weights()?, self.expected.live_states());
        let step = move |counts: &BTreeMap<usize, u128>| {
            let mut next = BTreeMap::<usize, u128>::new();
            for (&state, &count) in counts {
                for (letter, target) in dfa.row(state).filter(|edge| live.contains(&edge.1)) {
                    let sum = next.entry(target).or_default();
                    *sum = sum.saturating_add(count.saturating_mul(weights[letter]));
                }
            }
            (!next.is_empty()).then_some(next)
        };
        let accepted = |counts: BTreeMap<usize, u128>| {
            dfa.finals().filter_map(|state| counts.get(&state).copied()).fold(0, u128::saturating_add)
        };
        Ok(std::iter::successors(Some([(0, 1)].into()), step).map(accepted))
    }

    fn within(&self, lengths: &RangeInclusive<u64>) -> Result<impl Iterator<Item = (u64, u128)>> {
        Ok((0..=*lengths.end()).zip(self.by_length()?).skip(*lengths.start() as usize))
    }

    fn total(&self, lengths: &RangeInclusive<u64>) -> Result<u128> {
        Ok(self.within(lengths)?.map(|entry| entry.1).fold(0, u128::saturating_add))
    }

    fn letters(&self, word: &Witness) -> Vec<Letter> {
        word.symbols().iter().map(|symbol| self.world.letter(symbol)).collect()
    }

    /// The symbols of the first `limit` of `words`, which must all be accepted.
    fn accepted(&self, words: lazyfa::Words, limit: usize) -> Result<Vec<Vec<String>>> {
        let checked = |word: Witness| {
            assert!(self.expected.accepts(&self.letters(&word)), "{word} is not a word");
            word.symbols().to_vec()
        };
        words.take(limit).map(|word| word.map(checked)).collect()
    }

    fn counts(&self, lengths: &RangeInclusive<u64>) -> Result<()> {
        assert_eq!(self.checker.count(self.language, lengths.clone())?.to_u128(), Some(self.total(lengths)?));
        let all = self.checker.count(self.language, *lengths.start()..)?;
        assert_eq!(all.is_infinite(), !self.expected.is_finite());
        if !all.is_infinite() {
            assert_eq!(all.to_u128().unwrap_or(u128::MAX), self.total(&(*lengths.start()..=u64::MAX))?);
        }
        Ok(())
    }

    fn words(&self, lengths: &RangeInclusive<u64>) -> Result<()> {
        for lengths in [lengths.clone(), 0..=u64::MAX] {
            let words = self.accepted(self.checker.enumerate(self.language, lengths.clone())?, LISTED)?;
            let copies = |(length, count): (u64, u128)| (0..count).map(move |_| length as usize);
            let expected: Vec<usize> = self.within(&lengths)?.flat_map(copies).take(LISTED).collect();
            assert_eq!(Vec::from_iter(words.iter().map(Vec::len)), expected, "the lengths of {words:?}");
            assert_eq!(BTreeSet::from_iter(&words).len(), words.len(), "{words:?} repeat");
            let forward = matches!(self.settings.method, Method::Auto | Method::Forward);
            if forward && matches!(self.world, World::Characters | World::Lists) && self.symbolic {
                assert!(words.is_sorted_by_key(|word| (word.len(), word.clone())), "{words:?}");
            }
        }
        Ok(())
    }

    fn draws(&self, lengths: &RangeInclusive<u64>) -> Result<()> {
        let total = self.total(lengths)?;
        let draws = if total <= 5 { 100 } else { 5 };
        let words = self.accepted(self.checker.sample(self.language, lengths.clone(), 7)?, draws)?;
        assert!(words.iter().all(|word| lengths.contains(&(word.len() as u64))), "{words:?}");
        assert_eq!(words.len(), if total == 0 { 0 } else { draws });
        assert!(total > 5 || BTreeSet::from_iter(&words).len() as u128 == total, "{words:?} lack a word");
        match self.checker.sample(self.language, .., 7) {
            Err(Error::Refused(_)) if !self.expected.is_finite() => Ok(()),
            words => self.accepted(words?, 3).map(|_| assert!(self.expected.is_finite())),
        }
    }

    fn lengths(&self) -> Result<()> {
        let facts = self.checker.facts(self.language)?;
        let mut lengths = (0..).zip(self.by_length()?).filter(|entry| entry.1 > 0).map(|entry| entry.0);
        let least = lengths.next();
        let greatest = if self.expected.is_finite() { lengths.last().or(least) } else { None };
        assert_eq!((facts.min_length, facts.max_length), (least, greatest));
        Ok(())
    }

    fn pattern(&self) -> Result<()> {
        let (dfa, live) = (self.expected, self.expected.live_states());
        let is_name = |letter| self.world.symbol(letter).chars().count() > 1;
        let has_names = dfa.edges().any(|edge| live.contains(&edge.2) && is_name(edge.1));
        let text = match self.checker.to_pattern(self.language) {
            Err(Error::Refused(_)) if has_names || self.world == World::Bits => return Ok(()),
            Err(Error::Refused(reason)) if reason.contains("no pattern") && live.len() > 12 => return Ok(()),
            text => text?,
        };
        assert!(!has_names, "{text} stands for names");
        let form = if self.symbolic && self.world != World::Bits { Form::Symbolic } else { Form::Builder };
        let judge = Settings::PLAIN.apply(&Checker::new(), self.world, None);
        let read = Language::pattern(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let mut useful = Machine::of(dfa);
        useful.edges.retain(|edge| live.contains(&edge.2));
        let verdict = judge.equivalent(&read, &self.world.language(&useful, 0, form))?;
        assert!(verdict.holds(), "{text}: {verdict:?}");
        Ok(())
    }
}
