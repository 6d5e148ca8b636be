//! What a program that embeds the library relies on, beside the verdicts.

use std::sync::mpsc;

use lazyfa::{Automaton, Checker, Error, Format, Language, Passes, ReadOptions, Result};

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
