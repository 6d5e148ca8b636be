//! Reading and writing generated automata, in bytes per second.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lazyfa::{Checker, Format, Language, Passes};

/// A Mata file of random edges, whose states all accept.
fn file(section: &str, stem: &str, states: u32, edges: u32, labels: &[String]) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = format!("@NFA-{section}\n%Initial {stem}0\n%Final \\true\n");
    for _ in 0..edges {
        let label = &labels[random.usize(..labels.len())];
        text += &format!("{stem}{} {label} {stem}{}\n", random.u32(..states), random.u32(..states));
    }
    text
}

/// The guard that holds on `code` alone.
fn cube(code: u32, variables: u32) -> String {
    let literal = |bit: u32| format!("{}a{bit}", if code >> bit & 1 == 0 { "!" } else { "" });
    format!("({})", (0..variables).map(literal).collect::<Vec<_>>().join(" & "))
}

fn letters() -> Vec<String> {
    ('a'..='z').map(String::from).collect()
}

fn read(criterion: &mut Criterion) {
    let mut random = fastrand::Rng::with_seed(2);
    let cubes: Vec<String> = (0..64).map(|code| cube(code, 6)).collect();
    let mut set_of_codes = |_| (0..8).map(|_| cube(random.u32(32..127), 16)).collect::<Vec<_>>().join(" | ");
    let long_guards: Vec<String> = (0..20).map(&mut set_of_codes).collect();
    let ranges: Vec<String> = letters().iter().map(|last| format!("[0-9a-{last}]")).collect();
    let mut group = criterion.benchmark_group("read");
    for (name, text) in [
        ("numbered states", file("explicit", "q", 10_000, 100_000, &letters())),
        ("named states", file("explicit", "state_", 10_000, 100_000, &letters())),
        ("cubes", file("bits", "q", 5000, 50_000, &cubes)),
        ("long guards", file("bits", "q", 20, 60, &long_guards)),
        ("intervals", file("intervals", "q", 5000, 20_000, &ranges)),
        ("tiny", file("explicit", "q", 4, 8, &letters())),
    ] {
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| Language::parse(black_box(&text)).unwrap()));
    }
}

fn exchange(criterion: &mut Criterion) {
    let language = Language::parse(file("explicit", "q", 4000, 40_000, &letters())).unwrap();
    let automaton = Checker::new().build(&language, Passes::default()).unwrap();
    let formats =
        [Format::Mata, Format::Timbuk, Format::Aldebaran, Format::Rabit, Format::Att, Format::Jflap];
    for format in formats {
        let mut text = Vec::new();
        automaton.write(&mut text, format).unwrap();
        let mut group = criterion.benchmark_group(format.name());
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function("read", |bencher| bencher.iter(|| Language::parse(black_box(&text)).unwrap()));
        group.bench_function("write", |bencher| {
            bencher.iter(|| automaton.write(std::io::sink(), format).unwrap())
        });
    }
}

criterion_group!(benches, read, exchange);
criterion_main!(benches);
