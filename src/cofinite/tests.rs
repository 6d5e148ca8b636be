//! Each operation against the general construction and minimisation, and against the paper.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::mirror::suffix_closed;
use super::*;
use crate::alphabet::{Class, Domain};
use crate::alphabet::{Partition, Speller};
use crate::budget::Limits;
use crate::build::materialise;
use crate::lazy::complement::of_generator;
use crate::lazy::{Lazy, Operator, Regular};
use crate::nfa::fixtures::{automaton, budgets, plain_minimal, random_nfa};

type List = BTreeSet<Vec<Class>>;

fn list_of(words: &[&str]) -> List {
    words.iter().map(|word| word.bytes().map(|letter| Class::from(letter - b'a')).collect()).collect()
}

fn letters(list: &List) -> usize {
    list.iter().map(Vec::len).sum()
}

/// Dense in short words for some seeds, so that words split and suffixes are listed.
fn random_list(rng: &mut Rng, classes: u32) -> List {
    let (longest, count) = (rng.usize(1..=6), rng.usize(..=24));
    (0..count).map(|_| (0..rng.usize(..=longest)).map(|_| rng.u32(..classes)).collect()).collect()
}

/// One path for each word.
fn paths(list: &List, classes: u32) -> Nfa {
    let (mut edges, mut initial, mut accepting, mut state) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for word in list {
        initial.push(state);
        edges.extend((state..).zip(word).map(|(source, &class)| (source, class, source + 1)));
        state += word.len() as State + 1;
        accepting.push(state - 1);
    }
    automaton((state, classes), edges, initial, accepting)
}

fn stored(nfa: Nfa) -> AnyLazy {
    Arc::new(Stored::of(Arc::new(nfa), &Budget::unlimited()).unwrap())
}

fn not(generator: AnyLazy) -> AnyLazy {
    of_generator(generator, &Budget::unlimited())
}

fn either(first: AnyLazy, second: AnyLazy) -> AnyLazy {
    let classes = first.class_count();
    Arc::new(Regular::new(Operator::Union, vec![first, second], classes))
}

fn both(first: AnyLazy, second: AnyLazy) -> AnyLazy {
    not(either(not(first), not(second)))
}

fn then(first: AnyLazy, second: AnyLazy) -> AnyLazy {
    let classes = first.class_count();
    Arc::new(Regular::new(Operator::Concatenation, vec![first, second], classes))
}

fn general(list: &List, classes: u32, except: bool) -> AnyLazy {
    let words = stored(paths(list, classes));
    if except { not(words) } else { words }
}

fn dedicated(list: &List, classes: u32, except: bool) -> Listed {
    Listed { except, ..Listed::of_finite(stored(paths(list, classes)), &Budget::unlimited()).unwrap() }
}

fn built(generator: &AnyLazy) -> Nfa {
    materialise(&**generator, &Budget::unlimited()).unwrap()
}

fn states(language: &Listed) -> usize {
    language.automaton(&Budget::unlimited()).unwrap().state_count()
}

#[track_caller]
fn assert_minimal(result: Run<Listed>, expected: &AnyLazy, bound: usize) {
    let result = result.unwrap();
    assert_eq!(result.automaton(&Budget::unlimited()).unwrap(), plain_minimal(&built(expected)));
    assert!(states(&result) <= bound, "{} states exceed {bound}", states(&result));
}

fn accepts(nfa: &Nfa, word: &[Class]) -> bool {
    let step = |states: BTreeSet<State>, &class: &Class| {
        let edges = states.into_iter().flat_map(|state| nfa.edges(state));
        edges.filter(|edge| edge.class == class).map(|edge| edge.target).collect()
    };
    word.iter().fold(nfa.initial().iter().copied().collect(), step).iter().any(|&state| nfa.accepts(state))
}

/// Runs `check` on pairs of random lists over one to three classes.
fn for_lists(check: impl Fn(&List, &List, u32, &mut Rng, &Budget)) {
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let classes = rng.u32(1..=3);
        let (first, second) = (random_list(&mut rng, classes), random_list(&mut rng, classes));
        check(&first, &second, classes, &mut rng, &budgets()[seed as usize % 2]);
    }
}

fn count(language: &Listed, partition: &Arc<Partition>) -> Option<u128> {
    let (list, speller) = (language.list(), Speller::new(partition.clone()));
    crate::census::count_words(list, list.states(), &speller, &Budget::unlimited()).unwrap().try_into().ok()
}

#[test]
fn a_list_and_its_complement_are_minimal_and_generate_their_language() {
    for_lists(|list, _, classes, rng, budget| {
        let except = rng.bool();
        let (language, expected) = (dedicated(list, classes, except), general(list, classes, except));
        assert_minimal(Ok(language.clone()), &expected, letters(list) + 2);
        assert_eq!(built(&language.generator(budget).unwrap()), plain_minimal(&built(&expected)));
    });
}

#[test]
fn the_tree_of_words_in_any_order_gives_their_minimal_automaton_and_spells_them_sorted() {
    for seed in 0..300 {
        let (mut rng, budget) = (Rng::with_seed(seed), &budgets()[seed as usize % 2]);
        let symbols = ['\0', 'a', 'é', '語', '\u{10FFFF}'];
        let word = |_| (0..rng.usize(..5)).map(|_| symbols[rng.usize(..5)]).collect();
        let mut words: Vec<String> = (0..seed % 60).map(word).collect();
        let mut tree = Words::new(Domain::Unicode);
        words.iter().for_each(|word| tree.push(word.as_bytes(), &mut budget.meter()).unwrap());
        let (language, partition) = tree.finish(budget).unwrap();
        let classes =
            |word: &String| word.chars().filter_map(|c| partition.class_of_code(c.into())).collect();
        assert_eq!(language, dedicated(&words.iter().map(classes).collect(), partition.class_count(), false));
        words.sort();
        words.dedup();
        assert_eq!(
            language.spelled(Speller::new(partition.clone())).map(|word| word.concat()).collect::<Vec<_>>(),
            words
        );
        assert_eq!(count(&language, &partition), Some(words.len() as u128));
    }
}

#[test]
fn boolean_operations_are_minimal_and_a_union_of_cofinite_languages_is_within_the_smaller_list() {
    for_lists(|first, second, classes, rng, budget| {
        let (except, other) = (rng.bool(), rng.bool());
        let (x, y) = (dedicated(first, classes, except), dedicated(second, classes, other));
        let (a, b) = (general(first, classes, except), general(second, classes, other));
        let (sum, least) = (letters(first) + letters(second) + 2, letters(first).min(letters(second)) + 2);
        let (union, common) = (either(a.clone(), b.clone()), both(a, b));
        assert_minimal(
            x.combine(&y, |a, b| a | b, budget),
            &union,
            if except && other { least } else { sum },
        );
        assert_minimal(x.combine(&y, |a, b| a & b, budget), &common, sum);
        assert_minimal(x.combine(&y, |a, b| a ^ b, budget), &both(union, not(common)), sum);
    });
}

#[test]
fn a_list_absorbs_any_regular_language_within_its_own_size() {
    for seed in 0..600 {
        let (regular, budget) = (stored(random_nfa(seed, 5)), &budgets()[seed as usize % 2]);
        let classes = regular.class_count();
        let list = &random_list(&mut Rng::with_seed(seed), classes);
        for (except, join) in [(true, either as fn(_, _) -> _), (false, both)] {
            let result = dedicated(list, classes, except).absorb(regular.clone(), budget);
            assert_minimal(result, &join(general(list, classes, except), regular.clone()), letters(list) + 2);
        }
    }
}

#[test]
fn reversal_and_quotients_are_minimal_and_within_the_size_of_the_list() {
    for_lists(|list, _, classes, rng, budget| {
        let (except, bound) = (rng.bool(), letters(list) + 2);
        let (language, nfa) = (dedicated(list, classes, except), built(&general(list, classes, except)));
        assert_minimal(language.reverse(budget), &stored(nfa.reversed(budget).unwrap()), bound);
        let word: &[Class] = &(0..rng.usize(..4)).map(|_| rng.u32(..classes)).collect::<Vec<_>>();
        let after = list.iter().filter_map(|listed| Some(listed.strip_prefix(word)?.to_vec())).collect();
        assert_minimal(language.left_quotient(word, budget), &general(&after, classes, except), bound);
        let before = list.iter().filter_map(|listed| Some(listed.strip_suffix(word)?.to_vec())).collect();
        assert_minimal(language.right_quotient(word, budget), &general(&before, classes, except), bound);
    });
}

#[test]
fn both_star_algorithms_are_minimal_and_within_the_size_of_the_list() {
    for_lists(|list, _, classes, _, budget| {
        let plus: AnyLazy = Arc::new(
            crate::lazy::Repeated::new(
                general(list, classes, true),
                crate::lazy::Counter::PLUS,
                &Budget::unlimited(),
            )
            .unwrap(),
        );
        let star = either(plus.clone(), general(&list_of(&[""]), classes, false));
        for algorithm in [StarAlgorithm::Subsets, StarAlgorithm::Splits] {
            let language = dedicated(list, classes, true);
            assert_minimal(language.repeat(false, algorithm, budget), &star, letters(list) + 2);
            assert_minimal(language.repeat(true, algorithm, budget), &plus, letters(list) + 2);
        }
    });
}

#[test]
fn concatenation_is_minimal_and_within_the_bounds_of_theorem_2_on_random_lists() {
    for_lists(|first, second, classes, _, budget| {
        let bounds = [
            Some(letters(first) + 1 + (1 << second.len()).min(letters(second) + 2)),
            (!second.contains(&vec![])).then_some(letters(first) + 2),
            (!first.contains(&vec![])).then_some(letters(second) + 2),
        ];
        let result = dedicated(first, classes, true).concatenate(&dedicated(second, classes, true), budget);
        let expected = then(general(first, classes, true), general(second, classes, true));
        assert_minimal(result, &expected, bounds.into_iter().flatten().min().unwrap());
    });
}

#[test]
fn the_worked_examples_of_the_paper_hold() {
    let (budget, except) = (&Budget::unlimited(), |words| dedicated(&list_of(words), 2, true));
    assert_eq!(states(&except(&["abba"])), 4 + 2, "Lemma 2 is tight");
    assert_eq!(states(&except(&["aab", "bab", "aa", "ba"])), 5);
    assert_eq!(states(&except(&["aab", "bab", "ba"])), 7);
    let (first, second) = (["", "b", "ab", "abb"], ["", "b", "aa", "ab", "bb", "aab"]);
    let closed = suffix_closed(&except(&second).list, budget).unwrap();
    assert_eq!(closed, *except(&["", "b", "ab", "bb", "aab"]).list);
    let expected = then(general(&list_of(&first), 2, true), general(&list_of(&second), 2, true));
    assert_minimal(except(&first).concatenate(&except(&second), budget), &expected, 6 + 10 + 3);
}

#[test]
fn a_concatenation_can_lack_a_word_outside_the_suffix_closed_part_against_lemma_11() {
    let except = |words| dedicated(&list_of(words), 2, true);
    let result = except(&["a"]).concatenate(&except(&["", "ab"]), &Budget::unlimited());
    assert_eq!(result.unwrap(), except(&["", "ab"]));
}

/// After its own first letter and `aᵏ`, each of 2ᵏ words has begun another set of runs. Each run
/// rules out one length of the `b`s that follow, so each set needs a long chain of its own.
#[test]
fn a_concatenation_can_exceed_the_linear_bound_of_lemma_12() {
    let (k, length) = (8, 100);
    let word = |head: &[Class], a: usize, b: usize| [head, &vec![0; a], &vec![1; b]].concat();
    let (mut first, mut second) = (list_of(&[""]), (0..=length).map(|b| word(&[], 0, b)).collect::<List>());
    for set in 0..1 << k {
        first.extend((0..=k).filter(|a| set >> a & 1 == 0).map(|a| word(&[2 + set], a, 0)));
    }
    for a in 1..=k {
        second.extend((0..=k).filter(|&less| less != a).map(|less| word(&[], a, length - less)));
    }
    let (classes, budget) = (2 + (1 << k), &Budget::unlimited());
    let result = dedicated(&first, classes, true).concatenate(&dedicated(&second, classes, true), budget);
    let result = result.unwrap();
    for (set, b) in (0..1 << k).flat_map(|set| (length - k - 1..=length + 1).map(move |b| (set, b))) {
        let word = word(&[2 + set], k, b);
        let lacks = (0..=word.len()).all(|cut| first.contains(&word[..cut]) || second.contains(&word[cut..]));
        assert_eq!(accepts(&result.list, &word), lacks);
    }
    assert!(result.list.state_count() > letters(&first) + letters(&second) + 3);
}

fn pump(generator: &dyn Lazy, budget: &Budget) -> Run<Option<Pump>> {
    Ok(Walk::start(generator, budget)?.advance(u64::MAX)?.unwrap())
}

fn pump_without_prefix(generator: AnyLazy, budget: &Budget) -> Run<Option<Pump>> {
    pump(&*without_prefix(generator, budget)?, budget)
}

/// Checks a verdict on finiteness against the trimmed automaton, and pumps the witness.
#[track_caller]
fn assert_pumps(found: Option<Pump>, generator: &AnyLazy) -> bool {
    let nfa = built(generator);
    let components = nfa.components(&Budget::unlimited()).unwrap().of_state;
    let cyclic = |state: State| {
        nfa.edges(state).iter().any(|edge| components[edge.target as usize] == components[state as usize])
    };
    assert_eq!(found.is_some(), nfa.states().any(cyclic));
    let Some(Pump { prefix, cycle, suffix }) = found else { return false };
    assert!(!cycle.is_empty());
    assert!((0..4).all(|times| accepts(&nfa, &[&prefix[..], &cycle.repeat(times), &suffix].concat())));
    true
}

#[test]
fn finiteness_and_cofiniteness_are_decided_with_a_witness_that_pumps() {
    let mut verdicts = [0; 2];
    for seed in 0..3000 {
        let (language, budget) = (stored(random_nfa(seed, 7)), &budgets()[seed as usize % 2]);
        for generator in [not(language.clone()), language] {
            let infinite = assert_pumps(pump(&*generator, budget).unwrap(), &generator);
            verdicts[usize::from(infinite)] += 1;
            if !infinite {
                assert_minimal(Listed::of_finite(generator.clone(), budget), &generator, usize::MAX);
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}

#[test]
fn lemma_13_decides_whether_a_concatenation_with_a_regular_language_is_cofinite() {
    let mut verdicts = [0; 2];
    for seed in 0..500 {
        let (nfa, budget) = (random_nfa(seed, 5), &budgets()[seed as usize % 2]);
        let classes = nfa.class_count();
        let cofinite = general(&random_list(&mut Rng::with_seed(seed), classes), classes, true);
        let (mirrored, regular) = (stored(nfa.reversed(budget).unwrap()), stored(nfa));
        let found = pump_without_prefix(regular.clone(), budget).unwrap();
        verdicts[usize::from(assert_pumps(found, &not(then(regular.clone(), cofinite.clone()))))] += 1;
        let found = pump_without_prefix(mirrored, budget).unwrap().map(Pump::mirrored);
        assert_pumps(found, &not(then(cofinite, regular)));
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn a_complement_with_a_million_sets_is_found_infinite_after_a_few() {
    let edges = (1..20).flat_map(|state| [(state, 0, state + 1), (state, 1, state + 1)]);
    let nfa = automaton((21, 2), edges.chain([(0, 0, 0), (0, 1, 0), (0, 0, 1)]), [0], [20]);
    let budget = Budget::start(&Limits::new().max_states(50));
    assert!(pump(&*not(stored(nfa)), &budget).unwrap().is_some());
}

#[test]
fn a_count_is_exact_until_it_no_longer_fits() {
    let budget = &Budget::unlimited();
    let mut words = Words::new(Domain::Bytes);
    words.push(b"", &mut budget.meter()).unwrap();
    let (empty_word, partition) = words.finish(budget).unwrap();
    let (mut longer, mut expected) = (empty_word.complement(), Some(1u128));
    for _ in 0..20 {
        assert_eq!(count(&longer, &partition), expected);
        longer = longer.concatenate(&empty_word.complement(), budget).unwrap();
        expected = expected.and_then(|count| count.checked_mul(256)?.checked_add(1));
    }
    assert_eq!(expected, None);
}

#[test]
fn one_long_word_costs_linear_work_in_every_operation() {
    let (length, unlimited) = (50_000, Budget::unlimited());
    let language = dedicated(&[vec![], vec![0; length]].into(), 2, true);
    let budget = || unlimited.with_quota(200 * length as u64);
    let half = vec![0; length / 2];
    assert_eq!(language.reverse(&budget()), Ok(language.clone()));
    assert_eq!(language.right_quotient(&half, &budget()), language.left_quotient(&half, &unlimited));
    assert_eq!(language.concatenate(&language, &budget()), Ok(dedicated(&list_of(&["", "a", "b"]), 2, true)));
    for algorithm in [StarAlgorithm::Subsets, StarAlgorithm::Splits] {
        assert_eq!(language.repeat(false, algorithm, &budget()), Ok(dedicated(&List::new(), 2, true)));
    }
    assert_eq!(pump(&*stored((*language.list).clone()), &budget()), Ok(None));
}

#[test]
fn over_no_symbols_only_the_empty_word_is_left() {
    for (words, except, expected) in
        [(&[""][..], true, 0), (&[], true, 1), (&[""], false, 1), (&[], false, 0)]
    {
        let (language, budget) = (dedicated(&list_of(words), 0, except), &Budget::unlimited());
        assert_eq!(states(&language), expected);
        assert_eq!(pump(&*language.generator(budget).unwrap(), budget), Ok(None));
    }
}
