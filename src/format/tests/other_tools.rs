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
fn the_actions_of_a_label_have_no_order_and_can_be_hidden() {
    let labels = ["put(1|0)|get", "get | put(1|0)", "log|tau", "logs", "log !2", "put(2)|log(f(1))", "||"];
    let edges: String = labels.iter().map(|label| format!("(0,\"{label}\",1)\n")).collect();
    let read = |options: ReadOptions| {
        words(&load_with("file", format!("des (0,7,2)\n{edges}"), &options).unwrap().automaton, 1).join(" ; ")
    };
    assert_eq!(read(ReadOptions::new()), " ; || ; log ; logs ; log !2 ; get|put(1|0) ; log(f(1))|put(2)");
    assert_eq!(read(ReadOptions::new().hide("log")), " ; || ; logs ; put(2) ; get|put(1|0)");
    assert_eq!(read(ReadOptions::new().hide("log").hide("put").silent("||")), " ; get ; logs");
    assert_eq!(
        read(ReadOptions::new().hide("log").silent("put(1|0)|get").silent("put")),
        " ; || ; logs ; put(2)"
    );
}

#[test]
fn cadps_silent_action_draws_a_warning_where_there_is_no_tau() {
    let warnings = |other: &str, options: ReadOptions| {
        load_with("file", format!("des (0,2,1)\n(0,{other},0)\n(0,i,0)"), &options).unwrap().warnings
    };
    assert!(warnings("go", ReadOptions::new())[0].starts_with("file:3: `i` is read as a visible"));
    assert!(warnings("tau", ReadOptions::new()).is_empty());
    assert!(warnings("go", ReadOptions::new().silent("i")).is_empty());
}

#[test]
fn rabit_skips_comments_and_warns_of_one_like_an_edge() {
    for name in ["file", "file.ba"] {
        let text = "%Model of x\n% more\np\nx,p->q\n %y,p->q\n%p\nq";
        let read = load_with(name, text, &ReadOptions::new()).unwrap();
        assert_eq!(words(&read.automaton, 2), ["x"]);
        assert!(matches!(&read.warnings[..], [only] if only.contains(":5: `%y,p->q` looks like an edge")));
    }
}

#[test]
fn the_identity_symbol_is_any_that_the_file_does_not_name() -> Result<()> {
    use crate::{Checker, Language};
    let text = "0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@\n1 2 x x\n2";
    let (any, named) = (Language::parse(text)?, Language::parse("0 1 long long\n1 2 x x\n2")?);
    assert!(any.equivalent_to(&Language::pattern("[^x]x")?)?.holds());
    assert!(named.included_in(&any)?.holds() && Language::words(["éx"])?.included_in(&any)?.holds());
    let verdict = any.included_in(&named)?;
    assert!(
        any.accepts(verdict.witness().unwrap().symbols())?
            && !named.accepts(verdict.witness().unwrap().symbols())?
    );
    assert!(any.accepts(["new", "x"])? && !any.accepts(["x", "x"])? && any.complement().accepts(["new"])?);
    assert!(Checker::new().alphabet(["long", "x"]).equivalent(&any, &named)?.holds());
    let silenced = ReadOptions::new().silent("x").parse(text)?;
    assert!(silenced.equivalent_to(&Language::pattern("[^x]")?)?.holds());
    Ok(())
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
        (Format::Att, "1 2 y y\n0 1 x x\n2", &["y"], true),
        (Format::Foma, "1 2 y y\n0 1 x x\n2", &["x.y"], false),
        (Format::Hfst, "1\n0 1 x x", &["x"], false),
        (Format::OpenFstTransducer, "1 2 y y\n0 1 x x\n2", &["y"], false),
        (Format::Att, "0 1 <eps> <eps>\n1", &[""], true),
        (Format::Hfst, "0 1 <eps> <eps>\n1", &["<eps>"], false),
        (Format::OpenFst, "0 1 7\n0 2 8\n1\n2 Infinity\n1 Infinity\n2", &["8"], false),
        (Format::Att, "0\t1\t\t\t0.0\n1\t2\tx\tx\n2\t3\t\t\n3\t4\t\t@0@\n4", &["x"], false),
        (Format::OpenFst, "0\t1\t\t7\n1\t0\t\t", &["7"], false),
        (Format::Foma, "0 1 @_EPSILON_SYMBOL_@ @0@\n1", &[""], false),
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
fn jflap_8_splits_an_input_into_the_symbols_of_its_alphabet() {
    let part = |kind: &str, content: &str| format!("<structure type='{kind}'>{content}</structure>\n");
    let state = |id: u8| format!("<state><name>s</name><id>{id}</id></state>");
    for (input, expected) in [("", ""), ("if", "if"), ("ifi", "if.i"), ("ifx", "i.fx"), ("i fz", "i.f.z")] {
        let edge = format!(
            "<fsa_trans><input>{input}</input><from><id>4</id></from><to><id>7</id></to></fsa_trans>"
        );
        let parts = [
            part("transition_set", &edge),
            part("start_state", &state(4)),
            part("input_alph", "<symbol>i</symbol><symbol>if</symbol><symbol>fx</symbol>"),
            part("final_states", &state(7)),
            part("state_set", &(state(4) + &state(7))),
        ];
        let bare = part("fsa", &parts.concat());
        for file in [part("editor_panel", &part("transition_graph", &bare)), bare] {
            assert_eq!(words(&automaton(&file), 3), [expected]);
            assert!(alphabet(&automaton(&file)).contains(&"fx"));
        }
    }
}

#[test]
fn a_second_initial_state_in_jflap_draws_a_warning() {
    let states = "<state id='0'><initial/></state>\n<state id='1'><initial/></state>";
    let read = load(format!("<structure><type>fa</type>{states}</structure>")).unwrap();
    assert!(read.warnings[0].starts_with("file:2: a second state is initial"));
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
