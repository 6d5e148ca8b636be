//! Each kind of late help decides questions on which the plain searches are hopeless.

use lazyfa::{Cancel, Checker, Error, Language, Limit, Limits, Method, Question};

use crate::pattern;

/// Asserts that `question` holds, that `help` settled it, and that neither powerset alone does.
fn needs(help: &str, checker: &Checker, question: Question<'_>) {
    let checker = checker.clone().threads(1).limits(Limits::new().max_states(60_000));
    let report = checker.ask(question);
    let race = report.stats.to_string();
    assert!(report.verdict.unwrap().holds());
    assert!(race.lines().any(|line| line.contains(help) && line.contains("finished")), "{race}");
    for method in [Method::Forward, Method::Reverse] {
        let verdict = checker.clone().method(method).ask(question).verdict;
        assert!(matches!(verdict, Err(Error::GaveUp(Limit::States))), "{method:?}: {verdict:?}");
    }
}

/// `[ab]{n+1,}-[ab]{n+1,}` between a head and a tail, with the letter n places from each end
/// split into the cases `a` and `b`, which have a head or tail of their own. The second case
/// reads `any` for `[ab]`, so that the pattern has no common parts to factor out.
fn by_cases(n: usize, any: &str, [first, second]: [&str; 2], [third, fourth]: [&str; 2]) -> Language {
    let front = format!("{first}[ab]{{{n}}}a[ab]*|{second}{any}{{{n}}}b{any}*");
    pattern(&format!("({front})-([ab]*a[ab]{{{n}}}{third}|{any}*b{any}{{{n}}}{fourth})"))
}

#[test]
fn simulation_across_operands_proves_an_inclusion_that_antichains_cannot() {
    let plain = pattern("[ab]{31,}-[ab]{31,}");
    let cases = by_cases(30, "[abx]", ["", ""], ["", ""]);
    needs("simulation across operands", &Checker::new(), Question::Included(&plain, &cases));
}

#[test]
fn bisimulation_proves_an_equivalence_that_simulation_cannot() {
    // The two heads have the same words but branch differently, and so do the two tails.
    let heads = ["([de]c|[dg]f|[eg]f|gc)", "([dg]c|[eg]c|[de]f|gf)"];
    let tails = ["(c[de]|f[dg]|f[eg]|cg)", "(c[dg]|c[eg]|f[de]|fg)"];
    let (cases, plain) =
        (by_cases(30, "(a|b)", heads, tails), pattern("[deg][cf][ab]{31}[ab]*-[ab]*[ab]{31}[cf][deg]"));
    needs("bisimulation", &Checker::new(), Question::Equivalent(&cases, &plain));
}

#[test]
fn a_checker_keeps_the_simulation_of_an_operand_that_it_meets_again() {
    let (checker, spec) = (Checker::new().threads(1), by_cases(30, "[abx]", ["", ""], ["", ""]));
    // Joint simulation needs a stored candidate, so with an expression only the operand's own helps.
    let candidate = pattern("[ab]{31,}-").concat(&pattern("[ab]{31,}"));
    needs("with simulation,", &checker, Question::Included(&candidate, &spec));
    let kept = checker.cache_size();
    assert!(checker.included(&candidate, &spec).unwrap().holds());
    assert!(checker.cache_size() < kept + kept / 10);
}

#[test]
fn a_checker_lets_the_direction_that_won_before_start_ahead() {
    let (checker, spec) = (Checker::new().threads(1), pattern("[ab]*a[ab]{40}|(a|b)*b(a|b){40}"));
    let explored = || {
        let report = checker.ask(Question::Included(&pattern("[ab]{41}"), &spec));
        assert!(report.verdict.unwrap().holds());
        report.stats.explored()
    };
    let (first, second) = (explored(), explored());
    assert!(second < 50 && first > 2 * second, "{first}, then {second}");
}

fn one_letter(letter: &str) -> Language {
    Language::builder().initial(0).edge(0, letter, 1).accepting(1).finish().unwrap()
}

#[test]
fn a_union_of_many_small_goals_ends_and_heeds_its_limits() {
    // Operands that equal one of the first few would become one.
    let dead = |n| Language::builder().initial(0).edge(0, if n < 8 { "a" } else { "b" }, 1).finish().unwrap();
    let all = (0..40_000).fold(Language::nothing(), |all, n| all.union(&dead(n)));
    assert!(all.is_empty().unwrap().holds());

    struct Alarm(Cancel);
    impl lazyfa::Generator for Alarm {
        type State = ();
        fn symbols(&self) -> Vec<String> {
            Vec::new()
        }
        fn initial(&self) -> Vec<()> {
            self.0.cancel();
            Vec::new()
        }
        fn successors(&self, _: &(), _: &mut Vec<(usize, ())>) {}
        fn accepts(&self, _: &()) -> bool {
            false
        }
    }
    let cancel = Cancel::new();
    let alarmed = Language::generated(Alarm(cancel.clone())).unwrap().union(&all);
    let verdict = Checker::new().limits(Limits::new().cancel_with(&cancel)).empty(&alarmed);
    assert!(matches!(verdict, Err(Error::GaveUp(Limit::Cancelled))), "{verdict:?}");
}

#[test]
fn membership_makes_no_tuples_of_an_intersection_of_unions() {
    let either = |_| one_letter("a").union(&Language::pattern("a+").unwrap());
    let all = (0..26).map(either).reduce(|all, one| all.intersection(&one)).unwrap();
    let checker = Checker::new().limits(Limits::new().max_states(500));
    for language in [all.clone(), all.star(), all.concat(&all.complement()).reverse()] {
        assert!(checker.accepts(&language, ["a"]).unwrap());
        assert!(!checker.accepts(&language, ["b"]).unwrap());
    }
}

#[test]
fn a_limit_on_the_search_for_a_shortest_witness_keeps_the_one_that_was_found() {
    let either = pattern("a{300}").union(&crate::hopeless());
    let checker = Checker::new().shortest(true).limits(Limits::new().max_states(20_000));
    let report = checker.ask(Question::Empty(&either));
    assert!(matches!(report.verdict, Err(Error::GaveUp(Limit::States))));
    assert_eq!(report.stats.found().unwrap().text(), "a".repeat(300));
}
