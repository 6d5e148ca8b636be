//! Whole questions on generated inputs, without the time to read them.
//!
//! `cargo bench --bench questions`

mod inputs;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use fastrand::Rng;
use inputs::{SMALL, random_automaton};
use lazyfa::{Checker, Language, Question};

fn pattern(text: &str) -> Language {
    Language::pattern(text).unwrap()
}

/// Questions whose cost is mostly that of asking at all.
fn small(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("small");
    let [holding, failing] = SMALL.map(|(a, b)| vec![(pattern(a), pattern(b))]);
    let mut random = Rng::with_seed(1);
    let mut automaton = || random_automaton(&mut random, 8, 2, 1.5);
    let automata = (0..64).map(|_| (automaton(), automaton())).collect();
    for (name, pairs) in [("patterns, yes", holding), ("patterns, no", failing), ("8 states", automata)] {
        let (checker, mut pairs) = (Checker::new(), pairs.iter().cycle());
        group.bench_function(format!("{name}/one-off"), |bencher| {
            bencher.iter(|| pairs.next().map(|(a, b)| a.included_in(b).unwrap()))
        });
        group.bench_function(format!("{name}/checker"), |bencher| {
            bencher.iter(|| pairs.next().map(|(a, b)| checker.included(a, b).unwrap()))
        });
    }
}

/// Each question gets a new checker, so that nothing is kept from the run before.
fn large(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("large");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let mut ask = |name: &str, question: Question<'_>, holds: bool| {
        let answer = || Checker::new().threads(1).ask(question).verdict.unwrap().holds();
        group.bench_function(name, |bencher| bencher.iter(|| assert_eq!(answer(), holds)));
    };

    let (a, b) = (pattern("[ab]*aa[ab]{999}"), pattern("[ab]*a[ab]{999}"));
    ask("1,000th letter from the end", Question::Included(&a, &b), true);
    ask("1,000th letter from the start", Question::Included(&a.reverse(), &b.reverse()), true);
    let disjoint = b.intersection(&pattern("[ab]*b[ab]{999}"));
    ask("disjoint patterns", Question::Empty(&disjoint), true);

    let (a, b) = (pattern("(a{1000}){100}"), pattern("(a{100})*"));
    ask("chain of 100,000 states", Question::Included(&a, &b), true);

    let periods = [2, 3, 5, 7, 11, 13].map(|period| pattern(&format!("(a{{{period}}})+")));
    let multiples = periods.iter().fold(pattern("a*"), |all, period| all.intersection(period));
    ask("witness of 30,030 letters", Question::Empty(&multiples), false);

    let (a, b) = (pattern("[ab]*a[ab]{1000}"), pattern("(a|b)*(aa|ab)[ab]{999}"));
    ask("equivalent patterns", Question::Equivalent(&a, &b), true);

    let random = random_automaton(&mut Rng::with_seed(2), 60, 2, 1.25);
    let minimal = Checker::new().minimize(&random).unwrap().language();
    ask("random automaton and its minimal DFA", Question::Equivalent(&random, &minimal), true);

    let (a, b) = (pattern(r"\w{1,30}@\w{1,30}\.\p{Lu}{2,6}"), pattern(r"\S+@\S+\.\pL+"));
    ask("Unicode classes", Question::Included(&a, &b), true);
}

criterion_group!(benches, small, large);
criterion_main!(benches);
