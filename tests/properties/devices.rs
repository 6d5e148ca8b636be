//! Silent steps, counters, the quotient and the lazy rear keep large questions small.

use lazyfa::{Checker, Generator, Language, Limits, Method, Passes, Question, ReadOptions};

use crate::pattern;

#[test]
fn a_part_of_a_union_that_covers_a_language_spares_the_search_of_the_others() {
    let counted = ('a'..='l').map(|letter| pattern(&format!(".*{letter}.{{30}}")));
    let union = counted.fold(pattern("[a-z]*"), |all, one| all.union(&one));
    let checker = Checker::new().limits(Limits::new().max_states(20_000));
    assert!(checker.included(&pattern("[a-l]+"), &union).unwrap().holds());
}

fn within(states: u64) -> Checker {
    Checker::new().threads(1).limits(Limits::new().max_states(states))
}

#[test]
fn a_long_count_costs_what_the_question_explores() {
    let (checker, long) = (within(100), pattern("[a-z]{0,100000000}"));
    assert!(checker.included(&pattern("[a-c]{3,9}"), &long).unwrap().holds());
    assert_eq!(checker.universal(&long).unwrap().witness().unwrap().symbols().len(), 1);
    let nested = pattern("((ab){2,4000000000}c){1,4000000000}");
    assert!(
        checker.accepts(&nested, "ababcabababc".chars()).unwrap()
            && !checker.accepts(&nested, "abc".chars()).unwrap()
    );
}

#[test]
fn the_order_of_counts_keeps_sets_and_searches_linear() {
    let host = pattern(r"([a-z0-9]{1,63}\.){1,127}[a-z]{2,63}");
    assert!(within(1_500_000).included(&host, &pattern("[a-z0-9.]{1,8191}")).unwrap().holds());
    let longest = within(1_500_000).included(&host, &pattern("[a-z0-9.]{1,8190}")).unwrap();
    assert_eq!(longest.witness().unwrap().symbols().len(), 8191);
    let searched = ReadOptions::new().search(true).pattern("[a-z]{40000}").unwrap();
    assert_eq!(within(100_000).minimize(&searched).unwrap().state_count(), 40_001);
}

#[test]
fn alternatives_share_their_loops_and_optional_parts_take_linear_space() {
    let names = Vec::from_iter((0..300).map(|n| format!(r".*\.n{n}\.com/.*")));
    let (union, factored) =
        (pattern(&names.join("|")), pattern(r".*\.n([0-9]|[1-9][0-9]|[12][0-9][0-9])\.com/.*"));
    let states = |language| within(5000).minimize(language).unwrap().state_count();
    assert_eq!(states(&union), states(&factored));

    // Without silent steps it has two hundred million edges.
    let letters: String = ('\u{4E00}'..).take(20_000).collect();
    let optional = pattern(&letters.chars().flat_map(|letter| [letter, '?']).collect::<String>());
    assert!(within(100_000).accepts(&optional, letters.chars().step_by(9000)).unwrap());
    assert!(!within(100_000).accepts(&optional, letters.chars().rev().step_by(9000)).unwrap());
}

/// One-place buffers in a row. With `silent` links it behaves as a queue of that length.
fn buffers(places: u32, renumber: u32) -> Language {
    let (mut builder, count) = (Language::builder(), 3u32.pow(places));
    let (number, last) =
        (|state: u32| (u64::from(state) * u64::from(renumber) % u64::from(count)) as u32, count / 3);
    for state in 0..count {
        builder.accepting(number(state));
        for value in [1, 2] {
            if state % 3 == 0 {
                builder.edge(number(state), &format!("in{value}"), number(state + value));
            }
            for place in (0..places - 1).map(|at| 3u32.pow(at)).filter(|place| state / place % 9 == value) {
                builder.epsilon(number(state), number(state + 2 * value * place));
            }
            if state / last == value {
                builder.edge(number(state), &format!("out{value}"), number(state - value * last));
            }
        }
    }
    builder.initial(0).finish().unwrap()
}

#[test]
fn silent_steps_cost_their_states_once_and_nothing_in_a_shortest_witness() {
    let (long, short) = (buffers(9, 1), buffers(8, 1));
    assert!(within(100_000).included(&short, &long).unwrap().holds());
    let verdict = within(100_000).shortest(true).included(&long, &short).unwrap();
    assert_eq!(verdict.witness().unwrap().symbols().len(), 9);
    assert_eq!(within(5000).minimize(&long).unwrap().state_count(), 1023);
    assert_eq!(within(5000).build(&long, Passes::new().reduce()).unwrap().state_count(), 1023);
}

#[test]
fn the_quotient_finds_a_system_in_its_renumbered_copy() {
    let system = |step: u32| {
        let (mut builder, mut dice) = (Language::builder(), fastrand::Rng::with_seed(1));
        for (state, symbol) in (0..3000).flat_map(|state| ["a", "a", "b"].map(|symbol| (state, symbol))) {
            builder.edge(state * step % 3000, symbol, dice.u32(..3000) * step % 3000);
        }
        builder.initial(0).accepting(7 * step % 3000).finish().unwrap()
    };
    let report = within(100_000).ask(Question::Equivalent(&system(1), &system(7)));
    assert!(report.verdict.unwrap().holds());
    assert!(
        report.stats.to_string().lines().any(|line| line.contains("quotient") && line.contains("finished"))
    );
}

#[test]
fn a_sequential_complement_expands_a_dear_rear_on_demand() {
    let part = "(?:c[ab]{24}a[ab]*a[ab]{24}c)*";
    let verdict = within(50_000)
        .method(Method::Sequential)
        .included(&pattern("c"), &pattern(&format!("{part}d{part}")));
    assert_eq!(verdict.unwrap().witness().unwrap().text(), "c");
}

#[test]
fn two_racers_that_would_visit_the_same_tuples_are_one() {
    let cycle = |length: usize, end: &str| pattern(&format!("(a{{{length}}})*{end}"));
    let report = within(100_000).ask(Question::Empty(&cycle(101, "b").intersection(&cycle(103, "c"))));
    assert!(report.verdict.unwrap().holds());
    assert!(!report.stats.to_string().contains("determinised"), "{}", report.stats);
}

/// Three states of one language, of which each subsumes only the one before it.
struct Circle;

impl Generator for Circle {
    type State = u8;

    fn symbols(&self) -> Vec<String> {
        vec!["a".into()]
    }

    fn initial(&self) -> Vec<u8> {
        vec![0]
    }

    fn successors(&self, state: &u8, out: &mut Vec<(usize, u8)>) {
        out.push((0, (state + 1) % 3));
    }

    fn accepts(&self, _: &u8) -> bool {
        false
    }

    fn key(&self, _: &u8) -> Option<u64> {
        Some(0)
    }

    fn subsumes(&self, &strong: &u8, weak: &u8) -> bool {
        strong == (weak + 1) % 3
    }
}

#[test]
fn states_cannot_evict_each_other_for_ever_where_subsumption_is_not_transitive() {
    assert!(within(3).empty(&Language::generated(Circle).unwrap()).unwrap().holds());
}

#[test]
fn stars_around_stars_cost_what_one_does() {
    let (a, b) = (pattern("ab*"), pattern("c"));
    let nested = (0..100).fold(a.clone(), |inner, _| inner.star().union(&b).plus().optional());
    let checker = within(30).method(Method::Forward);
    assert!(checker.equivalent(&nested, &a.union(&b).star()).unwrap().holds());
    assert_eq!(checker.shortest(true).universal(&nested).unwrap().witness().unwrap().symbols().len(), 1);
}
