use super::*;

fn load_as(format: Format, text: &str) -> Loaded {
    load_with("file", text, &ReadOptions::new().format(format)).unwrap()
}

#[test]
fn timbuk_lists_run_over_lines_and_nullary_symbols_start() {
    let text = "Ops\ni:0\na: 1 b :1\nunused:1\nAutomaton A\nStates p:0\nq r\nFinal States\nq:0\nTransitions\n\
                i() -> p\nx -> r\na( p )->q\nb(r) -> p";
    assert_eq!(words(&automaton(text), 2), ["a", "b.a"]);
    assert_eq!(alphabet(&automaton(text)), ["a", "b", "unused"]);
}

#[test]
fn aldebaran_gives_traces_without_silent_steps() {
    let text = "des (0, 3, 4)   \n(0,\"c(d, true)\",1)\n(01, tau, 2)\n(2, \"i\", 3)";
    assert_eq!(words(&automaton(text), 3), ["", "c(d, true)", "c(d, true).i"]);
    let hidden = load_with("file", text, &ReadOptions::new().silent("c(d, true)")).unwrap();
    assert_eq!(words(&hidden.automaton, 3), ["", "i"]);
}

#[test]
fn rabit_has_defaults_for_initial_and_accepting_states() {
    let edges = "a, [1 0][0] -> [1,1]\nb,[1,1]->[1 0][0]\n";
    assert_eq!(words(&automaton(edges), 2), ["", "a", "a.b"]);
    assert_eq!(words(&automaton(&format!("[1,1]\n{edges}")), 2), ["", "b", "b.a"]);
    assert_eq!(words(&automaton(&format!("{edges}[1,1]")), 2), ["a"]);
    assert!(
        load(format!("{edges}[2]")).unwrap().warnings[0].starts_with("file:3: `[2]` is read as an accepting")
    );
}

#[test]
fn att_dialects_differ_in_epsilon_and_weights() {
    for (format, text, expected, warned) in [
        (Format::Att, "3 1 0\n1 2 5\n2", &["5"][..], true),
        (Format::Att, "3 1 <eps>\n1 2 0\n2", &["0"], false),
        (Format::Att, "0\t1\t0\t0\n1\t2\t@0@\t@0@\n2", &["0"], false),
        (Format::Att, "0\t1\t0\t0\n1", &["0"], true),
        (Format::Att, "0\t1\t \t \n1\t2\ta b\ta b  \n2", &[" .a b"], false),
        (Format::Att, "0\t1\t@_SPACE_@\t@_SPACE_@\t0.000000\n1\t0.000000", &[" "], false),
        (Format::Att, "0 1 a a 1.5\n0 2 b b\n0 1 c c Infinity\n1\n2 Infinity", &["a"], true),
        (Format::OpenFst, "0 1 0 0.5\n1 2 7\n2 3", &["7"], true),
        (Format::OpenFstSymbols, "0 1 0\n1", &["0"], false),
        (Format::OpenFstTransducer, "0 1 0 0\n1", &[""], false),
        (Format::Foma, "0 1 0 0\n1", &["0"], false),
        (Format::Att, "", &[], true),
    ] {
        let read = load_as(format, text);
        assert_eq!(words(&read.automaton, 2), expected, "{text}");
        assert_eq!(!read.warnings.is_empty(), warned, "{text}: {:?}", read.warnings);
    }
}

fn jflap(read: &str) -> Loaded {
    let states = r#"<state id="0"><initial/></state><state id="1"><final/></state>"#;
    let edge = format!("<transition><from>0</from><to> 1 </to>{read}</transition>");
    load(format!("\n<structure><type>fa</type>\n{edge}{states}</structure>")).unwrap()
}

#[test]
fn jflap_reads_sequences_ranges_and_epsilon() {
    for (read, expected) in [
        ("", &[""][..]),
        ("<read/>", &[""]),
        ("<read>aba</read>", &["a.b.a"]),
        ("<read>[a-c]</read>", &["a", "b", "c"]),
        ("<read>[</read>", &["["]),
        ("<read>&lt;<!-- and -->é</read>", &["<.é"]),
    ] {
        assert_eq!(words(&jflap(read).automaton, 3), expected, "{read}");
        assert!(jflap(read).warnings.is_empty());
    }
    let listed = jflap("<read>0,1</read>");
    assert_eq!(words(&listed.automaton, 3), ["0.,.1"]);
    assert!(listed.warnings[0].starts_with("file:3: `0,1` is read as a sequence"), "{:?}", listed.warnings);
}

#[test]
fn formats_go_by_their_names_and_extensions() {
    for &format in Format::ALL {
        assert_eq!(format.to_string().to_uppercase().parse::<Format>().unwrap(), format);
    }
    assert_eq!("jff".parse::<Format>().unwrap(), Format::Jflap);
    assert_eq!(Format::from_extension("folder.ba/a.TMB.gz"), Some(Format::Timbuk));
    assert_eq!(Format::from_extension("a.gz"), None);
}

#[test]
fn a_header_outweighs_the_extension() {
    let format = |name, text| load_with(name, text, &ReadOptions::new()).unwrap().format;
    assert_eq!(format("a.aut", "@NFA-explicit"), Format::Mata);
    assert_eq!(format("a.mata", "des (0,0,1)"), Format::Aldebaran);
    assert_eq!(format("a.ba", "0"), Format::Rabit);
    assert_eq!(format("a", "0"), Format::Att);
    assert_eq!(format("a", "0\n1,0->1"), Format::Rabit);
}
