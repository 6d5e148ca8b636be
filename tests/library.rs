//! What a program that embeds the library relies on, beside the verdicts.

use std::sync::mpsc;

use lazyfa::{Automaton, Checker, Error, Format, Language, Passes, ReadOptions, Result, StateName};

/// The same automaton, made from what its inspection shows.
fn copy(automaton: &Automaton) -> Result<Language> {
    let mut builder = Language::builder();
    automaton.initial().for_each(|state| _ = builder.initial(state));
    for state in automaton.states() {
        assert_eq!(automaton.is_accepting(state), automaton.accepting().any(|other| other == state));
        if automaton.is_accepting(state) {
            builder.accepting(state);
        }
        for transition in automaton.transitions(state) {
            assert!(transition.symbols().any(|symbol| symbol == transition.sample()));
            for symbol in transition.symbols() {
                assert!(automaton.successors(state, &symbol).any(|target| target == transition.target()));
                builder.edge(state, &symbol, transition.target());
            }
        }
    }
    builder.finish()
}

#[test]
fn an_inspected_automaton_can_be_rebuilt() -> Result<()> {
    let mut named = Language::builder();
    named
        .initial(0)
        .initial(7)
        .edge(0, "go", 1)
        .edge(0, "run", 1)
        .edge(7, "go", 7)
        .epsilon(1, 7)
        .accepting(7);
    let named = named.finish()?;
    for language in [named.complement(), named, Language::pattern("[a-cé]*a[a-c]|x")?, Language::nothing()] {
        for passes in [Passes::new(), Passes::new().reduce()] {
            assert!(copy(&Checker::new().build(&language, passes)?)?.equivalent_to(&language)?.holds());
        }
    }
    Ok(())
}

#[test]
fn an_edge_over_bit_vectors_lists_its_assignments() -> Result<()> {
    let guarded = Language::parse("@NFA-bits\n%Initial q0\n%Final q1\nq0 (a1 | a2) q1\n")?;
    let automaton = Checker::new().minimize(&guarded)?;
    let mut symbols: Vec<String> = automaton.transitions(0).flat_map(|edge| edge.symbols()).collect();
    symbols.sort();
    assert_eq!(symbols, ["{a1,a2}", "{a1}", "{a2}"]);
    assert!(automaton.transitions(0).all(|edge| edge.ranges().is_none()));
    assert_eq!(["{a2}", "{}"].map(|symbol| automaton.successors(0, symbol).count()), [1, 0]);
    Ok(())
}

#[test]
fn the_ranges_of_any_character_leave_out_the_surrogates() -> Result<()> {
    let automaton = Checker::new().minimize(&Language::pattern("(?s).")?)?;
    let ranges: Vec<_> = automaton.transitions(0).map(|edge| edge.ranges()).collect();
    assert_eq!(ranges, [Some(vec!['\0'..='\u{D7FF}', '\u{E000}'..=char::MAX])]);
    Ok(())
}

#[test]
fn warnings_reach_the_handler_with_file_and_line() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, (sender, warnings)) = (tempfile::tempdir()?, mpsc::channel());
    let options = ReadOptions::new().on_warning(move |warning| sender.send(warning.clone()).unwrap());
    let (list, weighted) = (folder.path().join("list.txt"), folder.path().join("weighted.att"));
    std::fs::write(&list, "one\ntwo\t2\n")?;
    std::fs::write(&weighted, "0 1 a\n1 2 b\n2 3 c 0.5\n3\n")?;
    assert!(options.read_words(&list)?.accepts("one".chars())?);
    assert!(options.format(Format::OpenFst).read(&weighted)?.accepts("abc".chars())?);
    let warnings: Vec<_> = warnings.try_iter().collect();
    let places: Vec<_> = warnings.iter().map(|warning| (warning.file(), warning.line())).collect();
    assert_eq!(places, [(list.to_str(), Some(2)), (weighted.to_str(), Some(3))]);
    Ok(())
}

/// No other test here has a relative path, so this one may change the working directory.
#[test]
fn a_dash_names_a_file_and_no_standard_stream() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, language) = (tempfile::tempdir()?, Language::pattern("yes|no")?);
    let before = std::env::current_dir()?;
    std::env::set_current_dir(&folder)?;
    assert!(matches!(Language::read("-"), Err(Error::Io { .. })));
    Checker::new().minimize(&language)?.save("-", Format::Mata)?;
    assert!(Language::read("-")?.equivalent_to(&language)?.holds());
    language.list()?.save("-")?;
    assert!(ReadOptions::new().read_words("-")?.equivalent_to(&language)?.holds());
    Ok(std::env::set_current_dir(before)?)
}

#[test]
fn languages_and_options_can_be_shared_between_threads() -> Result<()> {
    let shared = (Checker::new(), ReadOptions::new(), Checker::new().minimize(&Language::pattern("a*")?)?);
    let ask = || shared.0.included(&shared.1.pattern("aa")?, &shared.2.language());
    let verdict = std::thread::scope(|scope| scope.spawn(ask).join().unwrap())?;
    assert!(verdict.holds());
    Ok(())
}

#[test]
fn a_witness_gives_bytes_and_integers_only_where_it_has_them() -> Result<()> {
    let forms = |language: Language| {
        let word = language.is_empty().unwrap().witness().unwrap().clone();
        (word.bytes(), word.integers())
    };
    let named = |symbol| Language::builder().initial(0).edge(0, symbol, 1).accepting(1).finish();
    assert_eq!(forms(Language::pattern("é")?), (Some("é".into()), Some(vec![0xE9])));
    assert_eq!(forms(ReadOptions::new().bytes(true).pattern(r"\xE9")?), (Some(vec![0xE9]), Some(vec![0xE9])));
    assert_eq!(forms(named("4294967295")?), (None, Some(vec![u32::MAX])));
    assert_eq!([forms(named("send")?), forms(named("07")?)], [(None, None), (None, None)]);
    Ok(())
}

#[test]
fn integer_symbols_are_code_points_on_request_and_do_not_mix_with_ranges() -> Result<()> {
    let mut builder = Language::builder();
    builder.initial(0).integer_edge(0, 97, 1).integer_edge(1, 98, 1).accepting(1);
    assert_eq!(Checker::new().codes(true).to_pattern(&builder.finish()?)?, "ab*");
    let mixed = [
        builder.range_edge(0, 'a'..='z', 1).finish(),
        Language::builder().range_edge(0, 'a'..='z', 1).byte_edge(0, 0..=9, 1).finish(),
        Language::builder().edge(0, "send", 1).range_edge(0, 'a'..='z', 1).finish(),
        Language::builder().edge(0, "€", 1).byte_edge(0, 0..=9, 1).finish(),
    ];
    assert!(mixed.iter().all(|outcome| matches!(outcome, Err(Error::Refused(_)))));
    Ok(())
}

#[test]
fn a_trace_has_the_names_of_the_file_and_refuses_an_expression() -> Result<()> {
    let system =
        Language::parse("@NFA-explicit\n%Initial idle\n%Final q7\nidle go q90\nq90 go 5\n5 go q7\n")?;
    let run = Checker::new().trace(&system, ["go"; 3])?.unwrap();
    assert_eq!(Vec::from_iter(run.iter().map(|step| step.state.to_string())), ["idle", "q90", "5", "q7"]);
    assert_eq!(run[2].state, StateName::Number(5));
    assert_eq!(Checker::new().trace(&system, ["stop"])?, None);
    assert!(matches!(Checker::new().trace(&system.star(), ["go"]), Err(Error::Refused(_))));
    Ok(())
}

#[test]
fn a_difference_is_written_as_a_person_would() -> Result<()> {
    let host = r"(([0-9a-z][\-0-9a-z]{0,61})?[0-9a-z]\.)+[a-z]{2,6}";
    for (this, not_that, expected) in [
        (r"\w+", r"\d+", r"\d*[^\W\d]\w*"),
        ("[a-z]+", "if", "([a-hj-z]|i([a-eg-z]|f[a-z]))[a-z]*|i"),
        (r"-?[0-9]+(\.[0-9]+)?", "-?0[0-9].*", r"-?(0|[1-9][0-9]*)(\.[0-9]+)?"),
        ("[0-9]{2}:[0-9]{2}", "2[4-9].*|[3-9].*|.*[6-9].", "(2[0-3]|[01][0-9]):[0-5][0-9]"),
        (r"([a-z0-9-]{1,63}\.)+[a-z]{2,6}", r"(.*\.)?-.*|.*-\..*", host),
        (".*foo.*", "", ".*foo.*"),
        ("[ab]*a[ab]{40}", "", "[ab]*a[ab]{40}"),
        ("a?", "a", "()"),
        ("a", "a", r"[^\s\S]"),
    ] {
        let difference = Language::pattern(this)?.difference(&Language::pattern(not_that)?);
        assert_eq!(difference.to_pattern()?, expected);
    }
    assert_eq!(Checker::new().minimize(&Language::pattern(host)?)?.language().to_pattern()?, host);
    Ok(())
}

#[test]
fn a_written_pattern_escapes_what_the_regex_crate_would_misread() -> Result<()> {
    let characters: Vec<char> =
        ('\0'..='\u{B0}').chain(['\u{2028}', '\u{D7FF}', '\u{E000}', char::MAX]).collect();
    for run in (1..=3).flat_map(|width| characters.chunks(width)) {
        let text = Language::words(run.iter().map(|c| format!("{c}x")))?.to_pattern()?;
        let regex = regex::Regex::new(&format!("^(?:{text})$")).unwrap();
        assert!(!text.contains(char::is_control), "{text}");
        assert!(characters.iter().all(|c| regex.is_match(&format!("{c}x")) == run.contains(c)), "{text}");
    }
    Ok(())
}
