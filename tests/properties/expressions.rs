//! Expressions of every operator, asked about and built.

use std::time::Duration;

use lazyfa::{Checker, Dialect, Error, Language, Limit, Limits, Method, Passes, ReadOptions};

use crate::oracle::Outcome;
use crate::oracle::construction::BuildCase;
use crate::oracle::listing::ListingCase;
use crate::oracle::program::{Binary, Node, Program};
use crate::oracle::question::{Kind, Query, QuestionCase, Settings, draw_world};
use crate::oracle::spelling::World;
use crate::{for_cases, pattern};

#[test]
fn a_count_of_any_language_costs_what_is_explored() {
    let (item, checker) = (pattern("[a-z]*,?"), Checker::new().limits(Limits::new().max_states(200)));
    let list = Language::expression("(x - y){3,4000000000}", [("x", &item), ("y", &pattern("no,"))]).unwrap();
    assert!(checker.included(&list, &pattern("[a-z,]*")).unwrap().holds());
    assert!(checker.accepts(&list, "a,b".chars()).unwrap());
    assert!(Language::expression("x{3,2}", [("x", &item)]).is_err());
}

#[test]
fn an_inner_intersection_accepts_everything_only_if_each_part_does() {
    let (any, some) = (pattern("(?s).*"), pattern("ab|ba*"));
    for both in [any.intersection(&some), some.intersection(&any)] {
        let rest = both.plus().complement();
        assert!(rest.accepts("aa".chars()).unwrap() && !rest.accepts("abb".chars()).unwrap());
    }
}

#[test]
fn each_of_the_sixteen_boolean_rules_has_its_truth_table() {
    let draw = |dice: &mut _| (Program::draw(dice, World::Names, 3, 0), Settings::draw(dice));
    let check = |(operands, settings): &(Program, Settings)| {
        let ask = |table: u8| {
            let mut program = operands.clone();
            program.nodes.push(Node::Binary(Binary::Combine(table), 0, 1));
            let kinds = [(Kind::Empty, [3, 3]), (Kind::Universal, [3, 3]), (Kind::Equivalent, [3, 2])];
            kinds.into_iter().flat_map(move |(kind, roots)| {
                let query = Query { kind, roots, given: None };
                QuestionCase { program: program.clone(), query, settings: vec![*settings] }.check()
            })
        };
        (0..16).flat_map(ask).collect::<Vec<_>>()
    };
    for_cases(30, draw, check).expect(5, Outcome::Holds).expect(25, Outcome::Fails);
}

#[test]
fn every_method_and_pass_builds_the_oracles_language() {
    let draw = |dice: &mut _| {
        let world = draw_world(dice);
        BuildCase::draw(dice, world)
    };
    let tally = for_cases(3000, draw, |case| [case.check()]);
    for method in [Method::Auto, Method::Forward, Method::Reverse, Method::Best] {
        tally.of(method).expect(90, Outcome::Built);
    }
    for method in [Method::Sequential, Method::Gate] {
        tally.of(method).expect(50, Outcome::Built);
    }
}

#[test]
fn expressions_over_word_lists_get_the_oracles_verdicts_and_automata() {
    for_cases(1000, |dice| QuestionCase::draw(dice, World::Lists, 6), QuestionCase::check).expect_verdicts();
    for_cases(500, |dice| BuildCase::draw(dice, World::Lists), |case| [case.check()])
        .expect(50, Outcome::Built);
}

#[test]
fn listed_words_and_quotients_are_the_oracles() {
    let draw = |dice: &mut fastrand::Rng| {
        let world = if dice.bool() { World::Lists } else { draw_world(dice) };
        ListingCase::draw(dice, world)
    };
    for_cases(800, draw, ListingCase::check)
        .expect(8, Outcome::Holds)
        .expect(8, Outcome::Fails)
        .expect(30, Outcome::Built);
}

fn repeated(start: &Language, times: usize, step: impl Fn(&Language, usize) -> Language) -> Language {
    (0..times).fold(start.clone(), |language, round| step(&language, round))
}

#[test]
fn a_chain_of_one_operator_can_be_very_long() {
    const LONG: usize = 100_000;
    let (a, b) = (pattern("a"), pattern("b"));
    for word in
        [repeated(&b, LONG, |all, _| all.concat(&a)), repeated(&b, LONG, |all, _| a.concat(all)).reverse()]
    {
        assert_eq!(word.is_empty().unwrap().witness().unwrap().text(), "b".to_owned() + &"a".repeat(LONG));
    }
    for (same, expected) in [
        (repeated(&b, LONG, |all, _| all.union(&a)), pattern("a|b")),
        (repeated(&pattern("a|b"), LONG, |all, _| all.difference(&a)), b.clone()),
        (
            repeated(&pattern("ab"), 2 * LONG + 1, |all, _| all.complement().reverse()),
            pattern("ba").complement(),
        ),
        (repeated(&b, 5001, |all, _| all.symmetric_difference(&a)), pattern("a|b")),
    ] {
        assert!(same.equivalent_to(&expected).unwrap().holds());
    }
}

#[test]
fn a_repeated_part_is_not_written_out() {
    let a = pattern("a");
    let doubled = repeated(&a, 200, |part, _| part.union(part).intersection(&part.union(part)));
    assert!(doubled.equivalent_to(&a).unwrap().holds());
    let longest = repeated(&a, 40, |part, _| part.concat(part));
    assert!(longest.intersection(&pattern("a{0,50}")).is_empty().unwrap().holds());
}

/// Ways to wrap an expression in operators that do not merge into one list.
const NESTINGS: [fn(&Language, &Language) -> Language; 6] = [
    |inner, a| inner.concat(a).union(a),
    |inner, a| inner.concat(a).complement(),
    |inner, a| a.concat(inner).star(),
    |inner, a| inner.star().symmetric_difference(a),
    |inner, a| a.concat(inner).intersection(&inner.concat(a).complement()).plus(),
    |inner, a| a.union(&a.complement().concat(a)).concat(inner).concat(a).complement(),
];

#[test]
fn nesting_of_any_depth_is_answered_or_refused_on_a_small_stack() {
    let work = || {
        let (a, b) = (pattern("a"), pattern("[ab]b?"));
        let checker = Checker::new().limits(Limits::new().timeout(Duration::from_millis(100)));
        for nest in NESTINGS {
            for depth in [160, 249, 499, 50_000] {
                let deep = repeated(&b, depth, |inner, _| nest(inner, &a));
                let results = [
                    checker.included(&pattern("[ab]*c"), &deep).err(),
                    checker.build(&deep, Passes::new()).err(),
                ];
                for error in results {
                    match error {
                        Some(Error::Refused(reason)) => {
                            assert!(depth > 160 && reason.contains("nest"), "{reason}")
                        }
                        None | Some(Error::GaveUp(Limit::Timeout)) => {}
                        Some(error) => panic!("{error}"),
                    }
                }
            }
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_limit_ends_work_whose_subsumption_tests_nest() {
    let (a, b) = (pattern("[ab]?b"), pattern("[ab]*a[ab]{2}"));
    let deep = repeated(&b, 60, |inner, _| inner.concat(inner).concat(&a).complement());
    let checker = Checker::new().limits(Limits::new().timeout(Duration::from_millis(300)));
    assert!(matches!(checker.build(&deep, Passes::new()), Ok(_) | Err(Error::GaveUp(Limit::Timeout))));
}

#[test]
fn deep_nesting_keeps_its_meaning() {
    let (a, b) = (pattern("a"), pattern("b"));
    let deep = repeated(&b, 240, |inner, _| NESTINGS[0](inner, &a));
    assert!(deep.equivalent_to(&pattern("ba{240}|a{1,240}")).unwrap().holds());
    let negated = repeated(&b, 200, |inner, _| NESTINGS[1](inner, &a));
    for (word, accepted) in
        [("b".to_owned() + &"a".repeat(200), true), ("bb".to_owned() + &"a".repeat(200), false)]
    {
        assert_eq!(negated.accepts(word.chars()).unwrap(), accepted);
    }
}

#[test]
fn a_lookbehind_in_any_one_branch_of_a_lookahead_is_tracked() {
    let read = |text: &str| ReadOptions::new().dialect(Dialect::JavaScript).pattern(text).unwrap();
    for at in 0..4 {
        let mut branches = ["a+c", "[ab]+d", "a[ab]*e", "a*b*f"].map(String::from);
        let plain = read(&format!("[xy](?:{})|xaabg", branches.join("|")));
        branches[at] += "|aab(?<=xaab)g";
        let looking = read(&format!("[xy](?=(?:{})$).*", branches.join("|")));
        for method in [Method::Forward, Method::Reverse] {
            let checker = Checker::new().method(method).lowest_thresholds(true);
            assert_eq!(checker.equivalent(&looking, &plain).unwrap().witness(), None, "branch {at}");
        }
    }
}
