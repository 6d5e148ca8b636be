//! Word lists, finiteness and quotients through the public interface.

use std::io::Write;

use fastrand::Rng;
use flate2::{Compression, write::GzEncoder};
use lazyfa::{Cancel, Checker, Error, Language, Limit, Limits, Method, Question, ReadOptions, Verdict};

fn pattern(pattern: &str) -> Language {
    Language::pattern(pattern).unwrap()
}

fn except(words: &[&str]) -> Language {
    Language::except(words).unwrap()
}

fn texts(language: &Language) -> Vec<String> {
    language.list().unwrap().iter().map(|word| word.concat()).collect()
}

fn read(content: &[u8], bytes: bool) -> lazyfa::Result<Language> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content).unwrap();
    ReadOptions::new().bytes(bytes).read_words(file.path())
}

fn random_word(rng: &mut Rng, letters: &[char], longest: usize) -> String {
    (0..rng.usize(..=longest)).map(|_| letters[rng.usize(..letters.len())]).collect()
}

/// Mostly complements of lists, which have different letters, under every operator.
fn random_expression(rng: &mut Rng, depth: u32) -> Language {
    if depth == 0 {
        let letters = [&['a', 'b'][..], &['a'], &['b', 'c']][rng.usize(..3)];
        let words = Language::words((0..rng.usize(..8)).map(|_| random_word(rng, letters, 3))).unwrap();
        return match rng.u32(..8) {
            0 => pattern(["a*", "[ab]*b", "(?s).?.?", "(ab|c)+"][rng.usize(..4)]),
            1 | 2 => words,
            _ => words.complement(),
        };
    }
    let below = rng.u32(..depth);
    let (a, b) = (random_expression(rng, depth - 1), random_expression(rng, below));
    match rng.u32(..11) {
        0 => a.union(&b),
        1 => b.intersection(&a),
        2 => a.difference(&b),
        3 => a.symmetric_difference(&b),
        4 => a.concat(&b),
        5 => b.concat(&a),
        6 => a.star(),
        7 => a.plus(),
        8 => a.reverse(),
        9 => a.union(&b).concat(&a),
        _ => a.complement(),
    }
}

/// Runs `check` on random expressions, with a checker that plans and one that takes no shortcut.
fn for_expressions(mut check: impl FnMut(&Language, &Checker, &Checker, &mut Rng)) {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut planning = Checker::new().threads(1).lowest_thresholds(rng.bool());
        if rng.bool() {
            planning = planning.alphabet(&["a", "b"][..rng.usize(1..=2)]);
        }
        let language = random_expression(&mut rng, 1 + seed as u32 % 3);
        check(&language, &planning, &planning.clone().method(Method::Forward), &mut rng);
    }
}

#[test]
fn folding_gives_the_same_minimal_automaton_as_the_general_construction() {
    for_expressions(|language, planning, general, _| {
        let written = |checker: &Checker| {
            let mut text = Vec::new();
            checker.minimize(language).unwrap().write(&mut text, lazyfa::Format::Mata).unwrap();
            String::from_utf8(text).unwrap()
        };
        assert_eq!(written(planning), written(general));
    });
}

#[test]
fn folding_keeps_every_verdict_also_in_later_questions_about_the_same_lists() {
    for_expressions(|language, planning, general, rng| {
        for _ in 0..3 {
            let (other, wider) = (random_expression(rng, 1), language.union(&random_expression(rng, 0)));
            let verdict = planning.included(&other, &wider).unwrap();
            assert_eq!(verdict.holds(), general.included(&other, &wider).unwrap().holds());
            if let Verdict::Fails(word) = verdict {
                assert!(general.accepts(&other.difference(&wider), word.symbols()).unwrap());
            }
        }
    });
}

#[test]
fn a_language_is_listed_whole_or_has_a_word_that_pumps_in_every_direction() {
    let mut verdicts = [0; 2];
    for_expressions(|language, planning, general, _| {
        let (rest, backward) = (language.complement(), general.clone().method(Method::Reverse));
        let holds = general.cofinite(language).unwrap().holds();
        verdicts[usize::from(holds)] += 1;
        for checker in [planning, general, &backward] {
            let verdict = checker.cofinite(language).unwrap();
            assert_eq!((verdict.holds(), checker.finite(&rest).unwrap().holds()), (holds, holds));
            let Verdict::Fails(word) = verdict else {
                let (list, expected) = (checker.list(&rest).unwrap(), general.list(&rest).unwrap());
                assert_eq!(list.count(), expected.count());
                assert!(list.iter().take(50).eq(expected.iter().take(50)));
                assert!(list.iter().take(5).all(|word| general.accepts(&rest, word).unwrap()));
                continue;
            };
            assert!(matches!(checker.list(&rest), Err(Error::Refused(_))));
            let (symbols, part) = (word.symbols(), word.repeatable().unwrap());
            assert!(!part.is_empty());
            for times in 0..3 {
                let cycles = symbols[part.clone()].iter().cycle().take(times * part.len());
                let pumped = symbols[..part.start].iter().chain(cycles).chain(&symbols[part.end..]);
                assert!(general.accepts(&rest, pumped).unwrap());
            }
        }
    });
    assert!(verdicts.iter().all(|&count| count > 80), "{verdicts:?}");
}

#[test]
fn a_quotient_accepts_what_the_language_does_with_the_word_put_back() {
    for_expressions(|language, planning, general, rng| {
        let part = random_word(rng, &['a', 'a', 'b', 'c'], 2);
        let left = planning.left_quotient(language, part.chars()).unwrap();
        let right = planning.right_quotient(language, part.chars()).unwrap();
        for word in (0..6).map(|_| random_word(rng, &['a', 'b', 'c'], 3)) {
            let accepts = |language, word: &str| general.accepts(language, word.chars()).unwrap();
            assert_eq!(accepts(&left, &word), accepts(language, &format!("{part}{word}")));
            assert_eq!(accepts(&right, &word), accepts(language, &format!("{word}{part}")));
        }
    });
}

#[test]
fn the_statistics_name_each_dedicated_operation_unless_a_method_is_named() {
    let (x, y) = (except(&["", "ab", "abb", "b", "bb", "bab", "babb"]), except(&["", "abcdefgh"]));
    for (language, note) in [
        (x.union(&y), "union;"),
        (x.intersection(&y), "intersection;"),
        (x.reverse(), "reversal"),
        (x.star(), "repetition by subsets"),
        (y.star(), "repetition by splitting"),
        (x.concat(&y), "concatenation"),
        (x.union(&pattern("a+")), "union with a regular language"),
        (pattern("a+").concat(&x), "has a prefix"),
        (x.concat(&pattern("a+")), "has a suffix"),
    ] {
        let notes =
            |method| Checker::new().method(method).ask(Question::Cofinite(&language)).stats.to_string();
        assert!(notes(Method::Auto).contains(note), "{note}: {}", notes(Method::Auto));
        assert!(!notes(Method::Forward).contains("word lists"));
    }
}

fn numbers(count: u32) -> impl Iterator<Item = String> {
    (0..count).map(|number| number.wrapping_mul(2_654_435_761).to_string())
}

#[test]
fn a_checker_passes_over_a_large_list_only_once() {
    let (allowed, checker) = (Language::except(numbers(3000)).unwrap(), Checker::new());
    let (repeated, candidate) = (allowed.plus(), pattern("x[0-9]"));
    let explored = |spec: &Language| checker.ask(Question::Included(&candidate, spec)).stats.explored();
    assert!(explored(&repeated) > 100);
    assert!(explored(&repeated) < 20);
    assert!(explored(&allowed.union(&pattern("0+"))) < 20);
}

#[test]
fn a_union_of_thousands_of_lists_is_not_quadratic() {
    let all = numbers(2000).map(|word| Language::words([word]).unwrap()).reduce(|a, b| a.union(&b)).unwrap();
    let checker = Checker::new().limits(Limits::new().max_states(1_000_000));
    assert_eq!(checker.list(&all).unwrap().count(), Some(2000));
}

#[test]
fn limits_end_reading_folding_and_the_walk_without_a_verdict() {
    let cancel = Cancel::new();
    cancel.cancel();
    let reading = ReadOptions::new().limits(Limits::new().cancel_with(&cancel)).words(numbers(5000));
    assert!(matches!(reading, Err(Error::GaveUp(Limit::Cancelled))));
    let checker = Checker::new().limits(Limits::new().max_states(100));
    for language in [Language::words(numbers(500)).unwrap().reverse(), pattern("a{500}")] {
        assert!(matches!(checker.finite(&language), Err(Error::GaveUp(Limit::States))));
    }
    assert!(matches!(Checker::new().shortest(true).finite(&pattern("a*")), Err(Error::Refused(_))));
}

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all("ice cream\r\ncafé\r\n".as_bytes()).unwrap();
    for content in [
        "café\nice cream\n".into(),
        "ice cream\r\ncafé\r\nice cream".into(),
        "\u{FEFF}café\r\u{FEFF}ice cream\r".into(),
        "\n\n\tcafé \t\n  \nice cream  \n\n".into(),
        utf16("\u{FEFF}café\r\nice cream", u16::to_le_bytes),
        utf16("café\nice cream\n", u16::to_be_bytes),
        gzip.finish().unwrap(),
    ] {
        assert_eq!(texts(&read(&content, false).unwrap()), ["café", "ice cream"]);
        assert_eq!(texts(&read(&content, true).unwrap()), ["caf\u{C3}\u{A9}", "ice cream"]);
    }
    assert!(texts(&read(b"", false).unwrap()).is_empty());
}

#[test]
fn bytes_that_are_not_text_name_their_line_and_the_flag_that_reads_them() {
    for content in [&b"one\r\ntwo\r\ncaf\xE9\r\n"[..], b"one\ntwo\nth\0ree\n"] {
        let Err(Error::Input(error)) = read(content, false) else { panic!() };
        assert_eq!(error.line(), Some(3));
        assert!(error.file().is_some() && error.cause().contains("--bytes"), "{error}");
        assert_eq!(texts(&read(content, true).unwrap()).len(), 3);
    }
    assert!(matches!(ReadOptions::new().words([b"\xFF"]), Err(Error::Input(_))));
}

#[test]
fn quotes_are_syntax_only_where_a_plain_line_would_not_do() {
    for (line, word) in [
        (r#""""#, ""),
        (r#"" a""#, " a"),
        (r#""a\n\u{e9}\"""#, "a\né\""),
        (r#""plain""#, r#""plain""#),
        (r#""C:\dos""#, r#""C:\dos""#),
        (r"a\n", r"a\n"),
        ("\"", "\""),
        ("# no comment", "# no comment"),
    ] {
        assert_eq!(texts(&read(line.as_bytes(), false).unwrap()), [word]);
    }
}

#[test]
fn any_words_survive_writing_and_reading_back() {
    let pieces = ["\"", "\\", "n", " ", "\t", "\n", "\r", "\0", "\u{FEFF}", "é", "\u{1B}", "PK\x03\x04"];
    let raw = [&b"\xFF\xFE"[..], b"\x28\xB5\x2F\xFD", b"\x1F\x8B\x08", b"\xE9"];
    for seed in 0..600 {
        let (mut rng, bytes) = (Rng::with_seed(seed), seed % 2 == 1);
        let pieces: Vec<&[u8]> =
            pieces.map(str::as_bytes).into_iter().chain(raw.into_iter().filter(|_| bytes)).collect();
        let word = |_| {
            (0..rng.usize(..5)).flat_map(|_| pieces[rng.usize(..pieces.len())]).copied().collect::<Vec<u8>>()
        };
        let language = ReadOptions::new().bytes(bytes).words((0..1 + seed % 5).map(word)).unwrap();
        let mut text = Vec::new();
        language.list().unwrap().write(&mut text).unwrap();
        assert_eq!(texts(&read(&text, bytes).unwrap()), texts(&language), "seed {seed}");
    }
}

#[test]
fn named_symbols_and_bit_vectors_are_counted_and_listed_but_not_written() {
    let names = "@NFA-explicit\n%Initial p\n%Final q\np go q\np stop q\n";
    let bits = "@NFA-bits\n%Initial p\n%Final q\np a1 | a2 q\n";
    for (text, expected) in [(names, &["go", "stop"][..]), (bits, &["{a1,a2}", "{a1}", "{a2}"])] {
        let language = Language::parse(text).unwrap();
        let (list, mut words, mut out) = (language.list().unwrap(), texts(&language), Vec::new());
        words.sort();
        assert_eq!(words, expected);
        assert_eq!(list.count(), Some(expected.len() as u128));
        assert!(matches!(list.write(&mut out), Err(Error::Refused(_))) && out.is_empty());
    }
}

#[test]
fn a_list_too_long_to_write_leaves_the_old_file_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    pattern("old").list().unwrap().save(file.path()).unwrap();
    let list = pattern(".{7}").list().unwrap();
    assert_eq!(list.count(), None);
    assert!(matches!(list.save(file.path()), Err(Error::Refused(_))));
    assert_eq!(std::fs::read(file.path()).unwrap(), b"old\n");
}

#[test]
fn a_quotient_beside_a_list_takes_off_only_words_over_the_given_alphabet() {
    let (list, ending) = (Language::words(["a"]).unwrap(), Language::pattern("b").unwrap());
    let both = Language::pattern("ab").unwrap().right_quotient_by(&ending).intersection(&list);
    // The second question must not use what the first has kept.
    let checker = Checker::new();
    assert!(!checker.empty(&both).unwrap().holds());
    let narrow = checker.alphabet(["a"]);
    assert!(narrow.empty(&both).unwrap().holds());
    assert!(narrow.equivalent(&both.complement().star(), &list.star()).unwrap().holds());
    assert_eq!(narrow.minimize(&both).unwrap().state_count(), 0);
}
