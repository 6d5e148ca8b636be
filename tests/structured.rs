//! The sequential and the gate method, and the best complement, as a user of the library sees them.

use lazyfa::{Checker, Error, Language, Limits, Method, Minimization, Passes, Question};

const METHODS: [Method; 2] = [Method::Sequential, Method::Gate];

fn pattern(text: &str) -> Language {
    Language::pattern(text).unwrap()
}

fn checker(method: Method) -> Checker {
    Checker::new().threads(1).method(method).limits(Limits::new().max_states(3_000_000))
}

fn shrinking() -> Passes {
    Passes::new().minimize(Minimization::default()).reduce()
}

/// Checks that `method` refutes an inclusion in `large` with a twentieth of its own complement.
fn assert_stops_early(method: Method, large: &str) {
    let (small, large, checker) = (pattern("[ab]{30}c[ab]{30}"), pattern(large), checker(method));
    let report = checker.ask(Question::Included(&small, &large));
    let verdict = report.verdict.unwrap();
    let word = verdict.witness().unwrap().symbols();
    assert!(checker.accepts(&small, word).unwrap() && !checker.accepts(&large, word).unwrap());
    let whole = checker.build(&large.complement(), Passes::new()).unwrap().state_count() as u64;
    assert!(20 * report.stats.explored() < whole, "{whole}\n{}", report.stats);
}

#[test]
fn a_counterexample_needs_a_small_fraction_of_the_sequential_complement() {
    assert_stops_early(Method::Sequential, "[ab]*a[ab]{13}c[ab]{13}a[ab]*");
}

#[test]
fn a_counterexample_needs_a_small_fraction_of_the_gate_complement() {
    assert_stops_early(Method::Gate, "[ab]*a[ab]{12}a[ab]*c[ab]*a[ab]{12}a[ab]*");
}

#[test]
fn the_three_families_have_linear_complements() {
    for n in [5, 100] {
        for (method, text, bound) in [
            (Method::Reverse, format!("[ab]*a[ab]{{{n}}}"), n + 2),
            (Method::Sequential, format!("[ab]{{{n}}}a[ab]*a[ab]{{{n}}}"), 2 * n + 4),
            (Method::Gate, format!("[ab]*a[ab]{{{n}}}c[ab]{{{n}}}a[ab]*"), 2 * n + 7),
        ] {
            let (language, symbols) = (pattern(&text), if method == Method::Gate { 3 } else { 2 });
            let over = |method| checker(method).alphabet(&["a", "b", "c"][..symbols]);
            for method in [method, Method::Best] {
                let states = over(method).build(&language.complement(), shrinking()).unwrap().state_count();
                assert!(states <= bound, "{text} {method:?}: {states}");
            }
            assert!(over(method).included(&language, &language).unwrap().holds());
        }
    }
}

#[test]
fn complements_inside_expressions_agree_with_the_powerset() {
    let languages =
        ["[ab]*a[ab]c[ab]a[ab]*", "(é|éx)*:[0-9]+", "[^c]*c[^c]?.*", "a*(ca|cb*|dd)"].map(pattern);
    for (a, b) in languages.iter().flat_map(|a| languages.iter().map(move |b| (a, b))) {
        for language in
            [a.complement(), a.reverse().complement().concat(b), a.difference(b).union(&b.complement())]
        {
            for method in METHODS {
                for passes in [Passes::new(), Passes::new().minimize(Minimization::default()), shrinking()] {
                    let built = checker(method).build(&language, passes).unwrap().language();
                    assert!(checker(Method::Forward).equivalent(&built, &language).unwrap().holds());
                }
            }
        }
        for question in [Question::Included(a, b), Question::Equivalent(a, b), Question::Universal(a)] {
            let length = |method| {
                let verdict = checker(method).shortest(true).ask(question).verdict.unwrap();
                verdict.witness().map(|witness| witness.symbols().len())
            };
            assert_eq!(METHODS.map(length), [length(Method::Forward); 2]);
        }
    }
}

#[test]
fn a_method_that_does_not_apply_is_refused_with_the_reason() {
    let ring = pattern("(ab)*");
    let reason = |result: Result<(), Error>| match result {
        Err(Error::Refused(reason)) => reason,
        other => panic!("{other:?}"),
    };
    for method in METHODS {
        assert!(reason(checker(method).universal(&ring).map(drop)).contains("strongly connected"));
        let built = checker(method).build(&ring.complement(), Passes::new());
        assert!(reason(built.map(drop)).contains("strongly connected"));
    }
    let tangled = pattern("[ab]*a[ab]*");
    assert!(reason(checker(Method::Gate).universal(&tangled).map(drop)).contains("no cut has gates"));
    assert!(reason(checker(Method::Best).universal(&ring).map(drop)).contains("only builds"));
    assert!(reason(checker(Method::Best).build(&ring, Passes::new()).map(drop)).contains("only builds"));
}

#[test]
fn auto_turns_to_a_partition_only_when_the_powersets_stall() {
    let ask = |n: usize| {
        let (head, tail) =
            (format!("(c[ab]{{{n}}}a|d[ab]{{{n}}}b)"), format!("(a[ab]{{{n}}}c|b[ab]{{{n}}}d)"));
        let small = pattern(&format!("[cd][ab]{{{},}}[cd]", 2 * n + 2));
        let small =
            small.intersection(&pattern(&format!("{head}.*"))).intersection(&pattern(&format!(".*{tail}")));
        let report =
            checker(Method::Auto).ask(Question::Included(&small, &pattern(&format!("{head}[ab]*{tail}"))));
        assert!(report.verdict.unwrap().holds());
        report.stats.to_string()
    };
    assert!(!ask(2).contains("sequential"));
    let stats = ask(30);
    assert!(stats.lines().any(|line| line.contains("sequential") && line.contains("finished")), "{stats}");
}
