use fastrand::Rng;

use super::*;
use crate::Language;
use crate::budget::Budget;
use crate::build::materialise;
use crate::error::{Error, Result};
use crate::lazy::{Direction, determinized};
use crate::nfa::fixtures::budgets;
use crate::nfa::{Labelled, State, of_class};

const WHOLE: PatternOptions = PatternOptions { bytes: false, search: false };
const SEARCH: PatternOptions = PatternOptions { bytes: false, search: true };

fn compile_as(grammar: Grammar, pattern: &str, options: PatternOptions, budget: &Budget) -> Result<Compiled> {
    let Combined::One(translation) = grammar.read(pattern.as_bytes(), options, budget)? else {
        panic!("{pattern}")
    };
    Ok(translation.compile(budget)?)
}

fn compile(pattern: &str, options: PatternOptions, budget: &Budget) -> Result<Compiled> {
    compile_as(Grammar::new(Dialect::Rust, "")?, pattern, options, budget)
}

/// Whether the automaton accepts the word with these code points or bytes.
fn accepts(automaton: &Labelled, word: impl IntoIterator<Item = u32>) -> bool {
    let mut states: Vec<State> = automaton.nfa.initial().to_vec();
    for code in word {
        let class = automaton.partition.class_of_code(code).unwrap();
        let edges = states.iter().flat_map(|&state| of_class(automaton.nfa.edges(state), class));
        states = edges.map(|edge| edge.target).collect();
        states.sort_unstable();
        states.dedup();
    }
    states.iter().any(|&state| automaton.nfa.accepts(state))
}

/// All words over `symbols` of at most `length`.
pub(crate) fn short_words<T: Copy>(symbols: &[T], length: usize) -> Vec<Vec<T>> {
    let mut words = vec![Vec::new()];
    let mut extended = 0;
    while words[extended].len() < length {
        let stem = words[extended].clone();
        words.extend(symbols.iter().map(|&symbol| [&stem[..], &[symbol]].concat()));
        extended += 1;
    }
    words
}

pub(crate) fn random_pattern(rng: &mut Rng, atoms: &[&str], depth: u32) -> String {
    const REPEATS: &[&str] = &["*", "+", "?", "*?", "{2}", "{0}", "{0,2}", "{2,}", "{1,2}", "{2,3}", "{3,4}"];
    const GROUPS: &[&str] = &["", "?:", "?i:", "?m:", "?s:", "?mR:", "?R:", "?-i:", "?x: ", "?U:"];
    let part = |rng: &mut Rng| random_pattern(rng, atoms, depth - 1);
    match if depth == 0 { 0 } else { rng.u32(..10) } {
        0 => atoms[rng.usize(..atoms.len())].to_owned(),
        1..=4 => part(rng) + &part(rng),
        5 => format!("({}|{})", part(rng), part(rng)),
        6 => format!("({}{})", GROUPS[rng.usize(..GROUPS.len())], part(rng)),
        _ => format!("(?:{}){}", part(rng), REPEATS[rng.usize(..REPEATS.len())]),
    }
}

/// Atoms that mean something over both characters and bytes.
const ATOMS: &str = r"a a A é . . \n \r \w \W \s [^a] [a-z&&[^k]] [a&&b] () (a|) (?i) (?m) (?mR) (?s) ^ $ ^ $ \A \z
    (?m:^) (?m:$) (?mR:^) (?mR:$) \b \B \< \> \b{start-half} \b{end-half}";

/// What the `regex` crate, which always searches, must be given.
fn anchored(pattern: &str, options: PatternOptions) -> String {
    if options.search { pattern.to_owned() } else { format!(r"\A(?:{pattern})\z") }
}

fn over_bytes(pattern: &str, options: PatternOptions) -> regex::bytes::Regex {
    regex::bytes::RegexBuilder::new(&anchored(pattern, options)).unicode(false).build().unwrap()
}

/// Under the lowest thresholds a pattern leaves silent steps, counts every repetition and keeps its
/// lookaround. Read in either direction, that must have the language of `usual`.
fn assert_forms_agree(grammar: Grammar, pattern: &str, options: PatternOptions, usual: &Labelled) {
    let [_, budget] = &budgets();
    let mut forms = Vec::new();
    match compile_as(grammar, pattern, options, budget).unwrap() {
        Compiled::Stored(automaton) => forms.push(automaton),
        Compiled::OnDemand(lazy) => {
            forms.extend(lazy.written_out.clone());
            for direction in Direction::BOTH {
                let generator = lazy.start(direction, lazy.partition.class_count(), budget).unwrap();
                // The powerset drops what is subsumed, so it also puts the order to the test.
                for generator in [generator.clone(), determinized(generator, budget)] {
                    let nfa = materialise(&*generator, budget).unwrap();
                    let nfa =
                        if direction == Direction::Forward { nfa } else { nfa.reversed(budget).unwrap() };
                    forms.push(Labelled::new(nfa, lazy.partition.clone()));
                }
            }
        }
    }
    for (at, form) in forms.into_iter().enumerate() {
        let verdict = Language::from(form).equivalent_to(&usual.clone().into()).unwrap();
        assert!(verdict.holds(), "form {at} of {pattern} {options:?}: {verdict:?}");
    }
}

fn written_out(compiled: Compiled) -> Option<Labelled> {
    match compiled {
        Compiled::Stored(automaton) => Some(automaton),
        Compiled::OnDemand(lazy) => lazy.written_out,
    }
}

#[test]
fn lookaround_means_the_same_in_either_direction_and_with_counters() {
    const LOOKS: [&str; 4] = ["?=", "?!", "?<=", "?<!"];
    let (mut rng, mut compared) = (Rng::with_seed(8), 0);
    for round in 0..900 {
        let (dialect, more) =
            [(Dialect::JavaScript, "😀"), (Dialect::Java, "a{1,3}+"), (Dialect::Pcre, "(?>a|ab)")][round % 3];
        let mut atoms = Vec::from_iter(["a", "a", "b", "[ab]", ".", "^", "$", r"\b", more].map(String::from));
        let mut pattern = String::new();
        for depth in [1, 2, 2, 3] {
            pattern = random_pattern(&mut rng, &Vec::from_iter(atoms.iter().map(String::as_str)), depth);
            atoms.extend([(); 2].map(|()| format!("({}{pattern})", LOOKS[rng.usize(..4)])));
        }
        let (grammar, options) = (Grammar::new(dialect, "").unwrap(), [WHOLE, SEARCH][round % 2]);
        let usual = compile_as(grammar, &pattern, options, &Budget::unlimited()).ok().and_then(written_out);
        if let Some(usual) = usual.filter(|usual| usual.nfa.state_count() < 40) {
            assert_forms_agree(grammar, &pattern, options, &usual);
            compared += usize::from(LOOKS.iter().any(|look| pattern.contains(look)));
        }
    }
    assert!(compared > 150, "{compared}");
}

fn compiled(pattern: &str, options: PatternOptions) -> Labelled {
    let automaton = written_out(compile(pattern, options, &Budget::unlimited()).unwrap()).unwrap();
    if automaton.nfa.state_count() < 24 {
        assert_forms_agree(Grammar::new(Dialect::Rust, "").unwrap(), pattern, options, &automaton);
    }
    let trimmed = (*automaton.nfa).clone().trimmed(&Budget::unlimited()).unwrap();
    assert_eq!(trimmed.state_count(), automaton.nfa.state_count(), "{pattern} has useless states");
    automaton
}

#[test]
pub(crate) fn random_patterns_match_the_characters_that_the_regex_crate_matches() {
    let more =
        r"(?-u:\b) (?-u:\B) (?-u:\<) (?-u:\>) (?-u:\b{start-half}) (?-u:\b{end-half}) (?-u:\w) É \p{Lu}";
    let atoms: Vec<&str> = ATOMS.split_whitespace().chain(more.split(' ')).collect();
    let words = short_words(&['a', 'A', 'é', '\n', '\r', '→'], 3);
    let mut rng = Rng::with_seed(1);
    for round in 0..1200 {
        let pattern = random_pattern(&mut rng, &atoms, 1 + round % 4);
        let options = PatternOptions { bytes: false, search: rng.bool() };
        let (ours, theirs) =
            (compiled(&pattern, options), regex::Regex::new(&anchored(&pattern, options)).unwrap());
        for word in &words {
            let text: String = word.iter().collect();
            let accepted = accepts(&ours, text.chars().map(u32::from));
            assert_eq!(accepted, theirs.is_match(&text), "{pattern:?} {options:?} on {text:?}");
        }
    }
}

#[test]
pub(crate) fn random_patterns_match_the_bytes_that_the_regex_crate_matches() {
    let more = r"\xC3 [\x80-\xFF] (?u:.) (?u:[^a]) (?iu:É) (?u:\xE9)";
    let atoms: Vec<&str> = ATOMS.split_whitespace().chain(more.split(' ')).collect();
    let words = short_words(b"aA\n\r\xC3\xA9", 3);
    let mut rng = Rng::with_seed(2);
    for round in 0..1200 {
        let pattern = random_pattern(&mut rng, &atoms, 1 + round % 4);
        let options = PatternOptions { bytes: true, search: rng.bool() };
        let (ours, theirs) = (compiled(&pattern, options), over_bytes(&pattern, options));
        for word in &words {
            let accepted = accepts(&ours, word.iter().map(|&byte| byte.into()));
            assert_eq!(accepted, theirs.is_match(word), "{pattern:?} {options:?} on {word:?}");
        }
    }
}

#[test]
fn the_regex_crate_confirms_every_witness_and_contradicts_no_inclusion() {
    let atoms: Vec<&str> = ATOMS.split_whitespace().chain([r"\d", "[k-p]", "(?i:ks)"]).collect();
    let words: Vec<String> = short_words(&['a', 'é', '\n', ' '], 3).iter().map(String::from_iter).collect();
    let mut rng = Rng::with_seed(7);
    let mut witnesses = 0;
    for round in 0..600 {
        let options = PatternOptions { bytes: rng.bool(), search: rng.bool() };
        let patterns = [(); 2].map(|()| random_pattern(&mut rng, &atoms, 1 + round % 4));
        let [a, b] = patterns.each_ref().map(|pattern| crate::Language::from(compiled(pattern, options)));
        let [first, second] = patterns.each_ref().map(|pattern| {
            regex::bytes::RegexBuilder::new(&anchored(pattern, options))
                .unicode(!options.bytes)
                .build()
                .unwrap()
        });
        let separates = |text: &str| {
            let bytes = if options.bytes { text.chars().map(|c| c as u8).collect() } else { Vec::from(text) };
            first.is_match(&bytes) && !second.is_match(&bytes)
        };
        match a.included_in(&b).unwrap().witness() {
            Some(word) => {
                assert!(separates(&word.text()), "{patterns:?} {options:?} on {word}");
                witnesses += 1;
            }
            None => assert!(!words.iter().any(|word| separates(word)), "{patterns:?} {options:?}"),
        }
    }
    assert!((100..500).contains(&witnesses), "{witnesses}");
}

#[test]
fn nested_and_adjacent_repetitions_keep_their_counts() {
    let mut words = short_words(b"ab", 6);
    words.extend((7..30).map(|length| vec![b'a'; length]));
    let mut rng = Rng::with_seed(3);
    for round in 0..1500 {
        let pattern = random_pattern(&mut rng, &["a", "a", "a?", "a{2}", "a{2,3}", "b", "b?"], 2 + round % 3);
        let options = PatternOptions { bytes: true, search: round % 4 == 0 };
        let (ours, theirs) = (compiled(&pattern, options), over_bytes(&pattern, options));
        for word in &words {
            let accepted = accepts(&ours, word.iter().map(|&byte| byte.into()));
            assert_eq!(accepted, theirs.is_match(word), "{pattern:?} {options:?} on {word:?}");
        }
    }
}

#[test]
fn repetitions_stay_linear() {
    let chain = "a?".repeat(3000);
    for (pattern, states, edges) in [
        ("(a?){3000}", 3001, 3000),
        (&chain, 3001, 3000),
        (".{1,2500}", 2501, 2500),
        ("(a?b?){1000}", 2001, 5000),
        ("(a*|b){1000}", 2001, 5000),
        ("name++++++++++++++++++++++++++++++", 5, 5),
    ] {
        let nfa = compiled(pattern, WHOLE).nfa;
        assert!(nfa.state_count() <= states && nfa.edge_count() <= edges, "{pattern}: {}", nfa.edge_count());
    }
}

#[test]
fn a_search_ends_in_one_state_that_loops_on_every_class() {
    let nfa = compiled(r"x*(ab+|c\d{2,})y?", SEARCH).nfa;
    let accepting: Vec<State> = nfa.accepting().collect();
    assert_eq!((nfa.state_count(), accepting.len()), (5, 1));
    let loops = nfa.edges(accepting[0]).iter().filter(|edge| edge.target == accepting[0]);
    assert_eq!(loops.count(), nfa.class_count() as usize);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_name_and_place() {
    let (deep, wide) = ("(".repeat(300) + &")".repeat(300), format!("x[{}]", r"\pL".repeat(200)));
    for (pattern, bytes, cause, column) in [
        (r"(a)\1", false, "backreferences", 4),
        (r"(?<x>a)\k<x>", false, "backreferences", 8),
        ("(?P<x>a)(?P=x)", false, "backreferences", 11),
        ("é(?=b)", false, "lookaround", 2),
        ("a(?<!b)", false, "lookaround", 2),
        ("ab(c", false, "unclosed group", 3),
        (r"a\p{Nope}", false, "property not found", 2),
        (r"a(?-u:\xFF)", false, "invalid UTF-8", 7),
        (r"a(?u:\b)", true, "Unicode word boundary", 6),
        (r"((a|\b){1000}){1000}{1000}", false, "too large", 21),
        (&deep, false, "nested more than 250", 251),
        (&wide, false, "10,000 items", 2),
    ] {
        let result = compile(pattern, PatternOptions { bytes, search: false }, &Budget::unlimited());
        let Err(Error::Input(error)) = result else { panic!("{pattern} was not refused") };
        assert!(error.cause().contains(cause), "{pattern}: {error}");
        assert_eq!(error.column(), Some(column), "{pattern}: {error}");
    }
}

#[test]
fn the_deepest_nesting_fits_on_a_thread_stack() {
    let pattern = "(a|b".repeat(60) + &")*".repeat(60);
    assert!(accepts(&compiled(&pattern, WHOLE), "bbba".chars().map(u32::from)));
}

#[test]
fn unrolling_stops_when_the_budget_is_spent() {
    let result = compile(r"((a|\b){1000}){1000}", WHOLE, &Budget::unlimited().with_quota(10_000));
    assert!(matches!(result, Err(Error::GaveUp(_))));
}
