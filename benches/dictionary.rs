//! Word lists on a real dictionary: the minimal automaton beside the `fst` crate, and each
//! dedicated operation beside the general path and on a tenth of the words.
//!
//! Star and concatenation leave a branch as soon as no exception can lie below it. They leave
//! sooner on a sparser list, so their growth says more about the words than about the algorithms.
//!
//! `cargo bench --bench dictionary [-- LIST]`. The default list is Debian's `wamerican-insane`.

use std::collections::HashMap;
use std::error::Error;
use std::time::{Duration, Instant};

use lazyfa::{Checker, Language, Limits, Method};

const DEFAULT_LIST: &str = "/usr/share/dict/american-english-insane";
const PATIENCE: Duration = Duration::from_secs(30);

/// The least seconds of `runs` runs, and the last result.
fn best<T>(runs: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let mut timed = || {
        let started = Instant::now();
        let result = work();
        (started.elapsed().as_secs_f64(), result)
    };
    let least = (1..runs).map(|_| timed().0).fold(f64::INFINITY, f64::min);
    let (seconds, result) = timed();
    (least.min(seconds), result)
}

/// The most that the process has held so far, where the system tells.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    let bytes = kibibytes.and_then(|number| number.parse::<u64>().ok()).map(|number| number * 1024);
    bytes.map_or("unknown".into(), |bytes| format!("{} MB", bytes / 1_000_000))
}

fn minimal_states(checker: &Checker, language: &Language) -> lazyfa::Result<usize> {
    Ok(checker.minimize(language)?.state_count())
}

fn dedicated() -> Checker {
    Checker::new().threads(1)
}

/// A named method takes no shortcut, so this one determinises and refines.
fn general() -> Checker {
    dedicated().method(Method::Forward).limits(Limits::new().timeout(PATIENCE))
}

fn fst_set(words: &[&str]) -> usize {
    let mut sorted = words.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    fst::Set::from_iter(sorted).expect("the words are sorted").len()
}

/// The tree of the words as an ordinary automaton.
fn tree(words: &[&str]) -> lazyfa::Result<Language> {
    let (mut builder, mut children) = (Language::builder(), HashMap::new());
    for word in words {
        let end = word.chars().fold(0, |state, c| {
            let fresh = children.len() as u32 + 1;
            *children.entry((state, c)).or_insert_with(|| {
                builder.edge(state, c.encode_utf8(&mut [0; 4]), fresh);
                fresh
            })
        });
        builder.accepting(end);
    }
    builder.initial(0).finish()
}

fn construction(words: &[&str], tenth: &[&str]) -> lazyfa::Result<()> {
    let mut shuffled = words.to_vec();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    println!(
        "{:<24}{:>9}{:>9}{:>9}{:>9}{:>9}",
        "minimal automaton", "states", "lazyfa", "fst", "ratio", "peak"
    );
    let orders = [("a tenth", tenth), ("as given", words), ("shuffled", &shuffled)];
    let finite = orders.map(|(name, words)| (name, words, false));
    for (name, words, except) in finite.into_iter().chain([("complement, spelled out", words, true)]) {
        let language = || if except { Language::except(words) } else { Language::words(words) };
        let (ours, states) = best(3, || minimal_states(&dedicated(), &language()?));
        let (peak, (theirs, _)) = (peak_memory(), best(3, || fst_set(words)));
        println!("{name:<24}{:>9}{ours:>8.3}s{theirs:>8.3}s{:>9.2}{peak:>9}", states?, ours / theirs);
    }
    let (seconds, states) = best(1, || minimal_states(&general(), &tree(words)?));
    println!("{:<24}{:>9}{seconds:>8.3}s", "general path on a tree", states?);
    Ok(())
}

/// Each cofinite result, complemented: its list has the same states, and not an edge for each symbol.
fn operations(words: &[&str]) -> lazyfa::Result<Vec<(&'static str, Operation)>> {
    // Two lists that share a third of the words. With the empty word, neither is a subset of their product.
    let part =
        |skip| words.iter().enumerate().filter(move |(at, _)| at / 100 % 3 != skip).map(|(_, word)| *word);
    let (x, y) = (Language::except(part(0).chain([""]))?, Language::except(part(1).chain([""]))?);
    let expression = |language: Language| -> Operation { Box::new(move |_| Ok(language.complement())) };
    let (left, right) = (x.clone(), x.clone());
    Ok(vec![
        ("union", expression(x.union(&y))),
        ("intersection", expression(x.intersection(&y))),
        ("reversal", expression(x.reverse())),
        ("left quotient", Box::new(move |checker| Ok(checker.left_quotient(&left, ['s'])?.complement()))),
        ("right quotient", Box::new(move |checker| Ok(checker.right_quotient(&right, ['s'])?.complement()))),
        ("star", expression(x.star())),
        ("concatenation", expression(x.concat(&y))),
        ("union with a pattern", expression(x.union(&Language::pattern(".*[aeiou].{3}")?))),
    ])
}

type Operation = Box<dyn Fn(&Checker) -> lazyfa::Result<Language>>;

fn compare(words: &[&str], tenth: &[&str]) -> lazyfa::Result<()> {
    let run = |operation: &Operation, checker: Checker| minimal_states(&checker, &operation(&checker)?);
    println!(
        "\n{:<24}{:>9}{:>11}{:>9}{:>9}{:>9}{:>9}",
        "operation", "states", "dedicated", "a tenth", "growth", "general", "gain"
    );
    for ((name, whole), (_, small)) in operations(words)?.iter().zip(&operations(tenth)?) {
        let ((seconds, states), (few, _)) =
            (best(3, || run(whole, dedicated())), best(5, || run(small, dedicated())));
        let states = states?;
        print!("{name:<24}{states:>9}{seconds:>10.4}s{few:>8.4}s{:>9.1}", seconds / few);
        match best(1, || run(whole, general())) {
            (slow, Ok(same)) => {
                assert_eq!(same, states, "both paths give the minimal automaton");
                println!("{slow:>8.2}s{:>9.1}", slow / seconds);
            }
            (slow, Err(error)) => println!("{slow:>8.2}s  {error}"),
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let named = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let path = named.as_deref().unwrap_or(DEFAULT_LIST);
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let words: Vec<&str> = text.lines().filter(|word| !word.is_empty()).collect();
    // Whole stretches, since every tenth word would share far fewer prefixes than the list does.
    let tenth: Vec<&str> =
        words.chunks(words.len().div_ceil(1000).max(1)).step_by(10).flatten().copied().collect();
    println!("{path}: {} words, and {} in a tenth\n", words.len(), tenth.len());
    construction(&words, &tenth)?;
    Ok(compare(&words, &tenth)?)
}
