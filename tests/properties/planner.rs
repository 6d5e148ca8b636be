//! Each kind of late help decides questions on which the plain searches are hopeless.

use lazyfa::{Checker, Error, Language, Limit, Limits, Method, Question};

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
/// split into the cases `a` and `b`, which have a head or tail of their own.
fn by_cases(n: usize, [first, second]: [&str; 2], [third, fourth]: [&str; 2]) -> Language {
    let front = format!("{first}[ab]{{{n}}}a[ab]*|{second}[ab]{{{n}}}b[ab]*");
    pattern(&format!("({front})-([ab]*a[ab]{{{n}}}{third}|[ab]*b[ab]{{{n}}}{fourth})"))
}

#[test]
fn simulation_across_operands_proves_an_inclusion_that_antichains_cannot() {
    let plain = pattern("[ab]{31,}-[ab]{31,}");
    let cases = by_cases(30, ["", ""], ["", ""]);
    needs("simulation across operands", &Checker::new(), Question::Included(&plain, &cases));
}

#[test]
fn bisimulation_proves_an_equivalence_that_simulation_cannot() {
    // The two heads have the same words but branch differently, and so do the two tails.
    let heads = ["([de]c|[dg]f|[eg]f|gc)", "([dg]c|[eg]c|[de]f|gf)"];
    let tails = ["(c[de]|f[dg]|f[eg]|cg)", "(c[dg]|c[eg]|f[de]|fg)"];
    let (cases, plain) =
        (by_cases(30, heads, tails), pattern("[deg][cf][ab]{31}[ab]*-[ab]*[ab]{31}[cf][deg]"));
    needs("bisimulation", &Checker::new(), Question::Equivalent(&cases, &plain));
}

#[test]
fn a_checker_keeps_the_simulation_of_an_operand_that_it_meets_again() {
    let (checker, spec) = (Checker::new().threads(1), by_cases(30, ["", ""], ["", ""]));
    // Joint simulation needs a stored candidate, so with an expression only the operand's own helps.
    let candidate = pattern("[ab]{31,}-").concat(&pattern("[ab]{31,}"));
    needs("with simulation,", &checker, Question::Included(&candidate, &spec));
    let kept = checker.cache_size();
    assert!(checker.included(&candidate, &spec).unwrap().holds());
    assert!(checker.cache_size() < kept + kept / 10);
}
