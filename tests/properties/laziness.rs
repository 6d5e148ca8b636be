//! Counts of explored states show that no complement is built.

use lazyfa::{Checker, Error, Language, Limit, Limits, Method, Passes, Question};

use crate::{nth_from_end, pattern};

/// Asks within `most` states. The limit also counts the states of anything that is built.
fn holds_within(most: u64, checker: Checker, question: Question<'_>) -> bool {
    let report = checker.limits(Limits::new().max_states(most).max_memory(4 << 30)).ask(question);
    assert!((1..=most).contains(&report.stats.explored()), "{}", report.stats);
    report.verdict.unwrap().holds()
}

#[test]
fn the_200th_letter_from_either_end_takes_a_few_thousand_states() {
    for (narrow, wide) in [
        (pattern("[ab]*aa[ab]{199}"), nth_from_end(200)),
        (pattern("[ab]{199}aa[ab]*"), nth_from_end(200).reverse()),
        (pattern("[ab]{199}aa[ab]*"), pattern("[ab]{199}a[ab]*")),
    ] {
        assert!(holds_within(5000, Checker::new(), Question::Included(&narrow, &wide)));
        assert!(!holds_within(5000, Checker::new(), Question::Included(&wide, &narrow)));
        assert!(!holds_within(5000, Checker::new().shortest(true), Question::Equivalent(&wide, &narrow)));
    }
}

#[test]
fn subsumption_tames_each_powerset_in_its_bad_direction() {
    let (narrow, wide) = (pattern("[ab]*aa[ab]{199}"), nth_from_end(200));
    assert!(holds_within(5000, Checker::new().method(Method::Forward), Question::Included(&narrow, &wide)));
    let (narrow, wide) = (narrow.reverse(), wide.reverse());
    assert!(holds_within(5000, Checker::new().method(Method::Reverse), Question::Included(&narrow, &wide)));
}

#[test]
fn a_complement_is_expanded_only_along_the_other_operand() {
    let hard = nth_from_end(200).union(&nth_from_end(200).reverse());
    for method in [Method::Auto, Method::Forward, Method::Reverse] {
        let word = pattern("(ab){150}");
        assert!(holds_within(1000, Checker::new().method(method), Question::Included(&word, &hard)));
    }
}

#[test]
fn a_nested_complement_builds_no_inner_automaton() {
    // In either direction, the inner complement alone has 2^100 states.
    let hard = nth_from_end(100).concat(&pattern("c")).concat(&nth_from_end(100).reverse());
    let nested = hard.complement().concat(&pattern("d")).complement();
    let (inside, outside) = (pattern("a{100}ca{100}d"), pattern("a{100}ca{99}bd"));
    for method in [Method::Auto, Method::Forward, Method::Reverse] {
        let checker = Checker::new().method(method);
        assert!(holds_within(2000, checker.clone(), Question::Included(&inside, &nested)));
        assert!(!holds_within(2000, checker.clone(), Question::Included(&outside, &nested)));
        assert!(!holds_within(100, checker.clone(), Question::Universal(&nested)));
        let limited = checker.limits(Limits::new().max_states(2000));
        assert_eq!(limited.build(&inside.intersection(&nested), Passes::new()).unwrap().state_count(), 203);
    }
}

#[test]
fn subsumption_is_lifted_through_every_operator() {
    let (narrow, wide, c) = (pattern("[ab]*aa[ab]{39}"), nth_from_end(40), pattern("c"));
    let missing = narrow.difference(&wide);
    for empty in [
        missing.concat(&c),
        c.concat(&missing).plus(),
        missing.union(&missing.concat(&c)).concat(&c),
        narrow.concat(&c).difference(&wide.concat(&c)),
        narrow.concat(&c).plus().difference(&wide.concat(&c).plus()),
    ] {
        assert!(holds_within(5000, Checker::new().method(Method::Forward), Question::Empty(&empty)));
    }
}

#[test]
fn an_intersection_of_many_operands_does_not_list_its_initial_tuples() {
    let with_two_starts = |n: u32| {
        let mut builder = Language::builder();
        builder.initial(0).initial(1).edge(0, "a", 0).edge(1, "a", 1).edge(0, &format!("x{n}"), 2);
        builder.edge(1, &format!("y{n}"), 2).accepting(2).finish().unwrap()
    };
    let all = (1..80).fold(with_two_starts(0), |all, n| all.intersection(&with_two_starts(n)));
    assert!(holds_within(100, Checker::new(), Question::Empty(&all)));
}

#[test]
fn the_limit_on_states_ends_one_step_with_countless_tuples() {
    let with_many_starts = |n: u32| {
        let mut builder = Language::builder();
        for state in 0..8 {
            builder.initial(state).accepting(state).edge(state, &format!("x{n}.{state}"), state);
        }
        builder.finish().unwrap()
    };
    let all = (1..12).fold(with_many_starts(0), |all, n| all.intersection(&with_many_starts(n)));
    let checker = Checker::new().limits(Limits::new().max_states(1000).max_growth(1 << 30));
    let report = checker.method(Method::Forward).ask(Question::Cofinite(&all.concat(&all)));
    assert!(matches!(report.verdict, Err(Error::GaveUp(Limit::States))), "{:?}", report.verdict);
}
