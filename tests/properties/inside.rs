//! Words, counts, patterns and runs: what looks inside a language.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use lazyfa::{Checker, Error, Language, Limit, Limits, Method, ReadOptions, StateName, Step};

use crate::oracle::eager::{Letter, Nfa};
use crate::oracle::listing::ListingCase;
use crate::oracle::machine::{Machine, members};
use crate::oracle::question::draw_world;
use crate::oracle::regex::Regex;
use crate::oracle::spelling::{Coded, Form, World};
use crate::oracle::{Dice, Outcome};
use crate::{for_cases, nth_from_end, pattern};

#[test]
fn words_counts_draws_lengths_and_patterns_are_the_oracles() {
    let draw = |dice: &mut Rng| {
        let world = if dice.one_in(4) { World::Lists } else { draw_world(dice) };
        ListingCase::draw(dice, world)
    };
    let tally = for_cases(400, draw, ListingCase::check_census);
    for method in [Method::Auto, Method::Forward, Method::Reverse] {
        tally.of(method).expect(90, Outcome::Holds);
    }
}

#[test]
fn a_pattern_rich_in_counts_is_written_as_its_language() {
    let draw = |dice: &mut Rng| [2, 3].map(|depth| Regex::draw(dice, 0b1110, depth));
    let check = |[small, large]: &[Regex; 2]| {
        let (small, large) = (small.language(false), large.language(false));
        let checker = Checker::new().limits(Limits::new().max_states(2000));
        [small.star().difference(&large), large].map(|language| {
            let read = checker.to_pattern(&language).map(|text| pattern(&text));
            let outcome = match read.and_then(|read| checker.equivalent(&read, &language)) {
                Ok(verdict) => {
                    verdict.witness().map_or(Outcome::Holds, |word| panic!("they differ on {word}"))
                }
                Err(Error::GaveUp(Limit::States) | Error::Refused(_)) => Outcome::GaveUp,
                Err(error) => panic!("{error}"),
            };
            (Method::Auto, outcome)
        })
    };
    for_cases(150, draw, check).expect(80, Outcome::Holds);
}

/// The least number of steps, silent ones included, in which `nfa` accepts `word`.
fn fewest_steps(nfa: &Nfa, word: &[Letter], states: usize) -> Option<usize> {
    let mut reached = vec![BTreeSet::new(); word.len() + 1];
    reached[0].clone_from(&nfa.initial);
    (0..=states * reached.len()).find(|_| {
        let accepts = !reached[word.len()].is_disjoint(&nfa.accepting);
        for read in (0..reached.len()).rev() {
            let mut next = nfa.step(&reached[read], None);
            next.extend(read.checked_sub(1).iter().flat_map(|&at| nfa.step(&reached[at], Some(word[at]))));
            reached[read] = next;
        }
        accepts
    })
}

#[test]
fn a_traced_run_follows_the_edges_that_were_given_in_the_fewest_steps() {
    let draw = |dice: &mut Rng| {
        let world = draw_world(dice);
        let letters = world.letters() & dice.pick(&[0b110, 0b11010, 0xFF]);
        let word: Vec<Letter> = (0..dice.below(5)).map(|_| dice.pick(&members(letters))).collect();
        (world, Machine::draw(dice, letters), word)
    };
    let check = |(world, machine, word): &(World, Machine, Vec<Letter>)| {
        let (checker, nfa, symbols) = (Checker::new(), machine.nfa(), world.symbols(word));
        let form = if *world == World::Names { Form::Builder } else { Form::Symbolic };
        let number = |step: Step<StateName>| match step.state {
            StateName::Number(number) => (step.position, (number / machine.spacing()) as usize),
            name => (step.position, name.to_string().strip_prefix('q').unwrap().parse().unwrap()),
        };
        let stored = checker.trace(&world.language(machine, world.letters(), form), &symbols).unwrap();
        let mut runs = vec![stored.map(|run| Vec::from_iter(run.into_iter().map(number)))];
        if *world == World::Names {
            let run = checker.trace_generator(&Coded::new(*world, machine, world.letters(), false), &symbols);
            runs.push(run.unwrap().map(|run| run.iter().map(|step| (step.position, step.state)).collect()));
        }
        let fewest = fewest_steps(&nfa, word, machine.states);
        for run in runs {
            assert_eq!(run.as_ref().map(|run| run.len() - 1), fewest, "{run:?}");
            let Some(run) = run else { continue };
            assert!(nfa.initial.contains(&run[0].1) && nfa.accepting.contains(&run[run.len() - 1].1));
            assert!(run.iter().filter_map(|step| step.0).eq(0..word.len()), "{run:?}");
            for (&(_, source), &(position, target)) in run.iter().zip(&run[1..]) {
                assert!(nfa.step(&[source].into(), position.map(|at| word[at])).contains(&target), "{run:?}");
            }
        }
        [(Method::Auto, if fewest.is_some() { Outcome::Holds } else { Outcome::Fails })]
    };
    for_cases(1000, draw, check).expect(20, Outcome::Holds).expect(20, Outcome::Fails);
}

#[test]
fn ranges_of_bytes_give_the_words_that_they_span() {
    let draw = |dice: &mut Rng| [(); 3].map(|()| (dice.u8(..), dice.u8(..)));
    let check = |ranges: &[(u8, u8); 3]| {
        let mut builder = Language::builder();
        ranges.iter().fold(builder.initial(0), |all, &(first, last)| all.byte_edge(0, first..=last, 1));
        let language = builder.accepting(1).finish().unwrap();
        let expected = BTreeSet::from_iter(ranges.iter().flat_map(|&(first, last)| first..=last));
        let words = language.enumerate(..).unwrap().flat_map(|word| word.unwrap().bytes().unwrap());
        assert!(words.eq(expected.iter().copied()));
        assert_eq!(language.complement().count(1..=1).unwrap().to_u128(), Some(256 - expected.len() as u128));
        let text = language.to_pattern().unwrap();
        let read = ReadOptions::new().bytes(true).pattern(&text).unwrap();
        assert!(read.equivalent_to(&language).unwrap().holds(), "{text}");
        [(Method::Auto, Outcome::Holds)]
    };
    for_cases(100, draw, check);
}

#[test]
fn the_first_words_of_a_huge_language_take_few_states() {
    let checker = Checker::new().limits(Limits::new().max_states(20_000));
    let first = |language: Language, index: usize| {
        checker.enumerate(&language, ..).unwrap().map(Result::unwrap).nth(index).unwrap().text()
    };
    let hard = nth_from_end(60).intersection(&nth_from_end(60).reverse());
    assert_eq!(first(hard.clone(), 1), "a".repeat(58) + "ba");
    assert_eq!(first(hard.complement(), 3), "aa");
    assert_eq!(first(pattern("[a-z]").repeat(2..=1 << 40), 26), "ba");
}

#[test]
fn a_limit_is_the_last_item_of_a_listing() {
    let checker = Checker::new().limits(Limits::new().max_states(100));
    let words: Vec<_> = checker.enumerate(&pattern("a|b{500}|c{600}"), ..).unwrap().collect();
    assert!(matches!(words[..], [Ok(_), Err(Error::GaveUp(Limit::States))]), "{words:?}");
}

#[test]
fn counts_are_exact_beyond_any_machine_word() {
    let count = |language: Language, length| language.count(length..=length).unwrap();
    assert_eq!(pattern("[0-9]{0,300}").count(..).unwrap().to_string(), "1".repeat(301));
    assert_eq!(count(pattern("[1-9][0-9]*"), 1000).to_string(), "9".to_owned() + &"0".repeat(999));
    // Only one direction has a small powerset.
    for language in [nth_from_end(100), nth_from_end(100).reverse()] {
        assert_eq!(count(language, 201).to_le_bytes().unwrap(), [&[0; 25][..], &[1]].concat());
    }
}

#[test]
fn draws_are_uniform_among_words_however_many_runs_they_have() {
    // Of 23 words, one has many runs, and the branches differ in weight.
    let language = pattern("a*a*a*|[b-e]{2}|x[a-c]y");
    let mut seen = BTreeMap::<String, f64>::new();
    for word in Checker::new().sample(&language, ..=3, 1).unwrap().take(23 * 200) {
        *seen.entry(word.unwrap().text()).or_default() += 1.0;
    }
    let chi_square: f64 = seen.values().map(|count| (count - 200.0).powi(2) / 200.0).sum();
    // With 22 degrees of freedom, one fair run in a thousand is above this.
    assert!(seen.len() == 23 && chi_square < 48.3, "{seen:?}");
}
